/* A job's server-sent events.
 *
 * A stream keeps no history. The store lists the job's points in the order in which they finished,
 * and an event's id says how many of them have been sent: 2n for the nth point, 2n + 1 for a `job`
 * event after it, and 2n + 2 for the `job` event that says the job has ended, after which there can
 * be no further point. So Last-Event-ID resumes exactly, across restarts of the daemon too. */
#include "http/events.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "common/json.h"
#include "http/guard.h"
#include "http/jobs.h"
#include "service/clock.h"

enum { POINT_BATCH = 128, POINT_EVENT_SIZE = 96, BLOCK_SIZE = 4096 };

/* A job's streams pass its news on one after another. All at once, they would keep other requests
 * waiting for the cores and the store. */
enum { STAGGER_MICROSECONDS = 1000, STAGGER_PLACES = 200 };

static const double QUEUED_INTERVAL = 3;

typedef struct stream {
    service *shared;
    const request *call; /* valid whenever the stream is read */
    watcher waiting;
    int64_t points_sent;
    char *job_sent; /* the data of the last `job` event */
    bool stale;     /* the job may have changed since it was read */
    bool ended;
    double last_sent;
    double reread_at; /* of a queued job, whose place changes with no news of its own */
    char *text;       /* made but not yet handed on */
    size_t size, offset;
} stream;

static int64_t closing_id(const job_record *job)
{
    return 2 * job->points_finished + 2;
}

static bool make_point_events(stream *flow, const job_record *job)
{
    size_t points[POINT_BATCH];
    size_t count = 0;
    if (store_points(flow->shared->jobs, job->serial, flow->points_sent, points, POINT_BATCH,
                     &count) != STORE_OK ||
        count == 0 || !(flow->text = malloc(count * POINT_EVENT_SIZE)))
        return false;
    for (size_t i = 0; i < count; i++)
        flow->size += (size_t)snprintf(flow->text + flow->size, POINT_EVENT_SIZE,
                                       "id: %lld\nevent: point\ndata: {\"index\":%zu}\n\n",
                                       2 * (long long)++flow->points_sent, points[i]);
    return true;
}

__attribute__((format(printf, 2, 3))) static bool make_text(stream *flow, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    int length = vasprintf(&flow->text, format, arguments);
    va_end(arguments);
    if (length < 0)
        flow->text = NULL;
    flow->size = length < 0 ? 0 : (size_t)length;
    return length >= 0;
}

/* Makes nothing if the job looks as it did. */
static bool make_job_event(stream *flow, const job_record *job)
{
    json_t *document = job_document(flow->shared, job);
    char *data = fano_json_dump(document, JSON_COMPACT);
    json_decref(document);
    if (!data)
        return false;
    bool same = flow->job_sent && strcmp(flow->job_sent, data) == 0;
    free(flow->job_sent);
    flow->job_sent = data;
    flow->stale = false;
    flow->ended = job_has_ended(job);
    flow->reread_at = job->state == JOB_QUEUED ? clock_now() + QUEUED_INTERVAL : INFINITY;
    int64_t id = flow->ended ? closing_id(job) : 2 * flow->points_sent + 1;
    return same || make_text(flow, "id: %lld\nevent: job\ndata: %s\n\n", (long long)id, data);
}

/* Each of these is false when the stream cannot go on. A client that reconnects learns why. */

static bool catch_up(stream *flow)
{
    job_record job = {0};
    bool going = store_get(flow->shared->jobs, flow->waiting.id, &job) == STORE_OK &&
                 guard_may_read(&flow->call->caller, &job);
    if (going && flow->points_sent < job.points_finished)
        going = make_point_events(flow, &job);
    else if (going)
        going = make_job_event(flow, &job);
    job_clear(&job);
    return going;
}

static bool await_news(stream *flow)
{
    double heartbeat_at = flow->last_sent + flow->shared->settings->heartbeat;
    wait_end end =
        board_wait(flow->shared->news, &flow->waiting, fmin(heartbeat_at, clock_now() + 1));
    if (end == WAIT_NEWS)
        usleep((useconds_t)(flow->waiting.rank % STAGGER_PLACES) * STAGGER_MICROSECONDS);
    user caller;
    token_verdict verdict = tokens_check(flow->shared->known, flow->call->token, &caller);
    if (end == WAIT_CLOSED || (verdict != TOKEN_ACCEPTED && verdict != TOKENS_UNUSED) ||
        request_abandoned(flow->call))
        return false;
    flow->stale = end == WAIT_NEWS || clock_now() >= flow->reread_at;
    return clock_now() < heartbeat_at || make_text(flow, ": heartbeat\n\n");
}

static ssize_t read_stream(void *context, uint64_t position, char *buffer, size_t room)
{
    (void)position;
    stream *flow = context;
    while (flow->offset == flow->size) {
        free(flow->text);
        flow->text = NULL;
        flow->size = flow->offset = 0;
        if (flow->ended || !(flow->stale ? catch_up(flow) : await_news(flow)))
            return MHD_CONTENT_READER_END_OF_STREAM;
    }
    size_t size = flow->size - flow->offset < room ? flow->size - flow->offset : room;
    memcpy(buffer, flow->text + flow->offset, size);
    flow->offset += size;
    flow->last_sent = clock_now();
    return (ssize_t)size;
}

static void free_stream(void *context)
{
    stream *flow = context;
    board_unwatch(flow->shared->news, &flow->waiting);
    free(flow->job_sent);
    free(flow->text);
    free(flow);
}

void get_events(request *call)
{
    const char *header = request_header(call, "Last-Event-ID");
    int64_t last = header ? strtoll(header, NULL, 10) : 0;
    if (job_has_ended(&call->job) && last == closing_id(&call->job)) {
        reply_empty(call, MHD_HTTP_NO_CONTENT); /* which tells a browser not to try again */
        return;
    }
    if (strcmp(call->method, "HEAD") == 0) {
        reply_without_body(call, MHD_HTTP_OK, "text/event-stream", MHD_SIZE_UNKNOWN);
        return;
    }
    stream *flow = malloc(sizeof *flow);
    if (!flow) {
        stored(call, STORE_NO_MEMORY);
        return;
    }
    /* After an id that we cannot have sent, start again from the first point. */
    bool resumes = last > 0 && last < closing_id(&call->job);
    *flow = (stream){
        .shared = call->shared, .call = call, .points_sent = resumes ? last / 2 : 0, .stale = true};
    if (!job_watch(call, &flow->waiting, true)) {
        free(flow);
        return;
    }
    struct MHD_Response *response = MHD_create_response_from_callback(
        MHD_SIZE_UNKNOWN, BLOCK_SIZE, read_stream, flow, free_stream);
    if (!response)
        free_stream(flow);
    reply(call, MHD_HTTP_OK, "text/event-stream", response);
    reply_header(call, "X-Accel-Buffering", "no");
}
