/* Three ways to share the server out: a rate for each client, a gate for costly work, and a ledger
 * of what requests hold. None allocates, and all are safe from any thread. */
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

/* A request's place at a gate. It lives in that request's memory. */
typedef struct gate_pass {
    const char *user;
    int64_t turn; /* the lowest goes first; one user's passes have rising turns */
    bool inside;
    struct gate_pass *next; /* in the order of arrival */
} gate_pass;

/* Lets `places` in at once, taking the users in turn. Each may have `places_each` of them, which at
 * first is all, and `queue_length` more waiting. */
typedef struct gate {
    pthread_mutex_t mutex;
    pthread_cond_t opened;
    int64_t places, places_each, queue_length;
    int64_t turn; /* of the last pass let in */
    gate_pass *passes;
} gate;

typedef enum gate_answer { GATE_ENTERED, GATE_USER_LIMIT, GATE_TIME_OUT } gate_answer;

void gate_init(gate *door, int64_t places, int64_t queue_length);

/* Wait at most `seconds` for a place. After GATE_ENTERED, leave with the same pass. */
gate_answer gate_enter(gate *door, gate_pass *pass, const char *user, double seconds);
void gate_leave(gate *door, gate_pass *pass);

/* A request's line in a ledger. It lives in that request's memory. */
typedef struct holding {
    const char *user; /* NULL until it is entered */
    int64_t bytes;
    struct holding *next;
} holding;

/* Each user may have `requests` in progress, whose bodies and replies may take `bytes` of memory.
 * All users together get LEDGER_SHARES times those bytes. They also share the server's `places`
 * for connections, but anyone may have a few requests. */
typedef struct ledger {
    pthread_mutex_t mutex;
    int64_t requests, bytes, places;
    holding *first;
} ledger;

enum { LEDGER_SHARES = 4, LEDGER_FREE_BYTES = 65536 };

typedef enum ledger_answer { LEDGER_GRANTED, LEDGER_USER_LIMIT, LEDGER_TOTAL_LIMIT } ledger_answer;

void ledger_init(ledger *book, int64_t requests, int64_t bytes, int64_t places);

/* False if the user has too many requests. Leaving is harmless for a line that was not entered. */
bool ledger_enter(ledger *book, holding *line, const char *user);
void ledger_leave(ledger *book, holding *line);

/* Change what a line holds. A small amount is always granted, so that anyone can still cancel, and
 * a large one until the other lines have used the share up, so that no reply is too large. */
ledger_answer ledger_hold(ledger *book, holding *line, int64_t bytes);

#endif
