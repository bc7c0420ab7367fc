/* The routes that check a spec or a material. The daemon reads them itself, which is bounded work
 * with no numerics, and leaves the fit of a table to a helper. */
#include "http/specs.h"

#include <stdlib.h>
#include <string.h>

#include "common/json.h"
#include "http/helper.h"
#include "service/problem.h"
#include "spec/materials.h"

/* The deepest nesting of a JSON text in UTF-8 or UTF-16, found without building anything. */
static int64_t nesting(const unsigned char *text, size_t size)
{
    bool big = size >= 2 && (text[0] == 0 || text[0] == 0xfe);
    size_t width = big || (size >= 2 && (text[1] == 0 || text[0] == 0xff)) ? 2 : 1;
    int64_t depth = 0;
    int64_t deepest = 0;
    bool quoted = false;
    for (size_t i = 0; i + width <= size; i += width) {
        unsigned unit = width == 1 ? text[i] : (unsigned)text[i + !big] << 8 | text[i + big];
        if (unit == '"')
            quoted = !quoted;
        else if (quoted)
            i += unit == '\\' ? width : 0;
        else
            depth += (unit == '[' || unit == '{') - (unit == ']' || unit == '}');
        deepest = depth > deepest ? depth : deepest;
    }
    return deepest;
}

/* Refuse in the shape of a bad spec, with the fault at its root. */
static bool refuse_whole(request *call, json_t *problem)
{
    json_t *errors =
        json_pack("[{ss sO}]", "pointer", "", "detail", json_object_get(problem, "detail"));
    if (json_object_set_new(problem, "errors", errors) != 0) {
        json_decref(problem);
        problem = NULL;
    }
    reply_problem(call, problem);
    return false;
}

/* If this is true, leave the parsers' gate afterwards. */
static bool begin_parsing(request *call, gate_pass *pass)
{
    int64_t limit = call->shared->settings->max_nesting;
    if (nesting((const unsigned char *)call->body, call->size) > limit)
        return refuse_whole(call, problem_make("nested_too_deep",
                                               "Arrays and objects are nested more than %lld deep.",
                                               (long long)limit));
    return request_enter(call, &call->shared->parsers, pass, "a spec to be read");
}

fano_spec *specs_read(request *call)
{
    gate_pass pass;
    if (!begin_parsing(call, &pass))
        return NULL;
    json_t *problem = NULL;
    fano_spec *spec = fano_spec_parse(call->body, call->size, &problem);
    gate_leave(&call->shared->parsers, &pass);
    if (!spec) {
        reply_problem(call, problem);
        return NULL;
    }
    /* The estimate is good to a factor of two; nearer the limit, the run itself decides. */
    size_t expected = fano_spec_describe(spec)->memory_bytes;
    int64_t limit = call->shared->settings->job_memory;
    if (limit <= 0 || expected / 2 <= (size_t)limit)
        return spec;
    fano_spec_free(spec);
    refuse_whole(call, problem_make("job_too_large",
                                    "The job needs about %zu MiB of memory, and this server allows "
                                    "%lld MiB. Ask for a smaller region, a looser tolerance or a "
                                    "coarser mesh.",
                                    expected >> 20, (long long)(limit >> 20)));
    return NULL;
}

int specs_validate_with_fits(request *call)
{
    return helper_run(call, (const char *const[]){"validate", "-", NULL});
}

/* With `soft`: browsers log every 4xx as an error, which a page that validates as one types would
 * not want. */
void post_validate(request *call)
{
    fano_spec *spec = request_flag(call, "soft", &call->soft) ? specs_read(call) : NULL;
    if (!spec)
        return;
    if (fano_spec_describe(spec)->has_tables) {
        int output = specs_validate_with_fits(call);
        if (output >= 0)
            reply_descriptor(call, "application/json", output, NULL);
    } else {
        reply_json(call, MHD_HTTP_OK, fano_spec_validation(spec));
    }
    fano_spec_free(spec);
}

void post_evaluate(request *call)
{
    gate_pass pass;
    if (!begin_parsing(call, &pass))
        return;
    bool needs_fit = false;
    json_t *problem = NULL;
    json_t *values = fano_materials_evaluate(call->body, call->size, NULL, &needs_fit, &problem);
    if (values)
        reply_json(call, MHD_HTTP_OK, values);
    else if (!needs_fit)
        reply_problem(call, problem);
    gate_leave(&call->shared->parsers, &pass);
    int output = call->status ? -1 : helper_run(call, (const char *const[]){"material", "-", NULL});
    if (output >= 0)
        reply_descriptor(call, "application/json", output, NULL);
}

void get_materials(request *call)
{
    reply_json(call, MHD_HTTP_OK, fano_materials_list());
}

void get_material(request *call)
{
    json_t *found = fano_materials_get(call->name);
    if (json_is_null(found))
        refuse(call, "not_found", "There is no such built-in material. /v1/materials lists them.");
    else
        reply_json(call, MHD_HTTP_OK, found);
}
