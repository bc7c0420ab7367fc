/* Finding the number that a sweep's pointer names, and setting it to each value. */
#include "spec/sweep.h"

#include <stdio.h>
#include <string.h>

#include "common/text.h"
#include "spec/quota.h"
#include "spec/values.h"

static const char *const sweep_members[] = {"pointer", "values", "from", "to", "points", NULL};

/* How far a pointer leads into a document. */
typedef struct walk {
    json_t *parent, *json;       /* `json` is NULL if the last step failed */
    char key[FANO_POINTER_SIZE]; /* of that step */
    size_t index;
    char path[FANO_POINTER_SIZE]; /* the canonical pointer to the last value reached */
} walk;

static const char *next_key(const char *pointer, char *key)
{
    for (pointer++; *pointer && *pointer != '/'; pointer++) {
        if (pointer[0] == '~' && (pointer[1] == '0' || pointer[1] == '1'))
            *key++ = *++pointer == '0' ? '~' : '/';
        else
            *key++ = *pointer;
    }
    *key = '\0';
    return pointer;
}

static bool is_index(const char *key)
{
    return *key && key[strspn(key, "0123456789")] == '\0';
}

/* A list of one may be stepped over, since its author may have written it unwrapped. */
static void follow(json_t *document, const char *pointer, walk *w)
{
    *w = (walk){.json = document};
    while (*pointer || json_array_size(w->json) == 1) {
        const char *rest = *pointer ? next_key(pointer, w->key) : pointer;
        bool skipped = json_array_size(w->json) == 1 && (!*pointer || !is_index(w->key));
        w->parent = w->json;
        if (json_is_array(w->parent)) {
            w->index = skipped ? 0 : strtoul(w->key, NULL, 10);
            w->json = skipped || is_index(w->key) ? json_array_get(w->parent, w->index) : NULL;
        } else {
            w->json = json_object_get(w->parent, w->key);
        }
        if (!w->json)
            return;
        size_t length = strlen(w->path);
        snprintf(w->path + length, sizeof w->path - length, "%.*s",
                 skipped ? 2 : (int)(rest - pointer), skipped ? "/0" : pointer);
        pointer = skipped ? pointer : rest;
    }
}

static void refuse_missing(fano_reader *reader, const fano_place *place, const walk *w)
{
    const char *where = w->path[0] ? w->path : "the spec";
    if (json_is_array(w->parent)) {
        fano_refuse(reader, place,
                    "leads nowhere: %s has %zu entries, numbered from 0, and no `%.40s`", where,
                    json_array_size(w->parent), w->key);
        return;
    }
    fano_guess guess = {.typed = w->key};
    const char *key;
    json_t *value;
    json_object_foreach(w->parent, key, value) fano_guess_offer(&guess, key, key);
    if (guess.best)
        fano_refuse(reader, place, "leads nowhere: %s has no `%.40s`; did you mean `%s`?", where,
                    w->key, guess.best);
    else
        fano_refuse(reader, place,
                    "leads nowhere: %s has no `%.40s`; the spec must give the swept number a value",
                    where, w->key);
}

static bool is_under(const char *pointer, const char *prefix)
{
    size_t length = strlen(prefix);
    return strncmp(pointer, prefix, length) == 0 && strchr("/", pointer[length]);
}

/* Why a number cannot be swept, or NULL. */
static const char *obstacle(const fano_reader *reader, const walk *w)
{
    const char *task = json_string_value(json_object_get(reader->root.json, "task"));
    bool spectrum = task && strcmp(task, "spectrum") == 0;
    bool propagation = task && strcmp(task, "propagation") == 0;
    bool of_resonances =
        is_under(w->path, "/kappa") || is_under(w->path, "/angle") || is_under(w->path, "/region");
    const char *after_name = is_under(w->path, "/materials") ? strchr(w->path + 11, '/') : NULL;
    if (is_under(w->path, "/sweep"))
        return "a sweep cannot change itself";
    if (is_under(w->path, "/solver/max_seconds"))
        return "a sweep cannot change `max_seconds`, which limits the whole job";
    if (json_is_object(w->parent) && strcmp(w->key, "points") == 0)
        return "a sweep cannot change the number of points";
    if (after_name && is_under(after_name, "/rows"))
        return "a sweep cannot change a table's rows";
    if ((of_resonances && (spectrum || propagation)) ||
        (is_under(w->path, "/spectrum") && !spectrum) ||
        (is_under(w->path, "/propagation") && !propagation))
        return "that number has no effect on this task";
    return NULL;
}

static const char *read_pointer(fano_reader *reader, fano_place *place, bool document_valid)
{
    const char *pointer = fano_read_text(reader, place);
    if (!pointer)
        return NULL;
    if (pointer[0] != '/' || strlen(pointer) >= FANO_POINTER_SIZE / 2) {
        fano_refuse(reader, place, "must be a JSON pointer such as /geometry/layers/0/thickness");
        return NULL;
    }
    walk w;
    follow(reader->root.json, pointer, &w);
    if (!json_is_number(w.json) && !document_valid)
        return NULL; /* a fault may have kept its default from being filled in */
    if (!w.json)
        refuse_missing(reader, place, &w);
    else if (!json_is_number(w.json))
        fano_refuse(reader, place, "must lead to one number, and %s is not one", w.path);
    else if (obstacle(reader, &w))
        fano_refuse(reader, place, "%s", obstacle(reader, &w));
    else
        fano_put(reader, place, json_string(w.path));
    return fano_keep(reader, w.path);
}

void fano_read_sweep(fano_reader *reader, fano_sweep *sweep)
{
    *sweep = (fano_sweep){0};
    fano_place place = fano_member(&reader->root, "sweep");
    if (!place.json || reader->no_memory)
        return;
    if (!json_is_object(place.json)) {
        fano_refuse_type(reader, &place, "one object, {\"pointer\", \"values\"}");
        return;
    }
    bool document_valid = reader->fault_count == 0;
    sweep->series = fano_read_series(reader, &place, sweep_members, FANO_MAX_SWEEP_VALUES);
    sweep->listed = fano_member(&place, "values").json != NULL;
    fano_place pointer = fano_member(&place, "pointer");
    sweep->pointer = read_pointer(reader, &pointer, document_valid);
}

bool fano_sweep_apply(const fano_sweep *sweep, size_t index, json_t *document)
{
    if (!sweep->pointer || !document)
        return document != NULL;
    walk w;
    follow(document, sweep->pointer, &w);
    json_t *value = json_real(sweep->series.values[index]);
    return (json_is_array(w.parent) ? json_array_set_new(w.parent, w.index, value)
                                    : json_object_set_new(w.parent, w.key, value)) == 0;
}
