/* The handlers of the routes that show whether jobs can run, and that pause the queue. */
#ifndef FANO_HTTP_HEALTH_H
#define FANO_HTTP_HEALTH_H

#include "http/request.h"

void get_health(request *call);
void get_readiness(request *call);
void post_pause(request *call);
void post_resume(request *call);

#endif
