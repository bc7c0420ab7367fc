/* The handlers of the routes that make a job. */
#ifndef FANO_HTTP_SUBMIT_H
#define FANO_HTTP_SUBMIT_H

#include "http/request.h"

void post_job(request *call);
void post_retry(request *call);

#endif
