/* The record of all jobs, in SQLite. Every function is one transaction, and safe from any thread.
 *
 * Invariants
 * - A change is synced to disk before its function returns STORE_OK.
 * - A job moves queued -> running -> succeeded or failed, back from running to queued, or from
 *   either to cancelled. Each update names the state that it leaves, so a job ends exactly once.
 * - One connection does all writes and checkpoints, because SQLite before 3.51.3 can lose commits
 *   when two do. A second, read-only one keeps readers from waiting for a sync. */
#ifndef FANO_STORE_STORE_H
#define FANO_STORE_STORE_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "fano/status.h"

enum { JOB_ID_SIZE = 33, USER_SIZE = 65, RUN_HANDLE_SIZE = 256 };

typedef enum job_state {
    JOB_QUEUED,
    JOB_RUNNING,
    JOB_SUCCEEDED,
    JOB_FAILED,
    JOB_CANCELLED,
    JOB_STATE_COUNT
} job_state;

/* Times are from clock_calendar, and 0 until they happen. Release with job_clear. */
typedef struct job_record {
    int64_t serial; /* the order of submission */
    char id[JOB_ID_SIZE];
    char owner[USER_SIZE];
    char *name;
    job_state state;
    int64_t created, started, finished;
    int64_t attempts; /* times that it was started */
    int64_t crashes;  /* attempts whose worker died through no fault of the daemon */
    char *error;      /* a problem document, if it failed */
    int64_t points, points_finished;
    int64_t unknowns, memory_bytes; /* the estimate, for one thread */
    double seconds;
} job_record;

const char *job_state_name(job_state state);

/* JOB_STATE_COUNT for an unknown name. */
job_state job_state_named(const char *name);

bool job_has_ended(const job_record *job);
void job_clear(job_record *job);

typedef enum store_status {
    STORE_OK,
    STORE_MISSING,    /* no such job, or none in the state that the call needs */
    STORE_REPEATED,   /* the idempotency key was used before, for the same spec */
    STORE_KEY_REUSED, /* it was used for another spec */
    STORE_QUEUE_FULL,
    STORE_DISK_FULL,
    STORE_NO_MEMORY,
    STORE_FAILED /* the log says why */
} store_status;

typedef struct store store;

fano_status store_open(const char *path, store **opened, fano_error *error);
void store_close(store *jobs);

/* ---- For requests. A job that is given back must be cleared, whatever the status. ---- */

typedef struct submission {
    const char *owner;
    const char *name;
    const void *spec;
    size_t spec_size;
    const char *key;         /* the idempotency key, or NULL */
    const char *fingerprint; /* of the spec, if there is a key */
    int64_t points, unknowns, memory_bytes;
    double seconds;
} submission;

/* Queue a new job, or give back the earlier one with STORE_REPEATED. */
store_status store_submit(store *jobs, const submission *sent, int64_t max_queued, job_record *job);

/* Only the search for an earlier job: STORE_REPEATED, STORE_KEY_REUSED, or STORE_OK if none. */
store_status store_find_repeat(store *jobs, const submission *sent, job_record *job);

store_status store_get(store *jobs, const char *id, job_record *job);

typedef struct job_filter {
    const char *owner; /* NULL for all */
    const char *state; /* NULL for all */
    int64_t before;    /* only serials below this */
    int64_t limit;
} job_filter;

/* Fill `found`, which has room for the filter's limit and is zeroed, newest first. */
store_status store_list(store *jobs, const job_filter *filter, job_record *found, size_t *count);

/* The spec as sent, to be freed. */
store_status store_spec(store *jobs, const char *id, char **spec, size_t *size);

/* STORE_MISSING unless the job is queued or running. */
store_status store_cancel(store *jobs, const char *id);

/* Forget the job, and note its folder as trash. */
store_status store_delete(store *jobs, const char *id);

/* Up to `room` finished points, in the order in which they finished, skipping the first `skip`. */
store_status store_points(store *jobs, int64_t serial, int64_t skip, size_t *points, size_t room,
                          size_t *count);

store_status store_count(store *jobs, int64_t counts[JOB_STATE_COUNT]);

/* STORE_OK if any job has an owner other than this one, and STORE_MISSING if none has. */
store_status store_find_other_owner(store *jobs, const char *owner);

/* ---- For the scheduler ---- */

/* Start a run of the next job: the oldest of the user who has fewest running and, among those,
 * whose last turn is longest ago. `max_running` is per user, or 0. STORE_MISSING if none can. */
store_status store_claim(store *jobs, const char *executor, int64_t max_running, job_record *job);

store_status store_save_handle(store *jobs, const char *id, const char *handle);

/* Note newly finished points. STORE_MISSING unless the job is running. */
store_status store_add_points(store *jobs, const char *id, const size_t *points, size_t count);

/* End the job's run and, if the job is still running, move it to `state` and set `moved`. */
store_status store_settle(store *jobs, const char *id, job_state state, const char *error,
                          bool crashed, bool *moved);

typedef struct run_record {
    char id[JOB_ID_SIZE];
    char executor[32];
    char handle[RUN_HANDLE_SIZE];
} run_record;

/* Replace `run` by the unsettled one with the next id. Begin with a zeroed record. */
store_status store_next_run(store *jobs, run_record *run);

/* Delete up to `room` jobs that ended before `time`, and give their ids. */
store_status store_expire(store *jobs, int64_t time, char (*ids)[JOB_ID_SIZE], size_t room,
                          size_t *count);

/* Up to `room` deleted jobs in whose folders nothing runs, in order of id, after the id `after`. */
store_status store_trash(store *jobs, const char *after, char (*ids)[JOB_ID_SIZE], size_t room,
                         size_t *count);
store_status store_forget_trash(store *jobs, char (*ids)[JOB_ID_SIZE], size_t count);

#endif
