/* A run while Slurm has its round: reading the folder, and judging each new listing. */
#include "queue/slurm/watch.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "common/file.h"
#include "common/job_folder.h"
#include "queue/slurm/ending.h"
#include "queue/slurm/submit.h"
#include "service/clock.h"

static const double LOOK_INTERVAL = 0.15;

/* How long listings come quickly after a cancellation, or the end of one of the last tasks. */
static const double HURRY_SECONDS = 5;
enum { LAST_FEW = 4 };

/* What one listing says of a run. */
typedef struct survey {
    const slurm_task **tasks; /* of its round, by index; NULL where not listed */
    size_t active, running;   /* of those */
    size_t stranded_count;
    const slurm_task *pending, *stranded;
    const slurm_task *stray; /* an active task of the job that is not of this round */
} survey;

static bool take_survey(slurm_course *course, survey *found)
{
    const slurm_cluster *cluster = course->cluster;
    slurm_round *round = &course->round;
    char name[SLURM_NAME_SIZE];
    size_t stem = strcspn(slurm_round_name(round, course->attempt->job.id, name), ".") + 1;
    *found = (survey){0};
    if (!FANO_NEW(found->tasks, course->tasks.width))
        return false;
    for (size_t i = 0; i < cluster->task_count; i++) {
        const slurm_task *task = &cluster->tasks[i];
        if (strncmp(task->name, name, stem) != 0)
            continue;
        bool named = strcmp(task->name, name) == 0;
        bool active = !slurm_task_has_ended(task);
        if (named && !round->job) {
            round->job = task->job;
            course->doubt_since = 0;
            slurm_course_save(course);
            run_note(course->attempt, "found Slurm job %lld by its name", (long long)task->job);
        }
        if (!named || task->job != round->job || (size_t)task->index >= course->tasks.width) {
            found->stray = active && strcmp(task->state, "COMPLETING") != 0 ? task : found->stray;
            continue;
        }
        bool pending = strcmp(task->state, "PENDING") == 0;
        found->tasks[task->index] = task;
        found->active += active;
        found->running += active && !pending;
        found->pending = pending ? task : found->pending;
        if (slurm_task_is_stranded(task)) {
            found->stranded = task;
            found->stranded_count++;
        }
    }
    return true;
}

/* Whether listings have left the same thing open for slurm_grace. */
static bool grace_is_over(slurm_course *course)
{
    double listed_at = course->cluster->listed_at;
    if (course->doubt_since == 0)
        course->doubt_since = listed_at;
    return listed_at - course->doubt_since >= course->cluster->options.settings->slurm_grace;
}

/* How the round's ended tasks that did not succeed came to that; the gravest, with its whole
 * sentence in `text`. `vanished` says whether any is a mystery. */
typedef struct inquest {
    slurm_ending_kind kind;
    bool vanished;
    char text[352];
} inquest;

static inquest hold_inquest(const slurm_course *course, const survey *found)
{
    const slurm_round *round = &course->round;
    inquest gravest = {0};
    for (size_t i = 0; i < course->tasks.width; i++) {
        const slurm_task *task = found->tasks[i];
        if (course->tasks.succeeded[i] || (task && !slurm_task_has_ended(task)))
            continue;
        char output[4096];
        bool wrote = slurm_task_output(round, course->attempt->folder, i, output, sizeof output);
        slurm_ending ending = slurm_task_ending(task, wrote ? output : NULL);
        gravest.vanished |= ending.kind == SLURM_VANISHED;
        if (gravest.text[0] && ending.kind <= gravest.kind)
            continue;
        char index[24] = "";
        if (course->tasks.width > 1)
            snprintf(index, sizeof index, "_%zu", i);
        const char *node = task ? task->node : "";
        gravest.kind = ending.kind;
        snprintf(gravest.text, sizeof gravest.text, "Slurm job %lld%s%s%.60s %s",
                 (long long)round->job, index, *node ? " on " : "", node, ending.cause);
    }
    return gravest;
}

/* Doom the run if a task met a limit that another round would meet too. `next` gets what that round
 * should ask for. */
static void check_limits(slurm_course *course, const inquest *ended, slurm_round *next)
{
    const config *settings = course->cluster->options.settings;
    const slurm_limits *limits = &course->cluster->limits;
    slurm_ending_kind kind = ended->kind;
    if (kind == SLURM_TOO_SLOW ||
        (kind == SLURM_TIMED_OUT && !slurm_round_lengthen(next, settings, limits)))
        slurm_course_doom(course, "time_limit",
                          "%s. This server's limit is %g s. Ask for fewer points, a smaller region "
                          "or a looser tolerance.",
                          ended->text, settings->job_time);
    if (kind == SLURM_TOO_LARGE ||
        (kind == SLURM_OUT_OF_MEMORY && !slurm_round_enlarge(next, settings, limits))) {
        char allowed[48] = "all that it can be given";
        int64_t mebibytes = kind == SLURM_TOO_LARGE ? settings->job_memory >> 20 : next->mebibytes;
        if (mebibytes)
            snprintf(allowed, sizeof allowed, "%lld MiB", (long long)mebibytes);
        slurm_course_doom(course, "memory_limit",
                          "%s. It needs more than %s. Ask for a smaller region, a looser "
                          "tolerance or a coarser mesh.",
                          ended->text, allowed);
    }
}

/* Slurm never releases a task that it failed to launch. The round is taken back when nothing else
 * is left of it, so that no part loses its work or its place in the queue. */
static void recall(slurm_course *course, const slurm_task *task)
{
    char why[sizeof course->setback];
    snprintf(why, sizeof why, "Slurm job %lld is held: %.200s", (long long)task->job, task->reason);
    slurm_course_set_back(course, why);
    course->recalled = true;
}

static void judge_active(slurm_course *course, const survey *found)
{
    if (found->stranded && found->stranded_count == found->active)
        recall(course, found->stranded);
    if (!found->pending || !slurm_task_is_stuck(found->pending))
        course->doubt_since = 0;
    else if (grace_is_over(course))
        slurm_course_doom(course, "slurm_refused", "Slurm job %lld can never start: %.200s.",
                          (long long)course->round.job, found->pending->reason);
    if (course->output_at > course->cluster->listed_at)
        return;
    course->queued = found->running == 0;
    bool explained = found->pending && strcmp(found->pending->reason, "None") != 0;
    snprintf(course->reason, sizeof course->reason, "%s", explained ? found->pending->reason : "");
}

static void judge(slurm_course *course, const survey *found)
{
    run *attempt = course->attempt;
    if (!course->round.job) {
        if (grace_is_over(course))
            slurm_course_next_round(course);
        return;
    }
    inquest ended = hold_inquest(course, found);
    bool may_grow = ended.kind == SLURM_TIMED_OUT || ended.kind == SLURM_OUT_OF_MEMORY;
    if (may_grow && !slurm_cluster_limits(course->cluster))
        return;
    slurm_round next = course->round;
    check_limits(course, &ended, &next);
    if (found->active)
        judge_active(course, found);
    if (course->doom || found->active || (ended.vanished && !grace_is_over(course)))
        return;
    slurm_course_next_round(course);
    if (may_grow)
        run_note(attempt, "%s; going on in another Slurm job.", ended.text);
    else if (ended.text[0] && ended.kind == SLURM_UNSTARTED)
        slurm_course_set_back(course, ended.text);
    else if (ended.kind == SLURM_DISK_FULL)
        run_postpone(attempt, OUTAGE_DISK, "A task found the disk full.");
    else if (ended.text[0])
        run_end(attempt, ended.kind == SLURM_EVICTED ? RUN_INTERRUPTED : RUN_ENDED,
                "worker_crashed", "%s.", ended.text);
    course->round = next;
}

static void cancel(slurm_course *course, const char *name, int64_t job)
{
    if (!course->command.process)
        slurm_cancel(&course->command, &course->cluster->options, name, job);
}

/* `found` is NULL if there is no new listing. */
static void withdraw(slurm_course *course, const survey *found)
{
    run *attempt = course->attempt;
    if (!course->withdrawn || (found && found->active)) {
        char name[SLURM_NAME_SIZE];
        cancel(course, slurm_round_name(&course->round, attempt->job.id, name), 0);
        slurm_ticket_revoke(&course->round, attempt->folder);
        course->doubt_since = 0;
        if (!course->withdrawn)
            course->hurry_until = clock_now() + HURRY_SECONDS;
        course->withdrawn = true;
        return;
    }
    if (!found || found->stray)
        return;
    /* The round may yet arrive, or a worker that Slurm has lost may not have seen its ticket go. */
    if ((course->round.job && !fano_job_busy(attempt->folder)) || grace_is_over(course))
        slurm_course_next_round(course);
}

/* True if the round has done its work, whatever Slurm says or fails to say. */
static bool look(slurm_course *course)
{
    run *attempt = course->attempt;
    slurm_tasks *tasks = &course->tasks;
    double now = clock_now();
    slurm_news news = slurm_tasks_look(tasks, &course->round, attempt);
    course->next_look = now + fmax(LOOK_INTERVAL, 20 * (clock_now() - now));
    if (news != SLURM_NO_NEWS) {
        course->output_at = now;
        course->queued = false;
    }
    if (news == SLURM_BAD_NEWS && tasks->width - tasks->succeeded_count <= LAST_FEW)
        course->hurry_until = now + HURRY_SECONDS;
    if (tasks->failure)
        slurm_course_doom(course, "worker_crashed", "A part of the job failed.");

    char path[PATH_MAX];
    fano_path(path, "%s/" FANO_JOB_STATUS, attempt->folder);
    bool ended = fano_file_exists(path);
    if (attempt->stopping || (!ended && tasks->succeeded_count < tasks->width) ||
        fano_job_busy(attempt->folder))
        return false;
    slurm_course_next_round(course);
    if (ended)
        run_end(attempt, RUN_ENDED, "worker_crashed", "The job's status file cannot be read.");
    return true;
}

void slurm_watch(slurm_course *course)
{
    slurm_cluster *cluster = course->cluster;
    bool listed = cluster->listed_at > course->judged_at;
    survey found = {0};
    if (!course->tasks.width &&
        !slurm_tasks_open(&course->tasks, &course->round, course->attempt->folder))
        return;
    /* The folder is read after the listing, so a task that has ended there has written here. */
    if ((listed || clock_now() >= course->next_look) && look(course))
        return;
    listed = listed && take_survey(course, &found);
    if (listed)
        course->judged_at = cluster->listed_at;
    if (found.stray)
        cancel(course, found.stray->name, found.stray->job);
    if (listed && !course->attempt->stopping && !course->doom && !course->recalled)
        judge(course, &found);
    if (course->attempt->stopping || course->doom || course->recalled)
        withdraw(course, listed ? &found : NULL);
    if (clock_now() < course->hurry_until)
        slurm_cluster_hurry(cluster);
    free(found.tasks);
}
