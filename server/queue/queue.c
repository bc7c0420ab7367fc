/* The scheduler's thread: starting queued jobs, polling runs and stopping them. */
#include "queue/queue.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/error.h"
#include "common/file.h"
#include "queue/local.h"
#include "queue/probe.h"
#include "queue/slot.h"
#include "queue/upkeep.h"
#include "service/clock.h"
#include "service/log.h"
#include "store/data.h"
#include "store/retention.h"

static const double BUSY_TICK = 0.2;
static const double IDLE_TICK = 1;

/* How long a request or the daemon's exit waits for a stopped run. The store covers the rest. */
static const double STOP_PATIENCE = 2;

/* What other threads ask of the scheduler. */
typedef struct orders {
    bool woken;
    bool recheck;   /* a job may have been cancelled or deleted */
    double stop_at; /* when a drain stops the runs; infinite before one */
} orders;

struct queue {
    const config *settings;
    store *jobs;
    board *news;
    const executor_class *executor;
    void *self; /* the executor's */
    upkeep *chores;
    outages faults;
    pthread_t thread;
    bool threaded;

    /* The scheduler's own. Both arrays have room for `room` runs. */
    slot **slots;
    run **going;
    size_t count, room;

    pthread_mutex_t mutex; /* guards the rest */
    pthread_cond_t wake;
    orders orders;
    bool drained;
};

static bool make_room(queue *work)
{
    if (work->count < work->room)
        return true;
    size_t room = 2 * work->room + 8;
    slot **slots = realloc(work->slots, room * sizeof *slots);
    work->slots = slots ? slots : work->slots;
    run **going = realloc(work->going, room * sizeof *going);
    work->going = going ? going : work->going;
    if (slots && going)
        work->room = room;
    return slots && going;
}

static void add_slot(queue *work, slot *held)
{
    slot_open(held, work->settings, work->jobs, work->news, &work->faults);
    work->slots[work->count++] = held;
}

static void remove_slot(queue *work, size_t index)
{
    slot *held = work->slots[index];
    if (held->begun)
        work->executor->release(work->self, &held->run);
    slot_free(held);
    work->slots[index] = work->slots[--work->count];
}

static void stop_run(queue *work, slot *held)
{
    if (held->run.stopping || held->run.outcome != RUN_GOING)
        return;
    held->run.stopping = true;
    if (held->begun)
        work->executor->stop(work->self, &held->run);
    else
        run_end(&held->run, RUN_INTERRUPTED, "internal", "The job was stopped before it started.");
}

/* Stop the runs of jobs that were cancelled or deleted. False if the store could not say. */
static bool stop_unwanted(queue *work)
{
    bool sure = true;
    for (size_t i = 0; i < work->count; i++) {
        job_record job = {0};
        store_status status = store_get(work->jobs, work->slots[i]->run.job.id, &job);
        if (status == STORE_MISSING || (status == STORE_OK && job.state != JOB_RUNNING))
            stop_run(work, work->slots[i]);
        sure &= status == STORE_OK || status == STORE_MISSING;
        job_clear(&job);
    }
    return sure;
}

static void observe(queue *work, slot *held)
{
    slot_observe(held);
    if (held->excess == PAST_ROOM_ON_DISK && !held->run.stopping)
        LOG_WARNING("disk", LOG_TEXT("job", held->run.job.id),
                    LOG_TEXT("detail", "the disk has too little room for this job, which waits"));
    if (held->excess != WITHIN_LIMITS)
        stop_run(work, held);
}

static void poll_runs(queue *work, bool draining)
{
    size_t going = 0;
    for (size_t i = 0; i < work->count; i++)
        if (work->slots[i]->begun && work->slots[i]->run.outcome == RUN_GOING)
            work->going[going++] = &work->slots[i]->run;
    if (going)
        work->executor->poll(work->self, work->going, going);
    /* Whatever stops the daemon, such as the machine's shutdown, may signal its workers too. */
    for (size_t i = 0; draining && !work->executor->outlives_daemon && i < going; i++)
        if (work->going[i]->outcome == RUN_ENDED)
            work->going[i]->outcome = RUN_INTERRUPTED;
    for (size_t i = work->count; i-- > 0;) {
        if (work->slots[i]->run.outcome == RUN_GOING)
            observe(work, work->slots[i]);
        else if (slot_settle(work->slots[i]))
            remove_slot(work, i);
    }
}

/* An outage of the database lasts from a write that fails to one that does not. */
static void note_write(queue *work, store_status status)
{
    if (status == STORE_FAILED || status == STORE_DISK_FULL)
        outage_report(&work->faults, OUTAGE_DATABASE, "cannot write to %s",
                      work->settings->database);
    else if (status == STORE_OK)
        outage_end(&work->faults, OUTAGE_DATABASE);
}

static bool claim(queue *work)
{
    slot *held = make_room(work) ? calloc(1, sizeof *held) : NULL;
    if (!held)
        return false;
    job_record *job = &held->run.job;
    claim_limits limits = {.running = work->settings->max_running_per_user,
                           .quota = work->settings->max_disk_per_user,
                           .folder_bytes = data_room_to_start(work->settings)};
    store_status status = store_claim(work->jobs, work->executor->name, &limits, job);
    note_write(work, status);
    if (status != STORE_OK) {
        job_clear(job);
        free(held);
        return false;
    }
    held->run.unstarted = true;
    add_slot(work, held);
    log_job(job, "running", NULL);
    board_announce(work->news, job->id, false);
    return true;
}

/* Claim one job at most, so that a slow start never keeps a cancellation waiting for long. */
static bool start_runs(queue *work)
{
    if (!probe_routinely(work->settings, &work->faults))
        return false;
    bool held_up = outage_is_pausing(&work->faults, OUTAGE_DATABASE) ||
                   outage_is_pausing(&work->faults, OUTAGE_SLURM);
    bool claimed = !held_up && (int64_t)work->count < work->settings->workers && claim(work);
    if (outage_since(&work->faults, OUTAGE_DATABASE) &&
        !outage_is_pausing(&work->faults, OUTAGE_DATABASE))
        note_write(work, store_save_clock(work->jobs));
    for (size_t i = 0; i < work->count; i++) {
        slot *held = work->slots[i];
        if (held->begun || held->run.outcome != RUN_GOING || !slot_prepare(held))
            continue;
        held->begun = true;
        held->run.unstarted = false;
        work->executor->start(work->self, &held->run);
    }
    return claimed;
}

/* One step of a drain. True when the scheduler may end. */
static bool drain_step(queue *work, double stop_at)
{
    if (work->executor->outlives_daemon)
        return true;
    for (size_t i = 0; clock_now() >= stop_at && i < work->count; i++)
        stop_run(work, work->slots[i]);
    return work->count == 0 || clock_now() > stop_at + STOP_PATIENCE;
}

static orders take_orders(queue *work, double seconds)
{
    pthread_mutex_lock(&work->mutex);
    if (!work->orders.woken && seconds > 0)
        clock_wait(&work->wake, &work->mutex, clock_now() + seconds);
    orders taken = work->orders;
    work->orders.woken = work->orders.recheck = false;
    pthread_mutex_unlock(&work->mutex);
    return taken;
}

static void *schedule(void *context)
{
    queue *work = context;
    for (size_t i = 0; i < work->count; i++) {
        slot *held = work->slots[i];
        held->begun = held->run.outcome == RUN_GOING;
        if (held->begun)
            work->executor->adopt(work->self, &held->run);
    }
    bool unsure = true;
    for (double pause = 0;;) {
        orders taken = take_orders(work, pause);
        if (taken.recheck || unsure)
            unsure = !stop_unwanted(work);
        poll_runs(work, !isinf(taken.stop_at));
        if (isinf(taken.stop_at)) {
            pause = start_runs(work) ? 0 : BUSY_TICK;
            pause = work->count ? pause : IDLE_TICK;
        } else if (drain_step(work, taken.stop_at)) {
            break;
        } else {
            pause = 0.02;
        }
    }
    while (work->count)
        remove_slot(work, work->count - 1);
    pthread_mutex_lock(&work->mutex);
    work->drained = true;
    pthread_mutex_unlock(&work->mutex);
    return NULL;
}

static fano_status load_run(queue *work, const run_record *stored, fano_error *error)
{
    if (strcmp(stored->executor, work->executor->name) != 0 &&
        strcmp(stored->executor, local_executor.name) != 0)
        return FANO_FAIL(error, FANO_INVALID, "",
                         "job %s may still be running under the executor %s; start with that "
                         "executor, and let its jobs end or cancel them",
                         stored->id, stored->executor);
    slot *held = make_room(work) ? calloc(1, sizeof *held) : NULL;
    if (!held)
        return FANO_OUT_OF_MEMORY(error);
    store_status status = store_get(work->jobs, stored->id, &held->run.job);
    memcpy(held->run.job.id, stored->id, JOB_ID_SIZE);
    memcpy(held->run.handle, stored->handle, RUN_HANDLE_SIZE);
    add_slot(work, held);
    if (status != STORE_OK && status != STORE_MISSING)
        return FANO_FAIL(error, FANO_IO, "", "cannot read job %s from the database", stored->id);
    /* A local worker died with its daemon; the other executor knows nothing of it. */
    if (strcmp(stored->executor, work->executor->name) != 0)
        run_end(&held->run, RUN_INTERRUPTED, "internal", "The server stopped while the job ran.");
    return FANO_OK;
}

fano_status queue_open(const executor_class *executor, config *settings, store *jobs, board *news,
                       queue **opened, fano_error *error)
{
    fano_status status = FANO_OK;
    queue *work = malloc(sizeof *work);
    FANO_NEED(work);
    *work = (queue){.settings = settings,
                    .jobs = jobs,
                    .news = news,
                    .faults = OUTAGES_INITIALIZER,
                    .mutex = PTHREAD_MUTEX_INITIALIZER,
                    .orders.stop_at = INFINITY};
    clock_condition_init(&work->wake);
    FANO_TRY(executor->create(settings, &work->self, error));
    work->executor = executor;
    run_record stored = {0};
    store_status found = STORE_OK;
    while ((found = store_next_run(jobs, &stored)) == STORE_OK)
        FANO_TRY(load_run(work, &stored, error));
    if (found != STORE_MISSING)
        FANO_TRY(FANO_FAIL(error, FANO_IO, "", "cannot read the runs from the database"));
    *opened = work;
    work = NULL;
done:
    queue_close(work);
    return status;
}

fano_status queue_start(queue *work, fano_error *error)
{
    work->chores = upkeep_start(work->settings, work->jobs);
    work->threaded = work->chores && pthread_create(&work->thread, NULL, schedule, work) == 0;
    return work->threaded ? FANO_OK : FANO_FAIL(error, FANO_NO_MEMORY, "", "cannot start a thread");
}

static void give_orders(queue *work, bool recheck, double stop_at)
{
    pthread_mutex_lock(&work->mutex);
    work->orders.woken = true;
    work->orders.recheck |= recheck;
    work->orders.stop_at = fmin(work->orders.stop_at, stop_at);
    pthread_cond_signal(&work->wake);
    pthread_mutex_unlock(&work->mutex);
}

outages *queue_outages(queue *work)
{
    return &work->faults;
}

store_status queue_pause(queue *work, bool paused)
{
    store_status status = store_pause(work->jobs, paused);
    if (status == STORE_DISK_FULL && data_spend_reserve(work->settings))
        status = store_pause(work->jobs, paused);
    give_orders(work, false, INFINITY);
    return status;
}

void queue_wake(queue *work)
{
    give_orders(work, false, INFINITY);
}

/* Cancel or delete in the store, which must work on a full disk too, and wait a little for the
 * job's run to stop. `idle` says that it has. */
static store_status withdraw(queue *work, const job_record *job, const char *state,
                             store_status (*change)(store *, const char *), bool *idle)
{
    store_status status = change(work->jobs, job->id);
    if (status == STORE_DISK_FULL) {
        data_spend_reserve(work->settings);
        status = change(work->jobs, job->id);
    }
    if (status != STORE_OK)
        return status;
    log_job(job, state, NULL);
    board_announce(work->news, job->id, false);

    watcher waiting = {0};
    progress unused;
    memcpy(waiting.id, job->id, JOB_ID_SIZE);
    board_watch(work->news, &waiting, work->settings);
    give_orders(work, true, INFINITY);
    double deadline = clock_now() + STOP_PATIENCE;
    do
        *idle = !board_progress(work->news, job->id, &unused);
    while (!*idle && board_wait(work->news, &waiting, deadline) == WAIT_NEWS);
    board_unwatch(work->news, &waiting);
    return STORE_OK;
}

store_status queue_cancel(queue *work, const job_record *job)
{
    bool idle = false;
    return withdraw(work, job, "cancelled", store_cancel, &idle);
}

store_status queue_delete(queue *work, const job_record *job)
{
    bool idle = false;
    store_status status = withdraw(work, job, "deleted", store_delete, &idle);
    if (idle) {
        char folder[PATH_MAX];
        data_job_folder(work->settings->data, job->id, folder);
        fano_folder_remove(folder, NULL); /* what is left is the upkeep's */
    }
    /* Whoever deletes a job to make room should find the room at once. */
    for (int64_t left = job->spec_bytes; status == STORE_OK && left > 0; left -= SHRINK_BYTES)
        if (store_shrink(work->jobs, data_free_space(work->settings)) != STORE_OK)
            break;
    queue_wake(work);
    return status;
}

void queue_drain(queue *work, double seconds)
{
    give_orders(work, false, clock_now() + seconds);
}

bool queue_is_draining(queue *work)
{
    pthread_mutex_lock(&work->mutex);
    bool draining = !isinf(work->orders.stop_at);
    pthread_mutex_unlock(&work->mutex);
    return draining;
}

bool queue_is_drained(queue *work)
{
    pthread_mutex_lock(&work->mutex);
    bool drained = work->drained;
    pthread_mutex_unlock(&work->mutex);
    return drained;
}

void queue_close(queue *work)
{
    if (!work)
        return;
    queue_drain(work, 0);
    if (work->threaded)
        pthread_join(work->thread, NULL);
    upkeep_stop(work->chores);
    while (work->count)
        remove_slot(work, work->count - 1);
    if (work->executor)
        work->executor->destroy(work->self);
    free(work->slots);
    free(work->going);
    free(work);
}
