/* The roots and the Dirichlet-to-Neumann map of bloch.h where a half-space is a tensor
 * (half_space.h). */
#ifndef FANO_GRATING_TENSOR_ORDERS_H
#define FANO_GRATING_TENSOR_ORDERS_H

#include "grating/bloch.h"
#include "grating/half_space.h"

static inline bool fano_has_tensor_side(const fano_grating *g)
{
    return g->materials[g->outside[0]].tensor ||
           (g->sides > 1 && g->materials[g->outside[1]].tensor);
}

fano_half_space fano_side_of(const fano_grating *grating, size_t side, cplx k);

/* What a variation does to one material. */
fano_tensor_variation fano_variation_of(const fano_grating *grating, const fano_variation *by,
                                        size_t material);

/* The `radicands` of the coefficient functions. */
void fano_tensor_radicands(const fano_coefficients *coeffs, cplx k, cplx *values, cplx *slopes);

/* The weights of the map's rows, or unless `by` is NULL their change. The roots then change along
 * `tangent`, or with none as their radicands do. */
void fano_tensor_map_weights(const fano_bloch *bloch, const cplx *z, const fano_variation *by,
                             const cplx *tangent, cplx *weights);

/* At a real k, give the roots in a hyperbolic half-space the signs of outgoing waves. */
void fano_choose_outgoing(const fano_bloch *bloch, cplx *z);

/* The wavenumber of an order away from the structure; or with `incident`, that of the wave with
 * the same kappa_n toward it. Both are its zeta unless the half-space is slanted. */
cplx fano_order_wavenumber(const fano_bloch *bloch, const cplx *z, size_t row, bool incident);

#endif
