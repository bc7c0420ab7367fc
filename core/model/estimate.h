/* What a job will cost, from its geometry alone: no mesh is made. */
#ifndef FANO_MODEL_ESTIMATE_H
#define FANO_MODEL_ESTIMATE_H

#include "fano/propagation.h"
#include "fano/solve.h"
#include "model/hardness.h"
#include "model/span.h"

typedef struct fano_cost {
    double unknowns;      /* of the finest discretisation */
    double bytes;         /* the peak of a worker with one thread */
    double seconds;       /* of one core, after the worker has started, and with no `max_seconds` */
    fano_hard_point hard; /* why a search may cost far more, if it may */
} fano_cost;

#define FANO_START_SECONDS 0.02

/* For `points` kappas, or pairs of wavelength and angle. The structure and its materials must be
 * valid. */
fano_cost fano_estimate_cost(const fano_problem *problem, fano_span span, bool spectrum,
                             size_t points);

/* For one spectrum at each of `angles` angles, with chosen wavelengths. */
fano_cost fano_estimate_scans(const fano_problem *problem, fano_span span, size_t angles);

/* For a search in kappa. The request must be valid too. */
fano_cost fano_estimate_propagation(const fano_problem *problem,
                                    const fano_propagation_request *request);

#endif
