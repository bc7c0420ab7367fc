/* Solving a job's missing points in batches, and what a task reports while it solves one. */
#ifndef FANO_WORKER_JOB_SCHEDULE_H
#define FANO_WORKER_JOB_SCHEDULE_H

#include "worker/job/batch.h"

/* Solve those of the points first <= p < end that the journal lacks, and sync it. */
fano_status fano_work_compute(fano_work *work, size_t first, size_t end, fano_error *error);

/* The batch's problem for a call of the solver that starts now, with the time that is left. */
fano_problem fano_batch_problem(const fano_batch *batch);

/* Both return false once the job has failed, and may be called from any thread. */
bool fano_batch_progress(void *batch, double fraction, const char *phase);
bool fano_batch_deliver(fano_batch *batch, const fano_delivery *delivery);

#endif
