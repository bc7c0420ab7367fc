/* Following one run, and recording its points and its end in the store. */
#include "queue/slot.h"

#include <errno.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "common/job_folder.h"
#include "common/json.h"
#include "queue/probe.h"
#include "service/clock.h"
#include "service/log.h"
#include "service/problem.h"
#include "store/data.h"
#include "store/folders.h"

static const double LOOK_INTERVAL = 0.15;

/* A folder's growth is worth a commit of its own from this size on. */
enum { NOTABLE_BYTES = 1 << 18 };

/* How the job goes on after this run. */
typedef struct verdict {
    job_state state;
    json_t *problem; /* if it failed */
    bool crashed;
} verdict;

void log_job(const job_record *job, const char *state, const char *code)
{
    LOG_INFO("job", LOG_TEXT("job", job->id), LOG_TEXT("state", state),
             LOG_TEXT("owner", job->owner), LOG_NUMBER("attempts", job->attempts),
             LOG_TEXT("code", code), LOG_TEXT("name", job->name));
}

static double fraction_finished(const job_record *job)
{
    return job->points > 0 ? (double)job->points_finished / (double)job->points : 0;
}

void slot_open(slot *held, const config *settings, store *jobs, board *news, outages *faults)
{
    run *attempt = &held->run;
    held->settings = settings;
    held->news = news;
    attempt->jobs = jobs;
    attempt->faults = faults;
    data_job_folder(settings->data, attempt->job.id, attempt->folder);
    fano_path(attempt->log, "%s/" JOB_LOG, attempt->folder);
    snprintf(attempt->links, sizeof attempt->links, "/v1/jobs/%s", attempt->job.id);
    held->posting.id = attempt->job.id;
    held->posting.progress = (progress){fraction_finished(&attempt->job), "starting"};
    board_post(news, &held->posting);
}

void slot_free(slot *held)
{
    board_unpost(held->news, &held->posting);
    job_clear(&held->run.job);
    free(held->announced);
    free(held);
}

bool slot_prepare(slot *held)
{
    run *attempt = &held->run;
    char *spec = NULL;
    size_t size = 0;
    if (store_spec(attempt->jobs, attempt->job.id, &spec, &size) != STORE_OK)
        return false;
    char path[PATH_MAX];
    fano_error error;
    fano_path(path, "%s/" FANO_JOB_SPEC, attempt->folder);
    fano_status status = fano_folder_make(attempt->folder, FANO_DURABLE, &error);
    if (status == FANO_OK)
        status = fano_file_write(path, spec, size, FANO_DURABLE, &error);
    int cause = errno;
    free(spec);
    if (status == FANO_OK) {
        folder_forget_failures(attempt->folder); /* which were the machine's, or it had ended */
        run_note(attempt, "attempt %lld", (long long)attempt->job.attempts);
        return true;
    }
    LOG_ERROR("storage", LOG_TEXT("job", attempt->job.id), LOG_TEXT("detail", error.message));
    char text[96];
    if (status == FANO_IO && (cause == ENOSPC || cause == EDQUOT))
        run_postpone(attempt, OUTAGE_DISK, "The server's disk had no room for the job's folder.");
    else if (status == FANO_IO && cause != EMFILE && cause != ENFILE)
        run_end(attempt, RUN_ENDED, "storage", "The server could not write the job's folder: %s.",
                strerror_r(cause, text, sizeof text));
    return false;
}

static bool load_announced(slot *held)
{
    const job_record *job = &held->run.job;
    size_t *points = fano_calloc((size_t)job->points_finished, sizeof *points);
    size_t count = 0;
    if (points && store_points(held->run.jobs, job->serial, 0, points, (size_t)job->points_finished,
                               &count) == STORE_OK)
        FANO_NEW(held->announced, (size_t)job->points);
    for (size_t i = 0; held->announced && i < count; i++)
        if (points[i] < (size_t)job->points)
            held->announced[points[i]] = true;
    free(points);
    return held->announced != NULL;
}

static bool is_passing(int cause)
{
    return cause == ENOMEM || cause == EMFILE || cause == ENFILE;
}

/* Add the points that have finished since the last time to the store's list, with the size. */
static bool record_points(slot *held)
{
    job_record *job = &held->run.job;
    if (!held->announced && !load_announced(held))
        return false;
    size_t *points = NULL;
    size_t count = 0;
    int cause = fano_job_finished(held->run.folder, &points, &count);
    if (cause)
        return !is_passing(cause);
    size_t fresh = 0;
    for (size_t i = 0; i < count; i++)
        if (points[i] < (size_t)job->points && !held->announced[points[i]])
            points[fresh++] = points[i];
    int64_t bytes = folder_bytes(held->run.folder);
    bool news = fresh || bytes - job->folder_bytes >= NOTABLE_BYTES;
    store_status status =
        news ? store_advance(held->run.jobs, job->id, points, fresh, bytes) : STORE_OK;
    if (news && status == STORE_OK)
        job->folder_bytes = bytes;
    if (fresh && status == STORE_OK) {
        for (size_t i = 0; i < fresh; i++)
            held->announced[points[i]] = true;
        job->points_finished += (int64_t)fresh;
        board_announce(held->news, job->id, true);
    }
    free(points);
    if (status == STORE_DISK_FULL && held->run.outcome != RUN_GOING)
        data_spend_reserve(held->settings);
    if (status == STORE_FAILED)
        outage_report(held->run.faults, OUTAGE_DATABASE, "cannot record the points of job %s",
                      job->id);
    return status == STORE_OK || status == STORE_MISSING;
}

static slot_excess find_excess(const slot *held)
{
    const job_record *job = &held->run.job;
    int64_t quota = held->settings->max_disk_per_user;
    int64_t used = 0;
    if (quota && store_usage(held->run.jobs, job->owner, &used) == STORE_OK && used > quota)
        return PAST_QUOTA;
    return job->folder_bytes > data_room_to_run(held->settings) ? PAST_ROOM_ON_DISK : WITHIN_LIMITS;
}

void slot_observe(slot *held)
{
    const run *attempt = &held->run;
    double now = clock_now();
    if (now < held->next_look || attempt->stopping)
        return;
    held->next_look = now + LOOK_INTERVAL;
    if (now >= held->next_scan) {
        record_points(held);
        held->excess = find_excess(held);
        held->next_scan = now + 20 * (clock_now() - now); /* a huge sweep is scanned less often */
    }
    progress shown = attempt->progress.phase[0] ? attempt->progress : held->posting.progress;
    char path[PATH_MAX];
    if (!attempt->progress.phase[0] && fano_path(path, "%s/" FANO_JOB_PROGRESS, attempt->folder))
        progress_read(path, &shown);
    shown.fraction = fmax(shown.fraction, held->posting.progress.fraction);
    board_update(held->news, &held->posting, &shown);
}

/* What the worker's status file says. FANO_INVALID if there is none that can be believed. */
static fano_status read_status(const run *attempt, verdict *next)
{
    char path[PATH_MAX];
    json_t *status = NULL;
    fano_path(path, "%s/" FANO_JOB_STATUS, attempt->folder);
    fano_status found = fano_json_read(path, 16 << 20, &status, NULL);
    if (found == FANO_NO_MEMORY || (found == FANO_IO && is_passing(errno)))
        return FANO_NO_MEMORY;
    if (found != FANO_OK)
        return FANO_INVALID;
    const char *state = json_string_value(json_object_get(status, "state"));
    json_t *problem = json_object_get(status, "error");
    next->state = job_state_named(state ? state : "");
    if (next->state == JOB_FAILED && json_is_object(problem))
        next->problem = json_incref(problem);
    json_decref(status);
    fano_path(path, "%s/" FANO_JOB_RESULT, attempt->folder);
    bool whole = next->state == JOB_SUCCEEDED ? fano_file_exists(path) : next->problem != NULL;
    return whole ? FANO_OK : FANO_INVALID;
}

/* Whether the worker's own account of its failure, or its death, is due to the machine. */
static bool is_machines_fault(slot *held, const json_t *problem)
{
    const run *attempt = &held->run;
    const char *code = json_string_value(json_object_get(problem, "code"));
    if (code && strcmp(code, "disk_full") == 0) {
        outage_report(attempt->faults, OUTAGE_DISK, "job %s found the disk full", attempt->job.id);
        return true;
    }
    bool suspect = problem
                       ? code && (strcmp(code, "io_error") == 0 || strcmp(code, "no_memory") == 0)
                       : attempt->outcome == RUN_ENDED;
    held->excused = suspect && (held->excused || !probe_machine(held->settings, attempt->faults));
    return held->excused;
}

/* Of a run that the scheduler stopped for the space that it took. */
static void explain_excess(slot *held)
{
    run *attempt = &held->run;
    if (held->excess == PAST_QUOTA)
        run_end(attempt, RUN_FAILED, "quota_exceeded",
                "The job was stopped because its owner's jobs take more than this server's limit "
                "of %.4g MiB. Delete some, and retry it.",
                (double)held->settings->max_disk_per_user / 0x1p20);
    else if (held->excess == PAST_ROOM_ON_DISK)
        run_end(attempt, RUN_INTERRUPTED, "internal",
                "The server's disk has too little room for the job to go on. It waits, and loses "
                "nothing.");
}

static bool judge(slot *held, verdict *next)
{
    const run *attempt = &held->run;
    fano_status status = read_status(attempt, next);
    if (status == FANO_NO_MEMORY || (status == FANO_OK && !next->problem))
        return status == FANO_OK;
    if (is_machines_fault(held, next->problem)) {
        json_decref(next->problem);
        *next = (verdict){.state = JOB_QUEUED};
        if (!held->noted)
            run_note(attempt,
                     "The server had a fault of its own. The job waits, and loses nothing.");
        held->noted = true;
        return true;
    }
    if (status == FANO_OK)
        return true;
    if (attempt->outcome == RUN_INTERRUPTED)
        explain_excess(held);
    if (!held->noted)
        run_note(attempt, "%s", attempt->detail);
    held->noted = true;
    next->crashed = attempt->outcome == RUN_ENDED;
    int64_t crashes = attempt->job.crashes + next->crashed;
    next->state = JOB_FAILED;
    if (attempt->outcome == RUN_FAILED)
        next->problem = problem_make(attempt->code, "%s", attempt->detail);
    else if (next->crashed && crashes >= held->settings->max_crashes)
        next->problem = problem_make(attempt->code, "%s The job was given up after %lld such %s.",
                                     attempt->detail, (long long)crashes,
                                     crashes == 1 ? "failure" : "failures");
    else
        next->state = JOB_QUEUED;
    return next->state == JOB_QUEUED || next->problem;
}

static store_status record_end(const run *attempt, const verdict *next, bool *moved)
{
    char *error = fano_json_dump(next->problem, JSON_COMPACT);
    run_report report = {.state = next->state,
                         .error = error,
                         .crashed = next->crashed,
                         .uncounted =
                             attempt->unstarted && next->state == JOB_QUEUED && !next->crashed,
                         .folder_bytes = folder_bytes(attempt->folder),
                         .modes = folder_modes(attempt->folder, attempt->job.points)};
    store_status status = error || !next->problem
                              ? store_settle(attempt->jobs, attempt->job.id, &report, moved)
                              : STORE_NO_MEMORY;
    free(error);
    return status;
}

bool slot_settle(slot *held)
{
    const run *attempt = &held->run;
    verdict next = {0};
    bool moved = false;
    store_status status = STORE_NO_MEMORY;
    /* Nothing can be concluded from a folder that is out of sight. */
    if (!data_is_present(held->settings)) {
        held->excused = true;
        return false;
    }
    /* The points first: whoever sees the job end has then seen all of them. */
    if (record_points(held) && judge(held, &next))
        status = record_end(attempt, &next, &moved);
    if (status == STORE_DISK_FULL)
        data_spend_reserve(held->settings);
    if (status == STORE_FAILED)
        outage_report(attempt->faults, OUTAGE_DATABASE, "cannot record the end of job %s",
                      attempt->job.id);
    if (status == STORE_OK && moved) {
        const char *code = json_string_value(json_object_get(next.problem, "code"));
        log_job(&attempt->job, job_state_name(next.state), next.crashed ? attempt->code : code);
    }
    json_decref(next.problem);
    return status == STORE_OK;
}
