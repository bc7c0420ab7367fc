#include "worker/job/response.h"

#include <math.h>

#include "common/json.h"
#include "worker/job/entry.h"
#include "worker/job/probes.h"

typedef enum quantity { EFFICIENCY, AMPLITUDE, JONES_VECTOR } quantity;

static json_t *order_json(const fano_efficiency *order, quantity wanted)
{
    if (wanted == JONES_VECTOR)
        return json_pack("{so so}", "s", fano_complex_json(order->s), "p",
                         fano_complex_json(order->p));
    return wanted == AMPLITUDE ? fano_complex_json(order->amplitude) : fano_json_real(order->value);
}

static json_t *orders_json(const fano_efficiency *orders, size_t count, quantity wanted)
{
    json_t *object = json_object();
    for (size_t i = 0; i < count; i++) {
        char name[16];
        snprintf(name, sizeof name, "%d", orders[i].order);
        if (json_object_set_new(object, name, order_json(&orders[i], wanted)) != 0) {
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

json_t *fano_response_json(const fano_spec_info *info, const fano_variant *variant,
                           size_t direction, const fano_response *r)
{
    quantity amplitudes = info->jones_amplitudes ? JONES_VECTOR : AMPLITUDE;
    const fano_problem *problem = &variant->problem;
    json_t *entry =
        json_pack("{sf sf so* so so so so so so so so so so so so so}", "wavelength",
                  r->wave.wavelength, "angle", variant->angles[direction], "azimuth",
                  variant->conical ? json_real(fano_variant_azimuth(variant, direction)) : NULL,
                  "parameter", fano_json_real(variant->parameter), "reflected",
                  orders_json(r->reflected, r->reflected_count, EFFICIENCY), "transmitted",
                  orders_json(r->transmitted, r->transmitted_count, EFFICIENCY), "r",
                  orders_json(r->reflected, r->reflected_count, amplitudes), "t",
                  orders_json(r->transmitted, r->transmitted_count, amplitudes), "reflectance",
                  fano_json_real(r->reflectance), "transmittance", fano_json_real(r->transmittance),
                  "absorptance", fano_json_real(r->absorptance), "absorbed",
                  absorbed_json(&problem->structure, r->absorbed), "far_side_power",
                  fano_json_real(r->far_side_power), "absorbed_error",
                  fano_json_real(r->absorbed_error), "error", fano_json_real(r->error), "converged",
                  fano_converged_json(&problem->settings, !isnan(r->error) || isnan(r->reflectance),
                                      r->converged));
    if ((!variant->conical || json_object_get(entry, "azimuth")) &&
        fano_add_wave_probes(entry, problem, r->probes))
        return entry;
    json_decref(entry);
    return NULL;
}
