/* The record of all jobs, in SQLite. Every function is one transaction, and safe from any thread.
 * This is the part for requests; runs.h has the scheduler's, and retention.h the housekeeping.
 *
 * Invariants
 * - A change is synced to disk before its function returns STORE_OK.
 * - A job moves queued -> running -> succeeded or failed, back from running to queued, or from
 *   either to cancelled. Each update names the state that it leaves, so a job ends exactly once.
 * - One connection does all writes and checkpoints, because SQLite before 3.51.3 can lose commits
 *   when two do. A second, read-only one keeps readers from waiting for a sync. */
#ifndef FANO_STORE_STORE_H
#define FANO_STORE_STORE_H

#include <stddef.h>

#include "fano/status.h"
#include "store/job.h"

typedef enum store_status {
    STORE_OK,
    STORE_MISSING,    /* no such job, or none in the state that the call needs */
    STORE_REPEATED,   /* the idempotency key was used before, for the same spec */
    STORE_KEY_REUSED, /* it was used for another spec */
    STORE_QUEUE_FULL,
    STORE_OVER_QUOTA,
    STORE_DISK_FULL,
    STORE_NO_MEMORY,
    STORE_FAILED /* the log says why */
} store_status;

typedef struct store store;

fano_status store_open(const char *path, store **opened, fano_error *error);
void store_close(store *jobs);

/* A job that is given back must be cleared, whatever the status. */

typedef struct submission {
    const char *id;
    const char *owner;
    const char *name;
    const char *task, *summary;
    const void *spec;
    size_t spec_size;
    const char *key;         /* the idempotency key, or NULL */
    const char *fingerprint; /* of the spec, if there is a key */
    int64_t points, unknowns, memory_bytes;
    double seconds;

    /* Of a retry, whose folder is made first; otherwise zero. */
    const char *retry_of;
    int64_t priority, folder_bytes;
    const size_t *finished; /* points */
    size_t finished_count;
} submission;

/* Queue a new job, or give back the earlier one with STORE_REPEATED. The limits are for each user,
 * and a `quota` of 0 is none. */
store_status store_submit(store *jobs, const submission *sent, int64_t max_queued, int64_t quota,
                          job_record *job);

/* Only the search for an earlier job: STORE_REPEATED, STORE_KEY_REUSED, or STORE_OK if none. */
store_status store_find_repeat(store *jobs, const submission *sent, job_record *job);

store_status store_get(store *jobs, const char *id, job_record *job);

typedef struct job_filter {
    const char *owner; /* NULL for all */
    const char *state; /* NULL for all */
    const char *text;  /* that the name holds, in any letter case; NULL for all */
    bool shared;       /* only those that are shared */
    int64_t before;    /* only serials below this */
    int64_t limit;
} job_filter;

/* Fill `found`, which has room for the filter's limit and is zeroed, newest first. */
store_status store_list(store *jobs, const job_filter *filter, job_record *found, size_t *count);

/* The spec as sent, to be freed. */
store_status store_spec(store *jobs, const char *id, char **spec, size_t *size);

/* NULL leaves a member as it is. */
typedef struct job_change {
    const char *name;
    const int64_t *priority;
    const bool *shared;
} job_change;

store_status store_change(store *jobs, const char *id, const job_change *change);

/* STORE_MISSING unless the job is queued or running. */
store_status store_cancel(store *jobs, const char *id);

/* Forget the job, and note its folder as trash. */
store_status store_delete(store *jobs, const char *id);

/* Up to `room` finished points, in the order in which they finished, skipping the first `skip`. */
store_status store_points(store *jobs, int64_t serial, int64_t skip, size_t *points, size_t room,
                          size_t *count);

store_status store_count(store *jobs, int64_t counts[JOB_STATE_COUNT]);

/* The bytes that a user's jobs take. */
store_status store_usage(store *jobs, const char *owner, int64_t *bytes);

/* Up to `room` jobs from before the store kept their task, summary and sizes; and recording those
 * members. `found` is zeroed. */
store_status store_undescribed(store *jobs, job_record *found, size_t room, size_t *count);
store_status store_describe(store *jobs, const job_record *described, size_t count);

/* STORE_OK if any job has an owner other than this one, and STORE_MISSING if none has. */
store_status store_find_other_owner(store *jobs, const char *owner);

#endif
