/* The columns of result.csv, and writing its rows. */
#include "worker/report/csv.h"

#include <math.h>
#include <string.h>

#include "model/sheets.h"
#include "worker/job/entry.h"
#include "worker/job/process.h"

/* A member of an entry, or with `part` a member of that member. */
typedef struct column {
    const char *member, *part;
} column;

static const column OF_POINT[] = {{"kappa", NULL}, {"parameter", NULL}, {NULL, NULL}};
static const column OF_ANGLE[] = {{"angle", NULL}, {"parameter", NULL}, {NULL, NULL}};
static const column OF_KAPPA_Z[] = {{"kappa_z", NULL}, {NULL, NULL}};
static const column OF_AZIMUTH[] = {{"azimuth", NULL}, {NULL, NULL}};
static const column OF_SHARES[] = {
    {"polarization_share", "Hz"}, {"polarization_share", "Ez"}, {NULL, NULL}};
static const column OF_SLOPE_Z[] = {{"dk_dkappa_z", "re"}, {"dk_dkappa_z", "im"}, {NULL, NULL}};
static const column OF_KAPPA[] = {{"kappa", "re"}, {"kappa", "im"}, {NULL, NULL}};
static const column OF_TILT[] = {{"dk_dangle", "re"}, {"dk_dangle", "im"}, {NULL, NULL}};
static const column OF_MODE[] = {{"band", NULL},
                                 {"k", "re"},
                                 {"k", "im"},
                                 {"error", "re"},
                                 {"error", "im"},
                                 {"q", NULL},
                                 {"q_lower_bound", NULL},
                                 {"wavelength", NULL},
                                 {"d_over_lambda", NULL},
                                 {"frequency_thz", NULL},
                                 {"energy_ev", NULL},
                                 {"kind", NULL},
                                 {"character", NULL},
                                 {"converged", NULL},
                                 {"residual", NULL},
                                 {NULL, NULL}};
static const column OF_SEARCH[] = {{"complete", NULL}, {NULL, NULL}};
static const column OF_PARITY[] = {{"parity", "x"}, {"parity", "y"}, {NULL, NULL}};
static const column OF_MIRRORS[] = {{"mirrors", "x"}, {"mirrors", "y"}, {NULL, NULL}};
static const column OF_FULL[] = {
    {"smallest_eigenvalue", "re"}, {"smallest_eigenvalue", "im"}, {NULL, NULL}};
static const column OF_SLOPE[] = {{"dk_dkappa", "re"},
                                  {"dk_dkappa", "im"},
                                  {"group_index", NULL},
                                  {"no_sensitivities", NULL},
                                  {NULL, NULL}};
static const column OF_SPECTRUM[] = {
    {"wavelength", NULL},  {"angle", NULL},         {"parameter", NULL},
    {"reflectance", NULL}, {"transmittance", NULL}, {"absorptance", NULL},
    {"error", NULL},       {"converged", NULL},     {NULL, NULL}};
static const column OF_FAR_SIDE[] = {
    {"far_side_power", NULL}, {"absorbed_error", NULL}, {NULL, NULL}};
static const column OF_WAVELENGTH[] = {{"wavelength", NULL}, {"parameter", NULL}, {NULL, NULL}};
static const column OF_WAVE[] = {{"band", NULL},
                                 {"kappa", "re"},
                                 {"kappa", "im"},
                                 {"error", "re"},
                                 {"error", "im"},
                                 {"effective_index", "re"},
                                 {"effective_index", "im"},
                                 {"decay_length", NULL},
                                 {"direction", NULL},
                                 {"converged", NULL},
                                 {"residual", NULL},
                                 {NULL, NULL}};
static const column OF_WAVE_SLOPE[] = {{"dkappa_dk", "re"},
                                       {"dkappa_dk", "im"},
                                       {"group_index", NULL},
                                       {"no_sensitivities", NULL},
                                       {NULL, NULL}};
static const char *const HALF_SPACES[] = {"above", "below"};
static const char *const SIDES[] = {"reflected", "transmitted"};
static const char *const AMPLITUDES[] = {"r", "t"};

/* A quoted cell. A spreadsheet takes a cell that starts with = + - or @ for a formula, also where
 * it splits at semicolons, so an apostrophe goes before such a sign. */
static void put_text(FILE *stream, const char *prefix, const char *text)
{
    char plain[1024];
    bool at_start = !*prefix;
    fprintf(stream, ",\"%s", prefix);
    for (const char *c = fano_plain_text(plain, sizeof plain, text); *c; c++) {
        if (at_start && strchr("=+-@", *c))
            fputc('\'', stream);
        if (*c == '"')
            fputc('"', stream);
        fputc(*c, stream);
        at_start = *c == ';' || (at_start && (*c == ' ' || *c == '"'));
    }
    fputc('"', stream);
}

/* NaN leaves the cell empty. */
static void put_number(FILE *stream, double number)
{
    char text[32] = "";
    for (int digits = 15; !isnan(number) && digits <= 17; digits++) {
        snprintf(text, sizeof text, "%.*g", digits, number);
        if (strtod(text, NULL) == number)
            break;
    }
    fprintf(stream, ",%s", text);
}

/* Strings are the result's own words. Null leaves the cell empty. */
static void put_value(FILE *stream, const json_t *value)
{
    if (json_is_number(value)) {
        put_number(stream, json_number_value(value));
        return;
    }
    fputc(',', stream);
    if (json_is_boolean(value)) {
        fputs(json_is_true(value) ? "true" : "false", stream);
    } else if (json_is_string(value)) {
        fputs(json_string_value(value), stream);
    }
}

/* The object's values, or the columns' names if it is NULL. */
static void put_columns(FILE *stream, const column *columns, const json_t *object)
{
    for (const column *c = columns; c->member; c++) {
        const json_t *value = json_object_get(object, c->member);
        if (object)
            put_value(stream, c->part ? json_object_get(value, c->part) : value);
        else
            fprintf(stream, ",%s%s%s", c->member, c->part ? "_" : "", c->part ? c->part : "");
    }
}

static void put_sensitivities(const fano_csv *csv, const json_t *mode)
{
    const fano_structure *structure = &csv->work->first->problem.structure;
    put_columns(csv->stream, OF_SLOPE, mode);
    if (csv->work->info->angle_count > 0)
        put_columns(csv->stream, OF_TILT, mode);
    if (csv->work->info->conical_count > 0)
        put_columns(csv->stream, OF_SLOPE_Z, mode);
    for (size_t m = 0; m < structure->material_count; m++) {
        const fano_material *material = &structure->materials[m];
        const char *name = material->name;
        if (material->perfect_conductor || material->oscillator_count > 0 ||
            fano_is_bare_conductivity(material))
            continue;
        if (mode) {
            const json_t *slope = json_object_get(json_object_get(mode, "dk_dn"), name);
            put_value(csv->stream, json_object_get(slope, "re"));
            put_value(csv->stream, json_object_get(slope, "im"));
            put_value(csv->stream, json_object_get(json_object_get(mode, "nm_per_riu"), name));
        } else {
            put_text(csv->stream, "dk_dn_re_", name);
            put_text(csv->stream, "dk_dn_im_", name);
            put_text(csv->stream, "nm_per_riu_", name);
        }
    }
}

static void put_orders(const fano_csv *csv, const json_t *entry)
{
    for (size_t side = 0; side < 2; side++) {
        for (long order = csv->orders[side][0]; order <= csv->orders[side][1]; order++) {
            char name[24];
            snprintf(name, sizeof name, "%ld", order);
            if (entry)
                put_value(csv->stream, json_object_get(json_object_get(entry, SIDES[side]), name));
            else
                fprintf(csv->stream, ",%s_%s", SIDES[side], name);
        }
    }
}

static void put_absorbed(const fano_csv *csv, const json_t *entry)
{
    const fano_structure *structure = &csv->work->first->problem.structure;
    for (size_t m = 0; m < structure->material_count; m++) {
        const fano_material *material = &structure->materials[m];
        if (material->perfect_conductor)
            continue;
        if (entry)
            put_value(csv->stream,
                      json_object_get(json_object_get(entry, "absorbed"), material->name));
        else
            put_text(csv->stream, "absorbed_", material->name);
    }
}

/* `plane` is "s" or "p", or NULL for the amplitude of u. */
static void put_amplitude(const fano_csv *csv, const json_t *entry, size_t side, const char *order,
                          const char *plane)
{
    char symbol[8];
    snprintf(symbol, sizeof symbol, "%s%s%s", AMPLITUDES[side], plane ? "_" : "",
             plane ? plane : "");
    if (!entry) {
        fprintf(csv->stream, ",%s_re_%s,%s_im_%s,%s_phase_%s", symbol, order, symbol, order, symbol,
                order);
        return;
    }
    const json_t *orders = json_object_get(entry, AMPLITUDES[side]);
    double complex amplitude = plane ? fano_complex_at(json_object_get(orders, order), plane)
                                     : fano_complex_at(orders, order);
    put_number(csv->stream, creal(amplitude));
    put_number(csv->stream, cimag(amplitude));
    put_number(csv->stream, carg(amplitude) * 180 / M_PI);
}

static void put_amplitudes(const fano_csv *csv, const json_t *entry)
{
    bool jones = csv->work->info->jones_amplitudes;
    for (size_t side = 0; side < 2; side++) {
        for (long order = csv->orders[side][0]; order <= csv->orders[side][1]; order++) {
            char name[24];
            snprintf(name, sizeof name, "%ld", order);
            put_amplitude(csv, entry, side, name, jones ? "s" : NULL);
            if (jones)
                put_amplitude(csv, entry, side, name, "p");
        }
    }
}

/* Of an entry or a resonance. */
static void put_probes(const fano_csv *csv, const json_t *owner)
{
    static const char *const vectors[] = {"E", "H"};
    for (size_t i = 0; i < 2 * csv->work->first->problem.probe_count; i++) {
        const char *symbol = vectors[i % 2];
        const json_t *probe = json_array_get(json_object_get(owner, "probes"), i / 2);
        double square = 0;
        for (size_t j = 0; j < 6; j++) {
            const char *part = j % 2 ? "im" : "re";
            double value =
                fano_number_at(json_array_get(json_object_get(probe, symbol), j / 2), part);
            square += value * value;
            if (owner)
                put_number(csv->stream, value);
            else
                fprintf(csv->stream, ",probe_%zu_%s%c_%s", i / 2, symbol, "xyz"[j / 2], part);
        }
        if (owner)
            put_number(csv->stream, sqrt(square));
        else
            fprintf(csv->stream, ",probe_%zu_%s_abs", i / 2, symbol);
    }
}

static bool is_below(const json_t *beam)
{
    return strcmp(fano_text_at(beam, "side"), HALF_SPACES[1]) == 0;
}

static void put_beams(const fano_csv *csv, const json_t *wave)
{
    const json_t *beams = json_object_get(wave, "radiated");
    for (int side = 0; side < 2; side++) {
        for (long order = csv->orders[side][0]; order <= csv->orders[side][1]; order++) {
            const json_t *found = NULL;
            for (size_t i = 0; i < json_array_size(beams); i++) {
                const json_t *beam = json_array_get(beams, i);
                if (is_below(beam) == side && fano_number_at(beam, "order") == (double)order)
                    found = beam;
            }
            for (const char *const *name = (const char *const[]){"angle", "share", NULL}; *name;
                 name++)
                if (wave)
                    put_value(csv->stream, json_object_get(found, *name));
                else
                    fprintf(csv->stream, ",%s_%s_%ld", *name, HALF_SPACES[side], order);
        }
    }
}

static void put_wave_sensitivities(const fano_csv *csv, const json_t *wave)
{
    const fano_structure *structure = &csv->work->first->problem.structure;
    put_columns(csv->stream, OF_WAVE_SLOPE, wave);
    for (size_t i = 0; i < 2 * structure->material_count; i++) {
        const fano_material *material = &structure->materials[i / 2];
        const json_t *slope = json_object_get(json_object_get(wave, "dkappa_dn"), material->name);
        if (material->perfect_conductor || material->oscillator_count > 0 ||
            fano_is_bare_conductivity(material))
            continue;
        if (wave)
            put_value(csv->stream, json_object_get(slope, i % 2 ? "im" : "re"));
        else
            put_text(csv->stream, i % 2 ? "dkappa_dn_im_" : "dkappa_dn_re_", material->name);
    }
}

/* All after the indices: the header if `entry` is NULL. */
static void put_row(const fano_csv *csv, const json_t *entry, const json_t *mode)
{
    const fano_spec_info *info = csv->work->info;
    if (info->task == FANO_TASK_SPECTRUM) {
        put_columns(csv->stream, OF_SPECTRUM, entry);
        if (info->conical_count > 0)
            put_columns(csv->stream, OF_AZIMUTH, entry);
        put_orders(csv, entry);
        put_columns(csv->stream, OF_FAR_SIDE, entry);
        put_absorbed(csv, entry);
        put_amplitudes(csv, entry);
        put_probes(csv, entry);
    } else if (info->task == FANO_TASK_PROPAGATION) {
        put_columns(csv->stream, OF_WAVELENGTH, entry);
        put_columns(csv->stream, OF_WAVE, mode);
        put_columns(csv->stream, OF_SEARCH, entry);
        put_beams(csv, mode);
        if (info->sensitivities)
            put_wave_sensitivities(csv, mode);
        put_probes(csv, mode);
    } else {
        put_columns(csv->stream, info->angle_count > 0 ? OF_ANGLE : OF_POINT, entry);
        if (info->conical_count > 0)
            put_columns(csv->stream, info->angle_count > 0 ? OF_AZIMUTH : OF_KAPPA_Z, entry);
        put_columns(csv->stream, OF_MODE, mode);
        if (info->conical_count > 0)
            put_columns(csv->stream, OF_SHARES, mode);
        if (info->angle_count > 0)
            put_columns(csv->stream, OF_KAPPA, mode);
        put_columns(csv->stream, OF_SEARCH, entry);
        if (csv->work->first->problem.settings.operator_kind == FANO_FULL)
            put_columns(csv->stream, OF_FULL, mode);
        if (info->sensitivities)
            put_sensitivities(csv, mode);
        put_probes(csv, mode);
        put_columns(csv->stream, OF_PARITY, mode);
        put_columns(csv->stream, OF_MIRRORS, entry);
    }
    fprintf(csv->stream, ",%s", entry ? info->length_unit : "length_unit,name");
    if (entry)
        put_text(csv->stream, "", info->name);
    fputs("\r\n", csv->stream);
}

static void include(long range[2], long order)
{
    range[0] = order < range[0] ? order : range[0];
    range[1] = order > range[1] ? order : range[1];
}

static void include_beams(fano_csv *csv, const json_t *waves)
{
    for (size_t m = 0; m < json_array_size(waves); m++) {
        const json_t *beams = json_object_get(json_array_get(waves, m), "radiated");
        for (size_t i = 0; i < json_array_size(beams); i++) {
            const json_t *beam = json_array_get(beams, i);
            include(csv->orders[is_below(beam)], (long)fano_number_at(beam, "order"));
        }
    }
}

static void widen(long range[2], json_t *efficiencies)
{
    for (void *at = json_object_iter(efficiencies); at;
         at = json_object_iter_next(efficiencies, at))
        include(range, strtol(json_object_iter_key(at), NULL, 10));
}

fano_status fano_csv_begin(fano_csv *csv, FILE *stream, const fano_work *work, fano_error *error)
{
    bool spectrum = work->info->task == FANO_TASK_SPECTRUM;
    *csv = (fano_csv){stream, work, {{LONG_MAX, LONG_MIN}, {LONG_MAX, LONG_MIN}}};
    for (size_t p = 0; work->info->task != FANO_TASK_RESONANCES && p < work->info->point_count;
         p++) {
        if (!fano_journal_has(work->journal, p))
            continue;
        json_t *entry = NULL;
        fano_status status = fano_journal_entry(work->journal, p, &entry, error);
        if (status != FANO_OK)
            return status;
        include_beams(csv, json_object_get(entry, "waves"));
        const json_t *scan = json_object_get(entry, "spectrum");
        for (size_t i = 0; i < 2 * (scan ? json_array_size(scan) : 1); i++)
            widen(csv->orders[i % 2],
                  json_object_get(scan ? json_array_get(scan, i / 2) : entry, SIDES[i % 2]));
        json_decref(entry);
    }
    fputs(spectrum ? "point" : "point,mode", stream);
    put_row(csv, NULL, NULL);
    return FANO_OK;
}

void fano_csv_rows(const fano_csv *csv, size_t point, const json_t *entry)
{
    if (csv->work->info->task == FANO_TASK_SPECTRUM) {
        fprintf(csv->stream, "%zu", point);
        put_row(csv, entry, NULL);
    }
    const json_t *modes = fano_entry_modes(entry);
    for (size_t m = 0; m < json_array_size(modes); m++) {
        fprintf(csv->stream, "%zu,%zu", point, m);
        put_row(csv, entry, json_array_get(modes, m));
    }
}
