/* The tolerance that a problem asks for, or the default. */
#ifndef FANO_MODEL_TOLERANCE_H
#define FANO_MODEL_TOLERANCE_H

#include "fano/solve.h"
#include "model/bounds.h"

static inline double fano_tolerance_of(const fano_problem *problem)
{
    return problem->settings.tolerance > 0 ? problem->settings.tolerance : FANO_DEFAULT_TOLERANCE;
}

#endif
