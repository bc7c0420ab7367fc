/* Making a job: from a spec, or from an earlier job and its finished points. */
#include "http/submit.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "common/job_folder.h"
#include "common/json.h"
#include "http/describe.h"
#include "http/guard.h"
#include "http/jobs.h"
#include "http/links.h"
#include "http/specs.h"
#include "queue/slot.h"
#include "service/log.h"
#include "store/data.h"
#include "store/folders.h"
#include "store/retention.h"

enum { KEY_LIMIT = 255, LARGE_SPEC_BYTES = 256 << 10 };

static bool check_key(request *call, const char *key)
{
    size_t length = 0;
    while (key[length] >= ' ' && key[length] <= '~')
        length++;
    if (length > 0 && length <= KEY_LIMIT && !key[length])
        return true;
    return refuse(call, "invalid_parameter",
                  "An Idempotency-Key is 1 to %d printable ASCII characters.", KEY_LIMIT);
}

/* Of the resolved spec, so that a retry may be laid out differently. */
static bool take_fingerprint(const fano_spec *spec, char fingerprint[ETAG_SIZE])
{
    json_t *resolved = fano_spec_resolved(spec);
    char *text = fano_json_dump(resolved, JSON_COMPACT | JSON_SORT_KEYS);
    json_decref(resolved);
    if (!text)
        return false;
    etag_make(text, strlen(text), fingerprint);
    free(text);
    return true;
}

static void answer(request *call, store_status status, const job_record *job)
{
    service *shared = call->shared;
    char location[JOB_PATH_SIZE];
    if (status != STORE_REPEATED && !stored(call, status))
        return;
    if (status == STORE_OK) {
        log_job(job, "queued", NULL);
        queue_wake(shared->work);
    }
    reply_json(call, MHD_HTTP_CREATED, job_document(shared, job));
    reply_header(call, "Location", links_job_path(shared->settings, job->id, location));
    if (status == STORE_REPEATED)
        reply_header(call, "Idempotent-Replayed", "true");
}

/* Whether a new job is to be made. If not, the request is answered: a repeated one must find its
 * job even when no new one would be taken. */
static bool is_wanted(request *call, const submission *sent)
{
    job_record earlier = {0};
    store_status status = store_find_repeat(call->shared->jobs, sent, &earlier);
    if (status != STORE_OK)
        answer(call, status, &earlier);
    job_clear(&earlier);
    if (status != STORE_OK)
        return false;
    if (queue_is_draining(call->shared->work))
        return refuse(call, "shutting_down", "The server is stopping, and takes no new jobs.");
    return !data_is_low_on_space(call->shared->settings) || stored(call, STORE_DISK_FULL);
}

/* A spec is written twice: to the database's log, and from there to its file. If the second copy
 * did not fit, the log could never be emptied, and not even deletions would give space back. */
static bool spec_fits(request *call, int64_t size)
{
    const config *settings = call->shared->settings;
    return size < LARGE_SPEC_BYTES || 2 * size + LARGE_SPEC_BYTES <= data_free_space(settings) ||
           stored(call, STORE_DISK_FULL);
}

/* Answers the request, and says whether the job was made. */
static bool enqueue(request *call, const submission *sent)
{
    const config *settings = call->shared->settings;
    job_record job = {0};
    if (!guard_recheck(call)) /* the request may have waited long for its turn */
        return false;
    if (!spec_fits(call, (int64_t)sent->spec_size))
        return false;
    store_status status = store_submit(call->shared->jobs, sent, settings->max_queued_per_user,
                                       settings->max_disk_per_user, &job);
    if (status == STORE_OK && sent->spec_size >= LARGE_SPEC_BYTES)
        store_empty_log(call->shared->jobs);
    if (status == STORE_FAILED) /* with no job to start, the scheduler would never find out */
        outage_report(queue_outages(call->shared->work), OUTAGE_DATABASE,
                      "cannot record a new job in %s", settings->database);
    answer(call, status, &job);
    job_clear(&job);
    return status == STORE_OK;
}

static bool tables_fit(request *call)
{
    int output = specs_validate_with_fits(call);
    if (output >= 0)
        close(output);
    return output >= 0;
}

void post_job(request *call)
{
    const char *key = request_header(call, "Idempotency-Key");
    fano_spec *spec = !key || check_key(call, key) ? specs_read(call) : NULL;
    if (!spec)
        return;
    const fano_spec_info *info = fano_spec_describe(spec);
    char id[JOB_ID_SIZE];
    char summary[SUMMARY_SIZE];
    char fingerprint[ETAG_SIZE];
    job_make_id(id);
    submission sent = {.id = id,
                       .owner = call->caller.name,
                       .name = info->name,
                       .task = describe_task(info),
                       .summary = describe_spec(info, summary),
                       .spec = call->body,
                       .spec_size = call->size,
                       .key = key,
                       .fingerprint = key ? fingerprint : NULL,
                       .points = (int64_t)info->point_count,
                       .unknowns = (int64_t)info->unknowns,
                       .memory_bytes = (int64_t)info->memory_bytes,
                       .seconds = info->seconds};
    if (key && !take_fingerprint(spec, fingerprint))
        stored(call, STORE_NO_MEMORY);
    else if (is_wanted(call, &sent) && (!info->has_tables || tables_fit(call)))
        enqueue(call, &sent);
    fano_spec_free(spec);
}

/* Before anything is copied. The store checks the quota again, with the true size. */
static bool copy_would_fit(request *call)
{
    const config *settings = call->shared->settings;
    const job_record *earlier = &call->job;
    int64_t quota = settings->max_disk_per_user;
    int64_t used = 0;
    if (!stored(call, store_usage(call->shared->jobs, earlier->owner, &used)))
        return false;
    if (quota && used + earlier->spec_bytes + earlier->folder_bytes > quota)
        return stored(call, STORE_OVER_QUOTA);
    int64_t room = data_free_space(settings) - settings->min_free_space;
    return earlier->folder_bytes <= room || stored(call, STORE_DISK_FULL);
}

static bool copy_points(request *call, const submission *sent)
{
    gate_pass pass;
    fano_error error;
    if (!request_enter(call, &call->shared->helpers, &pass, "a copy of a job's points"))
        return false;
    fano_status status = folder_inherit(call->shared->settings, call->job.id, sent, &error);
    int cause = errno;
    gate_leave(&call->shared->helpers, &pass);
    if (status == FANO_OK) /* a folder that is out of sight would pass for one with no points */
        return request_needs_data(call);
    LOG_ERROR("storage", LOG_TEXT("job", call->job.id), LOG_TEXT("detail", error.message));
    if (cause == ENOSPC || cause == EDQUOT)
        return stored(call, STORE_DISK_FULL);
    if (cause == EROFS) {
        outage_report(queue_outages(call->shared->work), OUTAGE_STORAGE, "%s", error.message);
        return refuse(call, "not_ready", "%s", outage_summary(OUTAGE_STORAGE));
    }
    refuse_unreadable(call, cause);
    return false;
}

/* The points are copied, so that either job can be deleted without harm to the other. */
static void enqueue_retry(request *call, submission sent)
{
    char folder[PATH_MAX];
    size_t *finished = NULL;
    if (!copy_would_fit(call) || !copy_points(call, &sent))
        return;
    data_job_folder(call->shared->settings->data, sent.id, folder);
    int cause = fano_job_finished(folder, &finished, &sent.finished_count);
    sent.finished = finished;
    sent.folder_bytes = folder_bytes(folder);
    if (cause)
        refuse_unreadable(call, cause);
    if (cause || !enqueue(call, &sent))
        fano_folder_remove(folder, NULL);
    free(finished);
}

void post_retry(request *call)
{
    const job_record *earlier = &call->job;
    const char *key = request_header(call, "Idempotency-Key");
    if (key && !check_key(call, key))
        return;
    if (earlier->state != JOB_FAILED && earlier->state != JOB_CANCELLED) {
        refuse(call, "not_retryable",
               "The job's state is %s. Only one that has failed or was cancelled can be retried.",
               job_state_name(earlier->state));
        return;
    }
    char id[JOB_ID_SIZE];
    char *spec = NULL;
    job_make_id(id);
    submission sent = {.id = id,
                       .owner = earlier->owner,
                       .name = earlier->name,
                       .task = earlier->task,
                       .summary = earlier->summary,
                       .key = key,
                       .fingerprint = key ? earlier->id : NULL,
                       .points = earlier->points,
                       .unknowns = earlier->unknowns,
                       .memory_bytes = earlier->memory_bytes,
                       .seconds = earlier->seconds,
                       .retry_of = earlier->id,
                       .priority = earlier->priority};
    if (is_wanted(call, &sent) &&
        stored(call, store_spec(call->shared->jobs, earlier->id, &spec, &sent.spec_size))) {
        sent.spec = spec;
        enqueue_retry(call, sent);
    }
    free(spec);
}
