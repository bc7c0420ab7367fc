/* Everything that is decided from a request's head, before any of its body is read: the framing,
 * the host, the origin, the token, the rate, the route and the right to the job. */
#ifndef FANO_HTTP_GUARD_H
#define FANO_HTTP_GUARD_H

#include "http/request.h"

/* Whether the request may go on to its handler. If not, it has been answered. */
bool guard_admit(request *call);

/* Whether the token is still good, some time after that. If not, the request is refused. */
bool guard_recheck(request *call);

/* Whether that user may see the job. */
bool guard_may_read(const user *caller, const job_record *job);

/* Read the request's job, or read it again. If the caller has no right to it, that is refused. */
bool guard_load_job(request *call);

/* Let a page at a listed origin read the answer. For a request that guard_admit does not see. */
void guard_note_origin(request *call);

/* Refuse a body as larger than the limit. Always false. */
bool guard_refuse_size(request *call);

/* Add the headers that every answer carries. */
void guard_finish(request *call);

/* Check the setting cors_origins. */
fano_status guard_check_origins(const char *origins, fano_error *error);

#endif
