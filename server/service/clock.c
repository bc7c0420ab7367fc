/* Reading the clocks, and writing a time as text. */
#include "service/clock.h"

#include <stdio.h>
#include <time.h>

static int64_t microseconds_of(clockid_t clock)
{
    struct timespec now;
    clock_gettime(clock, &now);
    return (int64_t)now.tv_sec * 1000000 + now.tv_nsec / 1000;
}

int64_t clock_calendar(void)
{
    return microseconds_of(CLOCK_REALTIME);
}

int64_t clock_since_boot(void)
{
    return microseconds_of(CLOCK_BOOTTIME);
}

const char *clock_format(int64_t microseconds, char text[TIMESTAMP_SIZE])
{
    time_t seconds = microseconds / 1000000;
    struct tm parts = {0};
    gmtime_r(&seconds, &parts);
    size_t length = strftime(text, TIMESTAMP_SIZE, "%Y-%m-%dT%H:%M:%S", &parts);
    snprintf(text + length, TIMESTAMP_SIZE - length, ".%03dZ", (int)(microseconds / 1000 % 1000));
    return text;
}

double clock_now(void)
{
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

void clock_wait(pthread_cond_t *condition, pthread_mutex_t *mutex, double deadline)
{
    struct timespec until = {.tv_sec = (time_t)deadline};
    until.tv_nsec = (long)((deadline - (double)until.tv_sec) * 999999999);
    pthread_cond_timedwait(condition, mutex, &until);
}

void clock_condition_init(pthread_cond_t *condition)
{
    pthread_condattr_t attributes;
    pthread_condattr_init(&attributes);
    pthread_condattr_setclock(&attributes, CLOCK_MONOTONIC);
    pthread_cond_init(condition, &attributes);
    pthread_condattr_destroy(&attributes);
}
