/* Why a task ended with no status file. Slurm's listing says so while the controller remembers the
 * task; after that, with no accounting, its output is the only witness. */
#ifndef FANO_QUEUE_SLURM_ENDING_H
#define FANO_QUEUE_SLURM_ENDING_H

#include "queue/slurm/replies.h"

/* When a round's tasks ended in several ways, the last in this order decides what happens. */
typedef enum slurm_ending_kind {
    SLURM_EVICTED,   /* its node failed, or another job took its place */
    SLURM_UNSTARTED, /* its node could not run the worker, or lacks the job's folder */
    SLURM_VANISHED,  /* nothing is known, or it should have left a status: NFS may yet show one */
    SLURM_CRASHED,
    SLURM_DISK_FULL,
    SLURM_TIMED_OUT, /* at what Slurm was asked for, which may be raised */
    SLURM_OUT_OF_MEMORY,
    SLURM_TOO_SLOW, /* from here on the job has failed */
    SLURM_TOO_LARGE
} slurm_ending_kind;

typedef struct slurm_ending {
    slurm_ending_kind kind;
    char cause[224]; /* completes "Slurm job 12_3 ..." */
} slurm_ending;

/* What one line of a task's output tells: an empty cause if nothing. */
slurm_ending slurm_line_ending(const char *line);

/* `task` is NULL if it is not listed, and `output` if it has no output file. */
slurm_ending slurm_task_ending(const slurm_task *task, const char *output);

#endif
