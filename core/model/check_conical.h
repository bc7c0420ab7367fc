/* The checks of a problem with FANO_CONICAL. They pass any other. */
#ifndef FANO_MODEL_CHECK_CONICAL_H
#define FANO_MODEL_CHECK_CONICAL_H

#include "fano/solve.h"
#include "model/faults.h"
#include "model/span.h"

/* `count` is that of its kappas or, in a `spectrum`, of its azimuths. */
void fano_check_conical(const fano_problem *problem, size_t count, bool spectrum,
                        fano_faults *faults);

/* Of a search over `span` at a fixed kappa_z, once the rest of the problem is known to be sound. */
void fano_check_conical_gain(const fano_problem *problem, fano_span span, fano_faults *faults);

#endif
