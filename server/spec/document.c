/* Parsing JSON within the limits on its size, and describing what is wrong with it. */
#include "spec/document.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "common/json.h"
#include "common/text.h"
#include "spec/quota.h"

json_t *fano_document_problem(json_t *faults)
{
    const json_t *first = json_array_get(faults, 0);
    const char *pointer = json_string_value(json_object_get(first, "pointer"));
    const char *cause = json_string_value(json_object_get(first, "detail"));
    if (!pointer || !cause)
        return NULL;
    char more[48] = "";
    size_t others = json_array_size(faults) - 1;
    if (others > 0)
        snprintf(more, sizeof more, " (and %zu more %s)", others, others > 1 ? "faults" : "fault");
    return json_pack("{ss ss si ss so sO}", "type", "about:blank", "title", "Unprocessable Content",
                     "status", 422, "code", "invalid_spec", "detail",
                     json_sprintf("%s%s%s%s", pointer, *pointer ? ": " : "", cause, more), "errors",
                     faults);
}

static json_t *past_limit(const char *what, int limit)
{
    json_t *faults = json_pack("[{ss so}]", "pointer", "", "detail",
                               json_sprintf("has more than the limit of %d %s", limit, what));
    json_t *problem = fano_document_problem(faults);
    json_decref(faults);
    return problem;
}

json_t *fano_document_broken(const char *code, int line, int column, const char *cause,
                             const char *hint)
{
    char detail[512];
    line = line > 1 ? line : 1;
    column = column > 1 ? column : 1;
    snprintf(detail, sizeof detail, "line %d, column %d: %s%s%s", line, column, cause,
             *hint ? "; " : "", hint);
    return json_pack("{ss ss si ss so si si}", "type", "about:blank", "title", "Bad Request",
                     "status", 400, "code", code, "detail", fano_json_text(detail), "line", line,
                     "column", column);
}

/* Bound the parser's recursion and memory before it runs. False, with *problem, past a limit. */
static bool within_limits(const char *text, size_t length, json_t **problem)
{
    int depth = 0, line = 1, values = 0;
    size_t line_start = 0;
    bool quoted = false;
    for (size_t i = 0; i < length; i++) {
        char c = text[i];
        if (c == '\n') {
            line++;
            line_start = i + 1;
        }
        if (quoted) {
            i += c == '\\';
            quoted = c != '"';
            continue;
        }
        quoted = c == '"';
        depth += (c == '[' || c == '{') - (c == ']' || c == '}');
        values += c == ',' || c == '[' || c == '{';
        if (depth > FANO_MAX_NESTING) {
            char cause[64];
            snprintf(cause, sizeof cause, "nested deeper than the limit of %d", FANO_MAX_NESTING);
            *problem =
                fano_document_broken("invalid_json", line, (int)(i - line_start) + 1, cause, "");
            return false;
        }
        if (values > FANO_MAX_JSON_VALUES) {
            *problem = past_limit("JSON values", FANO_MAX_JSON_VALUES);
            return false;
        }
    }
    return true;
}

/* The last character before `end` that is not blank, or NUL. */
static char before(const char *text, size_t end)
{
    while (end > 0 && strchr(" \t\r\n", text[end - 1]))
        end--;
    return (char)(end > 0 ? text[end - 1] : '\0');
}

static const char *hint_for_token(const char *token)
{
    static const struct {
        const char *start, *hint;
    } hints[] = {
        {"nan", "JSON has no NaN; some value was not computed"},
        {"inf", "JSON has no infinity"},
        {"none", "JSON writes None as null"},
        {"true", "JSON writes true in lower case"},
        {"false", "JSON writes false in lower case"},
        {"/", "JSON has no comments or arithmetic; any object may have a \"comment\" member"},
        {"#", "JSON has no comments; any object may have a \"comment\" member"},
        {"%", "JSON has no comments; any object may have a \"comment\" member"},
        {"'", "JSON strings take double quotes"},
        {"\u201C", "a word processor changed the quotes; JSON takes plain ones"},
        {"\u201D", "a word processor changed the quotes; JSON takes plain ones"},
        {"\u00A0", "that is a no-break space; replace it with a plain one"},
        {"\u2212", "that is a typographic minus; replace it with a plain one"},
        {".", "JSON numbers need a digit on both sides of the point"},
        {"`", "remove the Markdown fence around the JSON"},
        {"@", "to send a file with curl, write --data-binary @FILE"},
    };
    for (size_t i = 0; i < sizeof hints / sizeof *hints; i++)
        if (strncasecmp(token, hints[i].start, strlen(hints[i].start)) == 0)
            return hints[i].hint;
    return "";
}

static const char *hint_for(const char *text, size_t length, const json_error_t *error)
{
    size_t end = error->position > 0 ? (size_t)error->position : 0;
    end = end < length ? end : length;
    enum json_error_code code = json_error_code(error);
    if (text[strspn(text, " \t\r\n")] == '\0')
        return "the spec is empty";
    if (code == json_error_invalid_utf8)
        return "the text is in a legacy code page; save it as UTF-8";
    if (code == json_error_null_character || code == json_error_null_byte_in_key)
        return "text cannot hold a NUL character; remove it";
    if (code == json_error_duplicate_key)
        return "a member is given twice; remove one";
    if (code == json_error_premature_end_of_input)
        return "the text ends early; a bracket or quote is not closed";
    if (end > 0 && strchr("]}", text[end - 1]) && before(text, end - 1) == ',')
        return "JSON allows no comma before a closing bracket";
    if (strstr(error->text, "invalid escape"))
        return "write each backslash twice, or use / in paths";
    const char *near = strstr(error->text, " near '");
    if (near && strstr(error->text, "string or '}' expected") && near[7] >= '0' && near[7] <= '9')
        return "JSON numbers take a decimal point, not a comma";
    return near ? hint_for_token(near + 7) : "";
}

json_t *fano_document_parse(const void *bytes, size_t size, json_t **problem)
{
    *problem = NULL;
    if (size > FANO_MAX_SPEC_BYTES) {
        *problem = past_limit("bytes", FANO_MAX_SPEC_BYTES);
        return NULL;
    }
    size_t length;
    char *text = fano_text_decode(bytes, size, false, &length);
    json_t *document = NULL;
    if (text && within_limits(text, length, problem)) {
        json_error_t error = {0};
        document = fano_json_parse(
            text, length, JSON_REJECT_DUPLICATES | JSON_DECODE_INT_AS_REAL | JSON_DECODE_ANY,
            &error);
        /* jansson leaves no message when an allocation fails. */
        if (!document && error.text[0] && json_error_code(&error) != json_error_out_of_memory)
            *problem = fano_document_broken("invalid_json", error.line, error.column, error.text,
                                            hint_for(text, length, &error));
    }
    free(text);
    return document;
}
