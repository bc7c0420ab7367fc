/* The exponents at a corner where a tensor meets.
 *
 * In one sector the terms are (x + tau y)^lambda, for the two roots of
 * A_xx + 2 tilt tau + A_yy tau^2 = 0. Across the sector their logarithms gain lambda (growth +- i
 * turn), so it acts as an isotropic sector of the angle `turn`, which also stretches r. Its
 * gyration adds to the flux a multiple of the derivative along each face.
 *
 * With gyration and three sectors, -lambda is no longer an exponent when lambda is. It is one of
 * the transposed problem, whose fields test this one's. So the elements need both: each root of the
 * mismatch stands for an exponent, with the sign that makes its real part positive. */
#ifndef FANO_GRATING_TENSOR_WEDGE_H
#define FANO_GRATING_TENSOR_WEDGE_H

#include "grating/corner_exponents.h"

/* Complete a wedge whose first sector is the corner's `first`. */
void fano_wedge_add_tensors(fano_wedge *w, const fano_grating *g, const fano_mesh_corner *corner,
                            int first, cplx k);

/* An entire function that vanishes at those roots other than 0. It is even unless the wedge is
 * `handed`. */
cplx fano_tensor_mismatch(const fano_wedge *w, cplx lambda);

/* An analytic function of the wedge that vanishes where two roots near 0 meet. That is an end of
 * the critical interval. */
cplx fano_tensor_discriminant(const fano_wedge *w);

#endif
