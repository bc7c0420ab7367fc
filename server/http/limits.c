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
    clock_condition_init(&door->opened);
}

static void admit_next(gate *door)
{
    gate_pass *first = NULL;
    for (gate_pass *pass = door->passes; pass; pass = pass->next)
        if (!pass->inside && (!first || pass->turn < first->turn))
            first = pass;
    if (!first || door->places == 0)
        return;
    first->inside = true;
    door->places--;
    door->turn = first->turn;
    pthread_cond_broadcast(&door->opened);
}

gate_answer gate_enter(gate *door, gate_pass *pass, const char *user, double seconds)
{
    double deadline = clock_now() + seconds;
    int64_t waiting = 0;
    pthread_mutex_lock(&door->mutex);
    *pass = (gate_pass){.user = user, .turn = door->turn};
    gate_pass **link = &door->passes;
    for (; *link; link = &(*link)->next) {
        if (strcmp((*link)->user, user) != 0)
            continue;
        waiting += !(*link)->inside;
        if ((*link)->turn >= pass->turn)
            pass->turn = (*link)->turn + 1;
    }
    if (waiting >= door->queue_length) {
        pthread_mutex_unlock(&door->mutex);
        return GATE_USER_LIMIT;
    }
    *link = pass;
    admit_next(door);
    while (!pass->inside && clock_now() < deadline)
        clock_wait(&door->opened, &door->mutex, deadline);
    bool entered = pass->inside;
    pthread_mutex_unlock(&door->mutex);
    if (!entered)
        gate_leave(door, pass);
    return entered ? GATE_ENTERED : GATE_TIME_OUT;
}

void gate_leave(gate *door, gate_pass *pass)
{
    pthread_mutex_lock(&door->mutex);
    gate_pass **link = &door->passes;
    while (*link != pass)
        link = &(*link)->next;
    *link = pass->next;
    door->places += pass->inside;
    admit_next(door);
    pthread_mutex_unlock(&door->mutex);
}
