/* Admitting or refusing a request by its head, before its body is read. */
#include "http/guard.h"

#include <arpa/inet.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "base/error.h"
#include "http/about.h"
#include "http/health.h"
#include "http/routes.h"

#define LIST_SEPARATORS ", \t"

typedef struct header_tally {
    const char *name;
    int count;
    bool blanks; /* in the name of any header */
} header_tally;

static enum MHD_Result tally_header(void *context, enum MHD_ValueKind kind, const char *name,
                                    const char *value)
{
    (void)kind;
    (void)value;
    header_tally *tally = context;
    tally->count += strcasecmp(name, tally->name) == 0;
    tally->blanks |= strpbrk(name, " \t") != NULL;
    return MHD_YES;
}

bool guard_refuse_size(request *call)
{
    return refuse(call, "body_too_large",
                  "The body is larger than this server's limit of %lld bytes.",
                  (long long)call->shared->settings->max_body);
}

/* Where a proxy and we could disagree on where a request ends, or on whose it is, refuse it. */
static bool check_framing(request *call)
{
    static const char *const single[] = {"Content-Length", "Transfer-Encoding", "Host",
                                         "Origin",         "Authorization",     "Idempotency-Key"};
    for (size_t i = 0; i < sizeof single / sizeof *single; i++) {
        header_tally tally = {.name = single[i]};
        MHD_get_connection_values(call->connection, MHD_HEADER_KIND, tally_header, &tally);
        if (tally.blanks)
            return refuse(call, "bad_request", "A header's name has a blank in it.");
        if (tally.count > 1)
            return refuse(call, "bad_request", "The header %s is given more than once.", single[i]);
    }
    const char *encoding = request_header(call, "Transfer-Encoding");
    if (encoding &&
        (request_header(call, "Content-Length") || strcasecmp(encoding, "chunked") != 0))
        return refuse(call, "bad_request",
                      "Send either Content-Length or Transfer-Encoding: chunked.");
    encoding = request_header(call, "Content-Encoding");
    if (encoding && strcasecmp(encoding, "identity") != 0)
        return refuse(call, "bad_request", "Send the body as it is, with no Content-Encoding.");
    return true;
}

static bool is_loopback_host(const char *host)
{
    char name[64];
    size_t length = host[0] == '[' ? strcspn(host, "]") + 1 : strcspn(host, ":");
    if (length >= sizeof name || length > strlen(host) || (host[length] && host[length] != ':'))
        return false;
    snprintf(name, sizeof name, "%.*s", (int)length, host);
    struct in_addr address;
    if (inet_pton(AF_INET, name, &address) == 1)
        return ntohl(address.s_addr) >> 24 == IN_LOOPBACKNET;
    return strcasecmp(name, "localhost") == 0 || strcmp(name, "[::1]") == 0;
}

/* With no tokens, being on this machine is the only credential. A foreign Host is a page that has
 * pointed its own name at us; a forwarded request comes from elsewhere. A bare proxy_pass of nginx
 * adds no header and names us as the Host, and only its HTTP/1.0 gives it away. */
static bool check_host(request *call)
{
    static const char *const proxies[] = {"Forwarded",         "Via",
                                          "X-Forwarded-For",   "X-Forwarded-Host",
                                          "X-Forwarded-Proto", "X-Real-IP"};
    const char *host = request_header(call, "Host");
    bool direct =
        host && is_loopback_host(host) && strcmp(call->version, MHD_HTTP_VERSION_1_0) != 0;
    for (size_t i = 0; i < sizeof proxies / sizeof *proxies; i++)
        direct &= !request_header(call, proxies[i]);
    return direct ||
           refuse(
               call, "host_refused",
               "This server has no tokens, so it answers only direct HTTP/1.1 requests for "
               "localhost, 127.0.0.1 or [::1]. To share it, make a token with `fanod token add`.");
}

/* The next origin of a list, without a final slash. Advances `list`; the length is 0 at its end. */
static const char *next_origin(const char **list, size_t *length)
{
    const char *origin = *list + strspn(*list, LIST_SEPARATORS);
    *length = strcspn(origin, LIST_SEPARATORS);
    *list = origin + *length;
    if (*length > 1 && origin[*length - 1] == '/')
        --*length;
    return origin;
}

/* Browsers leave out the scheme's own port, and a list may not. */
static size_t without_default_port(const char *origin, size_t length)
{
    const char *port = strncasecmp(origin, "https:", strlen("https:")) == 0 ? ":443" : ":80";
    size_t size = strlen(port);
    return length > size && strncmp(origin + length - size, port, size) == 0 ? length - size
                                                                             : length;
}

static bool is_listed(const char *list, const char *origin, size_t length)
{
    for (;;) {
        size_t size = 0;
        const char *listed = next_origin(&list, &size);
        if (size == 0)
            return false;
        if (without_default_port(listed, size) == length &&
            strncasecmp(listed, origin, length) == 0)
            return true;
    }
}

/* The host and port of an http or https URL, and all that follows; NULL for any other. */
static const char *after_scheme(const char *url)
{
    if (strncasecmp(url, "http://", strlen("http://")) == 0)
        return url + strlen("http://");
    return strncasecmp(url, "https://", strlen("https://")) == 0 ? url + strlen("https://") : NULL;
}

fano_status guard_check_origins(const char *origins, fano_error *error)
{
    for (;;) {
        size_t length = 0;
        const char *origin = next_origin(&origins, &length);
        if (length == 0)
            return FANO_OK;
        const char *host = after_scheme(origin);
        if (!host || host >= origin + length || host + strcspn(host, "/*?#@\"'") < origin + length)
            return FANO_FAIL(error, FANO_INVALID, "",
                             "cors_origins: \"%.*s\" is not an origin such as "
                             "https://lab.example.org:8443; it takes no path and no wildcard",
                             (int)length, origin);
    }
}

/* An image or a script on another site sends no Origin, but the browser still owns up to it. */
static bool is_foreign_embedding(const request *call)
{
    const char *site = request_header(call, "Sec-Fetch-Site");
    const char *mode = request_header(call, "Sec-Fetch-Mode");
    if (!site || strcmp(site, "same-origin") == 0 || strcmp(site, "none") == 0)
        return false;
    if (mode && strcmp(mode, "navigate") == 0 && strcmp(call->method, "GET") == 0)
        return false; /* somebody followed a link */
    const char *page = request_header(call, "Referer");
    const char *host = page ? after_scheme(page) : NULL;
    return !host || !is_listed(call->shared->settings->cors_origins, page,
                               (size_t)(host - page) + strcspn(host, "/"));
}

void guard_note_origin(request *call)
{
    const char *origin = request_header(call, "Origin");
    if (origin && is_listed(call->shared->settings->cors_origins, origin, strlen(origin)))
        call->origin = origin;
}

static bool check_origin(request *call)
{
    const char *origin = request_header(call, "Origin");
    guard_note_origin(call);
    if (call->origin || (!origin && !is_foreign_embedding(call)))
        return true;
    const char *host = request_header(call, "Host");
    const char *own = origin ? after_scheme(origin) : NULL;
    if (host && own && strcasecmp(own, host) == 0)
        return true;
    return refuse(call, "origin_refused",
                  "Pages at %.200s may not call this server. Its operator can add them to the "
                  "setting cors_origins.",
                  origin ? origin : "other origins");
}

static const char *bearer_token(const request *call)
{
    const char *value = request_header(call, "Authorization");
    if (!value || strncasecmp(value, "Bearer ", strlen("Bearer ")) != 0)
        return NULL;
    value += strlen("Bearer ");
    return value + strspn(value, " ");
}

/* Behind a proxy, callers with no token would all share the proxy's rate. Only the last address is
 * the proxy's own word. */
static void find_forwarded(request *call)
{
    const char *list = request_header(call, "X-Forwarded-For");
    if (!list || !call->peer_is_local)
        return;
    const char *comma = strrchr(list, ',');
    const char *last = comma ? comma + 1 + strspn(comma + 1, " \t") : list;
    struct in6_addr address;
    if (inet_pton(AF_INET, last, &address) == 1 || inet_pton(AF_INET6, last, &address) == 1)
        snprintf(call->forwarded_for, sizeof call->forwarded_for, "%s", last);
}

static bool check_rate(request *call, token_verdict verdict)
{
    const config *settings = call->shared->settings;
    int64_t rate = config_request_rate(settings, verdict != TOKENS_UNUSED);
    if (rate == 0 || (call->route &&
                      (call->route->handle == get_health || call->route->handle == get_readiness)))
        return true;
    char name[USER_SIZE + 8];
    bool known = call->caller.name[0];
    const char *address = call->forwarded_for[0] ? call->forwarded_for : call->peer;
    snprintf(name, sizeof name, "%s %s", known ? "user" : "peer",
             known ? call->caller.name : address);
    if (rate_allow(&call->shared->rates, name, (double)rate, (double)settings->request_burst))
        return true;
    return refuse(call, "rate_limited",
                  "This server takes %lld requests a second from each user. To follow a job, use "
                  "?wait or its events rather than polling.",
                  (long long)rate);
}

static bool check_token(request *call, token_verdict verdict)
{
    if (verdict == TOKENS_UNUSED || verdict == TOKEN_ACCEPTED)
        return true;
    if (verdict == TOKENS_UNREADABLE)
        return refuse(call, "tokens_unreadable",
                      "The server cannot read its tokens. Its log has the cause.");
    if (call->token)
        return refuse(call, "token_invalid", "The token is unknown or has been revoked.");
    return refuse(call, "token_required",
                  "Send a token as the header Authorization: Bearer TOKEN.");
}

bool guard_recheck(request *call)
{
    user caller;
    return check_token(call, tokens_check(call->shared->known, call->token, &caller));
}

static bool take_share(request *call)
{
    return ledger_enter(&call->shared->holdings, &call->share, call->caller.name) ||
           refuse(call, "too_many_waiting",
                  "You have as many requests in progress as this server allows: %lld, or fewer "
                  "when it is crowded.",
                  (long long)call->shared->settings->max_requests_per_user);
}

static bool answer_with_methods(request *call)
{
    char methods[64];
    route_methods(call, methods, sizeof methods);
    if (strcmp(call->method, "OPTIONS") != 0) {
        refuse(call, "method_not_allowed", "This path takes %s.", methods);
    } else {
        reply_empty(call, MHD_HTTP_NO_CONTENT);
        if (call->origin) {
            reply_header(call, "Access-Control-Allow-Methods", methods);
            reply_header(call, "Access-Control-Allow-Headers",
                         "Authorization, Cache-Control, Content-Type, Idempotency-Key, "
                         "If-None-Match, Last-Event-ID");
            reply_header(call, "Access-Control-Allow-Private-Network", "true");
            reply_header(call, "Access-Control-Max-Age", "600");
        }
    }
    reply_header(call, "Allow", methods);
    return false;
}

/* The page's own links are relative, so its address must end with a slash. */
static bool lead_to_page(request *call)
{
    char page[BASE_PATH_LIMIT + 2];
    snprintf(page, sizeof page, "%s/", call->shared->settings->base_path);
    reply_empty(call, MHD_HTTP_TEMPORARY_REDIRECT);
    reply_header(call, "Location", page);
    return false;
}

static bool owns(const user *caller, const job_record *job)
{
    return caller->admin || strcmp(job->owner, caller->name) == 0;
}

bool guard_may_read(const user *caller, const job_record *job)
{
    return job->shared || owns(caller, job);
}

/* Unless it is shared, another user's job looks exactly like one that does not exist. */
bool guard_load_job(request *call)
{
    store_status status = store_get(call->shared->jobs, call->name, &call->job);
    if (status == STORE_OK && !guard_may_read(&call->caller, &call->job))
        status = STORE_MISSING;
    if (!stored(call, status))
        return false;
    return call->route->access != FOR_OWNER || owns(&call->caller, &call->job) ||
           refuse(call, "forbidden", "This job is shared with you for reading only.");
}

bool guard_admit(request *call)
{
    bool routed = route_find(call);
    find_forwarded(call);
    call->token = bearer_token(call);
    token_verdict verdict = tokens_check(call->shared->known, call->token, &call->caller);
    if (!check_framing(call) || (verdict == TOKENS_UNUSED && !check_host(call)) ||
        !check_origin(call) || !check_rate(call, verdict))
        return false;
    if (!call->path[0] && call->shared->settings->base_path[0])
        return lead_to_page(call);
    if (!call->route)
        return refuse(call, "not_found", "There is no such route. /v1/openapi.json lists them.");
    if (!routed)
        return answer_with_methods(call);
    if (call->route->access != FOR_ANYONE && (!check_token(call, verdict) || !take_share(call)))
        return false;
    const char *length = request_header(call, "Content-Length");
    if (length && strtoull(length, NULL, 10) > (uint64_t)call->shared->settings->max_body)
        return guard_refuse_size(call);
    access_rule rule = call->route->access;
    if (rule == FOR_ADMINS && !call->caller.admin)
        return refuse(call, "forbidden", "Only an admin may do this.");
    return (rule != FOR_READERS && rule != FOR_OWNER) || guard_load_job(call);
}

void guard_finish(request *call)
{
    /* Only the page may run scripts. Anything else that a browser opens, such as a plot with a
     * job's name in it, is a picture or text. */
    bool page = call->route && call->route->handle == get_page;
    reply_header(call, "Content-Security-Policy",
                 page ? "default-src 'self'; img-src 'self' blob: data:; object-src 'none'; "
                        "base-uri 'none'; form-action 'self'; frame-ancestors 'none'"
                      : "default-src 'none'; style-src 'unsafe-inline'; frame-ancestors 'none'");
    reply_header(call, "X-Content-Type-Options", "nosniff");
    reply_header(call, "Referrer-Policy", "same-origin");
    reply_header(call, "Cache-Control", "private, no-cache");
    reply_header(call, "Vary", "Origin, Authorization");
    if (!call->origin)
        return;
    reply_header(call, "Access-Control-Allow-Origin", call->origin);
    reply_header(call, "Access-Control-Expose-Headers",
                 "Content-Disposition, ETag, Idempotent-Replayed, Location, Retry-After");
}
