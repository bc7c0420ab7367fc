#include "service/log.h"

#include <errno.h>
#include <limits.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include "common/json.h"
#include "service/clock.h"

/* A field is added only while the longest possible one, fully escaped, still fits. */
enum { TEXT_LIMIT = 400, FIELD_LIMIT = 6 * TEXT_LIMIT + 64 };

static size_t quote(char *out, const char *text)
{
    size_t used = 0;
    out[used++] = '"';
    for (size_t i = 0; i < TEXT_LIMIT && text[i]; i++) {
        unsigned char byte = (unsigned char)text[i];
        if (byte < 0x20 || byte == 0x7f) {
            used += (size_t)snprintf(out + used, 7, "\\u%04x", byte);
            continue;
        }
        if (byte == '"' || byte == '\\')
            out[used++] = '\\';
        out[used++] = text[i];
    }
    fano_utf8_repair(out, used);
    out[used++] = '"';
    return used;
}

void log_line(const char *level, const char *event, const log_field *fields)
{
    int cause = errno;
    char line[PIPE_BUF];
    char time[TIMESTAMP_SIZE];
    size_t used =
        (size_t)snprintf(line, sizeof line, "{\"time\":\"%s\",\"level\":\"%s\",\"event\":\"%s\"",
                         clock_format(clock_calendar(), time), level, event);
    for (; fields->key && used + FIELD_LIMIT < sizeof line; fields++) {
        if (!fields->text)
            continue;
        used += (size_t)snprintf(line + used, sizeof line - used, ",\"%s\":", fields->key);
        if (fields->kind == LOG_IS_TEXT)
            used += quote(line + used, fields->text);
        else
            used += (size_t)snprintf(line + used, sizeof line - used, "%.15g", fields->number);
    }
    line[used++] = '}';
    line[used++] = '\n';
    while (write(STDERR_FILENO, line, used) < 0 && errno == EINTR)
        continue;
    errno = cause;
}
