/* Cleaning a table's text, choosing its reader, and merging its columns of n and k. */
#include "table/table.h"

#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

#include "base/error.h"
#include "base/memory.h"
#include "table/bounds.h"
#include "table/delimited.h"
#include "table/yaml.h"

fano_status fano_column_add(fano_column *column, double wavelength, double value, fano_error *error)
{
    if (column->count >= FANO_MAX_TABLE_ROWS)
        return FANO_FAIL(error, FANO_LIMIT, "", "the table has more than the limit of %d rows",
                         FANO_MAX_TABLE_ROWS);
    fano_datum *datum = FANO_APPEND(column->data, column->count);
    if (!datum)
        return FANO_OUT_OF_MEMORY(error);
    *datum = (fano_datum){wavelength, value};
    return FANO_OK;
}

void fano_table_note(fano_table *table, const char *format, ...)
{
    char note[FANO_NOTES_SIZE];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(note, sizeof note, format, arguments);
    va_end(arguments);
    const char *joint = table->notes[0] ? ". Also, " : "";
    size_t length = strlen(table->notes);
    if (!strstr(table->notes, note) && length + strlen(joint) + strlen(note) < sizeof table->notes)
        stpcpy(stpcpy(table->notes + length, joint), note);
}

fano_status fano_table_flaw(fano_table *table, double low, double high, fano_error *error,
                            const char *format, ...)
{
    if (table->flaw_count == FANO_TABLE_FLAWS)
        return FANO_FAIL(error, FANO_INVALID, "", "%s", table->flaws[0].cause);
    fano_flaw *flaw = &table->flaws[table->flaw_count++];
    *flaw = (fano_flaw){.low = low, .high = high};
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(flaw->cause, sizeof flaw->cause, format, arguments);
    va_end(arguments);
    return FANO_OK;
}

void fano_table_release(fano_table *table)
{
    free(table->n.data);
    free(table->k.data);
    *table = (fano_table){0};
}

/* Copy one character, and return what follows it. The full-width forms of East Asian keyboards
 * become ASCII. Control characters, which libyaml refuses even in a comment, become `?`. */
static const char *copy_character(const char *text, char *out)
{
    const unsigned char *b = (const unsigned char *)text;
    if (b[0] == 0xEF && ((b[1] == 0xBC && b[2] > 0x80) || (b[1] == 0xBD && b[2] && b[2] < 0x9F))) {
        *out = (char)(' ' + ((b[1] & 1) << 6) + (b[2] & 0x3F));
        return text + 3;
    }
    bool wide_control = b[0] == 0xC2 && b[1] >= 0x80 && b[1] < 0xA0;
    bool control = wide_control || b[0] == 0x7F || (b[0] < ' ' && b[0] != '\t' && b[0] != '\n');
    *out = (char)(control ? '?' : *text);
    return text + 1 + wide_control;
}

/* Replace what word processors and web pages put in place of blanks and minus signs, and end each
 * line with one line feed. C2 96 is the dash of Windows-1252. The text does not grow. */
static void tidy(const char *text, char *out)
{
    static const struct {
        const char *from, *to;
    } swaps[] = {{"\r\n", "\n"},  {"\r", "\n"},    {"\uFEFF", ""},    {"\u200B", ""},
                 {"\u00A0", " "}, {"\u202F", " "}, {"\u2009", " "},   {"\u3000", " "},
                 {"\u2212", "-"}, {"\u2013", "-"}, {"\xC2\x96", "-"}, {"\x1A", ""},
                 {"\f", ""}};
    while (*text) {
        size_t i = 0, count = sizeof swaps / sizeof *swaps;
        if (*text >= ' ' && *text <= '~')
            i = count;
        while (i < count && strncmp(text, swaps[i].from, strlen(swaps[i].from)) != 0)
            i++;
        if (i == count) {
            text = copy_character(text, out++);
        } else {
            out = stpcpy(out, swaps[i].to);
            text += strlen(swaps[i].from);
        }
    }
    *out = '\0';
}

static bool is_yaml(const char *text)
{
    for (const char *line = text; line; line = strchr(line, '\n')) {
        line += strspn(line, " \n");
        if (strncmp(line, "- type:", 7) == 0 || strncmp(line, "type:", 5) == 0)
            return strstr(text, "DATA:") != NULL;
    }
    return false;
}

/* `clean` has room for the text. */
static fano_status read_text(const char *text, char *clean, bool literal, fano_table *table,
                             fano_error *error)
{
    tidy(text, clean);
    fano_status status = is_yaml(clean) ? fano_table_read_yaml(clean, table, error)
                                        : fano_table_read_delimited(clean, literal, table, error);
    return status == FANO_OK ? fano_table_merge(table, error) : status;
}

/* Names that are read too freely may contradict each other, as in `wl,n^2,k`. The header is then
 * read literally, with a note. If that fails too, the first fault is the one to tell. */
fano_status fano_table_parse(const char *text, fano_table *table, fano_error *error)
{
    size_t length = strlen(text);
    if (length > FANO_MAX_TABLE_BYTES)
        return FANO_FAIL(error, FANO_LIMIT, "", "the table has more than the limit of %d bytes",
                         FANO_MAX_TABLE_BYTES);
    char *clean = malloc(length + 1);
    if (!clean)
        return FANO_OUT_OF_MEMORY(error);
    fano_status status = read_text(text, clean, false, table, error);
    if (status == FANO_INVALID && !table->trusted) {
        fano_table_release(table);
        fano_error second;
        status = read_text(text, clean, true, table, &second);
        if (status == FANO_NO_MEMORY)
            (void)FANO_OUT_OF_MEMORY(error);
        else if (status != FANO_OK)
            status = FANO_INVALID;
    }
    free(clean);
    return status;
}

static int compare(const void *left, const void *right)
{
    const fano_datum *a = left, *b = right;
    if (a->wavelength != b->wavelength)
        return a->wavelength < b->wavelength ? -1 : 1;
    return (a->value > b->value) - (a->value < b->value);
}

/* Sort a column, and make one row of those at the same wavelength. */
static fano_status sort_column(fano_column *column, const char *name, bool trusted,
                               fano_error *error)
{
    fano_datum *data = column->data;
    for (size_t i = 0; i < column->count; i++)
        if (!(data[i].wavelength > FANO_MIN_TABLE_WAVELENGTH &&
              data[i].wavelength < FANO_MAX_TABLE_WAVELENGTH &&
              fabs(data[i].value) <= FANO_MAX_TABLE_INDEX))
            return FANO_FAIL(error, FANO_INVALID, "",
                             "%s = %g at the wavelength %g is not physical", name, data[i].value,
                             data[i].wavelength);
    if (column->count > 0)
        qsort(data, column->count, sizeof *data, compare);
    size_t kept = 0;
    for (size_t first = 0, end = 0; first < column->count; first = end) {
        double sum = 0, least = INFINITY, most = -INFINITY;
        for (; end < column->count &&
               data[end].wavelength <= data[first].wavelength * (1 + FANO_SAME_WAVELENGTH);
             end++) {
            sum += data[end].value;
            least = fmin(least, data[end].value);
            most = fmax(most, data[end].value);
        }
        if (!trusted && most - least > FANO_REPEAT_SPREAD * fmax(fabs(most), FANO_REPEAT_FLOOR))
            return FANO_FAIL(error, FANO_INVALID, "",
                             "the wavelength %g has both %s = %g and %s = %g; keep one data set, "
                             "and head separate blocks `wl,n` and `wl,k`",
                             data[first].wavelength, name, least, name, most);
        double mean = most == least ? most : sum / (double)(end - first);
        data[kept++] = (fano_datum){data[first].wavelength, mean};
    }
    column->count = kept;
    return FANO_OK;
}

/* Linear interpolation, for wavelengths that ascend from one call to the next. */
static double interpolate(const fano_column *column, size_t *row, double wavelength)
{
    const fano_datum *data = column->data;
    if (column->count == 1)
        return data->value;
    while (*row + 2 < column->count && data[*row + 1].wavelength <= wavelength)
        ++*row;
    const fano_datum *a = &data[*row], *b = a + 1;
    double t = (wavelength - a->wavelength) / (b->wavelength - a->wavelength);
    return (1 - t) * a->value + t * b->value;
}

/* Resample both columns at the wavelengths of either, as far as n reaches. */
static fano_status resample(fano_table *table, fano_error *error)
{
    fano_status status = FANO_OK;
    const fano_column *n = &table->n, *k = &table->k;
    fano_column both[2] = {0};
    FANO_NEED(FANO_NEW(both[0].data, n->count + k->count));
    FANO_NEED(FANO_NEW(both[1].data, n->count + k->count));
    double *known = table->k_range, last = 0;
    known[0] = k->data[0].wavelength * (1 - FANO_SAME_WAVELENGTH);
    known[1] = k->data[k->count - 1].wavelength * (1 + FANO_SAME_WAVELENGTH);
    table->k_ends[0] = k->data[0].value;
    table->k_ends[1] = k->data[k->count - 1].value;
    size_t count = 0, rows[2] = {0, 0};
    for (size_t i = 0, j = 0; i < n->count;) {
        double wavelength =
            fmin(n->data[i].wavelength, j < k->count ? k->data[j].wavelength : INFINITY);
        i += n->data[i].wavelength == wavelength;
        j += j < k->count && k->data[j].wavelength == wavelength;
        if (wavelength < n->data[0].wavelength || wavelength <= last * (1 + FANO_SAME_WAVELENGTH))
            continue;
        last = wavelength;
        bool has_k = wavelength >= known[0] && wavelength <= known[1];
        both[0].data[count] = (fano_datum){wavelength, interpolate(n, &rows[0], wavelength)};
        both[1].data[count++] =
            (fano_datum){wavelength, has_k ? interpolate(k, &rows[1], wavelength) : 0};
    }
    if (count < 2 || (!table->trusted && (known[0] > last || known[1] < n->data[0].wavelength)))
        FANO_TRY(FANO_FAIL(error, FANO_INVALID, "",
                           "n and k are given for wavelengths that do not overlap"));
    fano_column old[2] = {table->n, table->k};
    table->n = (fano_column){both[0].data, count};
    table->k = (fano_column){both[1].data, count};
    memcpy(both, old, sizeof old);
done:
    free(both[0].data);
    free(both[1].data);
    return status;
}

fano_status fano_table_merge(fano_table *table, fano_error *error)
{
    fano_status status = FANO_OK;
    FANO_TRY(sort_column(&table->n, "n", table->trusted, error));
    FANO_TRY(sort_column(&table->k, "k", table->trusted, error));
    if (table->n.count < 2 && table->flaw_count > 0)
        return FANO_FAIL(error, FANO_INVALID, "", "%s", table->flaws[0].cause);
    if (table->n.count == 0 && table->k.count > 0)
        return FANO_FAIL(error, FANO_INVALID, "",
                         "the table has no n, only k; take one that gives the refractive index "
                         "too, or add n to this one");
    if (table->n.count < 2 || (table->k.count == 1 && !table->trusted))
        return FANO_FAIL(error, FANO_INVALID, "", "the table needs %s at two wavelengths at least",
                         table->n.count < 2 ? "n" : "k");
    for (size_t i = 0; i < table->n.count; i++)
        if (table->n.data[i].value < 0)
            return FANO_FAIL(error, FANO_INVALID, "",
                             "n is %g at the wavelength %g and cannot be negative; if the columns "
                             "hold the permittivity, head them `eps1` and `eps2`",
                             table->n.data[i].value, table->n.data[i].wavelength);
    if (table->k.count == 0) {
        FANO_TRY(fano_column_add(&table->k, table->n.data[0].wavelength, 0, error));
        FANO_TRY(
            fano_column_add(&table->k, table->n.data[table->n.count - 1].wavelength, 0, error));
    }
    status = resample(table, error);
done:
    return status;
}
