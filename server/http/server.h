/* The HTTP server: libmicrohttpd with a thread for each connection. */
#ifndef FANO_HTTP_SERVER_H
#define FANO_HTTP_SERVER_H

#include "queue/queue.h"
#include "store/tokens.h"

typedef struct server server;

/* Listen and serve. All that it is given must outlive it. */
fano_status server_start(const config *settings, store *jobs, board *news, queue *work,
                         tokens *known, server **started, fano_error *error);

/* Such as "http://127.0.0.1:8470". */
const char *server_url(const server *web);

/* Drop clients that are too slow. Call it about once a second. */
void server_tick(server *web);

/* End all waits and streams, give other answers a moment to go out, and free. */
void server_stop(server *web);

#endif
