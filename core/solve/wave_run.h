/* The search for complex kappa at some neighbouring wavelengths. They share a mesh, and in each
 * window of kappa the levels and their reduced bases. */
#ifndef FANO_SOLVE_WAVE_RUN_H
#define FANO_SOLVE_WAVE_RUN_H

#include "fano/propagation.h"
#include "solve/progress.h"

typedef struct fano_wave_run {
    const fano_problem *problem; /* borrowed, as are the next two */
    const fano_propagation_request *request;
    fano_progress *progress;
    size_t runs; /* that share the threads */
} fano_wave_run;

/* Fill `part`, whose points have their index and wavelength, and ascend in k. Release what it
 * holds whatever happens. */
fano_status fano_wave_run_solve(const fano_wave_run *run, fano_propagation *part,
                                fano_error *error);

#endif
