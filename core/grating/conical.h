/* The coefficient functions of fields that vary as exp(i kappa_z z) along the slits. They weight
 * the terms of fem/coupled.h. With gamma^2 = eps k^2 - kappa_z^2, and Hz in units of E,
 *
 *   div(a grad u) + k^2 b u = 0,   a = b k^2 / gamma^2,   b = 1 for Hz and eps for Ez,
 *
 * and the interfaces have the weight c = k kappa_z / gamma^2. Each component has its own
 * Dirichlet-to-Neumann map -i zeta_n a, with zeta_n^2 = gamma^2 - kappa_n^2. At kappa_z = 0 these
 * are the two scalar equations. */
#ifndef FANO_GRATING_CONICAL_H
#define FANO_GRATING_CONICAL_H

#include "fem/coupled.h"
#include "grating/bloch.h"

typedef struct fano_conical_terms {
    cplx a[FANO_COMPONENTS], b[FANO_COMPONENTS], c;
} fano_conical_terms;

fano_conical_terms fano_conical_terms_of(cplx eps, cplx k, cplx kappa_z);

/* The `weights` of a fano_bloch's coefficients, and as fano_bloch_vary. */
void fano_conical_weights(const fano_coefficients *coeffs, const cplx *z, const cplx *tangent,
                          cplx *weights);
void fano_conical_vary(const fano_bloch *bloch, const cplx *z, fano_variation by, cplx *weights);

/* Keep of the terms' weights only the share of one material. */
void fano_conical_weights_in(const fano_bloch *bloch, cplx k, size_t material, cplx *weights);

/* Turn the sizes that fano_typical_weights gives for Hz into those for Ez. */
void fano_electric_typical_weights(const fano_grating *grating, const fano_area *area,
                                   double *sizes);

/* One diffraction order in a half-space. */
typedef struct fano_plane_wave {
    cplx eps, k, kappa, kappa_z, zeta;
    double outward; /* 1 above the structure, -1 below */
} fano_plane_wave;

fano_plane_wave fano_order_wave(const fano_bloch *bloch, const cplx *z, size_t row);

/* The outward flux for the amplitudes of Hz and Ez is the real part of this. */
cplx fano_plane_wave_flux(const fano_plane_wave *wave, const cplx *amplitudes);

/* The part of that flux which the two carry together. The operator has no term for it: the
 * half-space's B_m along the line would only cancel it. */
double fano_plane_wave_cross_flux(const fano_plane_wave *wave, const cplx *amplitudes);

/* From the amplitudes s and p (fano/spectrum.h) to those of Hz and Ez, and back, at a real k.
 * `normal` holds the x and z of the incident wave's s. That wave has a zeta of the other sign. */
void fano_plane_wave_components(const fano_plane_wave *wave, const double normal[2],
                                const cplx *jones, cplx *amplitudes);
void fano_plane_wave_jones(const fano_plane_wave *wave, const double normal[2],
                           const cplx *amplitudes, cplx *jones);

#endif
