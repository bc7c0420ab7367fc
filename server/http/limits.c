#include "http/limits.h"

#include <math.h>
#include <sodium.h>
#include <string.h>

#include "service/clock.h"

enum { PROBES = 8 };

void rate_init(rate_limiter *rates)
{
    memset(rates, 0, sizeof *rates);
    pthread_mutex_init(&rates->mutex, NULL);
    randombytes_buf(rates->seed, sizeof rates->seed);
}

/* The client's bucket, or else the one nearby whose debt is least, which it takes over. */
static struct rate_bucket *find_bucket(rate_limiter *rates, uint64_t client)
{
    struct rate_bucket *idlest = &rates->buckets[client % RATE_BUCKETS];
    for (uint64_t i = 0; i < PROBES; i++) {
        struct rate_bucket *bucket = &rates->buckets[(client + i) % RATE_BUCKETS];
        if (bucket->client == client)
            return bucket;
        if (bucket->clear_at < idlest->clear_at)
            idlest = bucket;
    }
    *idlest = (struct rate_bucket){.client = client};
    return idlest;
}

bool rate_allow(rate_limiter *rates, const char *client, double rate, double burst)
{
    uint64_t hash = 0;
    crypto_shorthash((unsigned char *)&hash, (const unsigned char *)client, strlen(client),
                     rates->seed);
    pthread_mutex_lock(&rates->mutex);
    struct rate_bucket *bucket = find_bucket(rates, hash);
    double now = clock_now();
    double debt = fmax(bucket->clear_at - now, 0);
    bool allowed = debt * rate <= burst - 1;
    if (allowed)
        bucket->clear_at = now + debt + 1 / rate;
    pthread_mutex_unlock(&rates->mutex);
    return allowed;
}

void gate_init(gate *door, int64_t places, int64_t queue_length)
{
    *door =
        (gate){.mutex = PTHREAD_MUTEX_INITIALIZER, .places = places, .queue_length = queue_length};
    clock_condition_init(&door->freed);
}

bool gate_enter(gate *door, double seconds)
{
    double deadline = clock_now() + seconds;
    pthread_mutex_lock(&door->mutex);
    if (door->places == 0 && door->queue_length > 0) {
        door->queue_length--;
        while (door->places == 0 && clock_now() < deadline)
            clock_wait(&door->freed, &door->mutex, deadline);
        door->queue_length++;
    }
    bool entered = door->places > 0;
    door->places -= entered;
    pthread_mutex_unlock(&door->mutex);
    return entered;
}

void gate_leave(gate *door)
{
    pthread_mutex_lock(&door->mutex);
    door->places++;
    pthread_cond_signal(&door->freed);
    pthread_mutex_unlock(&door->mutex);
}
