/* The tensors of a grating: their copies in units of the period, their further terms (fem/terms.h),
 * and the weights of all their terms. With A from model/tensor.h, a tensor adds to G
 *
 *   A_xx (K + kappa S + kappa^2 M) - k^2 M + (A_yy - A_xx) Kyy
 *        + tilt (Kxy + kappa Sy) + gyration (R + kappa Y).
 *
 * A grating has tensors only for Hz, since Ez sees a number. */
#ifndef FANO_GRATING_TENSORS_H
#define FANO_GRATING_TENSORS_H

#include "grating/grating.h"
#include "model/tensor.h"

/* Give each tensor among the grating's materials its own entries. The material then lists all their
 * oscillators, for those who look for poles. */
fano_status fano_grating_scale_tensors(fano_grating *grating);

/* Set the further terms and `gyrotropic`, once the materials have their last numbers. */
fano_status fano_grating_list_tensor_terms(fano_grating *grating);

/* Whether any of these materials is a tensor. A negative number is a perfect conductor. */
bool fano_holds_tensor(const fano_grating *grating, const int *materials, int count);

/* Set the weights of one tensor's terms among all `weights`; or, unless `by` is NULL, their change
 * with that variation and a change of kappa. */
void fano_tensor_weights(const fano_grating *grating, size_t material, cplx k, cplx kappa,
                         const fano_tensor_variation *by, cplx by_kappa, cplx *weights);

#endif
