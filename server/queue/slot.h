/* One run as the scheduler holds it: from the claim, through its progress, to the job's end. Only
 * the scheduler's thread touches a slot.
 *
 * Every step that can fail for a passing reason (memory, the disk, the database) leaves the slot as
 * it was, to be tried again. So nothing that a worker finished is lost or recorded twice. */
#ifndef FANO_QUEUE_SLOT_H
#define FANO_QUEUE_SLOT_H

#include "queue/board.h"

typedef enum slot_excess { WITHIN_LIMITS, PAST_ROOM_ON_DISK, PAST_QUOTA } slot_excess;

typedef struct slot {
    run run;
    const config *settings;
    board *news;
    posting posting;
    bool begun;         /* the executor has it */
    bool excused;       /* the machine had a fault that can explain a bad end */
    bool noted;         /* the job's log says why the run ended */
    slot_excess excess; /* why the scheduler must stop the run, if it must */
    bool *announced;    /* by point: it is in the store's list; NULL until loaded */
    double next_look;   /* at the progress file */
    double next_scan;   /* for finished points */
} slot;

/* Complete a zeroed slot whose run has its job, and put it on the board. */
void slot_open(slot *held, const config *settings, store *jobs, board *news, outages *faults);
void slot_free(slot *held);

/* Make the job's folder, with the spec in it. If it cannot be written, the run gets an outcome. */
bool slot_prepare(slot *held);

/* Publish the progress, the newly finished points and the size, if it is time to look. */
void slot_observe(slot *held);

/* Record how a run that has an outcome ended. False if it must be tried again. */
bool slot_settle(slot *held);

/* The one log line of a job's change of state. `code` may be NULL. */
void log_job(const job_record *job, const char *state, const char *code);

#endif
