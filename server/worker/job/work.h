/* One job as the worker holds it, from its spec to its result. */
#ifndef FANO_WORKER_JOB_WORK_H
#define FANO_WORKER_JOB_WORK_H

#include "spec/spec.h"
#include "worker/job/journal.h"

typedef struct fano_job_progress {
    double fraction;
    const char *phase;
    size_t finished, total; /* points */
} fano_job_progress;

typedef struct fano_work {
    /* Set by the command. */
    int threads;
    const char *links;  /* the prefix of the modes' links, or NULL for none */
    const bool *linked; /* by point: whether it has links; NULL for all */
    void (*report)(void *user, const fano_job_progress *progress); /* at most ten times a second */
    void *user;

    /* Set by fano_work_start. */
    fano_spec *spec;
    const fano_spec_info *info;
    fano_variant *first; /* variant 0, for what all variants share */

    fano_journal *journal; /* opened by the command */
} fano_work;

/* Take over the spec, which may be NULL after a failure to read it, and fit its tables. */
bool fano_work_start(fano_work *work, fano_spec *spec, json_t **problem);

/* Release the spec and the journal. */
void fano_work_end(fano_work *work);

/* The points of one value of the sweep. */
size_t fano_work_row_length(const fano_work *work);

/* Of those, the points at one kappa_z or azimuth. */
size_t fano_work_linked_length(const fano_work *work);

/* The names of the materials, by index. */
json_t *fano_material_names(const fano_structure *structure);

/* The indices that sort `values`, or 0, 1, ... if that is NULL. free() them. */
size_t *fano_ascending_order(const double *values, size_t count);

#endif
