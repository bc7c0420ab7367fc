/* Reading a request's headers and query, and sending its reply. */
#include "http/request.h"

#include <errno.h>
#include <poll.h>
#include <sodium.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "common/json.h"
#include "service/problem.h"
#include "store/data.h"

static const double GATE_PATIENCE = 20;

const char *request_header(const request *call, const char *name)
{
    return MHD_lookup_connection_value(call->connection, MHD_HEADER_KIND, name);
}

const char *request_parameter(const request *call, const char *name)
{
    return MHD_lookup_connection_value(call->connection, MHD_GET_ARGUMENT_KIND, name);
}

bool request_flag(request *call, const char *name, bool *value)
{
    const char *text = request_parameter(call, name);
    *value = text && strcmp(text, "true") == 0;
    return !text || *value || strcmp(text, "false") == 0 ||
           refuse(call, "invalid_parameter", "%s must be true or false.", name);
}

bool request_abandoned(const request *call)
{
    struct pollfd watched = {.fd = call->socket, .events = POLLRDHUP};
    return poll(&watched, 1, 0) > 0;
}

bool request_enter(request *call, gate *door, gate_pass *pass, const char *what)
{
    gate_answer answer = gate_enter(door, pass, call->caller.name, GATE_PATIENCE);
    if (answer == GATE_USER_LIMIT)
        return refuse(call, "too_many_waiting", "You have too many requests waiting for %s.", what);
    return answer == GATE_ENTERED ||
           refuse(call, "busy", "Too many requests are waiting for %s.", what);
}

bool request_hold(request *call, size_t bytes)
{
    ledger_answer answer = ledger_hold(&call->shared->holdings, &call->share, (int64_t)bytes);
    if (answer == LEDGER_USER_LIMIT)
        return refuse(call, "too_many_waiting",
                      "Your unfinished uploads and downloads take %lld bytes or more, the most "
                      "that this server allows.",
                      (long long)call->shared->settings->max_buffered_per_user);
    return answer == LEDGER_GRANTED ||
           refuse(call, "busy", "Too many large uploads and downloads are under way.");
}

void reply(request *call, unsigned status, const char *type, struct MHD_Response *response)
{
    if (call->response)
        MHD_destroy_response(call->response);
    call->status = status;
    call->response = response;
    call->response_memory = 0;
    if (type)
        reply_header(call, "Content-Type", type);
}

void reply_header(request *call, const char *name, const char *value)
{
    if (call->response && MHD_add_response_header(call->response, name, value) != MHD_YES) {
        MHD_destroy_response(call->response);
        call->response = NULL;
    }
}

void reply_empty(request *call, unsigned status)
{
    reply(call, status, NULL, MHD_create_response_from_buffer(0, "", MHD_RESPMEM_PERSISTENT));
}

static ssize_t read_nothing(void *context, uint64_t position, char *buffer, size_t room)
{
    (void)context;
    (void)position;
    (void)buffer;
    (void)room;
    return MHD_CONTENT_READER_END_OF_STREAM;
}

/* RFC 9110, section 8.6: here a Content-Length must be that of the body which is not sent. For an
 * unknown length libmicrohttpd 0.9.75 would announce chunks, and then send the last one although it
 * must not. So chunks are ruled out, and it closes the connection instead. */
void reply_without_body(request *call, unsigned status, const char *type, uint64_t size)
{
    struct MHD_Response *response =
        MHD_create_response_from_callback(size, 1, read_nothing, NULL, NULL);
    if (response && size == MHD_SIZE_UNKNOWN)
        MHD_set_response_options(response, MHD_RF_HTTP_VERSION_1_0_ONLY, MHD_RO_END);
    reply(call, status, type, response);
}

void etag_make(const void *bytes, size_t size, char etag[ETAG_SIZE])
{
    unsigned char hash[(ETAG_SIZE - 3) / 2];
    char digits[ETAG_SIZE - 2];
    crypto_generichash(hash, sizeof hash, bytes, size, NULL, 0);
    snprintf(etag, ETAG_SIZE, "\"%s\"", sodium_bin2hex(digits, sizeof digits, hash, sizeof hash));
}

bool reply_if_unchanged(request *call, const char *etag, uint64_t size)
{
    /* Our tags are quoted and of one length, so a search compares with each of a list, weakly. */
    const char *known = request_header(call, "If-None-Match");
    if (!known || (strcmp(known, "*") != 0 && !strstr(known, etag)))
        return false;
    reply_without_body(call, MHD_HTTP_NOT_MODIFIED, NULL, size);
    reply_header(call, "ETag", etag);
    return true;
}

/* Whether the response now refers to `bytes`. */
static bool reply_buffer(request *call, unsigned status, const char *type, const char *bytes,
                         size_t size, MHD_ContentReaderFreeCallback release)
{
    char etag[ETAG_SIZE] = "";
    if (status == MHD_HTTP_OK &&
        (strcmp(call->method, "GET") == 0 || strcmp(call->method, "HEAD") == 0)) {
        etag_make(bytes, size, etag);
        if (reply_if_unchanged(call, etag, size))
            return false;
    }
    struct MHD_Response *response =
        MHD_create_response_from_buffer_with_free_callback(size, (void *)bytes, release);
    reply(call, status, type, response);
    call->response_memory = release ? size : 0;
    if (etag[0])
        reply_header(call, "ETag", etag);
    return response != NULL;
}

void reply_bytes(request *call, unsigned status, const char *type, char *bytes, size_t size)
{
    if (!bytes)
        reply(call, status, NULL, NULL);
    else if (!reply_buffer(call, status, type, bytes, size, free))
        free(bytes);
}

void reply_constant(request *call, const char *type, const char *bytes, size_t size)
{
    reply_buffer(call, MHD_HTTP_OK, type, bytes, size, NULL);
}

static void reply_document(request *call, unsigned status, const char *type, json_t *value)
{
    char *text = fano_json_dump(value, JSON_COMPACT);
    json_decref(value);
    size_t size = text ? strlen(text) : 0;
    if (text)
        text[size++] = '\n'; /* in place of the NUL, for those who read it in a terminal */
    reply_bytes(call, status, type, text, size);
}

void reply_json(request *call, unsigned status, json_t *value)
{
    reply_document(call, status, "application/json", value);
}

void reply_descriptor(request *call, const char *type, int descriptor, const char *etag)
{
    struct stat file;
    struct MHD_Response *response =
        fstat(descriptor, &file) == 0
            ? MHD_create_response_from_fd64((uint64_t)file.st_size, descriptor)
            : NULL;
    if (!response)
        close(descriptor);
    reply(call, MHD_HTTP_OK, type, response);
    if (response && file.st_nlink == 0) /* a helper's output is on no disk */
        call->response_memory = (size_t)file.st_size;
    if (etag)
        reply_header(call, "ETag", etag);
}

void reply_problem(request *call, json_t *problem)
{
    json_int_t status = json_integer_value(json_object_get(problem, "status"));
    if (status < 400 || status > 599)
        status = MHD_HTTP_INTERNAL_SERVER_ERROR;
    if (call->soft && (status == MHD_HTTP_BAD_REQUEST || status == MHD_HTTP_UNPROCESSABLE_CONTENT))
        reply_json(call, MHD_HTTP_OK, json_pack("{so}", "problem", problem));
    else
        reply_document(call, (unsigned)status, "application/problem+json", problem);
    if (status == MHD_HTTP_UNAUTHORIZED)
        reply_header(call, "WWW-Authenticate", "Bearer realm=\"fano\"");
    if (status == MHD_HTTP_TOO_MANY_REQUESTS || status == MHD_HTTP_SERVICE_UNAVAILABLE)
        reply_header(call, "Retry-After", "1");
}

bool refuse(request *call, const char *code, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    reply_problem(call, problem_make_from(code, format, arguments));
    va_end(arguments);
    return false;
}

bool stored(request *call, store_status status)
{
    switch (status) {
    case STORE_OK:
        return true;
    case STORE_MISSING:
        return refuse(call, "not_found", "There is no job with that id.");
    case STORE_KEY_REUSED:
        return refuse(call, "idempotency_key_reused",
                      "This Idempotency-Key was first sent with a different spec.");
    case STORE_QUEUE_FULL:
        return refuse(call, "queue_full",
                      "You have %lld queued jobs, the most that this server allows. Wait for some "
                      "to start, or cancel some.",
                      (long long)call->shared->settings->max_queued_per_user);
    case STORE_OVER_QUOTA:
        return refuse(call, "quota_exceeded",
                      "With this job, its owner's jobs would take more than this server's limit of "
                      "%.4g MiB. Delete some first.",
                      (double)call->shared->settings->max_disk_per_user / 0x1p20);
    case STORE_DISK_FULL:
        return refuse(call, "disk_full",
                      "The server's disk is full, and nothing was changed. Delete jobs that you no "
                      "longer need, or tell the operator.");
    case STORE_NO_MEMORY:
        return refuse(call, "no_memory", "The server ran out of memory, and nothing was changed.");
    default:
        return refuse(call, "storage", "The database failed. The server's log has the cause.");
    }
}

bool request_needs_data(request *call)
{
    return data_is_present(call->shared->settings) ||
           refuse(call, "not_ready", "The server cannot reach its data folder just now.");
}

void refuse_unreadable(request *call, int cause)
{
    char text[96];
    const char *code = cause == EMFILE || cause == ENFILE ? "busy" : "storage";
    job_record job = {0};
    if (store_get(call->shared->jobs, call->job.id, &job) == STORE_MISSING)
        stored(call, STORE_MISSING); /* it was deleted meanwhile */
    else if (request_needs_data(call))
        refuse(call, cause == ENOMEM ? "no_memory" : code, "The job's files cannot be read: %s.",
               strerror_r(cause, text, sizeof text));
    job_clear(&job);
}
