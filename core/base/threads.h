/* Sharing out independent tasks, and the clock. */
#ifndef FANO_BASE_THREADS_H
#define FANO_BASE_THREADS_H

#include <stddef.h>

#include "fano/status.h"

/* `thread` is below the thread count, and no two running tasks share it. */
typedef fano_status (*fano_parallel_task)(void *context, size_t index, int thread);

/* Run tasks 0 to count - 1, started in order, on the caller's thread and up to threads - 1 more.
 * After a failure no more are started, and its status is returned. */
fano_status fano_parallel(int threads, size_t count, fano_parallel_task task, void *context);

/* Seconds on a monotonic clock. */
double fano_clock(void);

/* Seconds of CPU time that the process has used, in all its threads. */
double fano_cpu_clock(void);

#endif
