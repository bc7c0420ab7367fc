/* Reading what Slurm's commands print. Nothing here has an effect. */
#ifndef FANO_QUEUE_SLURM_REPLIES_H
#define FANO_QUEUE_SLURM_REPLIES_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* What one submission can get. 0 stands for no limit, or none known. */
typedef struct slurm_limits {
    int64_t array_size; /* tasks; 1 where arrays are turned off */
    int64_t job_share;  /* records in the controller's table, for all our jobs together */
    int64_t minutes, cores, mebibytes;
    bool ignores_memory; /* the nodes declare none, so any request for it is refused */
} slurm_limits;

/* From `scontrol show config`. */
int64_t slurm_read_array_size(const char *settings);
int64_t slurm_read_job_share(const char *settings);

#define SLURM_NODE_FORMAT "%P|%l|%c|%m"

/* From sinfo in that format: the most that the partitions offer. `partitions` is a list with
 * commas, or empty for the default one. */
void slurm_read_partitions(const char *lines, const char *partitions, slurm_limits *limits);

#define SLURM_TASK_FORMAT "ArrayJobID:|,ArrayTaskID:|,State:|,exit_code:|,NodeList:|,Reason:|,Name:"

/* A job, or one task of an array. */
typedef struct slurm_task {
    int64_t job, index;
    int status; /* of its script, as from waitpid; or Slurm's error number if it never ran */
    const char *state, *node, *reason, *name;
} slurm_task;

/* Read a line of squeue in that format. The task's texts are cut out of the line. */
bool slurm_read_task(char *line, slurm_task *task);

/* False for an unknown state too: only an end that is certain lets a task be submitted again. */
bool slurm_task_has_ended(const slurm_task *task);

/* Whether it waits for something that no amount of waiting brings. */
bool slurm_task_is_stuck(const slurm_task *task);

/* Whether Slurm has put it on hold after failing to launch it. A hold by a person is not that. */
bool slurm_task_is_stranded(const slurm_task *task);

/* From `sbatch --parsable`; 0 if there is none. */
int64_t slurm_read_job_id(const char *output);

typedef enum slurm_complaint {
    SLURM_REFUSED,    /* for a reason that is known to be permanent */
    SLURM_DECLINED,   /* for any other reason */
    SLURM_UNREACHED,  /* the request was not sent */
    SLURM_UNANSWERED, /* it may have been carried out */
    SLURM_TOO_MANY    /* the user or the account has all the jobs that it may */
} slurm_complaint;

slurm_complaint slurm_read_complaint(const char *complaint);

/* A command's error messages as one line, without "sbatch: error: " and without repeats. If they
 * are too long their end is kept, which holds the verdict. */
void slurm_condense(const char *errors, char *line, size_t size);

#endif
