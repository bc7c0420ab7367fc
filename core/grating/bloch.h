/* The coefficient functions of a grating at one Bloch wavenumber kappa, or at one angle. With
 * each material's a and b from equation.h,
 *
 *   G(k) = sum_m a_m (K_m + kappa S_m + kappa^2 M_m) - k^2 b_m M_m - sum_n i zeta_n a c_n^H c_n,
 *   zeta_n^2 = eps k^2 - kappa_n^2,   kappa_n = kappa + 2 pi n.
 *
 * Each diffraction order n of each open side is a `row` of the Dirichlet-to-Neumann map, and has
 * one root: zeta_n, or sqrt(eps) where kappa_n = 0, since zeta_n is k times that.
 *
 * At a fixed angle kappa is sin(angle) k n(k) at the complex k, with the n of the lit side. Then
 * the incident order's zeta is k sqrt(eps - n^2 sin^2(angle)), and that is its root.
 *
 * The search sees only `coeffs`. A problem with another eigenvalue is other coefficient functions
 * of the same matrices, as fixed_frequency.h has them for kappa. */
#ifndef FANO_GRATING_BLOCH_H
#define FANO_GRATING_BLOCH_H

#include "grating/grating.h"
#include "model/tensor.h"
#include "nep/coefficients.h"

typedef struct fano_bloch {
    fano_coefficients coeffs;
    const fano_grating *grating; /* borrowed */
    double kappa;                /* in the first zone; NaN at a fixed angle other than 0 */
    double sine;                 /* of a fixed angle, or 0 */
    double position;             /* orders neighbours, and is opposite for reciprocal partners */
    int zone;                    /* the given kappa is kappa + 2 pi zone */
    fano_branch *branches;
    double attenuation;                       /* Im kappa */
    const struct fano_fixed_frequency *fixed; /* borrowed; only where kappa is the eigenvalue */
    /* Of a conical field (conical.h): kappa_z, and at a fixed angle sine_z k n(k) in its place. */
    double kappa_z, sine_z, azimuth;
    cplx viscosity; /* the factor of viscosity.h */

    fano_disk *excluded; /* if not NULL, the grating's and then its own (light_lines.h) */
} fano_bloch;

/* `kappa` is in inverse periods. The result has no branch points yet, and needs no clearing. */
fano_bloch fano_bloch_of(const fano_grating *grating, double kappa);

/* The same for the point `index` of the grating's problem, be that a kappa or an angle. */
fano_bloch fano_bloch_of_point(const fano_grating *grating, size_t index);

/* kappa - 2 pi zone at k, and its derivative in *slope unless that is NULL. */
cplx fano_bloch_kappa(const fano_bloch *bloch, cplx k, cplx *slope);

cplx fano_bloch_kappa_z(const fano_bloch *bloch, cplx k, cplx *slope);

/* Add those near the area. Clear `bloch` whatever happens. */
fano_status fano_bloch_find_branches(fano_bloch *bloch);
void fano_bloch_clear(fano_bloch *bloch);

static inline size_t fano_order_side(const fano_grating *grating, size_t row)
{
    return row / (2 * (size_t)grating->orders + 1);
}

static inline int fano_order_number(const fano_grating *grating, size_t row)
{
    return (int)(row % (2 * (size_t)grating->orders + 1)) - grating->orders;
}

cplx fano_order_kappa(const fano_bloch *bloch, cplx k, size_t row);

/* Whether the zeta of order n is k times its root. */
bool fano_order_scales(const fano_bloch *bloch, int n);
cplx fano_order_zeta(const fano_bloch *bloch, const cplx *z, size_t row);

/* The flux that a unit amplitude of the order carries away is the real part of this, zeta a. */
cplx fano_order_admittance(const fano_bloch *bloch, const cplx *z, size_t row);

/* Likewise for the order's own amplitude, given all rows'; of a conical field, for both of its
 * components. */
cplx fano_order_flux(const fano_bloch *bloch, const cplx *z, const cplx *amplitudes, size_t row);

/* Whether the order propagates at a real k, and gets farther than a skin. */
bool fano_order_is_open(const fano_bloch *bloch, double k, size_t row);

/* About what the orders that the map leaves out carry, for a unit of flux in this order. */
double fano_order_tail(const fano_bloch *bloch, double k, size_t row);

/* On a side with chains that is 0, since the orders are left out where the chains start. This is
 * about what they carry there, for a field with these coefficients. */
double fano_chains_tail(const fano_bloch *bloch, cplx k, const fano_chains *chains,
                        const cplx *coefficients);

typedef struct fano_variation {
    cplx k;
    cplx kappa;
    size_t material;
    cplx eps; /* of that material, beyond what k does to it */
    cplx kappa_z;
    cplx entries[FANO_BLOCK_ENTRIES]; /* in place of `eps`, if it is a tensor */
} fano_variation;

/* The variation, and with it the change of kappa that keeps a fixed angle. */
fano_variation fano_bloch_follow(const fano_bloch *bloch, cplx k, fano_variation by);

/* The derivative of the weights, with k and kappa independent. */
void fano_bloch_vary(const fano_bloch *bloch, const cplx *z, fano_variation by, cplx *weights);

/* The typical size of each material's stiffness and mass weights in an area, by term. */
void fano_typical_weights(const fano_grating *grating, const fano_area *area, double *sizes);

#endif
