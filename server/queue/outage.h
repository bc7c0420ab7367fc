/* Faults of the machine that keep jobs from running. Such a fault is never a job's: the queue is
 * held, and what failed is tried again after pauses that grow. Safe from any thread. */
#ifndef FANO_QUEUE_OUTAGE_H
#define FANO_QUEUE_OUTAGE_H

#include <pthread.h>
#include <stdbool.h>
#include <stdint.h>

typedef enum outage_cause {
    OUTAGE_WORKER,   /* `fano` cannot be started */
    OUTAGE_DISK,     /* it is full */
    OUTAGE_STORAGE,  /* the data folder cannot be written for another reason */
    OUTAGE_DATABASE, /* it cannot be written */
    OUTAGE_SLURM,    /* it does not answer, take jobs or start them */
    OUTAGE_CAUSES
} outage_cause;

typedef struct outages {
    pthread_mutex_t mutex;
    struct outage {
        int64_t since;   /* from clock_calendar; 0 while all is well */
        double pause;    /* the last one */
        double retry_at; /* on clock_now() */
        double logged_at;
    } causes[OUTAGE_CAUSES];
} outages;

#define OUTAGES_INITIALIZER ((outages){.mutex = PTHREAD_MUTEX_INITIALIZER})

const char *outage_name(outage_cause cause);

/* A sentence that anyone may read. Paths and other details are in the log alone. */
const char *outage_summary(outage_cause cause);

/* Note one more failure, and put the next try off. */
void outage_report(outages *known, outage_cause cause, const char *format, ...)
    __attribute__((format(printf, 3, 4)));

/* Harmless if there is none. */
void outage_end(outages *known, outage_cause cause);

/* When it began, or 0 if there is none. */
int64_t outage_since(outages *known, outage_cause cause);

/* The first cause that has one; OUTAGE_CAUSES if all is well. */
outage_cause outage_first(outages *known);

/* Whether there is one, and it is too early to try again. */
bool outage_is_pausing(outages *known, outage_cause cause);

#endif
