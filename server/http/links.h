/* The links in what a worker has stored.
 *
 * They were written without base_path, which may change, and in a retry's inherited points they
 * name the earlier job. So they are put right on their way out. */
#ifndef FANO_HTTP_LINKS_H
#define FANO_HTTP_LINKS_H

#include "http/request.h"

enum { JOB_PATH_SIZE = BASE_PATH_LIMIT + JOB_ID_SIZE + 16 };

/* BASE/v1/jobs/ID. Returns `path`. */
const char *links_job_path(const config *settings, const char *id, char path[JOB_PATH_SIZE]);

/* A copy of the JSON `text` whose links begin with `path`, to be freed; NULL if memory ran out.
 * `size` is changed to the copy's. */
char *links_rewrite(const char *text, size_t *size, const char *path);

/* Answer with the result in an open file, which is closed afterwards, and its links rewritten. */
void links_reply(request *call, int descriptor, const char *etag);

#endif
