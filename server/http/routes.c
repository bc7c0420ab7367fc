/* The table of routes, and matching a path against it. */
#include "http/routes.h"

#include <stdlib.h>
#include <string.h>

#include "http/about.h"
#include "http/change.h"
#include "http/events.h"
#include "http/files.h"
#include "http/health.h"
#include "http/jobs.h"
#include "http/metrics.h"
#include "http/preview.h"
#include "http/specs.h"
#include "http/submit.h"

const route routes[] = {
    {"POST", "/v1/jobs", FOR_USERS, post_job},
    {"GET", "/v1/jobs", FOR_USERS, get_jobs},
    {"GET", "/v1/jobs/{id}", FOR_READERS, get_job},
    {"DELETE", "/v1/jobs/{id}", FOR_OWNER, delete_job},
    {"PATCH", "/v1/jobs/{id}", FOR_OWNER, patch_job},
    {"POST", "/v1/jobs/{id}/retry", FOR_OWNER, post_retry},
    {"POST", "/v1/jobs/{id}/cancel", FOR_OWNER, post_cancel},
    {"GET", "/v1/jobs/{id}/events", FOR_READERS, get_events},
    {"GET", "/v1/jobs/{id}/spec", FOR_READERS, get_spec},
    {"GET", "/v1/jobs/{id}/log", FOR_READERS, get_log},
    {"GET", "/v1/jobs/{id}/result", FOR_READERS, get_result},
    {"GET", "/v1/jobs/{id}/result.csv", FOR_READERS, get_csv},
    {"GET", "/v1/jobs/{id}/plot.svg", FOR_READERS, get_plot},
    {"GET", "/v1/jobs/{id}/points", FOR_READERS, get_points},
    {"GET", "/v1/jobs/{id}/points/{p}", FOR_READERS, get_point},
    {"GET", "/v1/jobs/{id}/points/{p}/modes/{m}.vtu", FOR_READERS, get_field_vtu},
    {"GET", "/v1/jobs/{id}/points/{p}/modes/{m}.png", FOR_READERS, get_field_png},
    {"GET", "/v1/jobs/{id}/points/{p}/modes/{m}.json", FOR_READERS, get_field_json},
    {"GET", "/v1/jobs/{id}/points/{p}/field.vtu", FOR_READERS, get_field_vtu},
    {"GET", "/v1/jobs/{id}/points/{p}/field.png", FOR_READERS, get_field_png},
    {"GET", "/v1/jobs/{id}/points/{p}/field.json", FOR_READERS, get_field_json},
    {"POST", "/v1/validate", FOR_USERS, post_validate},
    {"POST", "/v1/preview", FOR_USERS, post_preview},
    {"GET", "/v1/materials", FOR_USERS, get_materials},
    {"POST", "/v1/materials/evaluate", FOR_USERS, post_evaluate},
    {"GET", "/v1/materials/{name}", FOR_USERS, get_material},
    {"POST", "/v1/queue/pause", FOR_ADMINS, post_pause},
    {"POST", "/v1/queue/resume", FOR_ADMINS, post_resume},
    {"GET", "/metrics", FOR_USERS, get_metrics},
    {"GET", "/v1/info", FOR_ANYONE, get_info},
    {"GET", "/v1/openapi.json", FOR_ANYONE, get_openapi},
    {"GET", "/healthz", FOR_ANYONE, get_health},
    {"GET", "/readyz", FOR_ANYONE, get_readiness},
    {"GET", "/", FOR_ANYONE, get_page},
    {"GET", "/web/{name}", FOR_ANYONE, get_page},
    {NULL, NULL, FOR_ANYONE, NULL},
};

/* Read the value of the placeholder at `pattern` from `path`. Its length, or 0 if there is none. */
static size_t capture(const char *pattern, const char *path, request *values)
{
    if (pattern[1] == 'p' || pattern[1] == 'm') {
        *(pattern[1] == 'p' ? &values->point : &values->mode) = strtoul(path, NULL, 10);
        return strspn(path, "0123456789");
    }
    size_t length = strcspn(path, "/");
    if (length >= sizeof values->name)
        return 0;
    snprintf(values->name, sizeof values->name, "%.*s", (int)length, path);
    return length;
}

static bool matches(const char *pattern, const char *path, request *values)
{
    values->name[0] = '\0';
    while (*pattern) {
        size_t length = *pattern == '{' ? capture(pattern, path, values) : *pattern == *path;
        if (length == 0)
            return false;
        path += length;
        pattern = (*pattern == '{' ? strchr(pattern, '}') : pattern) + 1;
    }
    return !*path;
}

static bool find_row(request *call)
{
    const char *method = strcmp(call->method, "HEAD") == 0 ? "GET" : call->method;
    for (const route *row = routes; row->method; row++) {
        if (!matches(row->pattern, call->path, call))
            continue;
        call->route = row;
        if (strcmp(row->method, method) == 0)
            return true;
    }
    return false;
}

/* Some proxies take the prefix off, and some pass it on. */
bool route_find(request *call)
{
    const char *base = call->shared->settings->base_path;
    size_t length = strlen(base);
    bool found = find_row(call);
    if (call->route || !length || strncmp(call->path, base, length) != 0 ||
        (call->path[length] && call->path[length] != '/'))
        return found;
    call->path += length;
    return find_row(call);
}

void route_methods(const request *call, char *text, size_t size)
{
    request values;
    int used = snprintf(text, size, "OPTIONS");
    for (const route *row = routes; row->method && (size_t)used < size; row++)
        if (matches(row->pattern, call->path, &values))
            used += snprintf(text + used, size - (size_t)used, ", %s",
                             strcmp(row->method, "GET") == 0 ? "GET, HEAD" : row->method);
}
