#include "worker/job/response.h"

#include <math.h>

#include "common/json.h"
#include "worker/job/entry.h"
#include "worker/job/probes.h"

/* By order: the efficiencies, or the amplitudes. */
static json_t *orders_json(const fano_efficiency *orders, size_t count, bool amplitudes)
{
    json_t *object = json_object();
    for (size_t i = 0; i < count; i++) {
        char name[16];
        snprintf(name, sizeof name, "%d", orders[i].order);
        json_t *value =
            amplitudes ? fano_complex_json(orders[i].amplitude) : fano_json_real(orders[i].value);
        if (json_object_set_new(object, name, value) != 0) {
            json_decref(object);
            return NULL;
        }
    }
    return object;
}

static json_t *absorbed_json(const fano_structure *structure, const double *absorbed)
{
    json_t *object = json_object();
    for (size_t m = 0; absorbed && m < structure->material_count; m++) {
        const fano_material *material = &structure->materials[m];
        if (!material->perfect_conductor &&
            json_object_set_new(object, material->name, fano_json_real(absorbed[m])) != 0) {
            json_decref(object);
            return NULL;
        }
    }
    return object;
}

json_t *fano_response_json(const fano_variant *variant, size_t index, const fano_response *r)
{
    const fano_problem *problem = &variant->problem;
    json_t *entry =
        json_pack("{sf sf so so so so so so so so so so so so so}", "wavelength",
                  variant->wavelengths[index % variant->wavelength_count], "angle",
                  variant->angles[index / variant->wavelength_count], "parameter",
                  fano_json_real(variant->parameter), "reflected",
                  orders_json(r->reflected, r->reflected_count, false), "transmitted",
                  orders_json(r->transmitted, r->transmitted_count, false), "r",
                  orders_json(r->reflected, r->reflected_count, true), "t",
                  orders_json(r->transmitted, r->transmitted_count, true), "reflectance",
                  fano_json_real(r->reflectance), "transmittance", fano_json_real(r->transmittance),
                  "absorptance", fano_json_real(r->absorptance), "absorbed",
                  absorbed_json(&problem->structure, r->absorbed), "far_side_power",
                  fano_json_real(r->far_side_power), "absorbed_error",
                  fano_json_real(r->absorbed_error), "error", fano_json_real(r->error), "converged",
                  fano_converged_json(&problem->settings, !isnan(r->error) || isnan(r->reflectance),
                                      r->converged));
    if (fano_add_wave_probes(entry, problem, r->probes))
        return entry;
    json_decref(entry);
    return NULL;
}
