/* Places, faults and warnings. */
#include "spec/reader.h"

#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

#include "common/json.h"
#include "spec/document.h"
#include "spec/quota.h"

enum { DETAIL_SIZE = 768 };

void fano_reader_start(fano_reader *reader, json_t *document)
{
    *reader = (fano_reader){.root = {.json = document},
                            .faults = json_array(),
                            .warnings = json_array(),
                            .muted = json_array(),
                            .metres = NAN};
    reader->no_memory = !document || !reader->faults || !reader->warnings || !reader->muted;
}

void fano_reader_end(fano_reader *reader)
{
    fano_arena_free(reader->arena);
    json_decref(reader->faults);
    json_decref(reader->warnings);
    json_decref(reader->muted);
    *reader = (fano_reader){0};
}

bool fano_reader_verdict(fano_reader *reader, json_t **problem)
{
    *problem = NULL;
    if (!reader->no_memory && reader->fault_count > 0)
        *problem = fano_document_problem(reader->faults);
    return !reader->no_memory && reader->fault_count == 0;
}

fano_place fano_member(const fano_place *object, const char *key)
{
    return (fano_place){json_object_get(object->json, key), object, key, 0};
}

fano_place fano_item(const fano_place *list, size_t index)
{
    return (fano_place){json_array_get(list->json, index), list, NULL, index};
}

void fano_place_pointer(const fano_place *place, char pointer[FANO_POINTER_SIZE])
{
    if (!place->parent) {
        pointer[0] = '\0';
        return;
    }
    fano_place_pointer(place->parent, pointer);
    size_t length = strlen(pointer);
    if (!place->key) {
        snprintf(pointer + length, FANO_POINTER_SIZE - length, "/%zu", place->index);
        return;
    }
    if (length + 1 < FANO_POINTER_SIZE)
        pointer[length++] = '/';
    for (const char *c = place->key; *c && length + 2 < FANO_POINTER_SIZE; c++) {
        if (*c == '~' || *c == '/') {
            pointer[length++] = '~';
            pointer[length++] = *c == '~' ? '0' : '1';
        } else {
            pointer[length++] = *c;
        }
    }
    pointer[length] = '\0';
}

static void append(fano_reader *reader, json_t *list, json_t *value)
{
    if (json_array_append_new(list, value) != 0)
        reader->no_memory = true;
}

static void add_fault(fano_reader *reader, const char *pointer, const char *format,
                      va_list arguments)
{
    if (reader->fault_count++ >= FANO_MAX_FAULTS)
        return;
    char detail[DETAIL_SIZE];
    vsnprintf(detail, sizeof detail, format, arguments);
    append(
        reader, reader->faults,
        json_pack("{so so}", "pointer", fano_json_text(pointer), "detail", fano_json_text(detail)));
}

void fano_refuse_pointer(fano_reader *reader, const char *pointer, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    add_fault(reader, pointer, format, arguments);
    va_end(arguments);
}

void fano_refuse(fano_reader *reader, const fano_place *place, const char *format, ...)
{
    char pointer[FANO_POINTER_SIZE];
    fano_place_pointer(place, pointer);
    va_list arguments;
    va_start(arguments, format);
    add_fault(reader, pointer, format, arguments);
    va_end(arguments);
    fano_mute(reader, place);
}

void fano_refuse_type(fano_reader *reader, const fano_place *place, const char *expected)
{
    const json_t *json = place->json;
    if (!json)
        fano_refuse(reader, place, "is required: %s", expected);
    else if (json_is_string(json))
        fano_refuse(reader, place, "must be %s, not the string \"%.40s\"", expected,
                    json_string_value(json));
    else if (json_is_number(json))
        fano_refuse(reader, place, "must be %s, not the number %g", expected,
                    json_number_value(json));
    else if (json_is_array(json))
        fano_refuse(reader, place, "must be %s, not a list of %zu", expected,
                    json_array_size(json));
    else
        fano_refuse(reader, place, "must be %s, not %s", expected,
                    json_is_object(json) ? "an object"
                    : json_is_null(json) ? "null"
                    : json_is_true(json) ? "true"
                                         : "false");
}

static bool has_text(const json_t *object, const char *key, const char *text)
{
    const char *value = json_string_value(json_object_get(object, key));
    return value && strcmp(value, text) == 0;
}

void fano_warn(fano_reader *reader, const char *code, const char *pointer, const char *format, ...)
{
    for (size_t i = 0; i < json_array_size(reader->warnings); i++) {
        const json_t *old = json_array_get(reader->warnings, i);
        if (has_text(old, "pointer", pointer) && has_text(old, "code", code))
            return;
    }
    char detail[DETAIL_SIZE];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(detail, sizeof detail, format, arguments);
    va_end(arguments);
    append(reader, reader->warnings,
           json_pack("{ss so so}", "code", code, "detail", fano_json_text(detail), "pointer",
                     fano_json_text(pointer)));
}

void fano_mute(fano_reader *reader, const fano_place *place)
{
    if (reader->fault_count > FANO_MAX_FAULTS)
        return;
    char pointer[FANO_POINTER_SIZE];
    fano_place_pointer(place, pointer);
    append(reader, reader->muted, fano_json_text(pointer));
}

static bool is_muted(const fano_reader *reader, const char *pointer)
{
    for (size_t i = 0; i < json_array_size(reader->muted); i++) {
        const char *prefix = json_string_value(json_array_get(reader->muted, i));
        size_t length = strlen(prefix);
        if (strncmp(pointer, prefix, length) == 0 && strchr("/", pointer[length]))
            return true;
    }
    return false;
}

/* The model knows a rectangle as `vertices` and a wedge as `re`: cut its pointer back to what the
 * spec holds. */
static void trim_pointer(const fano_reader *reader, char *pointer)
{
    const json_t *json = reader->root.json;
    for (char *step = pointer; *step;) {
        char key[FANO_POINTER_SIZE];
        size_t length = strcspn(step + 1, "/");
        snprintf(key, sizeof key, "%.*s", (int)length, step + 1);
        json = json_is_array(json) ? json_array_get(json, strtoul(key, NULL, 10))
                                   : json_object_get(json, key);
        if (!json && step != pointer) {
            *step = '\0';
            return;
        }
        step += 1 + length;
    }
}

/* The model numbers the layers with their groups written out. */
static void as_written(const fano_reader *reader, const char *pointer,
                       char written[FANO_POINTER_SIZE])
{
    static const char layers[] = "/geometry/layers/";
    char *rest = NULL;
    if (reader->layer_pointers && strncmp(pointer, layers, sizeof layers - 1) == 0)
        pointer = reader->layer_pointers[strtoul(pointer + sizeof layers - 1, &rest, 10)];
    snprintf(written, FANO_POINTER_SIZE, "%s%s", pointer, rest ? rest : "");
}

static bool has_fault(const fano_reader *reader, const char *pointer, const char *message)
{
    for (size_t i = 0; i < json_array_size(reader->faults); i++) {
        const json_t *old = json_array_get(reader->faults, i);
        if (has_text(old, "pointer", pointer) && has_text(old, "detail", message))
            return true;
    }
    return false;
}

static void report(void *user, fano_status status, const char *pointer, const char *message)
{
    (void)status;
    fano_reader *reader = user;
    char trimmed[FANO_POINTER_SIZE];
    as_written(reader, pointer, trimmed);
    if (is_muted(reader, trimmed))
        return;
    if (strncmp(pointer, "/geometry", 9) == 0 || strncmp(pointer, "/region", 7) == 0)
        trim_pointer(reader, trimmed);
    if (!has_fault(reader, trimmed, message)) /* as each repeat of a layer would */
        fano_refuse_pointer(reader, trimmed, "%s", message);
}

fano_faults fano_reader_sink(fano_reader *reader)
{
    return (fano_faults){report, reader, 0};
}

void *fano_take(fano_reader *reader, size_t count, size_t size)
{
    void *memory = fano_arena_take(&reader->arena, count, size);
    reader->no_memory |= !memory;
    return memory;
}

const char *fano_keep(fano_reader *reader, const char *text)
{
    size_t size = strlen(text) + 1;
    char *copy = fano_take(reader, size, 1);
    return copy ? memcpy(copy, text, size) : "";
}

void fano_put(fano_reader *reader, fano_place *place, json_t *value)
{
    json_t *parent = place->parent->json;
    int failed = place->key ? json_object_set_new(parent, place->key, value)
                            : json_array_set_new(parent, place->index, value);
    if (failed)
        reader->no_memory = true;
    else
        place->json = value;
}
