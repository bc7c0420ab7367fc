/* What a tensor must satisfy. */
#ifndef FANO_MODEL_CHECK_TENSOR_H
#define FANO_MODEL_CHECK_TENSOR_H

#include "fano/model.h"
#include "model/span.h"

/* What is wrong with it, or NULL. */
const char *fano_tensor_fault(const fano_tensor *tensor);

/* Whether it amplifies some polarisation at a real k of the span, and in *where which. An entry off
 * the diagonal often holds only over the range that it was measured in, so no other k is asked. */
bool fano_tensor_gain(const fano_tensor *tensor, fano_span span, double *where);

/* The least real part of its block's principal eps over the span, and in *lossy whether it has loss
 * or gain there. */
double fano_tensor_least_eps(const fano_tensor *tensor, fano_span span, bool *lossy);

#endif
