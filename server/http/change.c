/* Reading a change to a job. It is made whole, or refused with all its faults. */
#include "http/change.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "common/json.h"
#include "common/text.h"
#include "http/guard.h"
#include "http/jobs.h"
#include "service/problem.h"
#include "spec/quota.h"

enum { BODY_LIMIT = 8192, PRIORITY_LIMIT = 1000, FAULT_SIZE = 160 };

/* A change, with the values that it points to. */
typedef struct wish {
    job_change change;
    int64_t priority;
    bool shared;
} wish;

/* Take one member, or write what is wrong with it. */
static void read_member(wish *asked, const char *name, const json_t *value, char fault[FAULT_SIZE])
{
    if (strcmp(name, "name") == 0) {
        asked->change.name = json_string_value(value);
        if (!asked->change.name || json_string_length(value) > FANO_MAX_NAME_BYTES)
            snprintf(fault, FAULT_SIZE, "must be a text of at most %d bytes", FANO_MAX_NAME_BYTES);
    } else if (strcmp(name, "priority") == 0) {
        double number = json_number_value(value);
        if (!json_is_number(value) || number != floor(number) || fabs(number) > PRIORITY_LIMIT)
            snprintf(fault, FAULT_SIZE, "must be a whole number from -%d to %d", PRIORITY_LIMIT,
                     PRIORITY_LIMIT);
        else
            asked->priority = (int64_t)number;
        asked->change.priority = &asked->priority;
    } else if (strcmp(name, "shared") == 0) {
        if (!json_is_boolean(value))
            snprintf(fault, FAULT_SIZE, "must be true or false");
        asked->shared = json_is_true(value);
        asked->change.shared = &asked->shared;
    } else {
        snprintf(fault, FAULT_SIZE, "cannot be set; only name, priority and shared can");
    }
}

/* The JSON pointer (RFC 6901) of a member of the body. */
static json_t *pointer_to(const char *name)
{
    char pointer[2 * BODY_LIMIT + 2] = "/";
    size_t used = 1;
    for (; *name && used + 2 < sizeof pointer; name++) {
        bool special = *name == '~' || *name == '/';
        if (special)
            pointer[used++] = '~';
        pointer[used++] = (char)(special ? '0' + (*name == '/') : *name);
    }
    pointer[used] = '\0';
    return fano_json_text(pointer);
}

static bool refuse_with(request *call, json_t *problem, json_t *more)
{
    if (json_object_update_new(problem, more) != 0) {
        json_decref(problem);
        problem = NULL;
    }
    reply_problem(call, problem);
    return false;
}

static bool read_change(request *call, json_t *body, wish *asked)
{
    if (!json_is_object(body))
        return refuse(call, "invalid_change",
                      "The body must be an object with any of name, priority and shared.");
    json_t *errors = json_array();
    bool whole = errors != NULL;
    const char *name = NULL;
    json_t *value = NULL;
    json_object_foreach(body, name, value)
    {
        char fault[FAULT_SIZE] = "";
        read_member(asked, name, value, fault);
        if (fault[0])
            whole &= json_array_append_new(errors, json_pack("{so ss}", "pointer", pointer_to(name),
                                                             "detail", fault)) == 0;
    }
    const json_t *first = json_array_get(errors, 0);
    if (!whole || !first) {
        json_decref(errors);
        return whole || stored(call, STORE_NO_MEMORY);
    }
    json_t *problem = problem_make("invalid_change", "%s: %s",
                                   json_string_value(json_object_get(first, "pointer")),
                                   json_string_value(json_object_get(first, "detail")));
    return refuse_with(call, problem, json_pack("{so}", "errors", errors));
}

/* The body as JSON, or NULL after a refusal. */
static json_t *parse_body(request *call)
{
    if (call->size > BODY_LIMIT) {
        refuse(call, "body_too_large", "A change has at most %d bytes.", BODY_LIMIT);
        return NULL;
    }
    size_t size = 0;
    json_error_t fault = {0};
    char *text = fano_text_decode(call->body, call->size, false, &size);
    json_t *body =
        text ? fano_json_parse(text, size, JSON_DECODE_ANY | JSON_REJECT_DUPLICATES, &fault) : NULL;
    free(text);
    int line = fault.line > 1 ? fault.line : 1;
    int column = fault.column > 1 ? fault.column : 1;
    if (!body && fault.text[0])
        refuse_with(
            call, problem_make("invalid_json", "Line %d, column %d: %s.", line, column, fault.text),
            json_pack("{si si}", "line", line, "column", column));
    else if (!body)
        stored(call, STORE_NO_MEMORY);
    return body;
}

void patch_job(request *call)
{
    service *shared = call->shared;
    wish asked = {0};
    json_t *body = parse_body(call);
    if (body && read_change(call, body, &asked) &&
        stored(call, store_change(shared->jobs, call->job.id, &asked.change))) {
        board_announce(shared->news, call->job.id, false);
        if (guard_load_job(call))
            reply_json(call, MHD_HTTP_OK, job_document(shared, &call->job));
    }
    json_decref(body);
}
