/* The routes, and the handlers that they lead to. api-spec/openapi.yaml describes each. */
#ifndef FANO_HTTP_ROUTES_H
#define FANO_HTTP_ROUTES_H

#include "http/request.h"

typedef enum access_rule {
    FOR_ANYONE,
    FOR_USERS,
    FOR_OWNER /* of the job {id}, which is loaded for the handler; or for an admin */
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
 * there is no better one; then, and if there is none at all, the result is false. */
bool route_find(request *call);

/* The methods that the request's path allows, as for the Allow header. */
void route_methods(const request *call, char *text, size_t size);

/* specs.c */
void post_job(request *call);
void post_validate(request *call);
void post_evaluate(request *call);
void get_materials(request *call);
void get_material(request *call);

/* jobs.c */
void get_jobs(request *call);
void get_job(request *call);
void post_cancel(request *call);
void delete_job(request *call);

/* A job as the API shows it; NULL when memory ran out. */
json_t *job_document(service *shared, const job_record *job);

/* Make `waiting` watch the request's job, or refuse the request. */
bool job_watch(request *call, watcher *waiting, bool wants_progress);

/* files.c */
void get_spec(request *call);
void get_log(request *call);
void get_result(request *call);
void get_csv(request *call);
void get_plot(request *call);
void get_points(request *call);
void get_point(request *call);
void get_mode_vtu(request *call);
void get_mode_png(request *call);
void get_mode_json(request *call);

/* events.c */
void get_events(request *call);

/* metrics.c */
void get_metrics(request *call);

/* about.c */
void get_info(request *call);
void get_openapi(request *call);
void get_health(request *call);
void get_page(request *call);

#endif
