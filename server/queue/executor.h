/* Where jobs run. An executor starts, watches and stops workers in job folders, and finds them
 * again after a restart; the scheduler does the rest.
 *
 * - All calls come from the scheduler's one thread, with no lock held. A call may block, which
 *   delays other starts and stops but no request.
 * - Before `start`, the run is in the database and the folder holds the spec. So after any crash
 *   the next daemon calls `adopt`, with the last handle that was saved (at first the empty one).
 *   The job's id and attempt together name a run for good.
 * - A run is polled until the executor sets its outcome, which promises that nothing will write in
 *   the folder any more. Then the folder's status file, if there is one, decides how the job ended,
 *   whatever the outcome says. Only a failure that was the machine's is set aside.
 * - The scheduler reads finished points and the whole job's progress file by itself.
 * - The executor enforces the settings job_time and job_memory. */
#ifndef FANO_QUEUE_EXECUTOR_H
#define FANO_QUEUE_EXECUTOR_H

#include <jansson.h>

#include "queue/outage.h"
#include "service/config.h"
#include "store/runs.h"

enum { PHASE_SIZE = 64 };

typedef struct progress {
    double fraction;
    char phase[PHASE_SIZE];
} progress;

typedef enum run_outcome {
    RUN_GOING,
    RUN_ENDED,       /* with no status file this is a crash: tried again, up to max_crashes */
    RUN_INTERRUPTED, /* by `stop`, or through no fault of the job: it is queued again */
    RUN_FAILED       /* for good */
} run_outcome;

/* One attempt at a job. */
typedef struct run {
    /* Given to the executor. Of a job deleted before a restart only the id is known. */
    job_record job;
    char folder[PATH_MAX];
    char log[PATH_MAX]; /* the file to which workers append their standard error */
    char links[64];     /* the value of the worker's --links */
    bool stopping;      /* `stop` has been called */
    store *jobs;
    outages *faults; /* where the executor reports those of the machine */

    /* Set by the executor. */
    void *state;                  /* its own; freed in `release` */
    char handle[RUN_HANDLE_SIZE]; /* see run_save_handle */
    progress progress; /* if it has a phase, shown in place of the folder's progress file */
    run_outcome outcome;
    bool unstarted;   /* nothing ran or bears its name, so it is not counted among the attempts */
    const char *code; /* see run_end */
    char detail[512];
} run;

typedef struct executor_class {
    const char *name;

    /* Whether runs go on without the daemon. If not, they are stopped when it stops. */
    bool outlives_daemon;

    /* Check the settings, and choose `workers`, `job_threads` and `job_memory` where they say
     * CONFIG_AUTO. The settings outlive the executor, which is passed to the other calls. */
    fano_status (*create)(config *settings, void **self, fano_error *error);
    void (*destroy)(void *self);

    /* Begin a run, or take over one that an earlier daemon began. Either may leave the work to
     * `poll`, and should if it cannot be done just now. */
    void (*start)(void *self, run *attempt);
    void (*adopt)(void *self, run *attempt);

    /* Look at all runs that are going. Called about five times a second while there are any, and
     * whenever a child process ends. */
    void (*poll)(void *self, run *const *attempts, size_t count);

    /* Ask, once, for the run to end. `poll` reports when it has. */
    void (*stop)(void *self, run *attempt);

    /* Forget a run that has ended or that the daemon leaves behind. */
    void (*release)(void *self, run *attempt);
} executor_class;

/* Store `handle` durably, for `adopt`. False, with nothing changed, if that failed. */
bool run_save_handle(run *attempt, const char *handle);

/* Set the outcome. `code` (from problem_kinds) and the text become the job's error if it fails. */
void run_end(run *attempt, run_outcome outcome, const char *code, const char *format, ...)
    __attribute__((format(printf, 4, 5)));

/* End the run for a fault of the machine, which is reported. The job is queued again. */
void run_postpone(run *attempt, outage_cause cause, const char *detail);

/* Add a line to the job's log, which its owner can read. */
void run_note(const run *attempt, const char *format, ...) __attribute__((format(printf, 2, 3)));

/* Read a worker's progress file. False, with nothing changed, if there is none. */
bool progress_read(const char *path, progress *found);

#endif
