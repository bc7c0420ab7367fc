/* What the levels of one run share. A run is some neighbouring kappas or waves, solved together. */
#ifndef FANO_ADAPT_RUN_H
#define FANO_ADAPT_RUN_H

#include <stdatomic.h>

#include "adapt/schedule.h"

typedef struct fano_run {
    const fano_grating *grating;
    fano_schedule schedule;
    const struct fano_solver *solver;
    int threads;
    atomic_size_t *factorizations;
    /* `share` of the run's work has just been done; false to stop. A NULL phase is the one before.
     */
    bool (*advance)(void *user, double share, const char *phase);
    void *user;
    double deadline;     /* on fano_cpu_clock, after which `advance` is false; 0 for none */
    const double *kappa; /* if it is the same at every k of every search or wave; otherwise NULL */
} fano_run;

#endif
