/* One material's definition. Every model becomes eps_inf and oscillators in k. */
#include "spec/read_material.h"

#include <math.h>
#include <stdio.h>

#include "model/bounds.h"
#include "model/check_parameters.h"
#include "model/passivity.h"
#include "spec/read_sheet.h"
#include "spec/read_tensor.h"
#include "spec/units.h"
#include "spec/values.h"

enum { CONSTANT, DRUDE, LORENTZ_DRUDE, POLES, TABLE, GRAPHENE, SHEET, TENSOR };

static const fano_word models[] = {
    {"constant", CONSTANT}, {"drude", DRUDE},   {"lorentz_drude", LORENTZ_DRUDE},
    {"poles", POLES},       {"table", TABLE},   {"graphene", GRAPHENE},
    {"sheet", SHEET},       {"tensor", TENSOR}, {NULL, 0}};

static const char *const model_members[][9] = {
    [CONSTANT] = {"model", "eps", "n", "k", "allow_gain"},
    [DRUDE] = {"model", "unit", "plasma", "damping", "eps_inf", "allow_gain"},
    [LORENTZ_DRUDE] = {"model", "unit", "plasma", "damping", "eps_inf", "oscillators",
                       "allow_gain"},
    [POLES] = {"model", "unit", "eps_inf", "poles", "allow_gain"},
    [GRAPHENE] = {"model", "fermi_energy_ev", "relaxation_time_fs", "allow_gain"},
    [SHEET] = {"model", "conductivity", "material", "thickness", "allow_gain"},
    [TENSOR] = {"model", "xx", "yy", "zz", "xy", "yx", "angle", "allow_gain"},
    [TABLE] = {"model", "text", "rows", "file", "wavelength_unit", "allow_gain"}};

static const char *const oscillator_members[] = {"delta_eps", "frequency", "damping", NULL};
static const char *const pole_members[] = {"pole", "residue", NULL};

static void read_constant(fano_reader *reader, const fano_place *place, fano_material *material)
{
    fano_place eps = fano_member(place, "eps");
    fano_place n = fano_member(place, "n"), k = fano_member(place, "k");
    if (eps.json && (n.json || k.json)) {
        fano_refuse(reader, place, "give either `eps`, or `n` with optional `k`, but not both");
    } else if (eps.json) {
        material->eps_inf = fano_read_complex(reader, &eps);
    } else if (!n.json) {
        fano_refuse(reader, place, "needs `eps`, or `n` with optional `k`");
    } else if (json_is_object(n.json)) {
        fano_refuse(reader, &n, "must be a real number; the index's imaginary part is `k`");
    } else {
        double real = fano_read_number(reader, &n, FANO_NOT_NEGATIVE);
        double complex index = real + I * fano_read_optional(reader, &k, FANO_ANY, 0);
        material->eps_inf = index * index;
    }
}

static fano_oscillator read_drude(fano_reader *reader, const fano_place *place, double scale,
                                  bool required)
{
    fano_place plasma = fano_member(place, "plasma"), damping = fano_member(place, "damping");
    double frequency =
        scale * (required ? fano_read_number(reader, &plasma, FANO_NOT_NEGATIVE)
                          : fano_read_optional(reader, &plasma, FANO_NOT_NEGATIVE, 0));
    return (fano_oscillator){.strength = frequency * frequency,
                             .damping = scale * fano_read_optional(reader, &damping, FANO_ANY, 0)};
}

static fano_oscillator read_lorentz(fano_reader *reader, fano_place *place, double scale)
{
    if (!fano_read_object(reader, place, oscillator_members))
        return (fano_oscillator){0};
    fano_place delta_eps = fano_member(place, "delta_eps");
    fano_place frequency = fano_member(place, "frequency"), damping = fano_member(place, "damping");
    double step = fano_read_number(reader, &delta_eps, FANO_ANY);
    double resonance = scale * fano_read_number(reader, &frequency, FANO_POSITIVE);
    return (fano_oscillator){.strength = step * resonance * resonance,
                             .frequency2 = resonance * resonance,
                             .damping = scale * fano_read_optional(reader, &damping, FANO_ANY, 0)};
}

static fano_oscillator read_pole(fano_reader *reader, fano_place *place, double scale)
{
    if (!fano_read_object(reader, place, pole_members))
        return (fano_oscillator){0};
    fano_place pole = fano_member(place, "pole"), residue = fano_member(place, "residue");
    double complex p = scale * fano_read_complex(reader, &pole);
    double complex r = scale * fano_read_complex(reader, &residue);
    return (fano_oscillator){.strength = -2 * creal(r * conj(p)),
                             .frequency2 = creal(p * conj(p)),
                             .damping = -2 * cimag(p),
                             .skew = 2 * cimag(r)};
}

static void read_dispersive(fano_reader *reader, const fano_place *place, int model, double scale,
                            fano_material *material)
{
    fano_place eps_inf = fano_member(place, "eps_inf");
    material->eps_inf = eps_inf.json ? fano_read_complex(reader, &eps_inf)
                                     : fano_read_optional(reader, &eps_inf, FANO_ANY, 1);
    fano_place list = fano_member(place, model == POLES ? "poles" : "oscillators");
    size_t listed = model == DRUDE ? 0 : fano_read_list(reader, &list, FANO_MAX_OSCILLATORS - 1);
    fano_oscillator *terms = fano_take(reader, listed + 1, sizeof *terms);
    if (!terms)
        return;
    if (model != POLES)
        terms[0] = read_drude(reader, place, scale, model == DRUDE || !list.json);
    for (size_t i = 0; i < listed; i++) {
        fano_place item = fano_item(&list, i);
        terms[i + 1] =
            model == POLES ? read_pole(reader, &item, scale) : read_lorentz(reader, &item, scale);
    }
    /* A term of no strength would still be a singular point for the search. */
    size_t count = 0;
    for (size_t i = 0; i <= listed; i++)
        if (terms[i].strength != 0 || terms[i].skew != 0)
            terms[count++] = terms[i];
    material->oscillators = terms;
    material->oscillator_count = count;
}

static void check_gain(fano_reader *reader, const fano_place *place, fano_catalog_entry *entry,
                       double scale, bool allowed)
{
    const fano_material *material = &entry->material;
    double where, terms = (double)material->oscillator_count;
    for (size_t j = 0; j < material->oscillator_count; j++)
        if (material->oscillators[j].skew != 0 || material->oscillators[j].strength < 0 ||
            cimag(material->eps_inf) < 0)
            reader->work += 50 + 10 * terms;
    if (!fano_material_gain(material, &where))
        return;
    entry->has_gain = !allowed && fano_is_off_diagonal(reader, material->name);
    if (entry->has_gain)
        return;
    char at[64] = "";
    if (!isnan(where))
        snprintf(at, sizeof at, " at the frequency %.4g", where / scale);
    if (allowed)
        fano_warn(reader, "gain_allowed", entry->pointer,
                  "the material has gain%s, so modes may grow and Q may be negative", at);
    else
        fano_refuse(reader, place,
                    "has gain%s. With the time factor exp(-i omega t), loss is %s; change the "
                    "sign, or set \"allow_gain\": true",
                    at,
                    terms == 0 ? "Im eps > 0, or k > 0 in n + ik"
                               : "Im eps > 0: positive `damping` and `delta_eps`, and poles below "
                                 "the real axis");
}

void fano_read_material(fano_reader *reader, fano_place *place, fano_tables *tables,
                        fano_catalog_entry *entry)
{
    if (!json_is_object(place->json)) {
        fano_refuse_type(reader, place, "an object such as {\"model\": \"constant\", \"n\": 1.5}");
        return;
    }
    fano_read_object(reader, place, NULL);
    fano_place word = fano_member(place, "model");
    int model = fano_read_word(reader, &word, models, -1);
    if (model < 0)
        return;
    size_t before = reader->fault_count;
    fano_read_object(reader, place, model_members[model]);
    entry->material.sheet = model == GRAPHENE || model == SHEET;
    fano_place allow_gain = fano_member(place, "allow_gain");
    bool allowed = fano_read_flag(reader, &allow_gain);
    if (model == GRAPHENE)
        fano_read_graphene(reader, place, entry);
    if (model == SHEET)
        fano_read_sheet_material(reader, place, allowed, entry);
    if (entry->material.sheet)
        return;
    if (model == TENSOR) {
        fano_read_tensor(reader, place, allowed, entry);
        return;
    }
    if (model == TABLE) {
        entry->table = fano_read_tabulated(reader, place, tables, entry->pointer, allowed);
        return;
    }
    double scale = model == CONSTANT ? 1 : fano_read_frequency_unit(reader, place);
    if (model == CONSTANT)
        read_constant(reader, place, &entry->material);
    else
        read_dispersive(reader, place, model, scale, &entry->material);
    const char *fault = NULL;
    if (reader->fault_count == before && !isnan(scale))
        fault = fano_material_fault(&entry->material);
    if (fault)
        fano_refuse(reader, place, "%s", fault);
    if (reader->fault_count == before && !isnan(scale))
        check_gain(reader, place, entry, scale, allowed);
    else
        entry->material = (fano_material){.name = entry->material.name, .eps_inf = 1};
}
