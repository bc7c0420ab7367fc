/* Writing a point's Bloch waves as JSON, in the units of the result. */
#include "worker/job/wave_entry.h"

#include <math.h>

#include "base/cplx.h"
#include "common/json.h"
#include "model/sheets.h"
#include "worker/job/entry.h"

static bool push(json_t *object, const char *list, json_t *item)
{
    return json_array_append_new(json_object_get(object, list), item) == 0;
}

static bool add_sensitivities(json_t *object, const fano_structure *structure,
                              const fano_bloch_wave *wave)
{
    json_t *more = json_pack("{so so s{} so}", "dkappa_dk", fano_complex_json(wave->dkappa_dk),
                             "group_index", fano_json_real(creal(wave->dkappa_dk)), "dkappa_dn",
                             "no_sensitivities", fano_json_text(wave->no_sensitivities));
    bool ok = json_object_update(object, more) == 0;
    for (size_t m = 0; ok && m < structure->material_count; m++) {
        const fano_material *material = &structure->materials[m];
        if (!material->perfect_conductor && material->oscillator_count == 0 &&
            !fano_is_bare_conductivity(material))
            ok = json_object_set_new(json_object_get(object, "dkappa_dn"), material->name,
                                     fano_complex_json(wave->dkappa_dn[m])) == 0;
    }
    json_decref(more);
    return ok;
}

static json_t *wave_json(const fano_problem *problem, double k, const fano_bloch_wave *wave)
{
    json_t *object = json_pack(
        "{so so so so so so si sn s[]}", "kappa", fano_complex_json(wave->kappa), "error",
        fano_complex_json(CMPLX(wave->error_re, wave->error_im)), "residual",
        fano_json_real(wave->residual), "converged",
        fano_converged_json(&problem->settings, isfinite(wave->error_re), wave->converged),
        "effective_index", fano_complex_json(wave->kappa / k), "decay_length",
        fano_json_real(wave->decay_length), "direction", wave->direction, "band", "radiated");
    bool ok = object != NULL;
    for (size_t i = 0; ok && i < wave->beam_count; i++) {
        const fano_beam *beam = &wave->beams[i];
        ok = push(object, "radiated",
                  json_pack("{ss si so so}", "side", beam->below ? "below" : "above", "order",
                            beam->order, "angle", fano_json_real(beam->angle * 180 / M_PI), "share",
                            fano_json_real(beam->share)));
    }
    if (ok && (!problem->sensitivities || add_sensitivities(object, &problem->structure, wave)))
        return object;
    json_decref(object);
    return NULL;
}

json_t *fano_wave_point_json(const fano_variant *variant, const fano_wave_point *point)
{
    json_t *entry =
        json_pack("{sf so sb s[] s[] s[] s[] s[]}", "wavelength", point->wavelength, "parameter",
                  fano_json_real(variant->parameter), "complete", point->complete, "unsearched",
                  "thresholds", "waves", "suspects", "indicators");
    bool ok = entry != NULL;
    for (size_t i = 0; ok && i < point->gap_count; i++)
        ok = push(entry, "unsearched", fano_gap_json(&point->gaps[i]));
    for (size_t i = 0; ok && i < point->threshold_count; i++)
        ok = push(entry, "thresholds", fano_threshold_json("kappa", &point->thresholds[i]));
    for (size_t i = 0; ok && i < point->wave_count; i++)
        ok = push(entry, "waves",
                  wave_json(&variant->problem, 2 * M_PI / point->wavelength, &point->waves[i]));
    for (size_t i = 0; ok && i < point->suspect_count; i++)
        ok = push(entry, "suspects", fano_suspect_json("kappa", &point->suspects[i]));
    for (size_t i = 0; ok && i < point->indicator_count; i++)
        ok = push(entry, "indicators", fano_indicator_json(&point->indicators[i]));
    if (!ok)
        json_decref(entry);
    return ok ? entry : NULL;
}
