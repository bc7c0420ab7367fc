/* The routes, and finding the one for a request. api-spec/openapi.yaml describes each. */
#ifndef FANO_HTTP_ROUTES_H
#define FANO_HTTP_ROUTES_H

#include "http/request.h"

typedef enum access_rule {
    FOR_ANYONE,
    FOR_USERS,
    FOR_ADMINS,
    /* With these two the job {id} is loaded for the handler. An admin counts as its owner. */
    FOR_READERS, /* its owner, and every user if it is shared */
    FOR_OWNER
} access_rule;

typedef struct route {
    const char *method;
    const char *pattern;
    access_rule access;
    void (*handle)(request *call);
} route;

/* Ends with a NULL method. */
extern const route routes[];

/* Set the request's route and the values in its path. A route for another method is set only if
 * there is no better one; then, and if there is none at all, the result is false. The path may
 * begin with base_path, which is then taken off it. */
bool route_find(request *call);

/* The methods that the request's path allows, as for the Allow header. */
void route_methods(const request *call, char *text, size_t size);

#endif
