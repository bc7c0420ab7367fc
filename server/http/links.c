/* Rewriting links as text, since a result can be far too large to parse for one request. */
#include "http/links.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#define STORED_PATH "/v1/jobs/"
#define BEFORE "\":\"" /* between a link's name and its value */

enum { STORED_LENGTH = sizeof STORED_PATH - 1 + JOB_ID_SIZE - 1, BLOCK_SIZE = 65536 };

const char *links_job_path(const config *settings, const char *id, char path[JOB_PATH_SIZE])
{
    snprintf(path, JOB_PATH_SIZE, "%s" STORED_PATH "%s", settings->base_path, id);
    return path;
}

/* Where the next link begins, or `end`. A user's text cannot pass for one: a quote in it is
 * escaped, and no member that holds such a text is named after a format. */
static const char *next_link(const char *text, const char *end)
{
    static const char *const names[] = {"\"vtu", "\"png", "\"json"};
    static const char sought[] = BEFORE STORED_PATH;
    for (const char *at = text; (at = memmem(at, (size_t)(end - at), sought, strlen(sought)));
         at++) {
        const char *link = at + strlen(BEFORE);
        for (size_t i = 0; end - link >= STORED_LENGTH && i < sizeof names / sizeof *names; i++) {
            size_t length = strlen(names[i]);
            if ((size_t)(at - text) >= length && memcmp(at - length, names[i], length) == 0)
                return link;
        }
    }
    return end;
}

static size_t rewritten_size(const char *text, size_t size, const char *path)
{
    const char *end = text + size;
    for (const char *at = text; (at = next_link(at, end)) < end; at += STORED_LENGTH)
        size += strlen(path) - STORED_LENGTH;
    return size;
}

char *links_rewrite(const char *text, size_t *size, const char *path)
{
    const char *end = text + *size;
    *size = rewritten_size(text, *size, path);
    char *copy = malloc(*size + 1);
    for (char *out = copy; copy && text < end;) {
        const char *link = next_link(text, end);
        out = mempcpy(out, text, (size_t)(link - text));
        if (link == end)
            break;
        out = stpcpy(out, path);
        text = link + STORED_LENGTH;
    }
    return copy;
}

/* A result has one point on a line. */
typedef struct relay {
    FILE *file;
    char path[JOB_PATH_SIZE];
    char *line; /* as stored */
    size_t room;
    char *text; /* as rewritten */
    size_t size, offset;
} relay;

static ssize_t read_relay(void *context, uint64_t position, char *buffer, size_t room)
{
    (void)position;
    relay *from = context;
    if (from->offset == from->size) {
        ssize_t length = getline(&from->line, &from->room, from->file);
        free(from->text);
        from->offset = 0;
        from->size = length > 0 ? (size_t)length : 0;
        from->text = length > 0 ? links_rewrite(from->line, &from->size, from->path) : NULL;
        if (!from->text)
            return MHD_CONTENT_READER_END_WITH_ERROR;
    }
    size_t size = from->size - from->offset < room ? from->size - from->offset : room;
    memcpy(buffer, from->text + from->offset, size);
    from->offset += size;
    return (ssize_t)size;
}

static void free_relay(void *context)
{
    relay *from = context;
    (void)fclose(from->file);
    free(from->line);
    free(from->text);
    free(from);
}

void links_reply(request *call, int descriptor, const char *etag)
{
    relay *from = calloc(1, sizeof *from);
    if (!from || !(from->file = fdopen(descriptor, "r"))) {
        free(from);
        close(descriptor);
        stored(call, STORE_NO_MEMORY);
        return;
    }
    links_job_path(call->shared->settings, call->job.id, from->path);
    uint64_t size = 0;
    for (ssize_t length = 0; (length = getline(&from->line, &from->room, from->file)) > 0;)
        size += rewritten_size(from->line, (size_t)length, from->path);
    int cause = feof(from->file) && fseek(from->file, 0, SEEK_SET) == 0 ? 0 : errno;
    if (cause || reply_if_unchanged(call, etag, size)) {
        if (cause)
            refuse_unreadable(call, cause);
        free_relay(from);
        return;
    }
    size_t memory = 2 * from->room;
    struct MHD_Response *response =
        MHD_create_response_from_callback(size, BLOCK_SIZE, read_relay, from, free_relay);
    if (!response)
        free_relay(from);
    reply(call, MHD_HTTP_OK, "application/json", response);
    reply_header(call, "ETag", etag);
    call->response_memory = memory;
}
