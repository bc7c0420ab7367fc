/* The rate limit, the gate and the ledger that share the server among its clients. */
#include "http/limits.h"

#include <math.h>
#include <sodium.h>
#include <string.h>

#include "service/clock.h"
#include "service/share.h"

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
    *door = (gate){.mutex = PTHREAD_MUTEX_INITIALIZER,
                   .places = places,
                   .places_each = places,
                   .queue_length = queue_length};
    clock_condition_init(&door->opened);
}

static bool has_share_left(const gate *door, const char *user)
{
    int64_t inside = 0;
    for (const gate_pass *pass = door->passes; pass; pass = pass->next)
        inside += pass->inside && strcmp(pass->user, user) == 0;
    return inside < door->places_each;
}

static void admit_next(gate *door)
{
    gate_pass *first = NULL;
    for (gate_pass *pass = door->passes; pass && door->places > 0; pass = pass->next)
        if (!pass->inside && (!first || pass->turn < first->turn) &&
            has_share_left(door, pass->user))
            first = pass;
    if (!first)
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

void ledger_init(ledger *book, int64_t requests, int64_t bytes, int64_t places)
{
    *book = (ledger){
        .mutex = PTHREAD_MUTEX_INITIALIZER, .requests = requests, .bytes = bytes, .places = places};
}

bool ledger_enter(ledger *book, holding *line, const char *user)
{
    int64_t count = 0;
    int64_t all = 0;
    pthread_mutex_lock(&book->mutex);
    for (const holding *other = book->first; other; other = other->next, all++)
        count += strcmp(other->user, user) == 0;
    bool entered =
        count < book->requests && (count < SHARE_FEW || share_allows(count, all, book->places));
    if (entered) {
        *line = (holding){.user = user, .next = book->first};
        book->first = line;
    }
    pthread_mutex_unlock(&book->mutex);
    return entered;
}

void ledger_leave(ledger *book, holding *line)
{
    if (!line->user)
        return;
    pthread_mutex_lock(&book->mutex);
    holding **link = &book->first;
    while (*link != line)
        link = &(*link)->next;
    *link = line->next;
    pthread_mutex_unlock(&book->mutex);
    *line = (holding){0};
}

ledger_answer ledger_hold(ledger *book, holding *line, int64_t bytes)
{
    bytes = bytes > LEDGER_FREE_BYTES ? bytes : 0;
    if (!line->user || bytes == line->bytes)
        return LEDGER_GRANTED;
    int64_t own = 0;
    int64_t all = 0;
    pthread_mutex_lock(&book->mutex);
    for (const holding *other = book->first; bytes && other; other = other->next) {
        int64_t held = other == line ? 0 : other->bytes;
        own += strcmp(other->user, line->user) == 0 ? held : 0;
        all += held;
    }
    ledger_answer answer = all < LEDGER_SHARES * book->bytes ? LEDGER_GRANTED : LEDGER_TOTAL_LIMIT;
    if (own >= book->bytes)
        answer = LEDGER_USER_LIMIT;
    line->bytes = answer == LEDGER_GRANTED ? bytes : 0;
    pthread_mutex_unlock(&book->mutex);
    return answer;
}
