/* The table of the daemon's error codes, and their problem documents. */
#include "service/problem.h"

#include <stdio.h>
#include <string.h>

#include "common/json.h"

const problem_kind problem_kinds[] = {
    {"internal", 500, "Internal error"},
    /* Requests */
    {"bad_request", 400, "Malformed request"},
    {"invalid_json", 400, "The body is not JSON"},
    {"invalid_parameter", 400, "Invalid parameter"},
    {"token_required", 401, "A token is required"},
    {"token_invalid", 401, "The token is not valid"},
    {"host_refused", 403, "Host not allowed"},
    {"origin_refused", 403, "Origin not allowed"},
    {"forbidden", 403, "Not allowed"},
    {"not_found", 404, "Not found"},
    {"method_not_allowed", 405, "Method not allowed"},
    {"no_result", 409, "The job has no result"},
    {"point_not_finished", 409, "The point is not finished"},
    {"not_retryable", 409, "The job has neither failed nor been cancelled"},
    {"body_too_large", 413, "Body too large"},
    {"idempotency_key_reused", 422, "The idempotency key belongs to another spec"},
    {"invalid_change", 422, "The job cannot be changed so"},
    {"nested_too_deep", 422, "The body is nested too deeply"},
    {"job_too_large", 422, "The job is too large for this server"},
    {"rate_limited", 429, "Too many requests"},
    {"queue_full", 429, "Too many queued jobs"},
    {"too_many_waiting", 429, "Too many waiting connections"},
    {"head_too_large", 431, "Headers too large"},
    {"storage", 500, "Storage failure"},
    {"helper_failed", 500, "The helper process failed"},
    {"busy", 503, "The server is busy"},
    {"no_memory", 503, "Out of memory"},
    {"not_ready", 503, "The server cannot run jobs"},
    {"shutting_down", 503, "The server is stopping"},
    {"tokens_unreadable", 503, "The tokens cannot be read"},
    {"disk_full", 507, "The disk is full"},
    {"quota_exceeded", 507, "Past the disk quota"},
    /* Jobs */
    {"worker_crashed", 500, "The worker died"},
    {"time_limit", 422, "Past the time limit"},
    {"memory_limit", 422, "Past the memory limit"},
    {"slurm_refused", 502, "Slurm refused the job"},
    {NULL, 0, NULL},
};

json_t *problem_make_from(const char *code, const char *format, va_list arguments)
{
    const problem_kind *kind = problem_kinds;
    while (kind->code && strcmp(kind->code, code) != 0)
        kind++;
    if (!kind->code)
        kind = problem_kinds;
    char detail[1024];
    vsnprintf(detail, sizeof detail, format, arguments);
    fano_utf8_repair(detail, strlen(detail));
    return json_pack("{ss ss si ss ss}", "type", "about:blank", "title", kind->title, "status",
                     (int)kind->status, "code", kind->code, "detail", detail);
}

json_t *problem_make(const char *code, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    json_t *problem = problem_make_from(code, format, arguments);
    va_end(arguments);
    return problem;
}
