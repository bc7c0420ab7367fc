/* One HTTP request, and the ways to answer it.
 *
 * Each connection has its own thread, so a handler may block. A handler answers by calling one of
 * the reply functions, which cannot fail: if memory runs out, the client is told so instead. */
#ifndef FANO_HTTP_REQUEST_H
#define FANO_HTTP_REQUEST_H

#include <microhttpd.h>

#include "http/limits.h"
#include "http/metrics.h"
#include "http/sockets.h"
#include "queue/queue.h"
#include "store/tokens.h"

/* What all requests share. */
typedef struct service {
    const config *settings;
    store *jobs;
    board *news;
    queue *work;
    tokens *known;

    rate_limiter rates;
    gate parsers; /* reading a spec or making a long list takes many times its size in memory */
    gate helpers;
    gate previews; /* entered before that of the helpers */
    ledger holdings;
    metrics counters;
    _Atomic bool stopping;
} service;

enum { ETAG_SIZE = 35 };

typedef struct request {
    service *shared;
    struct MHD_Connection *connection;
    int socket;
    const char *peer;
    bool peer_is_local;
    const char *method;
    const char *path;
    const char *version; /* of HTTP */

    /* From the path. */
    const struct route *route;
    char name[128]; /* {id} or {name} */
    size_t point, mode;

    /* From the guard. */
    char forwarded_for[ADDRESS_SIZE]; /* the client of a proxy on this machine, or empty */
    holding share;                    /* entered once a user's request is admitted */
    const char *origin;               /* of a page elsewhere that is allowed to call, or NULL */
    const char *token;                /* as sent, or NULL */
    user caller;                      /* with an empty name if unknown */
    job_record job;                   /* for the routes of one job; the caller may see it */

    char *body; /* never NULL in a handler */
    size_t size;

    bool soft;       /* a bad spec is answered with 200 and {"problem"} */
    unsigned status; /* 0 until it is answered */
    struct MHD_Response *response;
    size_t response_memory; /* bytes that it keeps until the client has read them */
} request;

/* NULL if absent. */
const char *request_header(const request *call, const char *name);
const char *request_parameter(const request *call, const char *name);

/* A parameter that is `true` or `false`; false if it is absent. Else the request is refused. */
bool request_flag(request *call, const char *name, bool *value);

/* Whether the client has closed its connection. */
bool request_abandoned(const request *call);

/* Wait for the caller's turn at a gate to the work that `what` names, or refuse the request. */
bool request_enter(request *call, gate *door, gate_pass *pass, const char *what);

/* Count so much memory against the caller's share, or refuse the request. */
bool request_hold(request *call, size_t bytes);

/* Any response, which may be NULL for want of memory. It replaces an earlier one. */
void reply(request *call, unsigned status, const char *type, struct MHD_Response *response);

/* Add a header to the answer. */
void reply_header(request *call, const char *name, const char *value);

void reply_empty(request *call, unsigned status);

/* A 304, or the answer to a HEAD: the head of a body of `size` bytes, or of MHD_SIZE_UNKNOWN. */
void reply_without_body(request *call, unsigned status, const char *type, uint64_t size);

/* These give a 200 to a GET an ETag, and turn it into a 304 if the client has that one. Each takes
 * what it is given, which may be NULL; only a constant is borrowed. */
void reply_json(request *call, unsigned status, json_t *value);
void reply_bytes(request *call, unsigned status, const char *type, char *bytes, size_t size);
void reply_constant(request *call, const char *type, const char *bytes, size_t size);

/* The whole of an open file, which is closed afterwards. `etag` may be NULL. */
void reply_descriptor(request *call, const char *type, int descriptor, const char *etag);

void etag_make(const void *bytes, size_t size, char etag[ETAG_SIZE]);

/* Answer 304 if the client already has this version, whose size may be MHD_SIZE_UNKNOWN. */
bool reply_if_unchanged(request *call, const char *etag, uint64_t size);

/* A problem document that names its own status. It is taken, and may be NULL. */
void reply_problem(request *call, json_t *problem);

/* A problem of one of problem_kinds. Always false, so that a check can end with it. */
bool refuse(request *call, const char *code, const char *format, ...)
    __attribute__((format(printf, 3, 4)));

/* True for STORE_OK; otherwise refuses as fits the status. */
bool stored(request *call, store_status status);

/* Refuse with 503 while the data folder is unmounted, when a missing file would mean nothing. */
bool request_needs_data(request *call);

/* Refuse for an errno value met while reading a job's folder. */
void refuse_unreadable(request *call, int cause);

#endif
