#include "worker/job/probes.h"

#include "base/error.h"
#include "base/memory.h"
#include "common/json.h"
#include "worker/job/entry.h"

static json_t *vector_json(const double complex v[3])
{
    return json_pack("[ooo]", fano_complex_json(v[0]), fano_complex_json(v[1]),
                     fano_complex_json(v[2]));
}

static json_t *probe_json(const fano_problem *problem, size_t index, const fano_field_value *value)
{
    const char *name =
        value->material < 0 ? NULL : problem->structure.materials[value->material].name;
    return json_pack("{s[ff] so so so}", "point", problem->probes[index][0],
                     problem->probes[index][1], "material", fano_json_text(name), "E",
                     vector_json(value->e), "H", vector_json(value->h));
}

bool fano_add_wave_probes(json_t *entry, const fano_problem *problem, const fano_probe *probes)
{
    if (problem->probe_count == 0)
        return true;
    bool ok = json_object_set_new(entry, "probes", json_array()) == 0;
    for (size_t i = 0; ok && probes && i < problem->probe_count; i++) {
        json_t *probe = probe_json(problem, i, &probes[i].value);
        ok = json_array_append_new(json_object_get(entry, "probes"), probe) == 0 &&
             json_object_set_new(probe, "error", fano_json_real(probes[i].error)) == 0;
    }
    return ok;
}

fano_status fano_add_mode_probes(json_t *entry, const fano_problem *problem,
                                 const fano_point *point, const fano_fields *fields,
                                 fano_error *error)
{
    fano_status status = FANO_OK;
    fano_field_value *values = NULL;
    FANO_NEED(FANO_NEW(values, problem->probe_count));
    for (size_t m = 0; problem->probe_count > 0 && m < point->mode_count; m++) {
        const fano_mode *mode = &point->modes[m];
        json_t *resonance = json_array_get(fano_entry_modes(entry), m);
        fano_field_ref ref = {
            fields,  mode->field,      1, &problem->structure, problem->polarization,
            mode->k, .one_sided = true};
        FANO_TRY(fano_field_evaluate(&ref, problem->probes, problem->probe_count, values, error));
        FANO_NEED(json_object_set_new(resonance, "probes", json_array()) == 0);
        for (size_t i = 0; i < problem->probe_count; i++)
            FANO_NEED(json_array_append_new(json_object_get(resonance, "probes"),
                                            probe_json(problem, i, &values[i])) == 0);
    }
done:
    free(values);
    return status;
}

void fano_turn_probes(json_t *resonance, double complex phase)
{
    const json_t *probes = json_object_get(resonance, "probes");
    for (size_t i = 0; i < 6 * json_array_size(probes); i++) {
        const json_t *vector = json_object_get(json_array_get(probes, i / 6), i % 2 ? "H" : "E");
        json_t *re = json_object_get(json_array_get(vector, i % 3), "re");
        json_t *im = json_object_get(json_array_get(vector, i % 3), "im");
        double complex turned = phase * (json_real_value(re) + I * json_real_value(im));
        json_real_set(re, creal(turned));
        json_real_set(im, cimag(turned));
    }
}
