/* The Slurm executor: each run is a course of Slurm jobs that go on without the daemon. */
#include "queue/slurm/executor.h"

#include <math.h>
#include <stdlib.h>

#include "base/error.h"
#include "queue/slurm/course.h"

static fano_status slurm_create(config *settings, void **self, fano_error *error)
{
    slurm_cluster *cluster = calloc(1, sizeof *cluster);
    if (!cluster)
        return FANO_OUT_OF_MEMORY(error);
    fano_status status = slurm_options_read(&cluster->options, settings, error);
    if (status == FANO_OK)
        *self = cluster;
    else
        free(cluster);
    return status;
}

/* Starting, adopting and stopping are all steps of `poll`, which reads the handle and `stopping`.
 */
static void leave_to_poll(void *self, run *attempt)
{
    (void)self;
    (void)attempt;
}

static void slurm_poll(void *self, run *const *attempts, size_t count)
{
    slurm_cluster *cluster = self;
    cluster->faults = attempts[0]->faults;
    slurm_cluster_listen(cluster);
    double setback_at = 0;
    for (size_t i = 0; i < count; i++) {
        if (!attempts[i]->state)
            attempts[i]->state = slurm_course_begin(cluster, attempts[i]);
        slurm_course *course = attempts[i]->state;
        if (course) {
            slurm_course_advance(course);
            setback_at = fmax(setback_at, course->setback_at);
        }
    }
    /* An outage is over once Slurm answers, and has taken a job since it last let one down. */
    if (!cluster->trouble[0] && setback_at <= cluster->accepted_at)
        outage_end(cluster->faults, OUTAGE_SLURM);
    slurm_cluster_ask(cluster);
}

static void slurm_release(void *self, run *attempt)
{
    (void)self;
    slurm_course_free(attempt->state);
    attempt->state = NULL;
}

const executor_class slurm_executor = {
    .name = "slurm",
    .outlives_daemon = true,
    .create = slurm_create,
    .destroy = free,
    .start = leave_to_poll,
    .adopt = leave_to_poll,
    .poll = slurm_poll,
    .stop = leave_to_poll,
    .release = slurm_release,
};
