/* What a tensor must satisfy. */
#ifndef FANO_MODEL_CHECK_TENSOR_H
#define FANO_MODEL_CHECK_TENSOR_H

#include "fano/solve.h"
#include "model/faults.h"
#include "model/span.h"

/* What is wrong with it, or NULL. */
const char *fano_tensor_fault(const fano_tensor *tensor);

/* Whether it amplifies some polarisation at a real k of the span, and in *where which. An entry off
 * the diagonal often holds only over the range that it was measured in, so no other k is asked. */
bool fano_tensor_gain(const fano_tensor *tensor, fano_span span, double *where);

/* The least real part of its block's principal eps over the span, and in *lossy whether it has loss
 * or gain there. */
double fano_tensor_least_eps(const fano_tensor *tensor, fano_span span, bool *lossy);

/* In a tilted tensor a wave's energy does not follow its wave vector, and near grazing it may move
 * away from the structure. Refuse such angles of incidence, which are in degrees, or NULL for the
 * problem's own. The problem must have passed fano_check_scale. */
void fano_check_rays(const fano_problem *problem, fano_span span, const double *angles,
                     size_t count, fano_faults *faults);

#endif
