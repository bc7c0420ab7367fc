/* A round's tasks as the job's folder shows them: their status files, progress and output.
 *
 * Appends from several nodes to one file on NFS overwrite each other. So each task has an output
 * file of its own, and the daemon alone copies new lines from those into the job's log. */
#ifndef FANO_QUEUE_SLURM_TASKS_H
#define FANO_QUEUE_SLURM_TASKS_H

#include "queue/slurm/round.h"

typedef struct slurm_tasks {
    size_t width;     /* of the round, and the length of the arrays; 0 until opened */
    bool *succeeded;  /* in this round or an earlier one */
    double *fraction; /* of its work */
    int64_t *copied;  /* bytes of its output that are in the log; kept in a file too */
    size_t succeeded_count;
    size_t started_count;   /* have output and have not succeeded */
    json_t *failure;        /* the status of the first part that was seen to fail */
    char phase[PHASE_SIZE]; /* of a task that is at work */
} slurm_tasks;

/* Close `tasks`, and open it for this round. False if memory ran out. */
bool slurm_tasks_open(slurm_tasks *tasks, const slurm_round *round, const char *folder);
void slurm_tasks_close(slurm_tasks *tasks);

/* Of the tasks' output. Bad news is a line which says that a task has ended without success. */
typedef enum slurm_news { SLURM_NO_NEWS, SLURM_NEWS, SLURM_BAD_NEWS } slurm_news;

/* Read the status files and the progress, and copy new output. */
slurm_news slurm_tasks_look(slurm_tasks *tasks, const slurm_round *round, const run *attempt);

/* Copy what the tasks have still written after their status files. */
void slurm_tasks_flush(slurm_tasks *tasks, const slurm_round *round, const run *attempt);

/* The end of a task's output. False if it has no such file. */
bool slurm_task_output(const slurm_round *round, const char *folder, size_t index, char *text,
                       size_t size);

#endif
