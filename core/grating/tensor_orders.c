#include "grating/tensor_orders.h"

#include <float.h>

fano_half_space fano_side_of(const fano_grating *grating, size_t side, cplx k)
{
    return fano_half_space_of(grating->equation, &grating->materials[grating->outside[side]], k,
                              NULL, NULL);
}

fano_tensor_variation fano_variation_of(const fano_grating *grating, const fano_variation *by,
                                        size_t material)
{
    fano_tensor_variation own = {.k = by->k};
    for (int i = 0; i < FANO_BLOCK_ENTRIES && material == by->material; i++)
        own.entries[i] = grating->materials[material].tensor ? by->entries[i] : by->eps;
    return own;
}

void fano_tensor_radicands(const fano_coefficients *coeffs, cplx k, cplx *values, cplx *slopes)
{
    const fano_bloch *bloch = (const fano_bloch *)coeffs;
    const fano_grating *g = bloch->grating;
    cplx drift, kappa = fano_bloch_kappa(bloch, k, &drift);
    /* The order that scales with k has kappa_n / k for kappa_n, and 1 for k. */
    cplx trace = bloch->sine == 0 ? 0 : (kappa + 2 * M_PI * bloch->zone) / k;
    for (size_t side = 0, row = 0; side < g->sides; side++) {
        fano_half_space d, h = fano_half_space_of(g->equation, &g->materials[g->outside[side]], k,
                                                  &(fano_tensor_variation){.k = 1}, &d);
        for (int n = -g->orders; n <= g->orders; n++, row++) {
            bool scales = fano_order_scales(bloch, n);
            cplx along = scales ? trace : kappa + 2 * M_PI * n;
            values[row] = fano_half_space_square(&h, scales ? 1 : k, along);
            if (scales && values[row] == 0) /* the critical angle, to its rounding */
                values[row] = DBL_EPSILON * h.eps;
            if (slopes)
                slopes[row] = scales ? fano_square_change(&h, &d, 1, 0, along, (drift - trace) / k)
                                     : fano_square_change(&h, &d, k, 1, along, drift);
        }
    }
}

void fano_tensor_map_weights(const fano_bloch *bloch, const cplx *z, const fano_variation *by,
                             const cplx *tangent, cplx *weights)
{
    const fano_grating *g = bloch->grating;
    cplx k = z[0], kappa = fano_bloch_kappa(bloch, k, NULL);
    for (size_t side = 0, row = 0; side < g->sides; side++) {
        fano_tensor_variation own = {0};
        if (by)
            own = fano_variation_of(g, by, g->outside[side]);
        fano_half_space d, h = fano_half_space_of(g->equation, &g->materials[g->outside[side]], k,
                                                  by ? &own : NULL, &d);
        for (int n = -g->orders; n <= g->orders; n++, row++) {
            cplx along = kappa + 2 * M_PI * n, zeta = fano_order_zeta(bloch, z, row);
            weights[row] = -I * fano_half_space_admittance(by ? &d : &h, side, zeta, along);
            if (!by)
                continue;
            cplx change =
                !tangent ? fano_square_change(&h, &d, k, by->k, along, by->kappa) / (2 * zeta)
                : fano_order_scales(bloch, n) ? tangent[0] * z[row + 1] + k * tangent[row + 1]
                                              : tangent[row + 1];
            weights[row] -= I * fano_half_space_admittance(&h, side, change, by->kappa);
        }
    }
}

void fano_choose_outgoing(const fano_bloch *bloch, cplx *z)
{
    const fano_grating *g = bloch->grating;
    for (size_t side = 0; side < g->sides; side++) {
        const fano_tensor *tensor = g->materials[g->outside[side]].tensor;
        if (!tensor || !fano_is_hyperbolic(tensor, z[0]))
            continue;
        fano_half_space h = fano_side_of(g, side, z[0]);
        for (size_t row = 0; row < bloch->coeffs.roots; row++)
            if (fano_order_side(g, row) == side && !fano_is_outgoing(&h, z[row + 1]))
                z[row + 1] = -z[row + 1];
    }
}

cplx fano_order_wavenumber(const fano_bloch *bloch, const cplx *z, size_t row, bool incident)
{
    const fano_grating *g = bloch->grating;
    size_t side = fano_order_side(g, row);
    cplx zeta = fano_order_zeta(bloch, z, row);
    if (!g->materials[g->outside[side]].tensor)
        return zeta;
    return zeta - (incident ? -1 : 1) * fano_outward(side) * fano_side_of(g, side, z[0]).slant *
                      fano_order_kappa(bloch, z[0], row);
}
