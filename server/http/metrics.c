/* Counting replies, and the page /metrics. */
#include "http/metrics.h"

#include <dirent.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "fano/fano.h"
#include "http/request.h"
#include "service/process.h"
#include "store/data.h"

static const double bounds[DURATION_BUCKETS - 1] = {0.001, 0.003, 0.01, 0.03, 0.1, 0.3, 1, 10};

typedef struct page {
    char text[16384];
    size_t size;
} page;

void metrics_count(metrics *counters, unsigned status, double seconds)
{
    counters->replies[status % STATUS_LIMIT]++;
    if (seconds < 0)
        return;
    size_t bucket = 0;
    while (bucket < DURATION_BUCKETS - 1 && seconds > bounds[bucket])
        bucket++;
    counters->durations[bucket]++;
    counters->microseconds += (int64_t)(1e6 * seconds);
}

__attribute__((format(printf, 2, 3))) static void add(page *out, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    int length = vsnprintf(out->text + out->size, sizeof out->text - out->size, format, arguments);
    va_end(arguments);
    if (length > 0 && out->size + (size_t)length < sizeof out->text)
        out->size += (size_t)length;
}

static void add_family(page *out, const char *name, const char *type, const char *help)
{
    add(out, "# HELP %s %s\n# TYPE %s %s\n", name, help, name, type);
}

static void add_gauge(page *out, const char *name, const char *help, int64_t value)
{
    add_family(out, name, "gauge", help);
    add(out, "%s %lld\n", name, (long long)value);
}

static void add_requests(page *out, const metrics *counters)
{
    add_family(out, "fano_http_requests_total", "counter", "Replies, by status.");
    for (int status = 0; status < STATUS_LIMIT; status++)
        if (counters->replies[status])
            add(out, "fano_http_requests_total{code=\"%d\"} %lld\n", status,
                (long long)counters->replies[status]);
    const char *name = "fano_http_request_duration_seconds";
    add_family(out, name, "histogram", "Time to answer, without event streams and ?wait.");
    long long total = 0;
    for (size_t i = 0; i < DURATION_BUCKETS; i++) {
        total += counters->durations[i];
        if (i < DURATION_BUCKETS - 1)
            add(out, "%s_bucket{le=\"%g\"} %lld\n", name, bounds[i], total);
    }
    add(out, "%s_bucket{le=\"+Inf\"} %lld\n", name, total);
    add(out, "%s_sum %.6f\n%s_count %lld\n", name, 1e-6 * (double)counters->microseconds, name,
        total);
}

static int64_t count_descriptors(void)
{
    DIR *folder = opendir("/proc/self/fd");
    if (!folder)
        return 0;
    int64_t count = -3; /* the listing's own, and its two dots */
    while (readdir(folder))
        count++;
    closedir(folder);
    return count;
}

void get_metrics(request *call)
{
    service *shared = call->shared;
    int64_t counts[JOB_STATE_COUNT];
    if (!stored(call, store_count(shared->jobs, counts)))
        return;
    page out = {.size = 0};
    add_family(&out, "fano_build_info", "gauge", "The version.");
    add(&out, "fano_build_info{version=\"" FANO_VERSION "\"} 1\n");
    add_family(&out, "fano_jobs", "gauge", "Stored jobs, by state.");
    for (job_state state = JOB_QUEUED; state < JOB_STATE_COUNT; state++)
        add(&out, "fano_jobs{state=\"%s\"} %lld\n", job_state_name(state),
            (long long)counts[state]);
    add_gauge(&out, "fano_workers", "Jobs that may run at once.", shared->settings->workers);
    add_family(&out, "fano_outage", "gauge", "1 while that fault of the machine holds the queue.");
    for (outage_cause cause = 0; cause < OUTAGE_CAUSES; cause++)
        add(&out, "fano_outage{cause=\"%s\"} %d\n", outage_name(cause),
            outage_since(queue_outages(shared->work), cause) != 0);
    add_gauge(&out, "fano_queue_paused", "1 while an admin has paused it.",
              store_is_paused(shared->jobs));
    add_gauge(&out, "fano_disk_free_bytes", "Space for jobs.", data_free_space(shared->settings));
    add_gauge(&out, "fano_http_connections", "Open connections.", shared->counters.connections);
    add_gauge(&out, "fano_http_waiting", "Event streams and waiting status requests.",
              board_watcher_count(shared->news));
    add_requests(&out, &shared->counters);
    add_gauge(&out, "process_resident_memory_bytes", "The daemon's memory.",
              process_memory(getpid()));
    add_gauge(&out, "process_open_fds", "The daemon's descriptors.", count_descriptors());
    add_gauge(&out, "process_start_time_seconds", "When the daemon started.",
              shared->counters.started / 1000000);
    reply_bytes(call, MHD_HTTP_OK, "text/plain; version=0.0.4; charset=utf-8",
                strndup(out.text, out.size), out.size);
}
