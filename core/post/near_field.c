#include "post/near_field.h"

#include <math.h>

#include "base/check.h"
#include "field/vectors.h"
#include "grating/tensor_orders.h"
#include "post/field_source.h"

/* Scaled so that the incident wave has amplitude 1 at the face. */
static fano_status store(fano_lit_wave *wave, bool bare, fano_fields **fields)
{
    fano_status status = FANO_OK;
    size_t orders = wave->bloch.coeffs.roots;
    cplx factor = 1 / wave->arrival;
    size_t components = fano_level_components(wave->level);
    size_t own =
        components > 1 && cabs(wave->light[FANO_ELECTRIC]) > cabs(wave->light[FANO_MAGNETIC]);
    cplx *zetas = fano_matrix(orders, 1 + components), *amplitudes = zetas + orders;
    FANO_HAVE(zetas && fano_lit_wave_expand(wave) && (*fields = fano_fields_new()));
    for (size_t row = 0; row < orders; row++)
        zetas[row] = fano_order_wavenumber(&wave->bloch, wave->z, row, false);
    fano_axpy(components * orders, factor, wave->amplitudes, amplitudes);
    fano_field_source source =
        fano_field_source_of(wave->level, wave->expanded, wave->chains, components);
    source.light =
        (fano_block_light){.amplitude = factor * wave->light[own], .row = (uint32_t)wave->incident};
    source.light.excess = (float)creal(
        fano_order_wavenumber(&wave->bloch, wave->z, wave->incident, true) - zetas[wave->incident]);
    source.bare = bare;
    FANO_TRY(fano_fields_open(*fields, &source));
    fano_fields_add(*fields, wave->bloch.kappa, factor, (cplx[]){!own, own},
                    amplitudes + own * orders, zetas);
    if (components > 1)
        fano_fields_add_partner(*fields,
                                (cplx[]){wave->bloch.kappa_z, own, factor * wave->light[!own]},
                                factor, (cplx[]){own, !own}, amplitudes + !own * orders);
done:
    free(zetas);
    return status;
}

/* Give a sampler one component with all its digits. `solution` is room for it. */
static void lend(const fano_lit_wave *wave, size_t component, cplx *solution, fano_sampler *sampler)
{
    const fano_level *level = wave->level;
    size_t length = level->chains.coefficients;
    fano_axpy(level->space.size, 1 / wave->arrival, wave->expanded + component * level->chains.size,
              solution);
    sampler->space = &level->space;
    sampler->solution = solution;
    for (size_t i = 0; i < length; i++)
        sampler->view.chain_coefficients[i] = wave->chains[component * length + i] / wave->arrival;
}

static fano_status probe(fano_lit_wave *wave, fano_response *response)
{
    fano_status status = FANO_OK;
    const fano_problem *problem = wave->level->grating->problem;
    const fano_space *space = &wave->level->space;
    fano_fields *fields = NULL;
    fano_vector_field field = {0};
    cplx *solution = fano_matrix(space->size, fano_level_components(wave->level));
    FANO_HAVE(solution && FANO_NEW(response->probes, problem->probe_count));
    FANO_TRY(store(wave, true, &fields));
    fano_field_ref ref = {fields,
                          0,
                          1,
                          &problem->structure,
                          problem->polarization,
                          2 * M_PI / response->wave.wavelength,
                          .one_sided = true};
    FANO_TRY(fano_vector_field_init(&field, &ref, NULL));
    const cplx *partner = field.sampler.view.partner;
    size_t own = partner && partner[FANO_PARTNER_IS_MAGNETIC] != 0;
    lend(wave, own, solution, &field.sampler);
    if (partner)
        lend(wave, !own, solution + space->size, &field.partner);
    for (size_t i = 0; i < problem->probe_count; i++)
        response->probes[i] = (fano_probe){fano_vector_field_at(&field, problem->probes[i]), NAN};
done:
    fano_vector_field_clear(&field);
    fano_fields_free(fields);
    free(solution);
    return status;
}

fano_status fano_near_field(fano_lit_wave *wave, fano_response *response)
{
    const fano_problem *problem = wave->level->grating->problem;
    fano_status status = problem->probe_count ? probe(wave, response) : FANO_OK;
    return status == FANO_OK && problem->keep_fields ? store(wave, false, &response->fields)
                                                     : status;
}

double fano_probes_compare(fano_probe *probes, const fano_probe *below, size_t count, double least)
{
    double worst = 0;
    for (size_t i = 0; i < count; i++) {
        const fano_field_value *a = &probes[i].value, *b = &below[i].value;
        double step = 0, size = 0;
        for (int axis = 0; axis < 3; axis++) {
            step += fano_abs2(a->e[axis] - b->e[axis]) + fano_abs2(a->h[axis] - b->h[axis]);
            size += fano_abs2(a->e[axis]) + fano_abs2(a->h[axis]);
        }
        probes[i].error = isfinite(step) ? fmax(sqrt(step), least * sqrt(fmax(size, 1))) : NAN;
        worst = fmax(worst, sqrt(step / fmax(size, 1)));
    }
    return worst;
}
