/* The scheduler: one thread that takes queued jobs from the store in turn, hands them to the
 * executor and records how they end. The store is the only truth; requests change it and then
 * wake the scheduler. The functions here are safe from any thread. */
#ifndef FANO_QUEUE_QUEUE_H
#define FANO_QUEUE_QUEUE_H

#include "queue/board.h"
#include "queue/executor.h"

typedef struct queue queue;

/* Create the executor, which completes the settings, and load the runs of the last daemon. */
fano_status queue_open(const executor_class *executor, config *settings, store *jobs, board *news,
                       queue **opened, fano_error *error);

/* Begin to schedule. */
fano_status queue_start(queue *work, fano_error *error);

/* The faults of the machine that hold the queue just now. */
outages *queue_outages(queue *work);

/* Start no jobs until told otherwise, or start them again. Those that run go on. */
store_status queue_pause(queue *work, bool paused);

/* Look again now: a job was added, or a child process ended. */
void queue_wake(queue *work);

/* Cancel a job. STORE_MISSING if it has ended. */
store_status queue_cancel(queue *work, const job_record *job);

/* Delete a job, stopping it first. Its files go at once, or as soon as its run has stopped. */
store_status queue_delete(queue *work, const job_record *job);

/* Start no more jobs. Runs that cannot outlive the daemon get `seconds` to end, and are then
 * stopped and queued again. */
void queue_drain(queue *work, double seconds);
bool queue_is_draining(queue *work);
bool queue_is_drained(queue *work);

/* Drain at once, and free. */
void queue_close(queue *work);

#endif
