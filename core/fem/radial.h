/* The radial functions of a corner element: 1 and the powers r^mu_j, for 0 < r <= 1.
 *
 * With t = -log r, the powers are spanned by the Takenaka-Malmquist functions
 *
 *   phi(t) = exp(A t) beta,   beta_j = sqrt(2 mu_j),   A_jj = -mu_j,   A_ij = -beta_i beta_j (i >
 * j),
 *
 * which stay independent however close the exponents are. From them come g_0 = 1 - r, g_1 = r, and
 * bubbles g_j, multiples of phi_j / beta_j - phi_(j-1) / beta_(j-1), that vanish at r = 1. Each g_j
 * depends on the first j exponents only.
 *
 * Nothing is conjugated. So the integrals are rational in the exponents, and hold by continuation
 * where Re mu <= 0, as in the Hardy space method: T. Hohage and L. Nannen, "Hardy space infinite
 * elements for scattering and resonance problems", SIAM J. Numer. Anal. 47 (2009) 972. */
#ifndef FANO_FEM_RADIAL_H
#define FANO_FEM_RADIAL_H

#include "base/cplx.h"
#include "fano/status.h"
#include "mesh/layers.h"

typedef struct fano_radial {
    const fano_powers *powers; /* borrowed */
    size_t count;              /* of the functions g: one more than the powers */
    cplx beta[FANO_MAX_POWERS];
    double scales[FANO_MAX_POWERS]; /* of the bubbles, for a gradient of about 1 */
    double step;                    /* in t, short enough for a Taylor series */
    size_t doublings;
    cplx *propagators; /* exp(A step 2^i), for i below `doublings` */
} fano_radial;

/* Clear it whatever happens. */
fano_status fano_radial_init(fano_radial *radial, const fano_powers *powers);
void fano_radial_clear(fano_radial *radial);

/* The values g(r). At r = 0 only g_0 is left. For r > 0, also r dg/dr unless `slopes` is NULL. */
void fano_radial_evaluate(const fano_radial *radial, double r, cplx *values, cplx *slopes);

/* The products of values g and of slopes r dg/dr, with the row's function named first. */
enum { FANO_VALUES, FANO_SLOPE_VALUE, FANO_VALUE_SLOPE, FANO_SLOPES, FANO_RADIAL_PRODUCTS };

/* The integrals of r^m times each product, over t; each a square matrix by columns. That of g_0^2
 * diverges for m = 0, and is not meant to be used. */
void fano_radial_integrals(const fano_radial *radial, int m, cplx *integrals);

#endif
