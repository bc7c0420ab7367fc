/* A preview is the result of a spec that a helper solves while its caller waits. Nothing is stored.
 *
 * It must not be a way around the queue. So it is refused whenever no job would start, and it gets
 * one thread, and no more time or memory than either a job or a helper would. */
#include "http/preview.h"

#include <math.h>

#include "http/helper.h"
#include "http/specs.h"

void preview_gate_init(gate *door, const config *settings)
{
    gate_init(door, settings->helpers > 1 ? settings->helpers / 2 : 1,
              settings->max_waiting_per_user);
    door->places_each = 1;
}

/* A job's limit of 0 is none. */
static double stricter(double limit, double of_job)
{
    return of_job > 0 ? fmin(limit, of_job) : limit;
}

static bool jobs_may_start(request *call)
{
    if (queue_is_draining(call->shared->work))
        return refuse(call, "shutting_down", "The server is stopping.");
    return !store_is_paused(call->shared->jobs) ||
           refuse(call, "busy", "An admin has paused the queue, and with it previews.");
}

static bool is_cheap(request *call, double seconds)
{
    if (seconds <= 0)
        return refuse(call, "job_too_large", "This server gives no previews. Submit a job.");
    fano_spec *spec = specs_read(call);
    if (!spec)
        return false;
    double expected = fano_spec_describe(spec)->seconds;
    fano_spec_free(spec);
    return expected <= seconds ||
           refuse(call, "job_too_large",
                  "This would take about %.3g s, and a preview may take %g s. Ask for fewer points "
                  "or a looser tolerance, or submit it as a job.",
                  expected, seconds);
}

void post_preview(request *call)
{
    service *shared = call->shared;
    const config *settings = shared->settings;
    helper_limits limits = {
        .seconds =
            fmin(settings->preview_time, stricter(settings->helper_time, settings->job_time)),
        .bytes = (int64_t)stricter((double)settings->helper_memory, (double)settings->job_memory)};
    gate_pass pass;
    if (!request_flag(call, "soft", &call->soft) || !is_cheap(call, limits.seconds) ||
        !request_enter(call, &shared->previews, &pass, "a preview"))
        return;
    const char *const arguments[] = {"solve", "-", "--json", "--threads=1", NULL};
    int output = jobs_may_start(call) ? helper_run_within(call, arguments, limits) : -1;
    gate_leave(&shared->previews, &pass);
    if (output >= 0)
        reply_descriptor(call, "application/json", output, NULL);
}
