/* The CPU time that `solver.max_seconds` leaves to one run of a job. */
#ifndef FANO_WORKER_JOB_BUDGET_H
#define FANO_WORKER_JOB_BUDGET_H

#include <stddef.h>

/* Times are those of fano_process_seconds. */
typedef struct fano_job_budget {
    double deadline; /* infinite if there is no limit */
    double noted;    /* how much of this process's time the journal knows of */
} fano_job_budget;

/* The budget of a run that has `share` of the job's points, and whose earlier runs took `spent`.
 * The parts of a split job run apart, with no clock in common, so each keeps to its share. */
fano_job_budget fano_budget_start(double max_seconds, double share, double spent);

/* The `max_seconds` of one of `calls` solver calls that run at once. It is 0 only if there is no
 * limit: once the time is spent, a call must still list its points. */
double fano_budget_allowance(const fano_job_budget *budget, double now, size_t calls);

/* The time since this was last called, for the journal. */
double fano_budget_note(fano_job_budget *budget, double now);

#endif
