/* Two ways to share the server out: a rate for each client, and a gate for costly work. Neither
 * allocates, and both are safe from any thread. */
#ifndef FANO_HTTP_LIMITS_H
#define FANO_HTTP_LIMITS_H

#include <pthread.h>
#include <stdbool.h>
#include <stdint.h>

enum { RATE_BUCKETS = 4096, RATE_SEED_SIZE = 16 };

typedef struct rate_limiter {
    pthread_mutex_t mutex;
    unsigned char seed[RATE_SEED_SIZE];
    struct rate_bucket {
        uint64_t client; /* a keyed hash of its name */
        double clear_at; /* when its requests so far will have been paid for at the rate */
    } buckets[RATE_BUCKETS];
} rate_limiter;

void rate_init(rate_limiter *rates);

/* Count one request, unless the client is more than `burst` ahead of `rate` a second. */
bool rate_allow(rate_limiter *rates, const char *client, double rate, double burst);

/* Lets `places` in at once, and up to `queue_length` more wait. */
typedef struct gate {
    pthread_mutex_t mutex;
    pthread_cond_t freed;
    int64_t places, queue_length;
} gate;

void gate_init(gate *door, int64_t places, int64_t queue_length);

/* False if the queue is full or no place came free within `seconds`. */
bool gate_enter(gate *door, double seconds);
void gate_leave(gate *door);

#endif
