/* Numerics that a request needs at once (a field, a table's fit) run in a short-lived `fano`
 * process, with limits on their number, time and memory. Its input and output are files in memory,
 * so it works on a full disk and leaves nothing behind. */
#ifndef FANO_HTTP_HELPER_H
#define FANO_HTTP_HELPER_H

#include "http/request.h"

/* Run `fano` with up to eight `arguments` and the request's body on its standard input. Returns a
 * descriptor of what it printed, or -1 after refusing the request. */
int helper_run(request *call, const char *const *arguments);

typedef struct helper_limits {
    double seconds;
    int64_t bytes;
} helper_limits;

/* The same with limits other than `helper_time` and `helper_memory`. */
int helper_run_within(request *call, const char *const *arguments, helper_limits limits);

#endif
