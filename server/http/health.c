/* Whether the server lives, whether it can run jobs, and pausing its queue. */
#include "http/health.h"

#include "service/clock.h"
#include "service/log.h"

static json_t *outages_value(outages *known)
{
    json_t *list = json_array();
    for (outage_cause cause = 0; list && cause < OUTAGE_CAUSES; cause++) {
        char text[TIMESTAMP_SIZE];
        int64_t since = outage_since(known, cause);
        if (since &&
            json_array_append_new(list, json_pack("{ss ss ss}", "cause", outage_name(cause),
                                                  "detail", outage_summary(cause), "since",
                                                  clock_format(since, text))) != 0) {
            json_decref(list);
            list = NULL;
        }
    }
    return list;
}

void get_health(request *call)
{
    service *shared = call->shared;
    reply_json(call, MHD_HTTP_OK,
               json_pack("{ss sb so}", "status",
                         queue_is_draining(shared->work) ? "stopping" : "ok", "paused",
                         store_is_paused(shared->jobs), "outages",
                         outages_value(queue_outages(shared->work))));
}

/* A pause is an admin's wish and no fault, so a paused server is ready. */
void get_readiness(request *call)
{
    service *shared = call->shared;
    user nobody;
    outage_cause cause = outage_first(queue_outages(shared->work));
    if (queue_is_draining(shared->work))
        refuse(call, "shutting_down", "The server is stopping.");
    else if (tokens_check(shared->known, NULL, &nobody) == TOKENS_UNREADABLE)
        refuse(call, "tokens_unreadable", "The server cannot read its tokens.");
    else if (cause < OUTAGE_CAUSES)
        refuse(call, "not_ready", "%s Jobs wait until that is mended.", outage_summary(cause));
    else
        get_health(call);
}

static void set_paused(request *call, bool paused)
{
    if (!stored(call, queue_pause(call->shared->work, paused)))
        return;
    LOG_INFO("queue", LOG_TEXT("state", paused ? "paused" : "resumed"),
             LOG_TEXT("user", call->caller.name));
    get_health(call);
}

void post_pause(request *call)
{
    set_paused(call, true);
}

void post_resume(request *call)
{
    set_paused(call, false);
}
