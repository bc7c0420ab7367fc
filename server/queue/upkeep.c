/* The housekeeping thread, which expires old jobs and gives their space back. */
#include "queue/upkeep.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "common/file.h"
#include "service/clock.h"
#include "service/log.h"
#include "store/data.h"
#include "store/retention.h"

enum { BATCH = 100, TIGHT_BYTES = 16 << 20 };

static const double INTERVAL = 1;
static const double COMPLAINT_INTERVAL = 600; /* about folders that cannot be removed */
static const double CLOCK_INTERVAL = 600;     /* between two stored readings of the steady clock */
static const double NOTABLE_JUMP = 60;

struct upkeep {
    const config *settings;
    store *jobs;
    pthread_t thread;
    pthread_mutex_t mutex;
    pthread_cond_t wake;
    bool stopping;
    char cursor[JOB_ID_SIZE]; /* how far the pass over the trash has come */
    double next_complaint;
    double next_clock;
    int64_t boot_time; /* by the calendar, at the last look */
};

static void keep_clock(upkeep *chores)
{
    int64_t boot_time = clock_calendar() - clock_since_boot();
    double jump = chores->boot_time ? 1e-6 * (double)(boot_time - chores->boot_time) : 0;
    chores->boot_time = boot_time;
    if (fabs(jump) > NOTABLE_JUMP)
        LOG_WARNING("clock", LOG_NUMBER("seconds", round(jump)),
                    LOG_TEXT("detail", "the calendar jumped, which does not age any job"));
    if (fabs(jump) > NOTABLE_JUMP || clock_now() >= chores->next_clock) {
        store_save_clock(chores->jobs);
        chores->next_clock = clock_now() + CLOCK_INTERVAL;
    }
}

/* These three say whether there is more to do at once. */

static bool expire(const upkeep *chores)
{
    char ids[BATCH][JOB_ID_SIZE];
    size_t count = 0;
    if (chores->settings->retention == 0)
        return false;
    store_status status =
        store_expire(chores->jobs, chores->settings->retention, ids, BATCH, &count);
    if (status == STORE_DISK_FULL)
        return data_spend_reserve(chores->settings);
    for (size_t i = 0; status == STORE_OK && i < count; i++)
        LOG_INFO("job", LOG_TEXT("job", ids[i]), LOG_TEXT("state", "expired"));
    return status == STORE_OK && count == BATCH;
}

static bool empty_trash(upkeep *chores)
{
    char ids[BATCH][JOB_ID_SIZE];
    size_t count = 0;
    /* A folder that is only out of sight would pass for removed. */
    if (!data_is_present(chores->settings) ||
        store_trash(chores->jobs, chores->cursor, ids, BATCH, &count) != STORE_OK)
        return false;
    snprintf(chores->cursor, JOB_ID_SIZE, "%s", count == BATCH ? ids[BATCH - 1] : "");
    size_t removed = 0;
    for (size_t i = 0; i < count; i++) {
        char folder[PATH_MAX];
        fano_error error;
        data_job_folder(chores->settings->data, ids[i], folder);
        if (fano_folder_remove(folder, &error) == FANO_OK) {
            memmove(ids[removed++], ids[i], JOB_ID_SIZE);
        } else if (clock_now() >= chores->next_complaint) {
            LOG_ERROR("storage", LOG_TEXT("job", ids[i]), LOG_TEXT("detail", error.message));
            chores->next_complaint = clock_now() + COMPLAINT_INTERVAL;
        }
    }
    if (removed)
        store_forget_trash(chores->jobs, ids, removed);
    return count == BATCH;
}

static bool shrink(const upkeep *chores)
{
    store_status status = store_shrink(chores->jobs, data_free_space(chores->settings));
    return status == STORE_DISK_FULL ? data_spend_reserve(chores->settings) : status == STORE_OK;
}

/* Near min_free_space, the megabytes that the log grows to could be what holds every job up. On a
 * disk that is quite full it is kept, since its space is then all that commits have. */
static void keep_log_short(const upkeep *chores)
{
    int64_t free_bytes = data_free_space(chores->settings);
    if (free_bytes > TIGHT_BYTES / 8 && free_bytes - chores->settings->min_free_space < TIGHT_BYTES)
        store_empty_log(chores->jobs);
}

static void *keep_up(void *context)
{
    upkeep *chores = context;
    for (bool stopping = false; !stopping;) {
        keep_clock(chores);
        bool more = expire(chores);
        more |= empty_trash(chores);
        more |= shrink(chores);
        keep_log_short(chores);
        data_keep_reserve(chores->settings);
        pthread_mutex_lock(&chores->mutex);
        if (!chores->stopping)
            clock_wait(&chores->wake, &chores->mutex, clock_now() + (more ? 0.01 : INTERVAL));
        stopping = chores->stopping;
        pthread_mutex_unlock(&chores->mutex);
    }
    store_save_clock(chores->jobs);
    return NULL;
}

upkeep *upkeep_start(const config *settings, store *jobs)
{
    upkeep *chores = malloc(sizeof *chores);
    if (!chores)
        return NULL;
    *chores = (upkeep){.settings = settings, .jobs = jobs, .mutex = PTHREAD_MUTEX_INITIALIZER};
    clock_condition_init(&chores->wake);
    if (pthread_create(&chores->thread, NULL, keep_up, chores) == 0)
        return chores;
    free(chores);
    return NULL;
}

void upkeep_stop(upkeep *chores)
{
    if (!chores)
        return;
    pthread_mutex_lock(&chores->mutex);
    chores->stopping = true;
    pthread_cond_signal(&chores->wake);
    pthread_mutex_unlock(&chores->mutex);
    pthread_join(chores->thread, NULL);
    free(chores);
}
