/* The listening socket, and a watch on the connections that it accepts.
 *
 * libmicrohttpd times a connection out only when it is silent, so a client that sends a byte now
 * and then could hold one for ever. Here each has a deadline while we wait for its request. */
#ifndef FANO_HTTP_SOCKETS_H
#define FANO_HTTP_SOCKETS_H

#include <pthread.h>
#include <stdbool.h>
#include <stdint.h>

#include "fano/status.h"

enum { ADDRESS_SIZE = 64 };

/* Listen on "HOST:PORT". `address` becomes the same in numbers, with the port that was taken. */
fano_status socket_listen(const char *where, bool loopback_only, int *listener,
                          char address[ADDRESS_SIZE], fano_error *error);

/* Read and drop what a client is still sending, briefly. Closing with unread data would reset the
 * connection, and the client would lose the refusal that it was sent. */
void socket_linger(int socket);

typedef struct client {
    int socket;
    char peer[ADDRESS_SIZE];
    bool local;              /* it came over loopback */
    _Atomic double deadline; /* on clock_now(); infinite while a user is being answered */
    bool dropped;            /* shut down, and about to be removed */
    struct client *next, **link;
} client;

typedef struct client_list {
    pthread_mutex_t mutex;
    client *first;
} client_list;

/* NULL when memory ran out. Remove a client before its socket is closed. */
client *client_add(client_list *clients, int socket, double deadline);
void client_remove(client_list *clients, client *gone);

/* Shut down the connections whose deadlines have passed. While more than `limit` are left, go on
 * with the nearest deadline, up to `early` seconds ahead. False if there are still too many. */
bool client_expire(client_list *clients, int64_t limit, double early);

#endif
