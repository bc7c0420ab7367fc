/* The calendar for what is stored and shown, and monotonic clocks for every limit on time. */
#ifndef FANO_SERVICE_CLOCK_H
#define FANO_SERVICE_CLOCK_H

#include <pthread.h>
#include <stdint.h>

enum { TIMESTAMP_SIZE = 32 };

/* Microseconds since 1970. */
int64_t clock_calendar(void);

/* That time in RFC 3339, in UTC, to the millisecond. Returns `text`. */
const char *clock_format(int64_t microseconds, char text[TIMESTAMP_SIZE]);

/* Microseconds that never jump, and that go on while the machine sleeps. */
int64_t clock_since_boot(void);

/* Monotonic seconds. */
double clock_now(void);

/* Wait on `condition`, at most until clock_now() reaches `deadline`. */
void clock_wait(pthread_cond_t *condition, pthread_mutex_t *mutex, double deadline);

/* Prepare a condition for clock_wait. */
void clock_condition_init(pthread_cond_t *condition);

#endif
