/* The course of one run: plan it, submit a round, watch it, and go on to the next round or end.
 *
 * - Status files say what is done. Slurm's listing only says whether something may still run.
 * - A round is stored before its sbatch starts, under a name that is never used again. If sbatch's
 *   answer is lost, the round is looked for by that name. It is given up only when listings have
 *   lacked it for slurm_grace, and its ticket is revoked first, so a late arrival does nothing.
 * - A task is absent only from a listing that began after its sbatch ended.
 * - No step waits, and one that fails for a passing reason is tried again. */
#ifndef FANO_QUEUE_SLURM_COURSE_H
#define FANO_QUEUE_SLURM_COURSE_H

#include "queue/slurm/cluster.h"
#include "queue/slurm/tasks.h"

typedef enum slurm_step {
    SLURM_TO_PLAN,
    SLURM_PLANNING, /* `fano plan` runs */
    SLURM_TO_SUBMIT,
    SLURM_SUBMITTING, /* sbatch runs */
    SLURM_WATCHING    /* Slurm has the round, or may have; scancel may run */
} slurm_step;

/* Times are from clock_now. */
typedef struct slurm_course {
    slurm_cluster *cluster;
    run *attempt;
    slurm_step step;
    slurm_round round;
    slurm_tasks tasks;
    slurm_command command;

    int64_t most_parts; /* lowered when Slurm refuses that many jobs; else 0 */
    double not_before;  /* of the next submission */
    double alone_at;    /* of a listing before it that had no job of ours; else 0 */

    int64_t sending;   /* tasks that its sbatch is adding */
    int setbacks;      /* times that the cluster has let it down */
    double setback_at; /* the last of them */
    char setback[352]; /* and why, as the job's log has it */

    double judged_at;   /* only a listing that began later is news */
    double doubt_since; /* of the first listing in a row that left something open; else 0 */
    double hurry_until;
    double next_look; /* at the folder */
    double output_at; /* when a task last wrote */
    bool queued;      /* no task is at work */
    char reason[48];  /* why, in Slurm's word */
    bool told;        /* the job's log says that Slurm does not answer */

    bool recalled;    /* the round is to be withdrawn, and submitted again */
    bool withdrawn;   /* its ticket is revoked, and scancel is on its way */
    const char *doom; /* if set, the run is withdrawn and then fails with this code */
    char detail[512];
} slurm_course;

/* Begin where the run's handle says. NULL if memory ran out. */
slurm_course *slurm_course_begin(slurm_cluster *cluster, run *attempt);
void slurm_course_advance(slurm_course *course);
void slurm_course_free(slurm_course *course);

/* Close the round, and submit one for what it left undone, or for the merge. */
void slurm_course_next_round(slurm_course *course);

/* Note a fault of the cluster, and put the next submission off for longer each time. */
void slurm_course_set_back(slurm_course *course, const char *why);

/* Have the run withdrawn and fail. The first cause stands. */
void slurm_course_doom(slurm_course *course, const char *code, const char *format, ...)
    __attribute__((format(printf, 3, 4)));

/* Store the round as the run's handle. */
bool slurm_course_save(slurm_course *course);

#endif
