/* Writing a point's resonances as JSON, in the units of the result. */
#include "worker/job/entry.h"

#include <math.h>

#include "common/json.h"
#include "common/si.h"
#include "model/incidence.h"
#include "model/sheets.h"
#include "worker/job/probes.h"

/* Slower than this, in units of c, a group velocity cannot be told from the 0 of a band edge. */
static const double LEAST_GROUP_VELOCITY = 1e-6;

static const char *const KINDS[] = {
    [FANO_GUIDED] = "guided", [FANO_LEAKY] = "leaky", [FANO_BIC] = "bic"};
static const char *const CHARACTERS[] = {
    [FANO_CAVITY] = "cavity", [FANO_SURFACE] = "surface", [FANO_MIXED] = "mixed"};
static const char *const PARITIES[] = {
    [FANO_NO_PARITY] = NULL, [FANO_EVEN] = "even", [FANO_ODD] = "odd"};

double fano_terahertz(double k, double metres)
{
    return metres > 0 ? k / metres * FANO_LIGHT_SPEED / (2 * M_PI) * 1e-12 : NAN;
}

double fano_electronvolts(double k, double metres)
{
    return fano_terahertz(k, metres) * 1e12 * FANO_PLANCK / FANO_CHARGE;
}

double fano_number_at(const json_t *object, const char *name)
{
    const json_t *value = json_object_get(object, name);
    return json_is_number(value) ? json_number_value(value) : NAN;
}

double complex fano_complex_at(const json_t *object, const char *name)
{
    const json_t *value = json_object_get(object, name);
    double complex z = 0;
    double *parts = (double *)&z; /* re + I im would spread a NaN to both */
    parts[0] = fano_number_at(value, "re");
    parts[1] = fano_number_at(value, "im");
    return z;
}

const char *fano_text_at(const json_t *object, const char *name)
{
    const char *text = json_string_value(json_object_get(object, name));
    return text ? text : "";
}

static json_t *pair_json(double re, double im)
{
    return isfinite(re) && isfinite(im) ? json_pack("{sf sf}", "re", re, "im", im) : json_null();
}

json_t *fano_complex_json(double complex z)
{
    return pair_json(creal(z), cimag(z));
}

static bool set(json_t *object, const char *name, json_t *value)
{
    return json_object_set_new(object, name, value) == 0;
}

/* `value` if `ok`; otherwise it is released. */
static json_t *kept(json_t *value, bool ok)
{
    if (!ok)
        json_decref(value);
    return ok ? value : NULL;
}

static bool add_sensitivities(json_t *resonance, const fano_spec_info *info,
                              const fano_structure *structure, const fano_mode *mode)
{
    double velocity = creal(mode->dk_dkappa);
    bool ok = set(resonance, "dk_dkappa", fano_complex_json(mode->dk_dkappa)) &&
              set(resonance, "group_index",
                  fano_json_real(fabs(velocity) > LEAST_GROUP_VELOCITY ? 1 / velocity : NAN)) &&
              set(resonance, "dk_dn", json_object()) &&
              set(resonance, "nm_per_riu", json_object()) &&
              set(resonance, "no_sensitivities", fano_json_text(mode->no_sensitivities));
    if (info->conical_count > 0)
        ok = ok && set(resonance, "dk_dkappa_z", fano_complex_json(mode->dk_dkappa_z));
    if (info->angle_count > 0)
        ok = ok && set(resonance, "dk_dangle", fano_complex_json(mode->dk_dangle * M_PI / 180));
    double k = creal(mode->k);
    double nm_per_k = info->metres > 0 && k > 0 ? -2 * M_PI / (k * k) * info->metres * 1e9 : NAN;
    for (size_t m = 0; ok && m < structure->material_count; m++) {
        const fano_material *material = &structure->materials[m];
        if (material->perfect_conductor || material->oscillator_count > 0 ||
            fano_is_bare_conductivity(material))
            continue;
        double complex slope = mode->dk_dn ? mode->dk_dn[m] : NAN;
        ok = set(json_object_get(resonance, "dk_dn"), material->name, fano_complex_json(slope)) &&
             set(json_object_get(resonance, "nm_per_riu"), material->name,
                 fano_json_real(nm_per_k * creal(slope)));
    }
    return ok;
}

json_t *fano_converged_json(const fano_settings *settings, bool estimated, bool converged)
{
    bool fixed_discretization = settings->order > 0;
    return fixed_discretization && !estimated ? json_null() : json_boolean(converged);
}

static json_t *mode_json(const fano_spec_info *info, const fano_problem *problem, size_t index,
                         const fano_mode *mode)
{
    double k = creal(mode->k);
    bool estimated = isfinite(mode->error_re) && isfinite(mode->error_im);
    json_t *r = json_object();
    bool ok =
        set(r, "k", fano_complex_json(mode->k)) &&
        set(r, "error", pair_json(mode->error_re, mode->error_im)) &&
        set(r, "residual", fano_json_real(mode->residual)) &&
        set(r, "converged", fano_converged_json(&problem->settings, estimated, mode->converged)) &&
        set(r, "q", fano_json_real(mode->q)) &&
        set(r, "q_lower_bound", fano_json_real(mode->q_lower_bound)) &&
        set(r, "d_over_lambda", fano_json_real(k * problem->structure.period / (2 * M_PI))) &&
        set(r, "wavelength", fano_json_real(k > 0 ? 2 * M_PI / k : NAN)) &&
        set(r, "frequency_thz", fano_json_real(fano_terahertz(k, info->metres))) &&
        set(r, "energy_ev", fano_json_real(fano_electronvolts(k, info->metres))) &&
        set(r, "band", json_null()) && set(r, "kind", json_string(KINDS[mode->kind])) &&
        set(r, "character", json_string(CHARACTERS[mode->character])) &&
        set(r, "parity",
            json_pack("{so so}", "x", fano_json_text(PARITIES[mode->parity[0]]), "y",
                      fano_json_text(PARITIES[mode->parity[1]])));
    if (problem->polarization == FANO_CONICAL)
        ok = ok && set(r, "polarization_share",
                       json_pack("{so so}", "Hz", fano_json_real(1 - mode->electric_share), "Ez",
                                 fano_json_real(mode->electric_share)));
    if (problem->polarization == FANO_CONICAL && problem->angles)
        ok = ok &&
             set(r, "kappa_z", fano_complex_json(fano_problem_kappa_z(problem, index, mode->k)));
    if (problem->angles)
        ok = ok && set(r, "kappa", fano_complex_json(fano_problem_kappa(problem, index, mode->k)));
    if (problem->settings.operator_kind == FANO_FULL)
        ok = ok && set(r, "smallest_eigenvalue", fano_complex_json(mode->smallest_eigenvalue));
    if (info->sensitivities)
        ok = ok && add_sensitivities(r, info, &problem->structure, mode);
    return kept(r, ok && set(r, "links", json_object()));
}

json_t *fano_gap_json(const fano_gap *gap)
{
    return json_pack("{so so ss so}", "center", fano_complex_json(gap->center), "radius",
                     fano_json_real(gap->radius), "reason", gap->reason, "detail",
                     fano_json_text(gap->detail));
}

json_t *fano_threshold_json(const char *variable, const fano_threshold *threshold)
{
    return json_pack("{so si ss}", variable, fano_complex_json(threshold->k), "order",
                     threshold->order, "side", threshold->below ? "below" : "above");
}

static json_t *corner_threshold_json(const fano_structure *structure,
                                     const fano_corner_threshold *threshold)
{
    json_t *names = json_array();
    bool ok = true;
    for (size_t i = 0; ok && i < threshold->material_count; i++) {
        const char *name = structure->materials[threshold->materials[i]].name;
        ok = json_array_append_new(names, fano_json_text(name)) == 0;
    }
    return json_pack("{so so}", "k", fano_complex_json(threshold->k), "materials", kept(names, ok));
}

json_t *fano_suspect_json(const char *variable, const fano_suspect *suspect)
{
    return json_pack("{so ss so}", variable, fano_complex_json(suspect->k), "reason",
                     suspect->reason, "detail", fano_json_text(suspect->detail));
}

json_t *fano_indicator_json(const fano_indicator *indicator)
{
    return json_pack("{so so so sb}", "center", fano_complex_json(indicator->center), "radius",
                     fano_json_real(indicator->radius), "value", fano_json_real(indicator->value),
                     "kept", indicator->kept);
}

static bool push(json_t *entry, const char *list, json_t *item)
{
    return json_array_append_new(json_object_get(entry, list), item) == 0;
}

json_t *fano_point_json(const fano_spec_info *info, const fano_variant *variant, size_t index,
                        const fano_point *point)
{
    json_t *entry =
        json_pack("{so so* so sb s[] s[] s[] s[] s[] s[]}", "kappa", fano_json_real(point->kappa),
                  "angle", variant->angles ? json_real(variant->angles[index]) : NULL, "parameter",
                  fano_json_real(variant->parameter), "complete", point->complete, "unsearched",
                  "thresholds", "corner_thresholds", "resonances", "suspects", "indicators");
    bool ok = entry && (!variant->angles || json_object_get(entry, "angle")) &&
              set(entry, "mirrors",
                  json_pack("{so so}", "x", fano_json_real(point->mirrors[0]), "y",
                            fano_json_real(point->mirrors[1])));
    if (variant->conical && variant->angles)
        ok = ok && set(entry, "azimuth", json_real(fano_variant_azimuth(variant, index)));
    else if (variant->conical)
        ok = ok && set(entry, "kappa_z", json_real(variant->problem.kappa_zs[index]));
    for (size_t i = 0; ok && i < point->gap_count; i++)
        ok = push(entry, "unsearched", fano_gap_json(&point->gaps[i]));
    for (size_t i = 0; ok && i < point->threshold_count; i++)
        ok = push(entry, "thresholds", fano_threshold_json("k", &point->thresholds[i]));
    for (size_t i = 0; ok && i < point->corner_threshold_count; i++)
        ok = push(entry, "corner_thresholds",
                  corner_threshold_json(&variant->problem.structure, &point->corner_thresholds[i]));
    for (size_t i = 0; ok && i < point->mode_count; i++)
        ok = push(entry, "resonances", mode_json(info, &variant->problem, index, &point->modes[i]));
    for (size_t i = 0; ok && i < point->suspect_count; i++)
        ok = push(entry, "suspects", fano_suspect_json("k", &point->suspects[i]));
    for (size_t i = 0; ok && i < point->indicator_count; i++)
        ok = push(entry, "indicators", fano_indicator_json(&point->indicators[i]));
    return kept(entry, ok);
}

json_t *fano_entry_modes(const json_t *entry)
{
    json_t *waves = json_object_get(entry, "waves");
    return waves ? waves : json_object_get(entry, "resonances");
}

static json_t *links_json(const fano_work *work, size_t point, size_t mode)
{
    static const char *const formats[] = {"vtu", "png", "json"};
    json_t *links = json_object();
    bool wanted = work->links && !work->info->scans && (!work->linked || work->linked[point]);
    bool ok = true;
    for (size_t f = 0; wanted && ok && f < sizeof formats / sizeof *formats; f++) {
        char link[PATH_MAX];
        ok = fano_path(link, "%s/points/%zu/modes/%zu.%s", work->links, point, mode, formats[f]) &&
             set(links, formats[f], fano_json_text(link));
    }
    return kept(links, ok);
}

bool fano_point_link(json_t *entry, const fano_work *work, size_t point,
                     const fano_band_record *bands)
{
    const json_t *resonances = fano_entry_modes(entry);
    bool ok = true;
    for (size_t m = 0; ok && m < json_array_size(resonances); m++) {
        json_t *resonance = json_array_get(resonances, m);
        ok = set(resonance, "links", links_json(work, point, m)) &&
             (!bands || set(resonance, "band", json_integer(bands[m].band)));
        if (bands)
            fano_turn_probes(resonance, bands[m].phase[0] + I * bands[m].phase[1]);
    }
    return ok;
}

double complex fano_mode_kappa(const json_t *entry, const json_t *mode)
{
    return json_object_get(mode, "kappa") ? fano_complex_at(mode, "kappa")
                                          : fano_number_at(entry, "kappa");
}

bool fano_entry_unconverged(const json_t *entry)
{
    const json_t *scan = json_object_get(entry, "spectrum");
    const json_t *parts = scan ? scan : fano_entry_modes(entry);
    bool missed = json_is_false(json_object_get(entry, "converged"));
    for (size_t i = 0; i < json_array_size(parts); i++)
        missed |= json_is_false(json_object_get(json_array_get(parts, i), "converged"));
    return missed;
}

json_t *fano_legend_json(const fano_spec_info *info, const fano_variant *variant)
{
    const fano_structure *structure = &variant->problem.structure;
    return json_pack("{so ss ss sf so so}", "name", fano_json_text(info->name), "field",
                     variant->problem.polarization == FANO_EZ ? "Ez" : "Hz", "length_unit",
                     info->length_unit, "period", structure->period, "sweep",
                     fano_json_text(info->sweep_pointer), "materials",
                     fano_material_names(structure));
}
