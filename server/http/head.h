/* The limits on a request's head: its address and its headers. */
#ifndef FANO_HTTP_HEAD_H
#define FANO_HTTP_HEAD_H

#include "http/request.h"

/* The library's memory for each connection. A head within the limits, the library's copy of its
 * cookies and its lists of values leave room in it for the head of the answer. */
enum { HEAD_CONNECTION_BYTES = 96 << 10 };

bool head_is_too_large(const request *call);

/* Refuse such a request. True if the answer has been sent already, and the connection must close.
 */
bool head_refuse(request *call);

#endif
