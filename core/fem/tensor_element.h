/* A tensor's further terms (terms.h) on the reference triangle. Beside the integrals of shape.h
 * they need three more, which add up to integrals along the interfaces. */
#ifndef FANO_FEM_TENSOR_ELEMENT_H
#define FANO_FEM_TENSOR_ELEMENT_H

#include "fem/reference.h"
#include "fem/terms.h"

/* Add to the factors of the reference integrands those of the further terms, given their weights
 * by kind and the Jacobian. */
void fano_tensor_factors(cplx jacobian[2][2], const cplx *weights,
                         cplx factors[FANO_TENSOR_INTEGRALS]);

/* The same integrand as a form in (d_xi f, d_eta f, f), with the row's function first. */
void fano_tensor_form(cplx jacobian[2][2], int kind, cplx form[3][3]);

/* matrix += the sum of the three further integrals. */
void fano_tensor_add_integrals(const fano_reference *reference,
                               const cplx factors[FANO_TENSOR_INTEGRALS], cplx *matrix);

#endif
