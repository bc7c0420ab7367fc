/* libmicrohttpd calls on_request for a request's head, for each piece of its body and once at the
 * end. It takes an answer only on the first or the last of those calls, and one on the first closes
 * the connection. So a refusal waits for the last call unless that would mean reading a body. */
#include "http/server.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "base/error.h"
#include "common/file.h"
#include "http/events.h"
#include "http/guard.h"
#include "http/head.h"
#include "http/preview.h"
#include "http/routes.h"
#include "http/sockets.h"
#include "service/clock.h"
#include "service/log.h"

enum {
    STACK_BYTES = 4 << 20,
    SPARE_CONNECTIONS = 32,  /* accepted past the limit, to be told so */
    DROPPED_BYTES = 64 << 20 /* of an unwanted body, read so that it can be answered */
};

/* Past max_connections, a client that has kept us waiting this long makes way. */
static const double CROWDED_PATIENCE = 0.9;

static const char NO_MEMORY[] =
    "{\"type\":\"about:blank\",\"title\":\"Out of memory\",\"status\":503,\"code\":\"no_memory\","
    "\"detail\":\"The server ran out of memory.\"}\n";

struct server {
    service shared;
    struct MHD_Daemon *daemon;
    struct MHD_Response *no_memory;
    client_list clients;
    _Atomic int64_t exchanges; /* in progress */
    char *certificate, *key;
    char url[ADDRESS_SIZE + 16];
};

/* A request, with what only the transport needs to know. */
typedef struct exchange {
    request call;
    client *from;
    double began;
    size_t room;    /* of the body */
    size_t dropped; /* bytes read after a refusal */
    bool unread;    /* it was refused with its body still to come */
} exchange;

static void log_exchange(const exchange *turn)
{
    const request *call = &turn->call;
    double seconds = clock_now() - turn->began;
    bool waits =
        request_parameter(call, "wait") || (call->route && call->route->handle == get_events);
    metrics_count(&call->shared->counters, call->status, waits ? -1 : seconds);
    LOG_INFO("request", LOG_NUMBER("status", call->status),
             LOG_NUMBER("ms", round(1e6 * seconds) / 1e3), LOG_TEXT("peer", call->peer),
             LOG_TEXT("forwarded_for", call->forwarded_for[0] ? call->forwarded_for : NULL),
             LOG_TEXT("user", call->caller.name[0] ? call->caller.name : NULL),
             LOG_TEXT("method", call->method), LOG_TEXT("path", call->path));
}

static void drop_body(exchange *turn)
{
    free(turn->call.body);
    turn->call.body = NULL;
    turn->call.size = turn->room = 0;
}

static enum MHD_Result send_answer(server *web, exchange *turn)
{
    request *call = &turn->call;
    /* Only a user's download may take its time, since it counts against that user's share. */
    turn->from->deadline =
        call->share.user ? INFINITY : clock_now() + web->shared.settings->request_time;
    drop_body(turn);
    request_hold(call, call->response_memory);
    guard_finish(call);
    if (!call->response)
        call->status = MHD_HTTP_SERVICE_UNAVAILABLE;
    log_exchange(turn);
    enum MHD_Result queued = MHD_queue_response(call->connection, call->status,
                                                call->response ? call->response : web->no_memory);
    reply(call, call->status, NULL, NULL); /* the connection holds its own reference */
    return queued;
}

static bool announces_body(const request *call)
{
    const char *length = request_header(call, "Content-Length");
    return request_header(call, "Transfer-Encoding") || (length && strcmp(length, "0") != 0);
}

/* False if there are still too many connections. */
static bool drop_slow_clients(server *web)
{
    const config *settings = web->shared.settings;
    return client_expire(&web->clients, settings->max_connections,
                         settings->request_time - CROWDED_PATIENCE);
}

static enum MHD_Result take_head(server *web, struct MHD_Connection *connection, const char *path,
                                 const char *method, const char *version, void **state)
{
    client *from =
        MHD_get_connection_info(connection, MHD_CONNECTION_INFO_SOCKET_CONTEXT)->socket_context;
    exchange *turn = from ? calloc(1, sizeof *turn) : NULL;
    if (!turn)
        return MHD_queue_response(connection, MHD_HTTP_SERVICE_UNAVAILABLE, web->no_memory);
    *turn = (exchange){.from = from,
                       .began = clock_now(),
                       .call = {.shared = &web->shared,
                                .connection = connection,
                                .socket = from->socket,
                                .peer = from->peer,
                                .peer_is_local = from->local,
                                .method = method,
                                .path = path,
                                .version = version}};
    *state = turn;
    web->exchanges++;
    from->deadline = turn->began + web->shared.settings->request_time;
    bool crowded = web->shared.counters.connections > web->shared.settings->max_connections &&
                   !drop_slow_clients(web);
    if (head_is_too_large(&turn->call)) {
        guard_note_origin(&turn->call);
        turn->unread = true;
        if (!head_refuse(&turn->call))
            return send_answer(web, turn);
        log_exchange(turn);
        return MHD_NO;
    }
    if (crowded) {
        guard_note_origin(&turn->call);
        refuse(&turn->call, "busy", "The server has too many open connections.");
    } else if (guard_admit(&turn->call)) {
        return MHD_YES;
    }
    turn->unread = announces_body(&turn->call);
    return crowded || turn->unread ? send_answer(web, turn) : MHD_YES;
}

static bool make_room(exchange *turn, size_t needed)
{
    request *call = &turn->call;
    size_t limit = (size_t)call->shared->settings->max_body;
    if (needed > limit)
        return guard_refuse_size(call);
    if (needed <= turn->room)
        return true;
    size_t room = 2 * needed < limit ? 2 * needed : limit;
    if (!request_hold(call, room))
        return false;
    char *grown = realloc(call->body, room);
    if (!grown)
        return stored(call, STORE_NO_MEMORY);
    call->body = grown;
    turn->room = room;
    return true;
}

static enum MHD_Result take_piece(exchange *turn, const char *piece, size_t size)
{
    request *call = &turn->call;
    bool wanted =
        !call->status && (strcmp(call->method, "POST") == 0 || strcmp(call->method, "PATCH") == 0);
    if (wanted && make_room(turn, call->size + size)) {
        memcpy(call->body + call->size, piece, size);
        call->size += size;
        return MHD_YES;
    }
    drop_body(turn);
    turn->dropped += size;
    if (turn->dropped <= DROPPED_BYTES)
        return MHD_YES;
    log_exchange(turn);
    return MHD_NO;
}

/* A body can take long, even one that is empty or that nobody reads. Meanwhile the token may have
 * been revoked, and the job changed or deleted. */
static bool is_still_admitted(request *call)
{
    if (!announces_body(call) || call->route->access == FOR_ANYONE)
        return true;
    return guard_recheck(call) && (!call->job.id[0] || guard_load_job(call));
}

static enum MHD_Result on_request(void *context, struct MHD_Connection *connection,
                                  const char *path, const char *method, const char *version,
                                  const char *piece, size_t *piece_size, void **state)
{
    exchange *turn = *state;
    size_t size = *piece_size;
    *piece_size = 0;
    if (!turn)
        return take_head(context, connection, path, method, version, state);
    if (size)
        return take_piece(turn, piece, size);
    turn->from->deadline = INFINITY;
    if (!turn->call.status && is_still_admitted(&turn->call) && make_room(turn, 1))
        turn->call.route->handle(&turn->call);
    return send_answer(context, turn);
}

static void on_completed(void *context, struct MHD_Connection *connection, void **state,
                         enum MHD_RequestTerminationCode reason)
{
    (void)connection;
    server *web = context;
    exchange *turn = *state;
    if (!turn)
        return;
    if (turn->unread && reason == MHD_REQUEST_TERMINATED_COMPLETED_OK)
        socket_linger(turn->call.socket);
    turn->from->deadline = clock_now() + web->shared.settings->request_time;
    reply(&turn->call, 0, NULL, NULL);
    drop_body(turn);
    ledger_leave(&web->shared.holdings, &turn->call.share);
    job_clear(&turn->call.job);
    free(turn);
    *state = NULL;
    web->exchanges--;
}

static void on_connection(void *context, struct MHD_Connection *connection, void **state,
                          enum MHD_ConnectionNotificationCode event)
{
    server *web = context;
    if (event == MHD_CONNECTION_NOTIFY_STARTED) {
        int socket =
            MHD_get_connection_info(connection, MHD_CONNECTION_INFO_CONNECTION_FD)->connect_fd;
        *state =
            client_add(&web->clients, socket, clock_now() + web->shared.settings->request_time);
        web->shared.counters.connections++;
        return;
    }
    web->shared.counters.connections--;
    if (*state)
        client_remove(&web->clients, *state);
}

/* Decode a path or a parameter. A NUL would cut it short, and so name something else. */
static size_t unescape(void *context, struct MHD_Connection *connection, char *text)
{
    (void)context;
    (void)connection;
    size_t length = MHD_http_unescape(text);
    for (char *nul = text; (nul = memchr(nul, '\0', length - (size_t)(nul - text)));)
        *nul = '?';
    return length;
}

static fano_status prepare(server *web, fano_error *error)
{
    fano_status status = FANO_OK;
    service *shared = &web->shared;
    const config *settings = shared->settings;
    size_t size = 0;
    pthread_mutex_init(&web->clients.mutex, NULL);
    rate_init(&shared->rates);
    gate_init(&shared->parsers, settings->helpers, settings->max_waiting_per_user);
    gate_init(&shared->helpers, settings->helpers, settings->max_waiting_per_user);
    preview_gate_init(&shared->previews, settings);
    ledger_init(&shared->holdings, settings->max_requests_per_user, settings->max_buffered_per_user,
                settings->max_connections);
    shared->counters.started = clock_calendar();
    FANO_TRY(guard_check_origins(settings->cors_origins, error));
    web->no_memory = MHD_create_response_from_buffer(strlen(NO_MEMORY), (void *)NO_MEMORY,
                                                     MHD_RESPMEM_PERSISTENT);
    FANO_NEED(web->no_memory);
    FANO_NEED(MHD_add_response_header(web->no_memory, "Content-Type", "application/problem+json"));
    FANO_NEED(MHD_add_response_header(web->no_memory, "Retry-After", "1"));
    if (settings->tls_key[0]) {
        FANO_TRY(
            fano_file_read(settings->tls_certificate, 1 << 20, &web->certificate, &size, error));
        FANO_TRY(fano_file_read(settings->tls_key, 1 << 20, &web->key, &size, error));
    }
done:
    return status;
}

static fano_status start_daemon(server *web, int listener, fano_error *error)
{
    const config *settings = web->shared.settings;
    /* This only ends a client that stops reading, so it must outlast the longest handler. */
    double silence = 120 + settings->request_time + settings->helper_time + settings->heartbeat;
    struct MHD_OptionItem tls[] = {
        {MHD_OPTION_HTTPS_MEM_CERT, 0, web->certificate},
        {MHD_OPTION_HTTPS_MEM_KEY, 0, web->key},
        {MHD_OPTION_HTTPS_PRIORITIES, 0, "NORMAL:-VERS-ALL:+VERS-TLS1.3:+VERS-TLS1.2"},
        {MHD_OPTION_END, 0, NULL}};
    struct MHD_OptionItem none[] = {{MHD_OPTION_END, 0, NULL}};
    struct MHD_OptionItem options[] = {
        {MHD_OPTION_LISTEN_SOCKET, listener, NULL},
        {MHD_OPTION_CONNECTION_LIMIT, settings->max_connections + SPARE_CONNECTIONS, NULL},
        {MHD_OPTION_CONNECTION_TIMEOUT, (intptr_t)fmin(silence, 1e6), NULL},
        {MHD_OPTION_CONNECTION_MEMORY_LIMIT, HEAD_CONNECTION_BYTES, NULL},
        {MHD_OPTION_THREAD_STACK_SIZE, STACK_BYTES, NULL},
        {MHD_OPTION_ARRAY, 0, web->key ? tls : none},
        {MHD_OPTION_END, 0, NULL}};
    unsigned flags = MHD_USE_THREAD_PER_CONNECTION | MHD_USE_POLL_INTERNAL_THREAD | MHD_USE_ITC |
                     (web->key ? MHD_USE_TLS : 0);
    web->daemon = MHD_start_daemon(
        flags, 0, NULL, NULL, on_request, web, MHD_OPTION_ARRAY, options,
        MHD_OPTION_UNESCAPE_CALLBACK, unescape, NULL, MHD_OPTION_NOTIFY_COMPLETED, on_completed,
        web, MHD_OPTION_NOTIFY_CONNECTION, on_connection, web, MHD_OPTION_END);
    if (web->daemon)
        return FANO_OK;
    if (web->key)
        return FANO_FAIL(error, FANO_INVALID, "",
                         "cannot serve HTTPS: %s and %s must be a PEM certificate and its "
                         "unencrypted key",
                         settings->tls_certificate, settings->tls_key);
    return FANO_FAIL(error, FANO_IO, "", "cannot start the HTTP server");
}

fano_status server_start(const config *settings, store *jobs, board *news, queue *work,
                         tokens *known, server **started, fano_error *error)
{
    fano_status status = FANO_OK;
    server *web = calloc(1, sizeof *web);
    FANO_NEED(web);
    web->shared.settings = settings;
    web->shared.jobs = jobs;
    web->shared.news = news;
    web->shared.work = work;
    web->shared.known = known;
    FANO_TRY(prepare(web, error));
    user nobody;
    int listener = -1;
    char address[ADDRESS_SIZE];
    bool open_to_all = tokens_check(known, NULL, &nobody) == TOKENS_UNUSED;
    FANO_TRY(socket_listen(settings->listen, open_to_all, &listener, address, error));
    snprintf(web->url, sizeof web->url, "%s://%s", web->key ? "https" : "http", address);
    FANO_TRY(start_daemon(web, listener, error));
    *started = web;
    web = NULL;
done:
    server_stop(web);
    return status;
}

const char *server_url(const server *web)
{
    return web->url;
}

void server_tick(server *web)
{
    drop_slow_clients(web);
}

void server_stop(server *web)
{
    if (!web)
        return;
    web->shared.stopping = true;
    board_close(web->shared.news);
    for (double deadline = clock_now() + 2; web->exchanges > 0 && clock_now() < deadline;)
        usleep(5000);
    if (web->daemon)
        MHD_stop_daemon(web->daemon);
    if (web->no_memory)
        MHD_destroy_response(web->no_memory);
    free(web->certificate);
    free(web->key);
    free(web);
}
