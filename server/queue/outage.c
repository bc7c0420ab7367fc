/* Keeping, timing and logging the outages. */
#include "queue/outage.h"

#include <math.h>
#include <stdarg.h>
#include <stdio.h>

#include "service/clock.h"
#include "service/log.h"

static const double FIRST_PAUSE = 0.25;
static const double LONGEST_PAUSE = 8;
static const double CALM = 60;      /* a fault that returns within this time keeps its pause */
static const double REMINDER = 600; /* a lasting one is logged again after this time */

static const struct {
    const char *name, *summary;
} words[OUTAGE_CAUSES] = {
    [OUTAGE_WORKER] = {"worker", "The server cannot start its worker program."},
    [OUTAGE_DISK] = {"disk", "The server's disk is full."},
    [OUTAGE_STORAGE] = {"storage", "The server cannot write to its data folder."},
    [OUTAGE_DATABASE] = {"database", "The server cannot write to its database."},
    [OUTAGE_SLURM] = {"slurm", "Slurm does not answer, or does not take or start jobs."},
};

const char *outage_name(outage_cause cause)
{
    return words[cause].name;
}

const char *outage_summary(outage_cause cause)
{
    return words[cause].summary;
}

void outage_report(outages *known, outage_cause cause, const char *format, ...)
{
    double now = clock_now();
    pthread_mutex_lock(&known->mutex);
    struct outage *it = &known->causes[cause];
    bool news = !it->since || now > it->logged_at + REMINDER;
    if (now >= it->retry_at) /* runs that fail together are one try */
        it->pause = now > it->retry_at + CALM
                        ? FIRST_PAUSE
                        : fmin(fmax(2 * it->pause, FIRST_PAUSE), LONGEST_PAUSE);
    it->retry_at = now + it->pause;
    it->since = it->since ? it->since : clock_calendar();
    it->logged_at = news ? now : it->logged_at;
    pthread_mutex_unlock(&known->mutex);
    if (!news)
        return;
    char detail[512];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(detail, sizeof detail, format, arguments);
    va_end(arguments);
    LOG_ERROR("outage", LOG_TEXT("cause", outage_name(cause)), LOG_TEXT("detail", detail));
}

void outage_end(outages *known, outage_cause cause)
{
    pthread_mutex_lock(&known->mutex);
    bool news = known->causes[cause].since != 0;
    known->causes[cause].since = 0;
    pthread_mutex_unlock(&known->mutex);
    if (news)
        LOG_INFO("outage", LOG_TEXT("cause", outage_name(cause)), LOG_TEXT("state", "over"));
}

int64_t outage_since(outages *known, outage_cause cause)
{
    pthread_mutex_lock(&known->mutex);
    int64_t since = known->causes[cause].since;
    pthread_mutex_unlock(&known->mutex);
    return since;
}

outage_cause outage_first(outages *known)
{
    outage_cause cause = 0;
    while (cause < OUTAGE_CAUSES && !outage_since(known, cause))
        cause++;
    return cause;
}

bool outage_is_pausing(outages *known, outage_cause cause)
{
    pthread_mutex_lock(&known->mutex);
    bool pausing = known->causes[cause].since && clock_now() < known->causes[cause].retry_at;
    pthread_mutex_unlock(&known->mutex);
    return pausing;
}
