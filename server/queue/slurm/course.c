/* Planning a run and submitting its rounds. watch.c follows a round once Slurm has it. */
#include "queue/slurm/course.h"

#include <errno.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

#include "common/job_folder.h"
#include "common/json.h"
#include "queue/slurm/submit.h"
#include "queue/slurm/watch.h"
#include "service/clock.h"
#include "service/log.h"

/* Runs that may be in `fano plan` or sbatch at once. */
enum { MOST_SUBMITTING = 4 };

/* The pause after a setback doubles from slurm_poll, so many times. */
enum { MOST_DOUBLINGS = 3 };

/* Of a split job's progress; the rest is the merge's. */
static const double PARTS_SHARE = 0.98;

static void leave_line(slurm_course *course)
{
    if (course->cluster->first_in_line == course)
        course->cluster->first_in_line = NULL;
}

static void set_step(slurm_course *course, slurm_step step)
{
    course->cluster->submitting -=
        course->step == SLURM_PLANNING || course->step == SLURM_SUBMITTING;
    course->cluster->submitting += step == SLURM_PLANNING || step == SLURM_SUBMITTING;
    course->cluster->sending -= course->sending;
    course->sending = 0;
    leave_line(course);
    course->step = step;
    course->judged_at = clock_now();
    course->doubt_since = 0;
    course->next_look = 0;
    course->queued = true;
    course->reason[0] = '\0';
}

slurm_course *slurm_course_begin(slurm_cluster *cluster, run *attempt)
{
    slurm_course *course = malloc(sizeof *course);
    if (!course)
        return NULL;
    *course = (slurm_course){.cluster = cluster, .attempt = attempt};
    if (slurm_round_from_handle(attempt->handle, &course->round))
        set_step(course, SLURM_WATCHING);
    else
        course->round.attempt = attempt->job.attempts;
    course->queued = true;
    cluster->runs++;
    return course;
}

void slurm_course_free(slurm_course *course)
{
    if (!course)
        return;
    set_step(course, SLURM_TO_PLAN);
    slurm_command_abandon(&course->command);
    slurm_tasks_close(&course->tasks);
    if (--course->cluster->runs == 0)
        slurm_cluster_rest(course->cluster);
    free(course);
}

bool slurm_course_save(slurm_course *course)
{
    char handle[RUN_HANDLE_SIZE];
    slurm_round_to_handle(&course->round, handle);
    return run_save_handle(course->attempt, handle);
}

void slurm_course_doom(slurm_course *course, const char *code, const char *format, ...)
{
    if (course->doom)
        return;
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(course->detail, sizeof course->detail, format, arguments);
    va_end(arguments);
    course->doom = code;
}

void slurm_course_set_back(slurm_course *course, const char *why)
{
    run *attempt = course->attempt;
    int doublings = course->setbacks < MOST_DOUBLINGS ? course->setbacks++ : MOST_DOUBLINGS;
    course->setback_at = clock_now();
    course->not_before =
        course->setback_at + course->cluster->options.settings->slurm_poll * (1 << doublings);
    outage_report(attempt->faults, OUTAGE_SLURM, "job %s: %s", attempt->job.id, why);
    if (strncmp(course->setback, why, sizeof course->setback - 1) != 0)
        run_note(attempt, "%s. The job will be submitted again, and loses nothing.", why);
    snprintf(course->setback, sizeof course->setback, "%s", why);
}

/* End a run that is doomed or stopping, and has nothing left in Slurm. */
static void give_up(slurm_course *course)
{
    run *attempt = course->attempt;
    char path[PATH_MAX];
    if (!course->doom) {
        run_end(attempt, RUN_INTERRUPTED, "internal", "The job was taken out of Slurm's queue.");
        return;
    }
    /* A part's failure is the job's, in the worker's own words. */
    if (course->tasks.failure && fano_path(path, "%s/" FANO_JOB_STATUS, attempt->folder))
        fano_json_write(path, course->tasks.failure, 0, FANO_DURABLE, NULL);
    run_end(attempt, RUN_FAILED, course->doom, "%s", course->detail);
}

void slurm_course_next_round(slurm_course *course)
{
    slurm_ticket_revoke(&course->round, course->attempt->folder);
    slurm_tasks_flush(&course->tasks, &course->round, course->attempt);
    course->recalled = course->withdrawn = false;
    set_step(course, SLURM_TO_SUBMIT);
}

static void set_parts(slurm_course *course, int64_t parts)
{
    slurm_cluster *cluster = course->cluster;
    course->round.parts = parts;
    slurm_round_size(&course->round, &course->attempt->job, &cluster->options, &cluster->limits);
    set_step(course, SLURM_TO_SUBMIT);
}

static void plan(slurm_course *course)
{
    const config *settings = course->cluster->options.settings;
    const slurm_limits *limits = slurm_cluster_limits(course->cluster);
    if (!limits || course->cluster->submitting >= MOST_SUBMITTING ||
        outage_since(course->attempt->faults, OUTAGE_WORKER))
        return;
    int64_t most = course->most_parts ? course->most_parts : settings->slurm_max_parts;
    most = most < limits->array_size ? most : limits->array_size;
    most = most < limits->job_share / 2 ? most : limits->job_share / 2; /* leave room for others */
    if (most <= 1 || course->attempt->job.points == 1) {
        set_parts(course, 1);
        return;
    }
    char parts[48];
    char seconds[48];
    snprintf(parts, sizeof parts, "--max-parts=%lld", (long long)most);
    snprintf(seconds, sizeof seconds, "--part-seconds=%g", settings->slurm_part_time);
    const char *arguments[] = {
        settings->worker_program, "plan", course->attempt->folder, parts, seconds, NULL};
    if (slurm_command_start(&course->command, arguments))
        set_step(course, SLURM_PLANNING);
}

/* A job that cannot be planned runs whole: if its spec is at fault, the worker says how. */
static void take_plan(slurm_course *course, const slurm_reply *reply)
{
    if (reply->never_ran) {
        outage_report(course->attempt->faults, OUTAGE_WORKER, "fano plan: %s", reply->complaint);
        set_step(course, SLURM_TO_PLAN);
        return;
    }
    json_t *plan =
        reply->status == 0 ? fano_json_parse(reply->output, strlen(reply->output), 0, NULL) : NULL;
    json_int_t parts = json_integer_value(json_object_get(plan, "parts"));
    json_decref(plan);
    if (parts < 1)
        run_note(course->attempt, "The job could not be split: %s.", reply->complaint);
    set_parts(course, parts < 1 ? 1 : parts);
}

static bool has_no_active_task(const slurm_cluster *cluster)
{
    for (size_t i = 0; i < cluster->task_count; i++)
        if (!slurm_task_has_ended(&cluster->tasks[i]))
            return false;
    return true;
}

/* Learn from the folder what the new round has to do. */
static bool open_round(slurm_course *course)
{
    slurm_round *round = &course->round;
    slurm_tasks *tasks = &course->tasks;
    run *attempt = course->attempt;
    round->number++;
    round->job = 0;
    if (!slurm_tasks_open(tasks, round, attempt->folder))
        return false;
    slurm_tasks_look(tasks, round, attempt);
    if (tasks->succeeded_count < tasks->width)
        return true;
    round->merging = true;
    round->minutes_spent = 0;
    slurm_round_size(round, &attempt->job, &course->cluster->options, &course->cluster->limits);
    return slurm_tasks_open(tasks, round, attempt->folder);
}

static bool issue_ticket(slurm_course *course)
{
    fano_error error;
    fano_status status = slurm_ticket_issue(&course->round, course->attempt->folder, &error);
    int cause = errno;
    char text[96];
    if (status == FANO_IO && (cause == ENOSPC || cause == EDQUOT))
        run_postpone(course->attempt, OUTAGE_DISK,
                     "The server's disk had no room for a Slurm script.");
    else if (status == FANO_IO && cause != EMFILE && cause != ENFILE)
        run_end(course->attempt, RUN_ENDED, "storage",
                "The server could not write the job's folder: %s.",
                strerror_r(cause, text, sizeof text));
    return status == FANO_OK;
}

/* Rounds get room in the order in which they asked, or small ones would keep a large one out. A
 * merge waits only for tasks that have not ended, since its own parts have just left records. */
static bool has_room(slurm_course *course)
{
    slurm_cluster *cluster = course->cluster;
    const slurm_tasks *tasks = &course->tasks;
    int64_t wanted =
        (int64_t)(slurm_round_width(&course->round) -
                  (tasks->width == slurm_round_width(&course->round) ? tasks->succeeded_count : 0));
    bool merge = course->round.merging || wanted == 0;
    if (!merge && !cluster->first_in_line)
        cluster->first_in_line = course;
    bool fits =
        merge ? slurm_cluster_has_room(cluster, 1, false)
              : cluster->first_in_line == course && slurm_cluster_has_room(cluster, wanted, true);
    if (fits)
        leave_line(course);
    else
        snprintf(course->reason, sizeof course->reason, "Fano has its share of MaxJobCount");
    return fits;
}

static void submit(slurm_course *course)
{
    slurm_cluster *cluster = course->cluster;
    if (clock_now() < course->not_before || !slurm_cluster_limits(cluster) || cluster->trouble[0] ||
        cluster->submitting >= MOST_SUBMITTING || !cluster->listed_at ||
        outage_is_pausing(cluster->faults, OUTAGE_SLURM) || !has_room(course))
        return;
    course->not_before = clock_now() + cluster->options.settings->slurm_poll;
    course->alone_at = has_no_active_task(cluster) ? cluster->listed_at : 0;
    if (!open_round(course) || !slurm_course_save(course) || !issue_ticket(course))
        return;
    if (slurm_submit(&course->command, &cluster->options, &course->round, course->attempt,
                     course->tasks.succeeded)) {
        set_step(course, SLURM_SUBMITTING);
        course->sending = (int64_t)(course->tasks.width - course->tasks.succeeded_count);
        cluster->sending += course->sending;
    } else {
        slurm_ticket_revoke(&course->round, course->attempt->folder);
    }
}

static void note_submission(const slurm_course *course)
{
    const slurm_round *round = &course->round;
    char what[96] = "the whole job";
    char memory[48] = "";
    if (round->merging)
        snprintf(what, sizeof what, "the merge of %lld parts", (long long)round->parts);
    else if (round->parts > 1)
        snprintf(what, sizeof what, "%zu of %lld parts, each",
                 course->tasks.width - course->tasks.succeeded_count, (long long)round->parts);
    if (round->mebibytes)
        snprintf(memory, sizeof memory, ", %lld MiB", (long long)round->mebibytes);
    run_note(course->attempt, "submitted Slurm job %lld: %s with %lld core%s%s and %lld min",
             (long long)round->job, what, (long long)round->cores, round->cores == 1 ? "" : "s",
             memory, (long long)round->minutes);
    LOG_INFO("slurm", LOG_TEXT("job", course->attempt->job.id), LOG_NUMBER("slurm_job", round->job),
             LOG_NUMBER("tasks", course->tasks.width - course->tasks.succeeded_count));
}

/* Wait while other jobs of ours use up the allowance. With none, the array itself is too large;
 * and if not even one task is taken, the allowance is used by others. */
static bool make_allowance(slurm_course *course)
{
    const slurm_cluster *cluster = course->cluster;
    if (course->alone_at <= cluster->accepted_at || cluster->submitting > 0) {
        snprintf(course->reason, sizeof course->reason, "too many jobs");
        return true;
    }
    if (slurm_round_width(&course->round) == 1)
        return false;
    course->most_parts = course->round.parts / 2;
    course->not_before = 0;
    run_note(course->attempt, "Slurm does not take %lld tasks at once; splitting into fewer.",
             (long long)course->round.parts);
    set_step(course, SLURM_TO_PLAN);
    return true;
}

static void take_submission(slurm_course *course, const slurm_reply *reply)
{
    slurm_complaint complaint =
        reply->status > 0 ? slurm_read_complaint(reply->complaint) : SLURM_UNANSWERED;
    if (complaint == SLURM_UNANSWERED) {
        course->cluster->sent += course->sending;
        set_step(course, SLURM_WATCHING);
        course->not_before = 0;
        course->cluster->accepted_at = clock_now();
        course->round.job = reply->status == 0 ? slurm_read_job_id(reply->output) : 0;
        if (!course->round.job) {
            run_note(course->attempt, "sbatch gave no job id (%s); looking for the job by name.",
                     reply->complaint);
            if (reply->status != 0)
                slurm_cluster_complain(course->cluster, reply->complaint);
            return;
        }
        slurm_course_save(course); /* or else it is found by its name */
        note_submission(course);
        return;
    }
    slurm_course_next_round(course);
    if (complaint == SLURM_UNREACHED) {
        slurm_cluster_complain(course->cluster, reply->complaint);
    } else if (complaint == SLURM_REFUSED) {
        LOG_WARNING("slurm", LOG_TEXT("job", course->attempt->job.id),
                    LOG_TEXT("detail", reply->complaint));
        slurm_course_doom(course, "slurm_refused", "sbatch: %s.", reply->complaint);
    } else if (complaint == SLURM_DECLINED || !make_allowance(course)) {
        char why[sizeof course->setback];
        snprintf(why, sizeof why, "sbatch: %s", reply->complaint);
        slurm_course_set_back(course, why);
    }
}

static void show_progress(slurm_course *course)
{
    const slurm_tasks *tasks = &course->tasks;
    progress *shown = &course->attempt->progress;
    size_t size = sizeof shown->phase;
    double sum = 0;
    for (size_t i = 0; i < tasks->width; i++)
        sum += tasks->fraction[i];
    shown->fraction = tasks->width > 1 ? PARTS_SHARE * sum / (double)tasks->width : sum;
    if (course->round.merging)
        shown->fraction = PARTS_SHARE;

    if (course->queued && course->cluster->trouble[0])
        snprintf(shown->phase, size, "waiting for Slurm to answer");
    else if (course->step != SLURM_WATCHING && course->setback_at > course->cluster->accepted_at)
        snprintf(shown->phase, size, "waiting for Slurm to recover: see the log");
    else if (course->queued)
        snprintf(shown->phase, size, "waiting in Slurm%s%.44s", course->reason[0] ? ": " : "",
                 course->reason);
    else if (course->round.merging)
        snprintf(shown->phase, size, "merging the parts");
    else if (tasks->width > 1)
        snprintf(shown->phase, size, "%u of %u parts finished, %u begun",
                 (unsigned)tasks->succeeded_count, (unsigned)tasks->width,
                 (unsigned)tasks->started_count);
    else
        snprintf(shown->phase, size, "%s", tasks->phase[0] ? tasks->phase : "starting");
}

void slurm_course_advance(slurm_course *course)
{
    slurm_reply reply;
    if (slurm_command_reply(&course->command, &reply)) {
        if (course->step == SLURM_PLANNING)
            take_plan(course, &reply);
        else if (course->step == SLURM_SUBMITTING)
            take_submission(course, &reply);
        free(reply.output); /* whether scancel worked is for the next listing to say */
    }
    const char *trouble = course->cluster->trouble;
    if (trouble[0] && !course->told)
        run_note(course->attempt, "Slurm does not answer: %s. Nothing is lost by waiting.",
                 trouble);
    course->told = trouble[0];

    if (course->step == SLURM_WATCHING)
        slurm_watch(course);
    if (course->attempt->outcome != RUN_GOING)
        return;
    bool unwanted = course->attempt->stopping || course->doom;
    if (unwanted && course->step == SLURM_SUBMITTING)
        slurm_ticket_revoke(&course->round, course->attempt->folder);
    else if (unwanted && course->step != SLURM_WATCHING)
        give_up(course);
    if (!unwanted && course->step == SLURM_TO_PLAN)
        plan(course);
    if (!unwanted && course->step == SLURM_TO_SUBMIT)
        submit(course);
    show_progress(course);
}
