/* A job as the store records it. */
#ifndef FANO_STORE_JOB_H
#define FANO_STORE_JOB_H

#include <stdbool.h>
#include <stdint.h>

enum { JOB_ID_SIZE = 33, USER_SIZE = 65, TASK_SIZE = 24 };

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
    char task[TASK_SIZE];
    char *summary; /* what the spec asks for, in a few words */
    int64_t modes; /* in its result */
    int64_t spec_bytes, folder_bytes;
    int64_t priority;           /* among its owner's jobs; the highest starts first */
    bool shared;                /* every user may read it */
    char retry_of[JOB_ID_SIZE]; /* or empty */
    int64_t position;           /* in the queue, from 1; 0 unless it is queued */
} job_record;

const char *job_state_name(job_state state);

/* JOB_STATE_COUNT for an unknown name. */
job_state job_state_named(const char *name);

bool job_has_ended(const job_record *job);
void job_clear(job_record *job);

void job_make_id(char id[JOB_ID_SIZE]);

#endif
