#include "post/conical_loss.h"

#include <stdlib.h>

#include "fem/sides.h"
#include "grating/conical.h"

static fano_conical_terms terms_in(const fano_lit_wave *wave, size_t material)
{
    cplx k = wave->z[0],
         eps = fano_material_eps(&wave->level->grating->materials[material], k, NULL);
    return fano_conical_terms_of(eps, k, wave->bloch.kappa_z);
}

fano_loss_density fano_conical_density(const fano_lit_wave *wave, size_t material)
{
    fano_conical_terms t = terms_in(wave, material);
    return (fano_loss_density){.kappa = wave->bloch.kappa,
                               .gradient = -cimag(t.a[FANO_MAGNETIC]) / wave->incoming,
                               .conical = true,
                               .electric_gradient = -cimag(t.a[FANO_ELECTRIC]) / wave->incoming,
                               .electric_value = fano_abs2(wave->z[0]) * cimag(t.b[FANO_ELECTRIC]) /
                                                 wave->incoming,
                               .cross = -2 * cimag(t.c) / wave->incoming};
}

cplx fano_coupling_product(const fano_lit_wave *wave, size_t element, const cplx *coefficients)
{
    const fano_element *e = &wave->level->space.elements[element];
    const cplx *magnetic = coefficients, *electric = coefficients + e->count;
    cplx matrices[2 * FANO_MAX_SIDE_FUNCTIONS * FANO_MAX_SIDE_FUNCTIONS], sum = 0;
    for (int side = 0; side < 3; side++) {
        size_t f[FANO_MAX_SIDE_FUNCTIONS], n = fano_side_functions(e, side, f);
        fano_side_integrals(&wave->level->system, element, side, matrices);
        for (size_t j = 0; j < n; j++)
            for (size_t i = 0; i < n; i++)
                sum +=
                    (matrices[j * n + i] + wave->bloch.kappa * matrices[(n + j) * n + i]) *
                    (conj(electric[f[i]]) * magnetic[f[j]] - conj(magnetic[f[i]]) * electric[f[j]]);
    }
    return terms_in(wave, (size_t)e->material).c * sum;
}

double fano_cross_flux(const fano_lit_wave *wave)
{
    size_t rows = wave->bloch.coeffs.roots;
    double flux = 0;
    for (size_t row = 0; row < rows; row++) {
        if (fano_order_side(wave->level->grating, row) != wave->far)
            continue;
        fano_plane_wave order = fano_order_wave(&wave->bloch, wave->z, row);
        flux += fano_plane_wave_cross_flux(
            &order, (cplx[]){wave->amplitudes[row], wave->amplitudes[rows + row]});
    }
    return flux / wave->incoming;
}

fano_status fano_viscous_power(const fano_lit_wave *wave, double *power)
{
    size_t materials = wave->level->grating->material_count;
    cplx *weights = fano_matrix(fano_weight_count(fano_level_system(wave->level)), 1), product = 0;
    if (!weights)
        return FANO_NO_MEMORY;
    for (size_t m = 0; m + 1 < materials; m++) {
        size_t term = fano_contact_terms(materials) + FANO_CONTACT_TERMS * m + FANO_VISCOSITY;
        weights[term] = wave->weights[term];
    }
    fano_status status = fano_lit_wave_product(wave, weights, &product);
    *power = cabs(product) / wave->incoming;
    free(weights);
    return status;
}
