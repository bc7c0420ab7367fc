/* Starting the daemon's parts in order, waiting for a signal, and stopping them. */
#include "http/serve.h"

#include <errno.h>
#include <math.h>
#include <signal.h>
#include <string.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/error.h"
#include "common/system.h"
#include "fano/fano.h"
#include "http/describe.h"
#include "http/server.h"
#include "queue/local.h"
#include "queue/slurm/executor.h"
#include "service/log.h"
#include "store/data.h"
#include "store/folders.h"
#include "store/retention.h"

/* Of the time in which no daemon ran, jobs age by at most this, or a tenth of the retention. */
static const double LONGEST_STOP = 86400;

static fano_status open_queue(config *settings, store *jobs, board *news, queue **work,
                              fano_error *error)
{
    static const executor_class *const executors[] = {&local_executor, &slurm_executor};
    for (size_t i = 0; i < sizeof executors / sizeof *executors; i++)
        if (strcmp(executors[i]->name, settings->executor) == 0)
            return queue_open(executors[i], settings, jobs, news, work, error);
    return FANO_FAIL(error, FANO_INVALID, "", "there is no executor \"%s\"", settings->executor);
}

/* Block the signals that we wait for, in this thread and so in all later ones. */
static void take_signals(sigset_t *awaited)
{
    signal(SIGPIPE, SIG_IGN);
    signal(SIGXFSZ, SIG_IGN);
    signal(SIGCHLD, SIG_DFL);
    sigemptyset(awaited);
    sigaddset(awaited, SIGTERM);
    sigaddset(awaited, SIGINT);
    sigaddset(awaited, SIGCHLD);
    struct sigaction hang_up;
    if (sigaction(SIGHUP, NULL, &hang_up) == 0 && hang_up.sa_handler != SIG_IGN) /* as by nohup */
        sigaddset(awaited, SIGHUP);
    pthread_sigmask(SIG_BLOCK, awaited, NULL);
}

/* Each connection may also hold one file open. */
static void allow_descriptors(const config *settings)
{
    rlim_t wanted = 2 * (rlim_t)settings->max_connections + 256;
    struct rlimit limit;
    if (getrlimit(RLIMIT_NOFILE, &limit) != 0 || limit.rlim_cur >= wanted)
        return;
    limit.rlim_cur = wanted < limit.rlim_max ? wanted : limit.rlim_max;
    if (setrlimit(RLIMIT_NOFILE, &limit) != 0 || limit.rlim_cur < wanted)
        LOG_WARNING("settings", LOG_TEXT("detail", "the limit on open files is too low for "
                                                   "max_connections"));
}

/* To start empty would hide that all jobs are gone, and with no tokens nothing else would tell. */
static fano_status check_database(const config *settings, fano_error *error)
{
    struct stat file;
    if ((stat(settings->database, &file) == 0 && file.st_size > 0) ||
        !data_has_job_folders(settings))
        return FANO_OK;
    return FANO_FAIL(error, FANO_IO, "",
                     "there is no database at %s, but jobs/ holds jobs; give the right --database, "
                     "restore a backup, or move jobs/ away to start empty",
                     settings->database);
}

/* A data folder that was ever served holds its lock. This comes before ours is made: one left in a
 * bare mount point would hide every later outage, and jobs run there would vanish at the mount. */
static fano_status check_data(const config *settings, fano_error *error)
{
    struct stat file;
    if (stat(settings->database, &file) != 0 || file.st_size == 0 || !data_is_empty(settings) ||
        data_database_is_in_use(settings)) /* of which data_acquire tells */
        return FANO_OK;
    return FANO_FAIL(error, FANO_IO, "",
                     "there is a database at %s, but the data folder %s is missing or empty; mount "
                     "it, give the right --data, or make jobs/ in it to go on without its files",
                     settings->database, settings->data);
}

static fano_status open_store(const config *settings, store **jobs, fano_error *error)
{
    fano_status status = FANO_OK;
    int64_t counts[JOB_STATE_COUNT];
    FANO_TRY(check_database(settings, error));
    folder_clear_staging(settings);
    if (data_is_low_on_space(settings))
        data_spend_reserve(settings); /* opening the database takes a little space */
    FANO_TRY(store_open(settings->database, jobs, error));
    double allowance =
        settings->retention ? fmin(LONGEST_STOP, settings->retention / 10) : LONGEST_STOP;
    if (store_start_clock(*jobs, allowance) != STORE_OK || store_count(*jobs, counts) != STORE_OK)
        FANO_TRY(FANO_FAIL(error, FANO_IO, "", "cannot read the database"));
    if (counts[JOB_SUCCEEDED] > 0 && !data_has_job_folders(settings))
        LOG_ERROR(
            "storage", LOG_TEXT("data", settings->data),
            LOG_TEXT(
                "detail",
                "the database has finished jobs, but the data folder has none of their files"));
    FANO_TRY(describe_old_jobs(settings, *jobs, error));
done:
    return status;
}

/* With no tokens everyone is an admin, so losing their file must not lay the users' jobs open. */
static fano_status check_tokens(const config *settings, store *jobs, tokens *known,
                                fano_error *error)
{
    user nobody;
    if (tokens_check(known, NULL, &nobody) != TOKENS_UNUSED)
        return FANO_OK;
    store_status found = store_find_other_owner(jobs, LOCAL_USER);
    if (found == STORE_OK)
        return FANO_FAIL(error, FANO_INVALID, "",
                         "the database has users' jobs, but %s/" TOKENS_FILE " is missing; put it "
                         "back, or make new tokens with `fanod token add NAME`",
                         settings->data);
    return found == STORE_MISSING ? FANO_OK
                                  : FANO_FAIL(error, FANO_IO, "", "cannot read the database");
}

/* The first signal to stop begins a drain, and a second cuts it short. */
static void await_stop(const config *settings, server *web, queue *work, const sigset_t *awaited)
{
    bool draining = false;
    while (!queue_is_drained(work)) {
        struct timespec pause = {.tv_nsec = draining ? 2000000 : 500000000};
        int number = sigtimedwait(awaited, NULL, &pause);
        if (number == SIGCHLD) {
            queue_wake(work);
        } else if (number > 0) {
            LOG_INFO("stopping", LOG_TEXT("signal", fano_signal_name(number)));
            queue_drain(work, draining ? 0 : settings->drain_time);
            draining = true;
        }
        server_tick(web);
    }
}

fano_status serve(config *settings, fano_error *error)
{
    fano_status status = FANO_OK;
    data_lock lock = {-1, -1};
    board news = BOARD_INITIALIZER;
    store *jobs = NULL;
    tokens *known = NULL;
    queue *work = NULL;
    server *web = NULL;
    sigset_t awaited;
    if (access(settings->worker_program, X_OK) != 0)
        return FANO_FAIL(error, FANO_IO, "", "cannot run the worker %s: %s",
                         settings->worker_program, strerror(errno));
    take_signals(&awaited);
    allow_descriptors(settings);

    FANO_TRY(check_data(settings, error));
    FANO_TRY(data_acquire(settings, &lock, error));
    FANO_TRY(open_store(settings, &jobs, error));
    FANO_TRY(tokens_open(settings->data, &known, error));
    FANO_TRY(check_tokens(settings, jobs, known, error));
    FANO_TRY(open_queue(settings, jobs, &news, &work, error));
    FANO_TRY(server_start(settings, jobs, &news, work, known, &web, error));
    LOG_INFO("started", LOG_TEXT("version", FANO_VERSION), LOG_TEXT("url", server_url(web)),
             LOG_TEXT("executor", settings->executor), LOG_NUMBER("workers", settings->workers),
             LOG_NUMBER("pid", getpid()), LOG_TEXT("data", settings->data));
    FANO_TRY(queue_start(work, error));
    printf("listening on %s\n", server_url(web));
    fflush(stdout);
    await_stop(settings, web, work, &awaited);
done:
    server_stop(web);
    queue_close(work);
    tokens_close(known);
    store_close(jobs);
    data_release(&lock);
    if (status == FANO_OK)
        LOG_INFO("stopped", LOG_NUMBER("pid", getpid()));
    return status;
}
