#include "base/threads.h"

#include <pthread.h>
#include <stdatomic.h>
#include <time.h>

enum { MAX_THREADS = 64 }; /* what OpenBLAS has buffers for */

typedef struct team {
    fano_parallel_task task;
    void *context;
    size_t count;
    atomic_size_t next;
    atomic_int members;
    atomic_int status;
} team;

static void *work(void *argument)
{
    team *t = argument;
    int thread = atomic_fetch_add(&t->members, 1);
    while (atomic_load(&t->status) == FANO_OK) {
        size_t index = atomic_fetch_add(&t->next, 1);
        if (index >= t->count)
            break;
        int expected = FANO_OK;
        atomic_compare_exchange_strong(&t->status, &expected,
                                       (int)t->task(t->context, index, thread));
    }
    return NULL;
}

fano_status fano_parallel(int threads, size_t count, fano_parallel_task task, void *context)
{
    team t = {.task = task, .context = context, .count = count};
    pthread_t others[MAX_THREADS];
    int started = 0;
    while (started + 1 < threads && started + 1 < MAX_THREADS && (size_t)started + 1 < count &&
           pthread_create(&others[started], NULL, work, &t) == 0)
        started++;
    work(&t);
    for (int i = 0; i < started; i++)
        pthread_join(others[i], NULL);
    return (fano_status)atomic_load(&t.status);
}

double fano_clock(void)
{
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

double fano_cpu_clock(void)
{
    struct timespec now;
    clock_gettime(CLOCK_PROCESS_CPUTIME_ID, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}
