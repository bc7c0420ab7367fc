/* The routes that show, cancel and delete jobs. */
#include "http/jobs.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "common/json.h"
#include "http/describe.h"
#include "http/guard.h"
#include "http/links.h"
#include "service/clock.h"
#include "spec/quota.h"
#include "store/data.h"

enum { LONGEST_WAIT = 60, USUAL_PAGE = 50, CHEAP_PAGE = 100, LONGEST_PAGE = 1000 };

static json_t *time_value(int64_t time)
{
    char text[TIMESTAMP_SIZE];
    return time ? json_string(clock_format(time, text)) : json_null();
}

/* Why a queued job cannot start even in its turn, if there is a reason. */
static const char *queued_phase(service *shared, const job_record *job)
{
    const config *settings = shared->settings;
    int64_t used = 0;
    if (store_is_paused(shared->jobs))
        return "the queue is paused";
    if (outage_first(queue_outages(shared->work)) < OUTAGE_CAUSES)
        return "waiting for the server to recover";
    if (settings->max_disk_per_user && store_usage(shared->jobs, job->owner, &used) == STORE_OK &&
        used > settings->max_disk_per_user)
        return "waiting for room in its owner's disk quota";
    if (job->folder_bytes && job->folder_bytes > data_room_to_start(settings))
        return "waiting for room on the disk";
    return job_state_name(JOB_QUEUED);
}

static json_t *progress_value(service *shared, const job_record *job)
{
    progress now = {.fraction = (double)job->points_finished / fmax((double)job->points, 1)};
    snprintf(now.phase, sizeof now.phase, "%s",
             job->state == JOB_QUEUED ? queued_phase(shared, job) : job_state_name(job->state));
    if (job->state == JOB_RUNNING)
        board_progress(shared->news, job->id, &now);
    if (job->state == JOB_SUCCEEDED)
        now = (progress){1, "done"};
    return json_pack("{sf so sI sI}", "fraction", now.fraction, "phase", fano_json_text(now.phase),
                     "finished", (json_int_t)job->points_finished, "total",
                     (json_int_t)job->points);
}

static json_t *links_value(const config *settings, const job_record *job)
{
    static const char *const links[][2] = {
        {"self", ""},          {"spec", "/spec"},     {"log", "/log"},        {"events", "/events"},
        {"points", "/points"}, {"result", "/result"}, {"csv", "/result.csv"}, {"plot", "/plot.svg"},
        {"cancel", "/cancel"}, {"retry", "/retry"}};
    char stem[JOB_PATH_SIZE];
    links_job_path(settings, job->id, stem);
    json_t *value = json_object();
    for (size_t i = 0; value && i < sizeof links / sizeof *links; i++) {
        char path[JOB_PATH_SIZE + 16];
        snprintf(path, sizeof path, "%s%s", stem, links[i][1]);
        if (json_object_set_new_nocheck(value, links[i][0], json_string_nocheck(path)) != 0) {
            json_decref(value);
            value = NULL;
        }
    }
    return value;
}

static json_t *summary_value(const job_record *job)
{
    char text[SUMMARY_SIZE + 48];
    if (job->state != JOB_SUCCEEDED || strcmp(job->task, "spectrum") == 0)
        return fano_json_text(job->summary);
    snprintf(text, sizeof text, "%s: %lld found", job->summary, (long long)job->modes);
    return fano_json_text(text);
}

json_t *job_document(service *shared, const job_record *job)
{
    json_t *error =
        job->error ? fano_json_parse(job->error, strlen(job->error), 0, NULL) : json_null();
    return json_pack("{ss so ss ss so ss so so sI sb sI ss? so so so sI so so}", "id", job->id,
                     "name", fano_json_text(job->name), "owner", job->owner, "task", job->task,
                     "summary", summary_value(job), "state", job_state_name(job->state), "progress",
                     progress_value(shared, job), "position",
                     job->position ? json_integer(job->position) : json_null(), "priority",
                     (json_int_t)job->priority, "shared", job->shared, "bytes",
                     (json_int_t)job->spec_bytes + job->folder_bytes, "retry_of",
                     job->retry_of[0] ? job->retry_of : NULL, "created", time_value(job->created),
                     "started", time_value(job->started), "finished", time_value(job->finished),
                     "attempts", (json_int_t)job->attempts, "error", error, "links",
                     links_value(shared->settings, job));
}

/* A parameter that is a whole number from 1 up. An absent or empty one leaves `value` alone. */
static bool read_positive(request *call, const char *name, const char *wanted, int64_t *value)
{
    const char *text = request_parameter(call, name);
    if (!text || !*text)
        return true;
    *value = strspn(text, "0123456789") == strlen(text) ? strtoll(text, NULL, 10) : 0;
    return *value > 0 || refuse(call, "invalid_parameter", "%s must be %s.", name, wanted);
}

static bool read_filter(request *call, job_filter *filter)
{
    const char *state = request_parameter(call, "state");
    const char *owner = request_parameter(call, "owner");
    const char *text = request_parameter(call, "q");
    *filter = (job_filter){.text = text && *text ? text : NULL,
                           .state = state && *state ? state : NULL,
                           .owner = owner && *owner ? owner : NULL,
                           .before = INT64_MAX,
                           .limit = USUAL_PAGE};
    if (filter->state && job_state_named(filter->state) == JOB_STATE_COUNT)
        return refuse(call, "invalid_parameter",
                      "state must be queued, running, succeeded, failed or cancelled.");
    if (text && strlen(text) > FANO_MAX_NAME_BYTES)
        return refuse(call, "invalid_parameter", "q has %zu bytes, and no name has more than %d.",
                      strlen(text), FANO_MAX_NAME_BYTES);
    if (!request_flag(call, "shared", &filter->shared) ||
        !read_positive(call, "limit", "a whole number from 1 up", &filter->limit) ||
        !read_positive(call, "cursor", "the `next` of an earlier page", &filter->before))
        return false;
    if (filter->limit > LONGEST_PAGE)
        filter->limit = LONGEST_PAGE;
    if (!call->caller.admin && !filter->shared) {
        bool someone_else = filter->owner && strcmp(filter->owner, call->caller.name) != 0;
        filter->owner = someone_else ? "" : call->caller.name; /* no job has an empty owner */
    }
    return true;
}

/* `found` holds one job more than the page if there is a next page. */
static json_t *page_document(service *shared, const job_record *found, size_t count, size_t limit)
{
    json_t *list = json_array();
    for (size_t i = 0; list && i < count && i < limit; i++)
        if (json_array_append_new(list, job_document(shared, &found[i])) != 0) {
            json_decref(list);
            list = NULL;
        }
    json_t *next =
        count > limit ? json_sprintf("%lld", (long long)found[limit - 1].serial) : json_null();
    return json_pack("{so so}", "jobs", list, "next", next);
}

void get_jobs(request *call)
{
    job_filter filter;
    if (!read_filter(call, &filter))
        return;
    size_t limit = (size_t)filter.limit++;
    gate_pass pass;
    bool costly = limit > CHEAP_PAGE || filter.text;
    if (costly && !request_enter(call, &call->shared->parsers, &pass, "a long list"))
        return;
    size_t count = 0;
    job_record *found = calloc(limit + 1, sizeof *found);
    if (stored(call,
               found ? store_list(call->shared->jobs, &filter, found, &count) : STORE_NO_MEMORY))
        reply_json(call, MHD_HTTP_OK, page_document(call->shared, found, count, limit));
    for (size_t i = 0; i < count; i++)
        job_clear(&found[i]);
    free(found);
    if (costly)
        gate_leave(&call->shared->parsers, &pass);
}

bool job_watch(request *call, watcher *waiting, bool wants_progress)
{
    const config *settings = call->shared->settings;
    *waiting = (watcher){.wants_progress = wants_progress};
    memcpy(waiting->id, call->job.id, JOB_ID_SIZE);
    memcpy(waiting->user, call->caller.name, USER_SIZE);
    watch_refusal refusal = board_watch(call->shared->news, waiting, settings);
    if (refusal == WATCH_USER_LIMIT)
        return refuse(call, "too_many_waiting",
                      "You have %lld event streams and waiting requests open, the most that this "
                      "server allows.",
                      (long long)settings->max_waiting_per_user);
    if (refusal == WATCH_TOTAL_LIMIT)
        return refuse(
            call, "busy",
            "The server has too many event streams and waiting requests to give you another.");
    return true;
}

/* Bring the request's job up to date until it has ended or the time is up. Each second, look
 * whether the client is still there: one that has gone must not keep its place. */
static bool await_end(request *call, double seconds)
{
    watcher waiting;
    if (!job_watch(call, &waiting, false))
        return false;
    double deadline = clock_now() + seconds;
    bool known = guard_load_job(call);
    while (known && !job_has_ended(&call->job) && clock_now() < deadline) {
        wait_end end = board_wait(call->shared->news, &waiting, fmin(deadline, clock_now() + 1));
        known = guard_recheck(call) && guard_load_job(call);
        if (end == WAIT_CLOSED || request_abandoned(call))
            break;
    }
    board_unwatch(call->shared->news, &waiting);
    return known;
}

void get_job(request *call)
{
    const char *text = request_parameter(call, "wait");
    char *rest = NULL;
    double seconds = text ? strtod(text, &rest) : 0;
    if (text && (*rest || !(seconds >= 0))) {
        refuse(call, "invalid_parameter", "wait must be a number of seconds from 0 to %d.",
               LONGEST_WAIT);
        return;
    }
    if (seconds == 0 || job_has_ended(&call->job) || await_end(call, fmin(seconds, LONGEST_WAIT)))
        reply_json(call, MHD_HTTP_OK, job_document(call->shared, &call->job));
}

void post_cancel(request *call)
{
    store_status status = queue_cancel(call->shared->work, &call->job);
    if ((status == STORE_MISSING || stored(call, status)) && guard_load_job(call))
        reply_json(call, MHD_HTTP_OK, job_document(call->shared, &call->job));
}

void delete_job(request *call)
{
    if (stored(call, queue_delete(call->shared->work, &call->job)))
        reply_empty(call, MHD_HTTP_NO_CONTENT);
}
