/* Handing a round to Slurm.
 *
 * The script is fixed, and its arguments are the settings, the job's id and numbers: nothing of a
 * spec's text. A copy of the script in the job's folder is the round's ticket. Tasks run only while
 * it is there, so taking it away stops them even when the controller cannot be asked to. */
#ifndef FANO_QUEUE_SLURM_SUBMIT_H
#define FANO_QUEUE_SLURM_SUBMIT_H

#include "queue/slurm/command.h"
#include "queue/slurm/round.h"

/* Leaves the cause of a failure in errno. */
fano_status slurm_ticket_issue(const slurm_round *round, const char *folder, fano_error *error);
void slurm_ticket_revoke(const slurm_round *round, const char *folder);

/* Start sbatch for the tasks that have not `succeeded`. */
bool slurm_submit(slurm_command *command, const slurm_options *options, const slurm_round *round,
                  const run *attempt, const bool *succeeded);

/* Start scancel for the jobs of that name; only for `job` among them, unless that is 0. An id alone
 * is never trusted, since a controller that has lost its state gives it out again. */
bool slurm_cancel(slurm_command *command, const slurm_options *options, const char *name,
                  int64_t job);

/* "--array=0-3,7%2": the indices that have not succeeded, `at_once` at a time unless that is 0.
 * To be freed; NULL if memory ran out. */
char *slurm_array_option(const bool *succeeded, size_t count, int64_t at_once);

#endif
