/* Finding out why a task ended without a status file. */
#include "queue/slurm/ending.h"

#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>

#include "common/job_folder.h"
#include "service/process.h"

/* The shell's exit statuses. */
enum { CANNOT_RUN = 126, NOT_FOUND = 127, SIGNALLED = 128 };

/* Slurm's states, and the words of slurmstepd that stand for them. */
static const struct {
    const char *state, *words;
    slurm_ending_kind kind;
} signs[] = {
    {"TIMEOUT", "DUE TO TIME LIMIT", SLURM_TIMED_OUT},
    {"OUT_OF_MEMORY", "oom-kill", SLURM_OUT_OF_MEMORY},
    {"OUT_OF_MEMORY", "oom_kill", SLURM_OUT_OF_MEMORY},
    {"OUT_OF_MEMORY", "memory limit", SLURM_OUT_OF_MEMORY},
    {"NODE_FAIL", "DUE TO NODE FAILURE", SLURM_EVICTED},
    {"BOOT_FAIL", NULL, SLURM_EVICTED},
    {"PREEMPTED", "DUE TO PREEMPTION", SLURM_EVICTED},
    {"DEADLINE", NULL, SLURM_CRASHED},
    {"CANCELLED", "CANCELLED AT", SLURM_CRASHED},
};
enum { SIGN_COUNT = sizeof signs / sizeof *signs };

static slurm_ending by_sign(size_t sign)
{
    slurm_ending ending = {.kind = signs[sign].kind};
    snprintf(ending.cause, sizeof ending.cause, "ended with %s", signs[sign].state);
    return ending;
}

static slurm_ending by_status(int status)
{
    if (status == SIGNALLED + SIGALRM)
        return (slurm_ending){SLURM_TOO_SLOW, "reached the time limit"};
    if (status == SIGNALLED + SIGUSR2)
        return (slurm_ending){SLURM_TOO_LARGE, "reached the memory limit"};
    if (status == FANO_EXIT_DISK_FULL)
        return (slurm_ending){SLURM_DISK_FULL, "found the disk full"};
    if (status == CANNOT_RUN || status == NOT_FOUND)
        return (slurm_ending){SLURM_UNSTARTED, "could not start fano: slurm_worker must name it on "
                                               "every node, and its libraries must be there"};
    slurm_ending ending = {.kind = status <= FANO_EXIT_USAGE ? SLURM_VANISHED : SLURM_CRASHED};
    char cause[96];
    bool signalled = status > SIGNALLED && status < SIGNALLED + NSIG;
    process_describe(signalled ? status - SIGNALLED : W_EXITCODE(status, 0), cause, sizeof cause);
    snprintf(ending.cause, sizeof ending.cause, "ended: its worker %s", cause);
    return ending;
}

/* A line of task.sbatch without its time, if it goes on with `start`. A job's name, which the
 * worker logs in the middle of a line, cannot pass for this or for a line of slurmstepd. */
static const char *after_time(const char *line, const char *start)
{
    line += strcspn(line, " \n");
    return strncmp(line, start, strlen(start)) == 0 ? line + strlen(start) : NULL;
}

slurm_ending slurm_line_ending(const char *line)
{
    const char *status = after_time(line, " task ended with status ");
    if (status)
        return by_status((int)strtol(status, NULL, 10) & 0xff);
    /* Newer versions begin their lines with the time in brackets, and not with their name. */
    bool slurms = strncmp(line, "slurmstepd", strlen("slurmstepd")) == 0 || line[0] == '[';
    for (size_t i = 0; slurms && i < SIGN_COUNT; i++)
        if (signs[i].words &&
            memmem(line, strcspn(line, "\n"), signs[i].words, strlen(signs[i].words)))
            return by_sign(i);
    return (slurm_ending){SLURM_VANISHED, ""};
}

/* The gravest thing since the task last began. An eviction explains the worker's death. */
static slurm_ending by_output(const char *output)
{
    slurm_ending found = {SLURM_VANISHED, ""};
    for (const char *at = output; *at; at += strcspn(at, "\n"), at += strspn(at, "\n")) {
        slurm_ending told = slurm_line_ending(at);
        bool graver = told.cause[0] && found.kind != SLURM_EVICTED &&
                      (!found.cause[0] || told.kind > found.kind || told.kind == SLURM_EVICTED);
        if (graver || after_time(at, " Slurm job "))
            found = told;
    }
    return found;
}

slurm_ending slurm_task_ending(const slurm_task *task, const char *output)
{
    slurm_ending written = by_output(output ? output : "");
    if (written.kind > SLURM_TIMED_OUT || written.kind == SLURM_DISK_FULL ||
        (!task && written.cause[0]))
        return written;
    if (!task)
        return (slurm_ending){SLURM_VANISHED, "is no longer known to Slurm, and left no result"};
    for (size_t i = 0; i < SIGN_COUNT; i++)
        if (strcmp(task->state, signs[i].state) == 0)
            return by_sign(i);
    if ((output || strcmp(task->state, "COMPLETED") == 0) && (task->status & ~0xff00) == 0)
        return by_status(WEXITSTATUS(task->status));
    slurm_ending ending = {.kind = output ? SLURM_CRASHED : SLURM_UNSTARTED};
    snprintf(ending.cause, sizeof ending.cause, "ended with %.30s (%.60s)%s", task->state,
             task->reason,
             output ? "" : " and wrote nothing: the nodes must have the data folder at its path");
    return ending;
}
