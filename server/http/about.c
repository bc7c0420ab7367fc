/* What the server is, its API's description, its page and its manual. They need no token. */
#include "http/about.h"

#include <string.h>

#include "common/json.h"
#include "embed/embed.h"
#include "fano/fano.h"
#include "spec/spec.h"

/* Null stands for no limit. */
static json_t *limit_value(double value)
{
    if (value <= 0)
        return json_null();
    return value == (double)(json_int_t)value ? json_integer((json_int_t)value) : json_real(value);
}

static json_t *limits_document(const config *settings, bool has_tokens)
{
    const struct {
        const char *name;
        double value;
    } limits[] = {
        {"body_bytes", (double)settings->max_body},
        {"nesting", (double)settings->max_nesting},
        {"queued_per_user", (double)settings->max_queued_per_user},
        {"running_per_user", (double)settings->max_running_per_user},
        {"disk_bytes_per_user", (double)settings->max_disk_per_user},
        {"requests_per_second", (double)config_request_rate(settings, has_tokens)},
        {"request_burst", (double)settings->request_burst},
        {"connections", (double)settings->max_connections},
        {"waiting", (double)settings->max_waiting},
        {"waiting_per_user", (double)settings->max_waiting_per_user},
        {"requests_per_user", (double)settings->max_requests_per_user},
        {"buffered_bytes_per_user", (double)settings->max_buffered_per_user},
        {"job_seconds", settings->job_time},
        {"job_memory_bytes", (double)settings->job_memory},
        {"job_threads", (double)settings->job_threads},
        {"job_crashes", (double)settings->max_crashes},
        {"retention_seconds", settings->retention},
    };
    json_t *document = fano_spec_limits();
    for (size_t i = 0; document && i < sizeof limits / sizeof *limits; i++)
        if (json_object_set_new(document, limits[i].name, limit_value(limits[i].value)) != 0) {
            json_decref(document);
            document = NULL;
        }
    return document;
}

void get_info(request *call)
{
    const config *settings = call->shared->settings;
    user nobody;
    bool has_tokens = tokens_check(call->shared->known, NULL, &nobody) != TOKENS_UNUSED;
    const user *caller = &call->caller;
    int64_t bytes = 0;
    if (caller->name[0] && !stored(call, store_usage(call->shared->jobs, caller->name, &bytes)))
        return;
    json_t *who = caller->name[0]
                      ? json_pack("{ss sb}", "name", caller->name, "admin", caller->admin)
                      : json_null();
    reply_json(call, MHD_HTTP_OK,
               json_pack("{ss ss ss so so ss sI so}", "name", "fano", "version", FANO_VERSION,
                         "authentication", has_tokens ? "token" : "none", "user", who, "used_bytes",
                         caller->name[0] ? json_integer(bytes) : json_null(), "executor",
                         settings->executor, "workers", (json_int_t)settings->workers, "limits",
                         limits_document(settings, has_tokens)));
}

static void send_embedded(request *call, const embedded_file *bundle, const char *name)
{
    static const char *const types[][2] = {{".html", "text/html; charset=utf-8"},
                                           {".js", "text/javascript; charset=utf-8"},
                                           {".css", "text/css; charset=utf-8"},
                                           {".md", "text/plain; charset=utf-8"},
                                           {".png", "image/png"},
                                           {".svg", "image/svg+xml"},
                                           {".json", "application/json"}};
    const embedded_file *file = embedded_find(bundle, name);
    if (!file) {
        refuse(call, "not_found", "There is no such file.");
        return;
    }
    const char *type = "application/octet-stream";
    const char *ending = strrchr(name, '.');
    for (size_t i = 0; ending && i < sizeof types / sizeof *types; i++)
        if (strcmp(ending, types[i][0]) == 0)
            type = types[i][1];
    reply_constant(call, type, file->data, file->size);
}

void get_openapi(request *call)
{
    const char *base = call->shared->settings->base_path;
    const embedded_file *file = embedded_find(embedded_api, "openapi.json");
    if (!base[0] || !file) {
        send_embedded(call, embedded_api, "openapi.json");
        return;
    }
    json_t *document = fano_json_parse(file->data, file->size, 0, NULL);
    if (json_object_set_new(document, "servers", json_pack("[{ss}]", "url", base)) != 0) {
        json_decref(document);
        document = NULL;
    }
    reply_json(call, MHD_HTTP_OK, document);
}

void get_page(request *call)
{
    const char *name = call->name[0] ? call->name : "index.html";
    send_embedded(call,
                  embedded_find(embedded_manual, name)    ? embedded_manual
                  : embedded_find(embedded_figures, name) ? embedded_figures
                                                          : embedded_web,
                  name);
}
