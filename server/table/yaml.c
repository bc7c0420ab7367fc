/* A page of the refractiveindex.info database: under DATA, a list of entries that each have a
 * `type`, and `data` or `coefficients`. It is read as a stream of events, so aliases are never
 * expanded. Wavelengths are in micrometres. */
#include "table/yaml.h"

#include <math.h>
#include <string.h>
#include <yaml.h>

#include "base/error.h"
#include "common/text.h"
#include "table/bounds.h"
#include "table/formula.h"

enum { TYPE, DATA, COEFFICIENTS, RANGE, FIELD_COUNT };

/* The scalars of one entry. A missing one has the type YAML_NO_EVENT. */
typedef struct entry {
    yaml_event_t fields[FIELD_COUNT];
} entry;

typedef struct page {
    yaml_parser_t parser;
    size_t events;
    int depth;
    size_t negative_line; /* the last with n < 0 */
    fano_table *table;
    fano_error *error;
} page;

static const char *text_of(const yaml_event_t *event)
{
    return event->type == YAML_SCALAR_EVENT ? (const char *)event->data.scalar.value : "";
}

static size_t line_of(const yaml_event_t *event)
{
    return event->start_mark.line + 1;
}

/* Read the numbers before `end`. Returns how many there are, or -1 if a word is not one. */
static int read_numbers(const char *text, const char *end, double *values, int room)
{
    int count = 0;
    for (text += strspn(text, " \t\n"); text < end; text += strspn(text, " \t\n")) {
        char *stop;
        double value = strtod(text, &stop);
        if (stop == text || !isfinite(value) || !strchr(" \t\n", *stop))
            return -1;
        if (count < room)
            values[count] = value;
        count++;
        text = stop;
    }
    return count;
}

static int read_field(const entry *e, int field, double *values, int room)
{
    const char *text = text_of(&e->fields[field]);
    return read_numbers(text, text + strlen(text), values, room);
}

static fano_status read_row(page *p, const entry *e, const char *text, size_t line, bool has_n,
                            bool has_k)
{
    fano_status status = FANO_OK;
    const char *end = strchrnul(text, '\n');
    double row[3] = {0};
    int width = 1 + has_n + has_k, shown = (int)fmin((double)(end - text), 60);
    if (read_numbers(text, end, row, 3) != width) {
        FANO_TRY(fano_table_flaw(p->table, row[0], row[0], p->error,
                                 "line %zu: a row of `%s` needs %d numbers, not \"%.*s\"", line,
                                 text_of(&e->fields[TYPE]), width, shown, text));
        if (!(row[0] > 0))
            return FANO_FAIL(p->error, FANO_INVALID, "", "%s",
                             p->table->flaws[p->table->flaw_count - 1].cause);
    } else if (has_n && row[1] < 0) {
        /* A run of such rows is one flaw. */
        size_t count = p->table->flaw_count;
        if (count == 0 || p->negative_line + 1 != line)
            FANO_TRY(fano_table_flaw(p->table, row[0], row[0], p->error,
                                     "line %zu: n is %g, and cannot be negative", line, row[1]));
        fano_flaw *flaw = &p->table->flaws[p->table->flaw_count - 1];
        flaw->low = fmin(flaw->low, row[0]);
        flaw->high = fmax(flaw->high, row[0]);
        p->negative_line = line;
    } else {
        if (has_n)
            FANO_TRY(fano_column_add(&p->table->n, row[0], row[1], p->error));
        if (has_k)
            FANO_TRY(fano_column_add(&p->table->k, row[0], row[width - 1], p->error));
    }
done:
    return status;
}

static fano_status read_rows(page *p, const entry *e, bool has_n, bool has_k)
{
    fano_status status = FANO_OK;
    size_t line = line_of(&e->fields[DATA]) + 1;
    for (const char *text = text_of(&e->fields[DATA]); *text && status == FANO_OK; line++) {
        const char *end = strchrnul(text, '\n');
        if (text + strspn(text, " \t") < end)
            status = read_row(p, e, text, line, has_n, has_k);
        text = end + (*end != '\0');
    }
    return status;
}

static fano_status read_formula(const page *p, const entry *e, int formula)
{
    double c[FANO_FORMULA_COEFFICIENTS] = {0}, ends[2] = {0};
    size_t line = line_of(&e->fields[TYPE]);
    int count = read_field(e, COEFFICIENTS, c, FANO_FORMULA_COEFFICIENTS);
    if (count < 1 || count > FANO_FORMULA_COEFFICIENTS)
        return FANO_FAIL(p->error, FANO_INVALID, "",
                         "line %zu: a formula needs `coefficients`: 1 to %d numbers between blanks",
                         line, FANO_FORMULA_COEFFICIENTS);
    if (read_field(e, RANGE, ends, 2) != 2 || ends[0] <= 0 || ends[1] <= 0 || ends[0] == ends[1])
        return FANO_FAIL(p->error, FANO_INVALID, "",
                         "line %zu: a formula needs `wavelength_range`: two wavelengths in um",
                         line);
    const double range[2] = {fmin(ends[0], ends[1]), fmax(ends[0], ends[1])};
    return fano_table_sample_formula(formula, c, range, p->table, p->error);
}

static fano_status use_entry(page *p, const entry *e)
{
    const char *type = text_of(&e->fields[TYPE]);
    size_t line = line_of(&e->fields[TYPE]);
    bool both = fano_text_same(type, "tabulated nk");
    bool has_k = both || fano_text_same(type, "tabulated k");
    bool formula = strncasecmp(type, "formula ", 8) == 0 && type[8] >= '1' && type[8] <= '9' &&
                   type[9] == '\0';
    bool has_n = both || formula || fano_text_same(type, "tabulated n");
    if (!*type)
        return FANO_FAIL(p->error, FANO_INVALID, "", "an entry of DATA has no `type`");
    if (!has_n && !has_k)
        return FANO_FAIL(p->error, FANO_INVALID, "",
                         "line %zu: the type `%.40s` is not one of tabulated nk, tabulated n, "
                         "tabulated k and formula 1 to 9",
                         line, type);
    if ((has_n && p->table->n.count > 0) || (has_k && p->table->k.count > 0))
        return FANO_FAIL(p->error, FANO_INVALID, "",
                         "line %zu: a second entry gives the same constant; keep one", line);
    return formula ? read_formula(p, e, type[8] - '0') : read_rows(p, e, has_n, has_k);
}

/* Replace *event by the next one. */
static fano_status advance(page *p, yaml_event_t *event)
{
    yaml_event_delete(event);
    if (!yaml_parser_parse(&p->parser, event)) {
        if (p->parser.error == YAML_MEMORY_ERROR || !p->parser.problem)
            return FANO_OUT_OF_MEMORY(p->error);
        return FANO_FAIL(p->error, FANO_INVALID, "", "line %zu: the YAML is broken: %s",
                         p->parser.problem_mark.line + 1, p->parser.problem);
    }
    p->depth += event->type == YAML_MAPPING_START_EVENT || event->type == YAML_SEQUENCE_START_EVENT;
    p->depth -= event->type == YAML_MAPPING_END_EVENT || event->type == YAML_SEQUENCE_END_EVENT;
    if (p->depth > FANO_MAX_YAML_NESTING || ++p->events > FANO_MAX_YAML_EVENTS)
        return FANO_FAIL(p->error, FANO_LIMIT, "",
                         "line %zu: the YAML has more structure than a page of optical constants",
                         line_of(event));
    return FANO_OK;
}

/* Read on until the depth is back at `depth`. */
static fano_status leave(page *p, int depth)
{
    fano_status status = FANO_OK;
    yaml_event_t event = {0};
    while (status == FANO_OK && p->depth > depth)
        status = advance(p, &event);
    yaml_event_delete(&event);
    return status;
}

static int field_named(const char *key)
{
    static const char *const names[] = {"type", "data", "coefficients", "wavelength_range"};
    for (int i = 0; i < FIELD_COUNT; i++)
        if (fano_text_same(key, names[i]))
            return i;
    return fano_text_same(key, "range") ? RANGE : -1;
}

/* After the start of an entry's mapping. */
static fano_status read_entry(page *p)
{
    fano_status status = FANO_OK;
    entry e = {0};
    yaml_event_t other = {0};
    for (int depth = p->depth;;) {
        FANO_TRY(advance(p, &other));
        if (p->depth < depth)
            break;
        int field = field_named(text_of(&other));
        FANO_TRY(leave(p, depth));
        FANO_TRY(advance(p, field < 0 ? &other : &e.fields[field]));
        FANO_TRY(leave(p, depth));
    }
    status = use_entry(p, &e);
done:
    yaml_event_delete(&other);
    for (int i = 0; i < FIELD_COUNT; i++)
        yaml_event_delete(&e.fields[i]);
    return status;
}

static fano_status read_page(page *p)
{
    fano_status status = FANO_OK;
    yaml_event_t event = {0};
    bool in_data = false;
    do {
        FANO_TRY(advance(p, &event));
        if (p->depth == 1)
            in_data = fano_text_same(text_of(&event), "DATA");
        else if (in_data && event.type == YAML_MAPPING_START_EVENT)
            FANO_TRY(read_entry(p));
    } while (event.type != YAML_STREAM_END_EVENT && event.type != YAML_NO_EVENT);
done:
    yaml_event_delete(&event);
    return status;
}

fano_status fano_table_read_yaml(const char *text, fano_table *table, fano_error *error)
{
    page p = {.table = table, .error = error};
    if (!yaml_parser_initialize(&p.parser))
        return FANO_OUT_OF_MEMORY(error);
    yaml_parser_set_input_string(&p.parser, (const unsigned char *)text, strlen(text));
    table->has_unit = table->trusted = true;
    table->unit = FANO_UM;
    fano_status status = read_page(&p);
    yaml_parser_delete(&p.parser);
    return status;
}
