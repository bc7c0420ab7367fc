/* What we know of the cluster: its limits, and a listing of our tasks that one squeue makes for all
 * runs. A listing that fails changes nothing, so a silent controller never makes a task absent. */
#ifndef FANO_QUEUE_SLURM_CLUSTER_H
#define FANO_QUEUE_SLURM_CLUSTER_H

#include "queue/outage.h"
#include "queue/slurm/command.h"
#include "queue/slurm/options.h"
#include "queue/slurm/replies.h"

/* Our jobs' names begin with this. */
#define SLURM_NAME_PREFIX "fano-"

typedef struct slurm_cluster {
    slurm_options options;

    slurm_limits limits;
    double limits_until; /* they are asked for again after this */

    slurm_task *tasks;
    size_t task_count;
    char *listing;    /* holds the tasks' texts */
    double listed_at; /* when the squeue of this listing began; 0 before the first */

    char trouble[320];  /* why Slurm does not answer, or empty */
    size_t runs;        /* that the executor holds */
    size_t submitting;  /* those of them that are planning or in sbatch */
    double accepted_at; /* when sbatch last added a job, or may have */

    outages *faults; /* from the first run on */

    /* Tasks that the listing cannot show yet are `sending + sent - sent_when_listed`. */
    int64_t sending; /* in calls of sbatch that have not ended */
    int64_t sent;    /* in all calls that have, and were not refused */
    int64_t sent_when_asked, sent_when_listed;
    const void *first_in_line; /* the course that has waited longest for room in our share */

    slurm_command command;
    slurm_program asking; /* what the command is */
    double answered_at;   /* when the last one ended */
    double next_listing;
    bool wants_limits;
} slurm_cluster;

/* Take a reply, if there is one; and start the next command, if one is due. */
void slurm_cluster_listen(slurm_cluster *cluster);
void slurm_cluster_ask(slurm_cluster *cluster);

/* The limits; or NULL, in which case they are fetched. */
const slurm_limits *slurm_cluster_limits(slurm_cluster *cluster);

/* Whether so many more tasks fit in our share of the controller's table. A task keeps its record
 * there for some minutes after its end; unless `with_ended`, those are overlooked. */
bool slurm_cluster_has_room(const slurm_cluster *cluster, int64_t tasks, bool with_ended);

/* Have the next listing within a second, because something is known to have changed. */
void slurm_cluster_hurry(slurm_cluster *cluster);

/* Note that Slurm does not answer. The next good reply clears this. */
void slurm_cluster_complain(slurm_cluster *cluster, const char *complaint);

/* End the command and drop the listing, when no run is left. */
void slurm_cluster_rest(slurm_cluster *cluster);

#endif
