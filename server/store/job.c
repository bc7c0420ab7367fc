/* A job's record, and the names of its states. */
#include "store/job.h"

#include <sodium.h>
#include <stdlib.h>
#include <string.h>

static const char *const state_names[] = {"queued", "running", "succeeded", "failed", "cancelled"};

const char *job_state_name(job_state state)
{
    return state_names[state];
}

job_state job_state_named(const char *name)
{
    job_state state = JOB_QUEUED;
    while (state < JOB_STATE_COUNT && strcmp(state_names[state], name) != 0)
        state++;
    return state;
}

bool job_has_ended(const job_record *job)
{
    return job->state != JOB_QUEUED && job->state != JOB_RUNNING;
}

void job_clear(job_record *job)
{
    free(job->name);
    free(job->summary);
    free(job->error);
    *job = (job_record){0};
}

void job_make_id(char id[JOB_ID_SIZE])
{
    unsigned char random[JOB_ID_SIZE / 2];
    randombytes_buf(random, sizeof random);
    sodium_bin2hex(id, JOB_ID_SIZE, random, sizeof random);
}
