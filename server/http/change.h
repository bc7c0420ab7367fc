/* The handler of the route that changes a job's name, priority and sharing. */
#ifndef FANO_HTTP_CHANGE_H
#define FANO_HTTP_CHANGE_H

#include "http/request.h"

void patch_job(request *call);

#endif
