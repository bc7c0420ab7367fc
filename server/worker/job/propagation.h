/* The task "propagation". To the journal a wave is a mode at the point's real k. */
#ifndef FANO_WORKER_JOB_PROPAGATION_H
#define FANO_WORKER_JOB_PROPAGATION_H

#include "worker/job/batch.h"

/* Solve the batch, and deliver its points as they are finished. */
fano_status fano_batch_propagation(fano_batch *batch, fano_error *error);

/* As fano_link_bands, for all the job's points as the journal gives them, each with its `index`. */
fano_status fano_link_stored_waves(const fano_work *work, fano_point *points, fano_error *error);

#endif
