/* Scalars are typed as in YAML 1.2, so that 1e-6 is a number and `y` and `no` are words. Keys are
 * always text. An alias shares its anchor's value, and is charged that value's whole size against
 * the limits of a spec, so the JSON that is written out is bounded. */
#include "spec/from_yaml.h"

#include <math.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <yaml.h>

#include "common/json.h"
#include "common/text.h"
#include "spec/document.h"
#include "spec/quota.h"

/* YAML needs no quotes, so the member decides what `name: 2024` and `allow_gain: yes` mean. */
static const char *const text_members[] = {"name",  "comment", "material", "above",
                                           "below", "file",    "text",     NULL};
static const char *const flag_members[] = {"sensitivities", "allow_gain", "real_corner_layers",
                                           NULL};
static const char *const nulls[] = {"", "~", "null", NULL};
static const char *const affirmations[] = {"yes", "y", "on", NULL};
static const char *const denials[] = {"no", "n", "off", NULL};
static const char *const not_finite[] = {".inf", "+.inf", "-.inf", ".nan", NULL};
static const char *const known_tags[] = {YAML_STR_TAG,  YAML_INT_TAG,  YAML_FLOAT_TAG,
                                         YAML_BOOL_TAG, YAML_NULL_TAG, YAML_SEQ_TAG,
                                         YAML_MAP_TAG,  "!",           NULL};

typedef struct converter {
    yaml_parser_t parser;
    const char *text;
    json_t *anchors;      /* by name: [value, its values, its bytes, its depth] */
    double values, bytes; /* so far, with the aliases written out */
    int deepest;
    json_t *problem;
    bool failed;
} converter;

static bool is_one_of(const char *word, const char *const *words)
{
    while (*words && strcasecmp(word, *words) != 0)
        words++;
    return *words != NULL;
}

__attribute__((format(printf, 3, 4))) static json_t *refuse(converter *c, yaml_mark_t at,
                                                            const char *format, ...)
{
    char cause[400];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(cause, sizeof cause, format, arguments);
    va_end(arguments);
    if (!c->failed)
        c->problem =
            fano_document_broken("invalid_yaml", (int)at.line + 1, (int)at.column + 1, cause, "");
    c->failed = true;
    return NULL;
}

static yaml_mark_t mark_at(const char *text, size_t offset)
{
    yaml_mark_t at = {0};
    for (size_t i = 0; i < offset && text[i]; i++) {
        at.line += text[i] == '\n';
        at.column = text[i] == '\n' ? 0 : at.column + ((text[i] & 0xC0) != 0x80);
    }
    return at;
}

static const char *hint_for(const converter *c)
{
    const char *line = c->text, *problem = c->parser.problem;
    for (size_t i = 0; i < c->parser.problem_mark.line && strchr(line, '\n'); i++)
        line = strchr(line, '\n') + 1;
    if (memchr(line, '\t', strspn(line, " -\t")) || strstr(problem, "tab character"))
        return "; indent with spaces, since YAML allows no tabs there";
    if (strstr(c->text, ":\u00A0"))
        return "; a colon is followed by a no-break space, so replace that with a plain one";
    if (*line == '`')
        return "; remove the Markdown fence around the YAML";
    if (strstr(problem, "escape") || strstr(problem, "hexdecimal"))
        return "; put a path with backslashes in single quotes";
    if (strstr(problem, "mapping values are not allowed") || strstr(problem, "expected ':'"))
        return "; check the indentation, put a space after each key's colon, and quote text that "
               "holds a colon";
    if (strstr(problem, "expected key") || strstr(problem, "expected '-'"))
        return "; check the indentation";
    return "";
}

/* The caller deletes the event, unless this fails. */
static bool next(converter *c, yaml_event_t *event)
{
    if (c->failed)
        return false;
    if (yaml_parser_parse(&c->parser, event))
        return true;
    const yaml_parser_t *p = &c->parser;
    if (p->error == YAML_READER_ERROR)
        refuse(c, mark_at(c->text, p->problem_offset), "%s; save the text as plain UTF-8",
               p->problem);
    else if (p->problem && p->context && p->context_mark.line != p->problem_mark.line)
        refuse(c, p->problem_mark, "%s %s from line %zu%s", p->problem, p->context,
               p->context_mark.line + 1, hint_for(c));
    else if (p->problem)
        refuse(c, p->problem_mark, "%s%s", p->problem, hint_for(c));
    c->failed = true;
    return false;
}

static bool charge(converter *c, yaml_mark_t at, double values, double bytes, int depth)
{
    c->values += values;
    c->bytes += bytes;
    c->deepest = depth > c->deepest ? depth : c->deepest;
    if (depth > FANO_MAX_NESTING)
        refuse(c, at, "nested deeper than the limit of %d", FANO_MAX_NESTING);
    else if (c->values > FANO_MAX_JSON_VALUES)
        refuse(c, at, "with any aliases written out, it has more than the limit of %d values",
               FANO_MAX_JSON_VALUES);
    else if (c->bytes > FANO_MAX_SPEC_BYTES)
        refuse(c, at, "with any aliases written out, it has more than the limit of %d bytes",
               FANO_MAX_SPEC_BYTES);
    return !c->failed;
}

static const char *text_of(const yaml_event_t *event)
{
    return (const char *)event->data.scalar.value;
}

static bool is_plain(const yaml_event_t *event)
{
    return event->type == YAML_SCALAR_EVENT && event->data.scalar.style == YAML_PLAIN_SCALAR_STYLE;
}

static bool is_empty(const yaml_event_t *event)
{
    return is_plain(event) && event->data.scalar.length == 0;
}

static json_t *read_scalar(converter *c, const yaml_event_t *event, const char *key)
{
    const char *text = text_of(event), *tag = (const char *)event->data.scalar.tag;
    if (!charge(c, event->start_mark, 0, (double)event->data.scalar.length, 0))
        return NULL;
    if (strlen(text) != event->data.scalar.length)
        return refuse(c, event->start_mark, "text cannot hold a NUL character; remove it");
    if (!key || (tag ? strcmp(tag, YAML_STR_TAG) == 0 || strcmp(tag, "!") == 0 : !is_plain(event)))
        return json_string(text);
    if (is_one_of(text, nulls))
        return json_null();
    if (is_one_of(key, text_members))
        return json_string(text);
    bool flag = is_one_of(key, flag_members);
    if (strcasecmp(text, "true") == 0 || (flag && is_one_of(text, affirmations)))
        return json_true();
    if (strcasecmp(text, "false") == 0 || (flag && is_one_of(text, denials)))
        return json_false();
    char *end;
    double number = strtod(text, &end);
    bool is_number = !*end && !text[strspn(text, "+-.0123456789eE")];
    if (is_number ? !isfinite(number) : is_one_of(text, not_finite))
        return refuse(c, event->start_mark, "%.40s is not a finite number", text);
    return is_number ? json_real(number) : json_string(text);
}

static json_t *read_node(converter *c, const yaml_event_t *event, const char *key, int depth);

static json_t *read_sequence(converter *c, int depth)
{
    json_t *list = json_array();
    yaml_event_t event;
    for (bool ended = false; !ended && next(c, &event); yaml_event_delete(&event)) {
        ended = event.type == YAML_SEQUENCE_END_EVENT;
        if (!ended && json_array_append_new(list, read_node(c, &event, "", depth)) != 0)
            c->failed = true;
    }
    return list;
}

/* The members of `<<` are those that the mapping lacks. Of several, the first has its way. */
static void merge(converter *c, yaml_mark_t at, json_t *merged, json_t *object)
{
    size_t count = json_is_array(merged) ? json_array_size(merged) : 1;
    for (size_t i = 0; i < count && !c->failed; i++) {
        json_t *source = json_is_array(merged) ? json_array_get(merged, i) : merged;
        if (!json_is_object(source))
            refuse(c, at, "`<<` takes a mapping, or a list of them");
        else if (json_object_update_missing(object, source) != 0)
            c->failed = true;
    }
}

/* A member with no value counts as absent, so these slips in braces would pass in silence. */
static void refuse_bare_key(converter *c, yaml_mark_t at, const char *key)
{
    refuse(c, at, "`%.40s` has no value; %s", key,
           strchr(key, ':') ? "put a space after the colon"
           : *key >= '0' && *key <= '9'
               ? "numbers take a decimal point, not a comma"
               : "in braces a comma ends a value, so quote text that holds one");
}

static void read_member(converter *c, const yaml_event_t *first, bool in_braces, int depth,
                        json_t *object)
{
    json_t *name = read_node(c, first, NULL, depth);
    const char *key = json_string_value(name);
    yaml_event_t event;
    if (name && !key)
        refuse(c, first->start_mark, "a key must be plain text");
    else if (key && json_object_get(object, key))
        refuse(c, first->start_mark, "`%.40s` is given twice; remove one", key);
    if (key && next(c, &event)) {
        if (in_braces && is_empty(&event))
            refuse_bare_key(c, first->start_mark, key);
        else if (json_object_set_new(object, key, read_node(c, &event, key, depth)) != 0)
            c->failed = true;
        yaml_event_delete(&event);
    }
    json_decref(name);
}

static json_t *read_mapping(converter *c, const yaml_event_t *start, int depth)
{
    json_t *object = json_object();
    bool in_braces = start->data.mapping_start.style == YAML_FLOW_MAPPING_STYLE;
    yaml_event_t event;
    for (bool ended = false; !ended && next(c, &event); yaml_event_delete(&event)) {
        ended = event.type == YAML_MAPPING_END_EVENT;
        if (!ended)
            read_member(c, &event, in_braces, depth, object);
    }
    json_t *merged = json_incref(json_object_get(object, "<<"));
    if (merged && json_object_del(object, "<<") == 0)
        merge(c, start->start_mark, merged, object);
    json_decref(merged);
    return object;
}

static json_t *read_alias(converter *c, const yaml_event_t *event, int depth)
{
    const char *name = (const char *)event->data.alias.anchor;
    json_t *value;
    double values, bytes;
    int height;
    json_t *known = json_object_get(c->anchors, name);
    if (!known || json_unpack(known, "[offi]", &value, &values, &bytes, &height) != 0)
        return refuse(c, event->start_mark, "no value with the anchor `&%.40s` ends before here",
                      name);
    return charge(c, event->start_mark, values, bytes, depth + height) ? json_incref(value) : NULL;
}

/* The value that starts with `event`, within `depth` lists and mappings. `key` is its member's
 * name, "" in a list, or NULL if it is itself a key. NULL if it fails. */
static json_t *read_node(converter *c, const yaml_event_t *event, const char *key, int depth)
{
    if (event->type == YAML_ALIAS_EVENT)
        return read_alias(c, event, depth);
    bool scalar = event->type == YAML_SCALAR_EVENT, list = event->type == YAML_SEQUENCE_START_EVENT;
    const char *anchor = (const char *)(scalar ? event->data.scalar.anchor
                                        : list ? event->data.sequence_start.anchor
                                               : event->data.mapping_start.anchor);
    const char *tag = (const char *)(scalar ? event->data.scalar.tag
                                     : list ? event->data.sequence_start.tag
                                            : event->data.mapping_start.tag);
    if (tag && !is_one_of(tag, known_tags))
        return refuse(c, event->start_mark,
                      "the tag `%.80s` is not known; write plain numbers, text, lists and mappings",
                      tag);
    double values = c->values, bytes = c->bytes;
    int deepest = c->deepest;
    c->deepest = depth;
    json_t *value = NULL;
    if (charge(c, event->start_mark, key != NULL, 0, depth + !scalar))
        value = scalar ? read_scalar(c, event, key)
                : list ? read_sequence(c, depth + 1)
                       : read_mapping(c, event, depth + 1);
    c->failed |= !value;
    if (anchor && !c->failed)
        c->failed = json_object_set_new(c->anchors, anchor,
                                        json_pack("[Offi]", value, c->values - values,
                                                  c->bytes - bytes, c->deepest - depth)) != 0;
    c->deepest = deepest > c->deepest ? deepest : c->deepest;
    if (!c->failed)
        return value;
    json_decref(value);
    return NULL;
}

/* An empty document, as after a last `---`, does not count. */
static json_t *read_stream(converter *c)
{
    json_t *document = NULL;
    yaml_event_t event;
    for (bool ended = false; !ended && next(c, &event); yaml_event_delete(&event)) {
        ended = event.type == YAML_STREAM_END_EVENT;
        if (ended || event.type == YAML_STREAM_START_EVENT || is_empty(&event) ||
            event.type == YAML_DOCUMENT_START_EVENT || event.type == YAML_DOCUMENT_END_EVENT)
            continue;
        if (document)
            refuse(c, event.start_mark, "a second document starts here; a file holds one spec");
        else
            document = read_node(c, &event, "", 0);
    }
    return document ? document : refuse(c, (yaml_mark_t){0}, "the spec is empty");
}

static char *convert(const char *text, size_t length, json_t **problem)
{
    converter c = {.text = text};
    if (!yaml_parser_initialize(&c.parser))
        return NULL;
    c.anchors = json_object();
    c.failed = !c.anchors;
    yaml_parser_set_input_string(&c.parser, (const unsigned char *)text, length);
    json_t *document = read_stream(&c);
    char *json = c.failed ? NULL : fano_json_dump(document, JSON_COMPACT | JSON_ENCODE_ANY);
    *problem = c.problem;
    json_decref(document);
    json_decref(c.anchors);
    yaml_parser_delete(&c.parser);
    return json;
}

/* Text that starts as JSON or its usual slips do gets JSON's errors, unless its name says YAML. */
static bool is_yaml(const char *name, const char *text, const char *bytes, size_t size)
{
    static const char *const endings[] = {".yaml", ".yml", NULL};
    const char *ending = strrchr(name, '.') ? strrchr(name, '.') : "";
    if (!is_one_of(ending, endings))
        return strcasecmp(ending, ".json") != 0 && !strchr("{[/`@", text[strspn(text, " \t\r\n")]);
    json_t *problem, *json = fano_document_parse(bytes, size, &problem);
    bool is_json = json != NULL;
    json_decref(problem);
    json_decref(json);
    return !is_json;
}

bool fano_yaml_to_json(const char *name, char **bytes, size_t *size, json_t **problem)
{
    *problem = NULL;
    if (*size > FANO_MAX_SPEC_BYTES)
        return true; /* it is refused as JSON would be */
    size_t length;
    char *text = fano_text_decode(*bytes, *size, false, &length), *json = NULL;
    bool done =
        text && (!is_yaml(name, text, *bytes, *size) || (json = convert(text, length, problem)));
    free(text);
    if (json) {
        free(*bytes);
        *bytes = json;
        *size = strlen(json);
    }
    return done;
}
