/* What the threads of one solve report to its caller, one at a time. */
#ifndef FANO_SOLVE_PROGRESS_H
#define FANO_SOLVE_PROGRESS_H

#include <pthread.h>

#include "adapt/run.h"

typedef struct fano_progress {
    fano_control control; /* with 1 thread at least */
    pthread_mutex_t lock; /* over the callbacks, and all below */
    double started;
    double deadline; /* as in fano_run */
    double fraction;
    bool stopped;
    atomic_size_t factorizations;
    fano_stats stats;
} fano_progress;

/* One task's part of the work. */
typedef struct fano_portion {
    fano_progress *progress;
    double weight;     /* of the work at hand, in the whole */
    double done;       /* of the whole, in that work */
    double shown;      /* likewise: no less, since it creeps on between two reports */
    double began, now; /* by fano_clock */
    const char *phase;
    bool expired; /* the run was stopped by its deadline, and not by the caller */
} fano_portion;

void fano_progress_start(fano_progress *progress, const fano_control *control);

/* End the solve after this much CPU time from now, unless it is 0. */
void fano_progress_limit(fano_progress *progress, double seconds);

void fano_progress_clear(fano_progress *progress);

bool fano_progress_is_late(const fano_progress *progress);

/* Points that are solved together end together. So this is into how many runs a job's points must
 * at least be cut, for most runs to end before a limit on time that may be too short. */
double fano_runs_within_limit(const fano_problem *problem, const fano_region *region, bool spectrum,
                              size_t points);

/* False once the caller has asked to stop. */
bool fano_progress_add(fano_progress *progress, double fraction, const char *phase);

/* Start on work of this weight. False if the deadline has passed. */
bool fano_portion_begin(fano_portion *portion, double weight, const char *phase);

/* The run of one of `tasks` tasks. */
fano_run fano_run_of(const fano_grating *grating, fano_portion *portion, size_t tasks);

/* Take in a task's counts, and return those of the solve so far. Hold the lock. */
fano_stats fano_progress_count(fano_progress *progress, const fano_stats *task);

#endif
