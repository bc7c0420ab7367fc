/* The local executor: each run is one `fano run` process, a child of the daemon.
 *
 * The kernel kills a worker when the daemon dies, and a worker holds a lock on its folder. None is
 * started, and no adopted run ends, while that lock is held, so a job never runs twice at once. */
#include "queue/local.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

#include "base/error.h"
#include "common/job_folder.h"
#include "service/clock.h"
#include "service/log.h"
#include "service/machine.h"
#include "service/process.h"

/* Requests are answered ahead of the workers' arithmetic. */
enum { WORKER_NICENESS = 10 };

typedef enum breach { NO_BREACH, TOO_SLOW, TOO_LARGE } breach;

/* A run's state while its process exists. */
typedef struct worker {
    pid_t process;
    double started;
    breach killed_for;
} worker;

static fano_status local_create(config *settings, void **self, fano_error *error)
{
    if (settings->cores == CONFIG_AUTO)
        settings->cores = machine_cores();
    int64_t threads = settings->job_threads;
    if (threads > settings->cores)
        return FANO_FAIL(error, FANO_INVALID, "", "job_threads is %lld, but there are %lld cores",
                         (long long)threads, (long long)settings->cores);
    int64_t most = threads == CONFIG_AUTO ? settings->cores : settings->cores / threads;
    if (settings->workers > most)
        LOG_WARNING("settings", LOG_NUMBER("workers", most),
                    LOG_TEXT("detail", "fewer workers than asked for: the cores allow no more"));
    if (settings->workers == CONFIG_AUTO && threads == CONFIG_AUTO)
        settings->workers = settings->cores < 8 ? 2 : settings->cores / 4;
    if (settings->workers == CONFIG_AUTO || settings->workers > most)
        settings->workers = most;
    if (threads == CONFIG_AUTO)
        settings->job_threads = settings->cores / settings->workers;
    if (settings->job_memory == CONFIG_AUTO)
        settings->job_memory = machine_memory() / 10 * 9 / settings->workers;
    *self = settings;
    return FANO_OK;
}

static void local_destroy(void *self)
{
    (void)self;
}

static pid_t start_process(const config *settings, const run *attempt)
{
    char threads[24];
    snprintf(threads, sizeof threads, "%lld", (long long)settings->job_threads);
    const char *arguments[] = {
        settings->worker_program, "run", attempt->folder, "--threads", threads, "--links",
        attempt->links,           NULL};
    int log = open(attempt->log, O_WRONLY | O_APPEND | O_CREAT | O_CLOEXEC, 0666);
    pid_t process = process_start(&(process_plan){.arguments = arguments,
                                                  .input = -1,
                                                  .output = log,
                                                  .errors = log,
                                                  .niceness = WORKER_NICENESS});
    if (log >= 0)
        close(log);
    return process;
}

/* With no process or memory to be had, or the folder still locked, the next poll tries again. */
static void local_start(void *self, run *attempt)
{
    worker *child = fano_job_busy(attempt->folder) ? NULL : calloc(1, sizeof *child);
    if (child)
        *child = (worker){.process = start_process(self, attempt), .started = clock_now()};
    if (child && child->process < 0)
        outage_report(attempt->faults, OUTAGE_WORKER, "there is no process to be had for a worker");
    attempt->unstarted = !child || child->process < 0;
    if (attempt->unstarted) {
        free(child);
        attempt->progress = (progress){.phase = "waiting to start"};
        return;
    }
    attempt->state = child;
    attempt->progress = (progress){0};
    LOG_INFO("worker", LOG_TEXT("job", attempt->job.id), LOG_NUMBER("pid", child->process));
}

/* An adopted run has no process of ours; this handle, never stored, tells it from a waiting one. */
#define ADOPTED "adopted"

static void local_adopt(void *self, run *attempt)
{
    (void)self;
    snprintf(attempt->handle, sizeof attempt->handle, ADOPTED);
    if (fano_job_busy(attempt->folder))
        LOG_WARNING("worker", LOG_TEXT("job", attempt->job.id),
                    LOG_TEXT("detail", "an earlier worker still holds the folder; waiting for it"));
}

static void report_end(const config *settings, run *attempt, breach killed_for, int status)
{
    int code = WIFEXITED(status) ? WEXITSTATUS(status) : -1;
    char cause[96];
    process_describe(status, cause, sizeof cause);
    attempt->unstarted = process_never_ran(status);
    if (killed_for == TOO_SLOW)
        run_end(attempt, RUN_FAILED, "time_limit",
                "The job was stopped at this server's limit of %g s. Ask for fewer points, a "
                "smaller region or a looser tolerance.",
                settings->job_time);
    else if (killed_for == TOO_LARGE)
        run_end(attempt, RUN_FAILED, "memory_limit",
                "The job was stopped at this server's limit of %lld MiB of memory. Ask for a "
                "smaller region, a looser tolerance or a coarser mesh.",
                (long long)(settings->job_memory >> 20));
    else if (attempt->stopping)
        run_end(attempt, RUN_INTERRUPTED, "internal", "The worker was stopped.");
    else if (code == FANO_EXIT_DISK_FULL)
        run_postpone(attempt, OUTAGE_DISK, "The server's disk filled while the job ran.");
    else if (attempt->unstarted)
        run_postpone(attempt, OUTAGE_WORKER, "The worker could not be started.");
    else if (code != FANO_EXIT_BUSY) /* else it is started again when the folder is free */
        run_end(attempt, RUN_ENDED, "worker_crashed", "The worker %s.", cause);
}

static void watch(const config *settings, run *attempt)
{
    worker *child = attempt->state;
    int status = 0;
    if (process_wait(child->process, 0, &status)) {
        report_end(settings, attempt, child->killed_for, status);
        free(child);
        attempt->state = NULL;
        return;
    }
    if (child->killed_for != NO_BREACH || attempt->stopping)
        return;
    if (clock_now() - child->started > settings->job_time)
        child->killed_for = TOO_SLOW;
    else if (process_memory(child->process) > settings->job_memory)
        child->killed_for = TOO_LARGE;
    if (child->killed_for != NO_BREACH)
        process_kill(child->process);
}

static void local_poll(void *self, run *const *attempts, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        run *attempt = attempts[i];
        bool adopted = strcmp(attempt->handle, ADOPTED) == 0;
        if (attempt->state)
            watch(self, attempt);
        else if (!adopted && !attempt->stopping)
            local_start(self, attempt);
        else if (!fano_job_busy(attempt->folder))
            run_end(attempt, RUN_INTERRUPTED, "internal", "The server stopped while the job ran.");
    }
}

/* A worker's files are safe against any signal, so a gentle one would gain nothing. */
static void local_stop(void *self, run *attempt)
{
    (void)self;
    const worker *child = attempt->state;
    if (child)
        process_kill(child->process);
}

static void local_release(void *self, run *attempt)
{
    local_stop(self, attempt);
    free(attempt->state);
    attempt->state = NULL;
}

const executor_class local_executor = {
    .name = "local",
    .outlives_daemon = false,
    .create = local_create,
    .destroy = local_destroy,
    .start = local_start,
    .adopt = local_adopt,
    .poll = local_poll,
    .stop = local_stop,
    .release = local_release,
};
