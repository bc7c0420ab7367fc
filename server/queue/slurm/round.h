/* A round is one call of sbatch: a whole job, an array of its unfinished parts, or their merge.
 * It is the run's handle, and is stored before sbatch starts and again with sbatch's answer. */
#ifndef FANO_QUEUE_SLURM_ROUND_H
#define FANO_QUEUE_SLURM_ROUND_H

#include "queue/executor.h"
#include "queue/slurm/options.h"
#include "queue/slurm/replies.h"

enum { SLURM_NAME_SIZE = 96 };

/* In a job's folder: each round's ticket, and the output of its tasks. */
#define SLURM_FOLDER "slurm"

typedef struct slurm_round {
    int64_t attempt, number; /* with the job's id they name it; 0 before the first round */
    int64_t parts;           /* of the job; 1 if it is not split */
    int64_t merging;
    int64_t cores, minutes, mebibytes; /* of each task; no memory is asked for if that is 0 */
    int64_t minutes_spent;             /* by earlier rounds that the partition's limit ended */
    int64_t job;                       /* Slurm's id; 0 until it is known */
} slurm_round;

void slurm_round_to_handle(const slurm_round *round, char handle[RUN_HANDLE_SIZE]);

/* False, with a zeroed round, for a text that is no handle. */
bool slurm_round_from_handle(const char *handle, slurm_round *round);

/* Its name in Slurm: fano-ID.ATTEMPT.NUMBER. */
const char *slurm_round_name(const slurm_round *round, const char *id, char name[SLURM_NAME_SIZE]);

/* FOLDER/slurm/ATTEMPT.NUMBER.ENDING */
const char *slurm_round_path(const slurm_round *round, const char *folder, const char *ending,
                             char path[PATH_MAX]);

/* Its tasks are numbered below this. */
size_t slurm_round_width(const slurm_round *round);

/* Choose the cores, time and memory of a task from the job's estimate. */
void slurm_round_size(slurm_round *round, const job_record *job, const slurm_options *options,
                      const slurm_limits *limits);

/* Ask for more, after the estimate proved too low. False if there is no more to be had. */
bool slurm_round_lengthen(slurm_round *round, const config *settings, const slurm_limits *limits);
bool slurm_round_enlarge(slurm_round *round, const config *settings, const slurm_limits *limits);

#endif
