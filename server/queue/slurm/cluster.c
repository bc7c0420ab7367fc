/* Asking Slurm for the cluster's limits and for the listing of our tasks. */
#include "queue/slurm/cluster.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "base/memory.h"
#include "service/clock.h"

static const double LIMITS_LIFETIME = 600;
static const double SHORTEST_PAUSE = 1;

static bool ask(slurm_cluster *cluster, slurm_program program)
{
    char user[32];
    snprintf(user, sizeof user, "--user=%lu", (unsigned long)getuid());
    const char *path = cluster->options.programs[program];
    const char *const *commands[SLURM_PROGRAMS] = {
        [SCONTROL] = (const char *[]){path, "show", "config", NULL},
        [SINFO] = (const char *[]){path, "--noheader", "--all", "--exact", "--format",
                                   SLURM_NODE_FORMAT, NULL},
        [SQUEUE] = (const char *[]){path, "--noheader", "--all", "--array", "--states=all", user,
                                    "--Format", SLURM_TASK_FORMAT, NULL}};
    cluster->asking = program;
    cluster->sent_when_asked = cluster->sent;
    return slurm_command_start(&cluster->command, commands[program]);
}

static void replace_listing(slurm_cluster *cluster, char *text, slurm_task *tasks, size_t count)
{
    free(cluster->listing);
    free(cluster->tasks);
    cluster->listing = text;
    cluster->tasks = tasks;
    cluster->task_count = count;
    cluster->sent_when_listed = cluster->sent_when_asked;
    cluster->listed_at = text ? cluster->command.started : 0;
}

static void take_listing(slurm_cluster *cluster, slurm_reply *reply)
{
    size_t lines = 1;
    for (const char *at = reply->output; (at = strchr(at, '\n')); at++)
        lines++;
    slurm_task *tasks = fano_calloc(lines, sizeof *tasks);
    if (!tasks)
        return;
    size_t count = 0;
    for (char *rest = reply->output; rest;)
        if (slurm_read_task(strsep(&rest, "\n"), &tasks[count]) &&
            strncmp(tasks[count].name, SLURM_NAME_PREFIX, strlen(SLURM_NAME_PREFIX)) == 0)
            count++;
    replace_listing(cluster, reply->output, tasks, count);
    reply->output = NULL;
}

void slurm_cluster_complain(slurm_cluster *cluster, const char *complaint)
{
    outage_report(cluster->faults, OUTAGE_SLURM, "Slurm does not answer: %s", complaint);
    snprintf(cluster->trouble, sizeof cluster->trouble, "%s", complaint);
}

static void take_reply(slurm_cluster *cluster, slurm_reply *reply)
{
    const config *settings = cluster->options.settings;
    bool failed = reply->status != 0;
    cluster->answered_at = clock_now();
    if (cluster->asking == SQUEUE || failed)
        cluster->next_listing = cluster->answered_at + settings->slurm_poll;
    /* A site may keep its settings to itself; then sbatch will say what is too much. */
    slurm_complaint complaint = slurm_read_complaint(reply->complaint);
    if (failed && (cluster->asking == SQUEUE || reply->status < 0 || reply->never_ran ||
                   complaint == SLURM_UNREACHED || complaint == SLURM_UNANSWERED)) {
        slurm_cluster_complain(cluster, reply->complaint);
        return;
    }
    cluster->trouble[0] = '\0';
    if (cluster->asking == SQUEUE) {
        take_listing(cluster, reply);
    } else if (cluster->asking == SCONTROL) {
        cluster->limits.array_size = slurm_read_array_size(reply->output);
        cluster->limits.job_share = slurm_read_job_share(reply->output);
        ask(cluster, SINFO);
    } else {
        slurm_read_partitions(reply->output, settings->slurm_partition, &cluster->limits);
        cluster->limits_until = cluster->answered_at + LIMITS_LIFETIME;
        cluster->wants_limits = false;
    }
}

void slurm_cluster_listen(slurm_cluster *cluster)
{
    slurm_reply reply;
    if (slurm_command_reply(&cluster->command, &reply)) {
        take_reply(cluster, &reply);
        free(reply.output);
    }
}

void slurm_cluster_ask(slurm_cluster *cluster)
{
    if (cluster->command.process || !cluster->runs)
        return;
    if (cluster->wants_limits && !cluster->trouble[0])
        ask(cluster, SCONTROL);
    else if (clock_now() >= cluster->next_listing)
        ask(cluster, SQUEUE);
}

const slurm_limits *slurm_cluster_limits(slurm_cluster *cluster)
{
    cluster->wants_limits = clock_now() >= cluster->limits_until;
    return cluster->wants_limits ? NULL : &cluster->limits;
}

bool slurm_cluster_has_room(const slurm_cluster *cluster, int64_t tasks, bool with_ended)
{
    int64_t held = cluster->sending + cluster->sent - cluster->sent_when_listed;
    for (size_t i = 0; i < cluster->task_count; i++)
        held += with_ended || !slurm_task_has_ended(&cluster->tasks[i]);
    /* An array that was planned under a larger share must still get its turn. */
    return held == 0 || held + tasks <= cluster->limits.job_share;
}

void slurm_cluster_hurry(slurm_cluster *cluster)
{
    if (!cluster->trouble[0])
        cluster->next_listing = fmin(cluster->next_listing, cluster->answered_at + SHORTEST_PAUSE);
}

void slurm_cluster_rest(slurm_cluster *cluster)
{
    slurm_command_abandon(&cluster->command);
    replace_listing(cluster, NULL, NULL, 0);
    cluster->wants_limits = false;
    cluster->next_listing = 0;
    outage_end(cluster->faults, OUTAGE_SLURM); /* nothing asks any more, so nothing is known */
}
