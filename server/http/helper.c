/* Running a short-lived `fano` for a request, and waiting for its answer. */
#include "http/helper.h"

#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

#include "common/json.h"
#include "common/system.h"
#include "http/guard.h"
#include "service/log.h"
#include "service/process.h"

enum { NICENESS = 5, MOST_ARGUMENTS = 8, PROBLEM_LIMIT = 16 << 20 };

static bool fill(int descriptor, const char *bytes, size_t size)
{
    for (size_t done = 0; done < size;) {
        ssize_t written = pwrite(descriptor, bytes + done, size - done, (off_t)done);
        if (written <= 0)
            return false;
        done += (size_t)written;
    }
    return true;
}

/* A helper that fails in good order prints a problem document, which becomes the answer. One about
 * a file may name a path of the server, and is only logged. */
static void pass_on_failure(request *call, const process_plan *plan, int status)
{
    int output = plan->output;
    char *text = NULL;
    size_t size = 0;
    json_t *problem = NULL;
    if (WIFEXITED(status) && lseek(output, 0, SEEK_SET) == 0 &&
        fano_descriptor_read(output, "", PROBLEM_LIMIT, &text, &size, NULL) == FANO_OK)
        problem = fano_json_parse(text, size, 0, NULL);
    free(text);
    const char *code = json_string_value(json_object_get(problem, "code"));
    if (code && strcmp(code, "io_error") == 0) {
        LOG_ERROR("storage", LOG_TEXT("path", call->path),
                  LOG_TEXT("detail", json_string_value(json_object_get(problem, "detail"))));
        json_decref(problem);
        refuse(call, "storage", "The job's files cannot be read. The server's log says why.");
        return;
    }
    if (code) {
        reply_problem(call, problem);
        return;
    }
    json_decref(problem);
    char cause[96];
    process_describe(status, cause, sizeof cause);
    char said[400] = "";
    bool spoke = pread(plan->errors, said, sizeof said - 1, 0) > 0;
    LOG_ERROR("helper", LOG_TEXT("path", call->path), LOG_TEXT("detail", cause),
              LOG_TEXT("stderr", spoke ? said : NULL));
    refuse(call, "helper_failed", "The process that does this work %s.", cause);
}

static bool is_unwanted(const void *context)
{
    const request *call = context;
    return call->shared->stopping || request_abandoned(call);
}

static bool run_helper(request *call, const process_plan *plan, helper_limits limits)
{
    int status = 0;
    process_end end = is_unwanted(call) ? PROCESS_GIVEN_UP
                                        : process_run(plan, limits.seconds, limits.bytes, &status);
    if (end == PROCESS_NOT_STARTED)
        return refuse(call, "busy", "The server cannot start another process just now.");
    if (end != PROCESS_ENDED && call->shared->stopping)
        return refuse(call, "shutting_down", "The server is stopping.");
    if (end == PROCESS_GIVEN_UP)
        return refuse(call, "busy", "The work was given up, because its caller had hung up.");
    if (end == PROCESS_ENDED && process_never_ran(status)) {
        outage_report(queue_outages(call->shared->work), OUTAGE_WORKER,
                      "a helper could not be started");
        return refuse(call, "not_ready", "%s", outage_summary(OUTAGE_WORKER));
    }
    if (end == PROCESS_TOO_SLOW)
        return refuse(call, "time_limit", "This takes more than the server's limit of %g s.",
                      limits.seconds);
    if (end == PROCESS_TOO_LARGE)
        return refuse(call, "memory_limit", "This takes more than the server's limit of %lld MiB.",
                      (long long)(limits.bytes >> 20));
    if (status != 0)
        pass_on_failure(call, plan, status);
    return status == 0 && guard_recheck(call); /* the wait and the work may have been long */
}

int helper_run(request *call, const char *const *arguments)
{
    const config *settings = call->shared->settings;
    return helper_run_within(call, arguments,
                             (helper_limits){settings->helper_time, settings->helper_memory});
}

int helper_run_within(request *call, const char *const *arguments, helper_limits limits)
{
    service *shared = call->shared;
    const char *command[MOST_ARGUMENTS + 2] = {shared->settings->worker_program};
    for (size_t i = 0; i < MOST_ARGUMENTS && arguments[i]; i++)
        command[i + 1] = arguments[i];
    gate_pass pass;
    if (!request_enter(call, &shared->helpers, &pass, "a field or a fit"))
        return -1;
    process_plan plan = {.arguments = command,
                         .input = fano_memory_file("request"),
                         .output = fano_memory_file("reply"),
                         .errors = fano_memory_file("errors"),
                         .niceness = NICENESS,
                         .give_up = is_unwanted,
                         .context = call};
    bool done = plan.input >= 0 && plan.output >= 0 && fill(plan.input, call->body, call->size)
                    ? run_helper(call, &plan, limits)
                    : refuse(call, "busy", "The server is short of memory or descriptors.");
    gate_leave(&shared->helpers, &pass);
    if (plan.input >= 0)
        close(plan.input);
    if (plan.errors >= 0)
        close(plan.errors);
    if (!done && plan.output >= 0)
        close(plan.output);
    return done ? plan.output : -1;
}
