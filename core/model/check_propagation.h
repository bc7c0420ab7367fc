/* The checks of a search for complex kappa. Their limits are in bounds.h. */
#ifndef FANO_MODEL_CHECK_PROPAGATION_H
#define FANO_MODEL_CHECK_PROPAGATION_H

#include "fano/propagation.h"
#include "model/faults.h"

/* Its wavelengths and its rectangle. A period of NaN leaves out what depends on it. */
void fano_check_request(const fano_propagation_request *request, double period,
                        fano_faults *faults);

/* As fano_check_scale. */
void fano_check_request_scale(const fano_problem *problem, const fano_propagation_request *request,
                              double metres, fano_faults *faults);

#endif
