/* The task "spectrum" with chosen wavelengths: each angle of a batch through fano_solve_scan.
 *
 * A point of the journal is a whole spectrum. Its record is an item of the result's `lines`, with
 * its entries under `spectrum`. */
#ifndef FANO_WORKER_JOB_SCAN_H
#define FANO_WORKER_JOB_SCAN_H

#include "worker/job/batch.h"

fano_status fano_batch_scans(fano_batch *batch, fano_error *error);

#endif
