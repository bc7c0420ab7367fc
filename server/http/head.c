/* A head that is too large may have left libmicrohttpd no memory for an answer, and then it closes
 * the connection in silence. So the refusal goes straight to the socket, unless that is encrypted.
 */
#include "http/head.h"

#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>

#include "common/json.h"
#include "service/problem.h"

enum { MOST_KIB = 32, MOST_VALUES = 256 };

bool head_is_too_large(const request *call)
{
    const union MHD_ConnectionInfo *head =
        MHD_get_connection_info(call->connection, MHD_CONNECTION_INFO_REQUEST_HEADER_SIZE);
    int values = MHD_get_connection_values(
        call->connection, MHD_HEADER_KIND | MHD_COOKIE_KIND | MHD_GET_ARGUMENT_KIND, NULL, NULL);
    return (head && head->header_size > MOST_KIB << 10) || values > MOST_VALUES;
}

bool head_refuse(request *call)
{
    json_t *problem =
        problem_make("head_too_large",
                     "A request may have %d KiB of address and headers, and %d headers, "
                     "cookies and parameters. In a browser, clear this site's cookies.",
                     MOST_KIB, MOST_VALUES);
    char *text = call->shared->settings->tls_key[0] ? NULL : fano_json_dump(problem, JSON_COMPACT);
    reply_problem(call, problem);
    if (!text)
        return false;
    dprintf(call->socket,
            "HTTP/1.1 431 Request Header Fields Too Large\r\nConnection: close\r\n"
            "Content-Type: application/problem+json\r\nContent-Length: %zu\r\n%s%s%s\r\n%s",
            strlen(text), call->origin ? "Access-Control-Allow-Origin: " : "",
            call->origin ? call->origin : "", call->origin ? "\r\n" : "",
            strcmp(call->method, "HEAD") == 0 ? "" : text);
    free(text);
    shutdown(call->socket, SHUT_WR);
    socket_linger(call->socket);
    return true;
}
