/* The terms of a conical wave's loss that come from the coupling of Hz and Ez. */
#ifndef FANO_POST_CONICAL_LOSS_H
#define FANO_POST_CONICAL_LOSS_H

#include "post/lit_wave.h"
#include "post/loss_integral.h"

fano_loss_density fano_conical_density(const fano_lit_wave *wave, size_t material);

/* conj(w) G w over the sides of one element, given its coefficients of Hz and then of Ez. */
cplx fano_coupling_product(const fano_lit_wave *wave, size_t element, const cplx *coefficients);

/* The flux that the two carry together through the far line. The operator's terms count it as a
 * loss in the far material. */
double fano_cross_flux(const fano_lit_wave *wave);

/* The share of the incident power that the viscosity takes, which is all error. */
fano_status fano_viscous_power(const fano_lit_wave *wave, double *power);

#endif
