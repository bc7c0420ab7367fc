/* The scheduler's part of the store: whose turn it is, and the runs of jobs. */
#ifndef FANO_STORE_RUNS_H
#define FANO_STORE_RUNS_H

#include "store/store.h"

enum { RUN_HANDLE_SIZE = 256 };

typedef struct claim_limits {
    int64_t running, quota; /* of each user, or 0 */
    int64_t folder_bytes;   /* a job that has written more than this has no room to go on */
} claim_limits;

/* Start a run of the next job: of the user who has fewest running and, among those, whose last turn
 * is longest ago, the oldest job of the highest priority. STORE_MISSING if none can start. */
store_status store_claim(store *jobs, const char *executor, const claim_limits *limits,
                         job_record *job);

/* While the queue is paused no job is claimed. This outlasts the daemon. */
store_status store_pause(store *jobs, bool paused);
bool store_is_paused(store *jobs);

store_status store_save_handle(store *jobs, const char *id, const char *handle);

/* Note newly finished points and the folder's size. STORE_MISSING unless the job is running. */
store_status store_advance(store *jobs, const char *id, const size_t *points, size_t count,
                           int64_t folder_bytes);

typedef struct run_report {
    job_state state;
    const char *error; /* if it failed */
    bool crashed;
    bool uncounted; /* take back the attempt that store_claim counted */
    int64_t folder_bytes, modes;
} run_report;

/* End the job's run and, if the job is still running, move it as reported and set `moved`. */
store_status store_settle(store *jobs, const char *id, const run_report *report, bool *moved);

typedef struct run_record {
    char id[JOB_ID_SIZE];
    char executor[32];
    char handle[RUN_HANDLE_SIZE];
} run_record;

/* Replace `run` by the unsettled one with the next id. Begin with a zeroed record. */
store_status store_next_run(store *jobs, run_record *run);

#endif
