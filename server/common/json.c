#include "common/json.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/error.h"

json_t *fano_json_real(double value)
{
    return isfinite(value) ? json_real(value) : json_null();
}

/* The length of the valid UTF-8 sequence at `text`, or 0. */
static size_t sequence_length(const unsigned char *text, size_t size)
{
    static const unsigned least[] = {0, 0, 0x80, 0x800, 0x10000};
    if (text[0] < 0x80)
        return 1;
    size_t length = 2 + (size_t)(text[0] >= 0xe0) + (size_t)(text[0] >= 0xf0);
    if (text[0] < 0xc2 || text[0] > 0xf4 || length > size)
        return 0;
    unsigned point = text[0] & (0x7fU >> length);
    for (size_t i = 1; i < length; i++) {
        if ((text[i] & 0xc0) != 0x80)
            return 0;
        point = point << 6 | (text[i] & 0x3fU);
    }
    bool surrogate = point >= 0xd800 && point <= 0xdfff;
    return point < least[length] || point > 0x10ffff || surrogate ? 0 : length;
}

void fano_utf8_repair(char *text, size_t size)
{
    for (size_t i = 0; i < size;) {
        size_t length = sequence_length((unsigned char *)text + i, size - i);
        if (length == 0)
            text[i++] = '?';
        i += length;
    }
}

json_t *fano_json_text(const char *text)
{
    if (!text)
        return json_null();
    json_t *value = json_string(text);
    char *copy = value ? NULL : strdup(text);
    if (copy) {
        fano_utf8_repair(copy, strlen(copy));
        value = json_string(copy);
        free(copy);
    }
    return value;
}

typedef struct growing_text {
    char *text;
    size_t size, room;
    bool failed; /* remembered here, because jansson 2.14 ignores a failure to write a key */
} growing_text;

static int add_text(const char *piece, size_t size, void *context)
{
    growing_text *out = context;
    if (!out->failed && out->size + size >= out->room) {
        out->room = 2 * (out->size + size) + 1024;
        char *grown = realloc(out->text, out->room);
        out->failed = !grown;
        out->text = grown ? grown : out->text;
    }
    if (out->failed)
        return -1;
    memcpy(out->text + out->size, piece, size);
    out->size += size;
    out->text[out->size] = '\0';
    return 0;
}

char *fano_json_dump(const json_t *value, size_t flags)
{
    growing_text out = {0};
    if (value && json_dump_callback(value, add_text, &out, flags) == 0 && !out.failed)
        return out.text;
    free(out.text);
    return NULL;
}

fano_status fano_json_write(const char *path, const json_t *value, size_t flags,
                            fano_durability durability, fano_error *error)
{
    if (!value)
        return FANO_OUT_OF_MEMORY(error);
    fano_file file;
    fano_status status = fano_file_begin(&file, path, 0666, error);
    if (status != FANO_OK)
        return status;
    if (json_dumpf(value, file.stream, flags) != 0 && !ferror(file.stream)) {
        fano_file_abandon(&file);
        return FANO_OUT_OF_MEMORY(error);
    }
    (void)fputc('\n', file.stream); /* the commit sees a failure */
    return fano_file_commit(&file, durability, error);
}

fano_status fano_json_read(const char *path, size_t limit, json_t **value, fano_error *error)
{
    char *text = NULL;
    size_t size = 0;
    *value = NULL;
    fano_status status = fano_file_read(path, limit, &text, &size, error);
    if (status != FANO_OK)
        return status;
    json_error_t fault;
    *value = json_loadb(text, size, 0, &fault);
    free(text);
    if (*value)
        return FANO_OK;
    /* jansson leaves no message when it fails to allocate a value. */
    if (!fault.text[0] || json_error_code(&fault) == json_error_out_of_memory)
        return FANO_OUT_OF_MEMORY(error);
    return FANO_FAIL(error, FANO_INVALID, "", "%s, line %d: %s", path, fault.line, fault.text);
}
