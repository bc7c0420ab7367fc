/* The diffraction orders of a half-space. With A from model/tensor.h, or equation.h's a times the
 * identity, and with `outward` 1 above the structure and -1 below, an order is
 *
 *   exp(i kappa_n x + i (zeta - outward slant kappa_n) |y|),   zeta^2 = eps k^2 - stretch
 * kappa_n^2,
 *
 * and its outward flux A grad u is i (a zeta - i outward gyration kappa_n) times itself. */
#ifndef FANO_GRATING_HALF_SPACE_H
#define FANO_GRATING_HALF_SPACE_H

#include "grating/equation.h"
#include "model/tensor.h"

typedef struct fano_half_space {
    cplx eps, stretch; /* 1 / A_yy, and the determinant of A's symmetric part over A_yy^2 */
    cplx a;            /* A_yy */
    cplx slant;        /* A's tilt over A_yy */
    cplx gyration;
} fano_half_space;

/* Unless `by` is NULL, *change is the change of each to first order. For an isotropic material the
 * first of its entries stands for eps. */
fano_half_space fano_half_space_of(const fano_equation *equation, const fano_material *material,
                                   cplx k, const fano_tensor_variation *by,
                                   fano_half_space *change);

static inline double fano_outward(size_t side)
{
    return side ? -1 : 1;
}

/* The factor of i u in the outward flux. It is linear in the half-space, and in the other two. */
static inline cplx fano_half_space_admittance(const fano_half_space *h, size_t side, cplx zeta,
                                              cplx along)
{
    return h->gyration == 0 ? h->a * zeta
                            : h->a * zeta - I * fano_outward(side) * h->gyration * along;
}

/* zeta^2, and its change. */
static inline cplx fano_half_space_square(const fano_half_space *h, cplx k, cplx along)
{
    return h->eps * k * k - h->stretch * along * along;
}

static inline cplx fano_square_change(const fano_half_space *h, const fano_half_space *change,
                                      cplx k, cplx by_k, cplx along, cplx by_along)
{
    return fano_half_space_square(change, k, along) +
           2 * (h->eps * k * by_k - h->stretch * along * by_along);
}

/* At a real k, whether this zeta is the one that decays or carries power away. The physical sheet
 * has it so unless the material is hyperbolic. */
bool fano_is_outgoing(const fano_half_space *h, cplx zeta);

/* The least share of |kappa_n| at which a high order decays; 1 if the material is isotropic. */
double fano_decay_share(const fano_half_space *h);

#endif
