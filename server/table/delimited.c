/* Delimited text: blocks of rows, each under an optional header, among titles, comments and empty
 * lines. The lines of text before a row are searched for a header; without one the columns are the
 * wavelength, n and k. A line that looks like a row but cannot be read is an error. */
#include "table/delimited.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

#include "base/error.h"
#include "table/bounds.h"
#include "table/columns.h"

enum { SHOWN = 40 }; /* bytes of a line that a message quotes */

/* Where a block keeps the real part (n or eps1) and the imaginary part. */
typedef struct layout {
    int value[2], axis[2]; /* columns; the value's is -1 when there is none */
    const fano_spectral_axis *unit[2];
    fano_quantity quantity;
    double scale[2], axis_scale[2];
    bool headed, guessed;
    int width; /* 0 before the first block */
} layout;

typedef struct sheet {
    fano_table *table;
    fano_error *error;
    size_t line;
    const char *above[FANO_HEADER_LOOK_BACK]; /* text since the last row, the nearest first */
    size_t searches;
    size_t k_line;    /* the first row under a header that names k or eps2; 0 if there is none */
    size_t first_row; /* of this block, in the table's n */
    bool has_complex; /* this block has had a complex cell */
    bool lacks_eps2;
    bool literal;
    layout layout;
    char delimiter;
    char value_mark, axis_mark; /* the decimal marks seen so far */
} sheet;

#define REFUSE(s, format, ...)                                                                     \
    FANO_FAIL((s)->error, FANO_INVALID, "", "line %zu: " format, (s)->line, __VA_ARGS__)

static int shown(const fano_table_cell *cell)
{
    return cell->length < SHOWN ? cell->length : SHOWN;
}

static void note_guess(sheet *s, const char *header, const layout *l)
{
    static const char *const names[][2] = {[FANO_AS_INDEX] = {"n", "k"},
                                           [FANO_AS_PERMITTIVITY] = {"eps1", "eps2"},
                                           [FANO_AS_TANGENT] = {"eps1", "tan delta"},
                                           [FANO_AS_DECREMENT] = {"delta", "beta"}};
    const char *const *name = names[l->quantity];
    int first = l->value[0] < 0;
    const char *axis = l->unit[first] && l->unit[first]->reciprocal ? "frequency" : "wavelength";
    char taken[128];
    if (first == 0 && l->value[1] >= 0)
        snprintf(taken, sizeof taken, "%d, %d and %d were taken for the %s, %s and %s",
                 l->axis[0] + 1, l->value[0] + 1, l->value[1] + 1, axis, name[0], name[1]);
    else
        snprintf(taken, sizeof taken, "%d and %d were taken for the %s and %s", l->axis[first] + 1,
                 l->value[first] + 1, axis, name[first]);
    fano_table_note(s->table,
                    "the header \"%.*s\" was not understood, so its columns %s, as they stand; if "
                    "they are something else, head them `n` and `k`, `eps1` and `eps2`, or `delta` "
                    "and `beta`",
                    2 * SHOWN, header + strspn(header, " \t"), taken);
}

/* Whether a header says k (x 1e-3) or k x 1e3, the numbers under it are the larger ones. A power of
 * ten beside both n and k is no factor, but names the sample. */
static double read_scale(sheet *s, const fano_heading *heading, const layout *l, int part)
{
    int column = l->value[part], power = column < 0 ? 0 : heading->label[column].power;
    if (power == 0)
        return 1;
    if (l->quantity != FANO_AS_DECREMENT &&
        (part == 0 || (l->value[0] >= 0 && heading->label[l->value[0]].power == power))) {
        fano_table_note(s->table, "the factor in the header of column %d was ignored", column + 1);
        return 1;
    }
    fano_table_note(s->table, "column %d was divided by 1e%d, for the factor in its header",
                    column + 1, power);
    return pow(10, -power);
}

/* A factor makes metres smaller, as in 1e-9 m, and hertz greater, as in 10^15 rad/s. Other units
 * need none. */
static double read_axis_scale(sheet *s, const fano_label *label, int column)
{
    const fano_spectral_axis *axis = label->axis;
    if (!label->power || !axis || (axis->unit != FANO_M && axis->factor < 1e6 * FANO_LIGHT_SPEED))
        return 1;
    fano_table_note(s->table, "column %d was %s by 1e%d, for the factor in its header", column + 1,
                    axis->reciprocal ? "multiplied" : "divided", label->power);
    return pow(10, axis->reciprocal ? label->power : -label->power);
}

static fano_status lay_out_headed(sheet *s, const fano_heading *heading,
                                  const fano_table_cells *row, layout *l)
{
    fano_value_columns values;
    const char *fault = fano_columns_choose(heading, row, &values);
    if (fault)
        return REFUSE(s, "the header above %s", fault);
    *l = (layout){.value = {values.column[0], values.column[1]},
                  .quantity = values.quantity,
                  .headed = true,
                  .guessed = values.guessed,
                  .width = heading->count};
    bool doubtful = l->guessed || s->literal;
    for (int part = 0; part < 2; part++) {
        doubtful |= l->value[part] >= 0 && heading->label[l->value[part]].derived;
        l->scale[part] = read_scale(s, heading, l, part);
        l->axis[part] = fano_columns_axis(heading, l->value[l->value[part] < 0 ? 1 - part : part]);
        const fano_label *label = &heading->label[l->axis[part]];
        l->unit[part] = label->axis;
        if (label->role != FANO_ROLE_WAVELENGTH && !(label->axis && label->axis->reciprocal))
            return REFUSE(s,
                          "the header above must give the unit of column %d, as in `Energy "
                          "(eV)`; known are eV, meV, keV, 1/cm, THz, GHz, MHz, Hz and rad/s",
                          l->axis[part] + 1);
        l->axis_scale[part] = read_axis_scale(s, label, l->axis[part]);
    }
    if (doubtful)
        note_guess(s, heading->line, l);
    return FANO_OK;
}

/* Ellipsometers write the unit, and NK or E1E2, each on a line of its own. */
static fano_status lay_out_plain(sheet *s, const fano_table_cells *row, layout *l)
{
    if (row->numbers > 3)
        return REFUSE(s,
                      "%d numbers and no header; put `wavelength,n,k` or the like above the "
                      "columns%s",
                      row->numbers,
                      row->delimiter == ',' ? ", and do not use commas both in and between numbers"
                                            : "");
    *l = (layout){.value = {1, row->numbers == 3 ? 2 : -1},
                  .scale = {1, 1},
                  .axis_scale = {1, 1},
                  .guessed = true,
                  .width = row->numbers};
    const char *suspect = s->literal ? s->above[0] : NULL;
    for (int i = FANO_HEADER_LOOK_BACK - 1; i >= 0; i--) {
        const char *line = s->above[i] ? s->above[i] : "";
        fano_label label = fano_label_read(line, (int)strlen(line), false, s->literal);
        if (label.only_unit)
            l->unit[0] = l->unit[1] = label.axis;
        else if (strncasecmp(line, "e1e2", 4) == 0)
            l->quantity = FANO_AS_PERMITTIVITY;
        else if (fano_heading_suspect(line, row->delimiter, l->width))
            suspect = line;
    }
    if (suspect && (l->quantity == FANO_AS_INDEX || s->literal))
        note_guess(s, suspect, l);
    return FANO_OK;
}

static bool find_heading(const sheet *s, const fano_table_cells *row, fano_heading *heading)
{
    int width = row->numbers + row->texts;
    for (int i = 0; i < FANO_HEADER_LOOK_BACK && s->above[i]; i++) {
        if (!fano_heading_read(s->above[i], i > 0 ? s->above[i - 1] : NULL, row->delimiter, width,
                               s->literal, heading))
            continue;
        /* A row of units passes for a header whose names are not known. */
        int column;
        fano_heading higher;
        if (fano_heading_find(heading, FANO_ROLE_N, &column) +
                    fano_heading_find(heading, FANO_ROLE_K, &column) ==
                0 &&
            heading->label[0].only_unit && i + 1 < FANO_HEADER_LOOK_BACK && s->above[i + 1] &&
            fano_heading_read(s->above[i + 1], s->above[i], row->delimiter, width, s->literal,
                              &higher))
            *heading = higher;
        return true;
    }
    return false;
}

static fano_status take_unit(sheet *s, const layout *l)
{
    fano_table *table = s->table;
    for (int part = 0; part < 2; part++) {
        if (!l->unit[part])
            continue;
        if (table->has_unit && table->unit != l->unit[part]->unit)
            return REFUSE(s, "the headers give two different units; %s", "use one for n and k");
        table->has_unit = true;
        table->unit = l->unit[part]->unit;
    }
    return FANO_OK;
}

/* Start a block at this line if the lines above call for one. */
static fano_status start_block(sheet *s, const fano_table_cells *row)
{
    fano_status status = FANO_OK;
    if (++s->searches > FANO_MAX_TABLE_BLOCKS)
        return FANO_FAIL(s->error, FANO_LIMIT, "",
                         "line %zu: text interrupts the rows more than the limit of %d times",
                         s->line, FANO_MAX_TABLE_BLOCKS);
    layout l = {0};
    fano_heading heading;
    if (find_heading(s, row, &heading)) {
        if (!s->layout.headed && s->table->n.count <= FANO_METADATA_ROWS) {
            s->table->n.count = s->table->k.count = 0; /* a date or a size, above the header */
            s->table->notes[0] = '\0';
        }
        FANO_TRY(lay_out_headed(s, &heading, row, &l));
    } else if (s->layout.width == 0 && row->texts == 0) {
        FANO_TRY(lay_out_plain(s, row, &l));
    } else {
        return FANO_OK;
    }
    if (l.headed && l.value[1] >= 0 && s->k_line == 0)
        s->k_line = s->line;
    s->layout = l;
    s->first_row = s->table->n.count;
    s->has_complex = false;
    s->delimiter = row->delimiter;
    status = take_unit(s, &l);
done:
    return status;
}

static const fano_table_cell *cell_at(const fano_table_cells *row, int column)
{
    static const fano_table_cell empty = {.text = ""};
    return column >= 0 && column < row->count ? &row->cell[column] : &empty;
}

static bool is_number(const fano_table_cells *row, int column)
{
    return cell_at(row, column)->kind == FANO_CELL_NUMBER;
}

static bool has_digit(const fano_table_cell *cell)
{
    return strcspn(cell->text, "0123456789") < (size_t)cell->length;
}

/* A total under the columns is not a row. One with a mistyped wavelength is. */
static bool is_row(const layout *l, const fano_table_cells *row)
{
    const fano_table_cell *axis = cell_at(row, l->axis[0]);
    if (is_number(row, l->axis[0]) || is_number(row, l->axis[1]))
        return true;
    return (is_number(row, l->value[0]) || is_number(row, l->value[1])) &&
           (axis->kind != FANO_CELL_TEXT || has_digit(axis));
}

static fano_status check_width(const sheet *s, const fano_table_cells *row)
{
    const layout *l = &s->layout;
    int width = row->count;
    while (width > l->width && !is_number(row, width - 1))
        width--; /* a remark beside the row */
    if (width > l->width || (width < l->width && (!l->headed || row->delimiter == FANO_BLANKS)))
        return REFUSE(s, "%d values, where the %s %d%s", width,
                      l->headed ? "header names" : "first row has", l->width,
                      row->delimiter == ',' && width > l->width
                          ? "; with decimal commas, separate the columns by semicolons"
                          : "");
    return FANO_OK;
}

/* Among decimal points 1,216 is a thousand and more, and so is 1.216 among decimal commas. */
static double read_axis(sheet *s, const fano_table_cell *cell)
{
    if (cell->mark && !cell->groupable)
        s->axis_mark = cell->mark;
    char decimal = s->axis_mark ? s->axis_mark : s->value_mark;
    if (!cell->groupable || !decimal || cell->mark == decimal)
        return cell->value;
    fano_table_note(s->table,
                    "in wavelengths such as 1,216 or 1.216, a mark that is not the table's decimal "
                    "mark was taken to separate thousands");
    return round(cell->value * 1000);
}

/* One part of a row as {wavelength, value}; the value is NaN when the row has none. */
static fano_status read_part(sheet *s, const fano_table_cells *row, int part, fano_datum *datum)
{
    const layout *l = &s->layout;
    const fano_table_cell *value = cell_at(row, l->value[part]),
                          *axis = cell_at(row, l->axis[part]);
    *datum = (fano_datum){NAN, NAN};
    if (value->kind == FANO_CELL_TEXT)
        return REFUSE(s, "\"%.*s\" in column %d is not a number", shown(value), value->text,
                      l->value[part] + 1);
    if (value->kind != FANO_CELL_NUMBER) {
        if (l->value[part] >= 0 && axis->kind == FANO_CELL_NUMBER)
            fano_table_note(s->table,
                            "some rows lack n or k; it is interpolated between the rows that have "
                            "it");
        return FANO_OK;
    }
    if (axis->kind != FANO_CELL_NUMBER || axis->value <= 0 || axis->imaginary != 0)
        return REFUSE(s, "\"%.*s\" in column %d is not a wavelength, which is a positive number",
                      shown(axis), axis->text, l->axis[part] + 1);
    if (value->imaginary != 0 && (l->guessed || l->value[1] >= 0 || l->value[0] < 0))
        return REFUSE(s, "\"%.*s\" in column %d is complex; %s", shown(value), value->text,
                      l->value[part] + 1,
                      l->guessed ? "head the column `n` or `eps`, to say which it is"
                                 : "give either one complex column or two real ones");
    if (value->mark)
        s->value_mark = value->mark;
    double x = read_axis(s, axis) * l->axis_scale[part];
    const fano_spectral_axis *unit = l->unit[part];
    datum->wavelength = !unit ? x : unit->reciprocal ? unit->factor / x : unit->factor * x;
    datum->value = value->value * l->scale[part];
    return FANO_OK;
}

/* A lone column of n may be complex, and then its real cells say that k is 0. */
static fano_status start_complex(sheet *s)
{
    fano_status status = FANO_OK;
    fano_table *table = s->table;
    s->has_complex = true;
    s->lacks_eps2 = false;
    if (s->layout.quantity == FANO_AS_INDEX)
        for (size_t i = s->first_row; i < table->n.count && status == FANO_OK; i++)
            status = fano_column_add(&table->k, table->n.data[i].wavelength, 0, s->error);
    return status;
}

static fano_status add_row(sheet *s, const fano_table_cells *row)
{
    fano_status status = FANO_OK;
    const layout *l = &s->layout;
    fano_datum parts[2];
    FANO_TRY(check_width(s, row));
    FANO_TRY(read_part(s, row, 0, &parts[0]));
    FANO_TRY(read_part(s, row, 1, &parts[1]));
    const fano_table_cell *first = cell_at(row, l->value[0]);
    if (l->value[1] < 0 && first->is_complex && !s->has_complex)
        FANO_TRY(start_complex(s));
    if (l->value[1] < 0 && (s->has_complex || l->quantity != FANO_AS_INDEX)) {
        parts[1] =
            (fano_datum){parts[0].wavelength, isnan(parts[0].value) ? NAN : first->imaginary};
        s->lacks_eps2 |= !s->has_complex;
    }
    if (l->quantity != FANO_AS_INDEX) {
        if (isnan(parts[0].value + parts[1].value))
            return FANO_OK;
        if (parts[0].wavelength != parts[1].wavelength)
            return REFUSE(s, "%s must be given at the same wavelengths",
                          "the real and the imaginary part");
        double complex index = fano_quantity_index(l->quantity, parts[0].value, parts[1].value);
        parts[0].value = creal(index);
        parts[1].value = cimag(index);
    }
    fano_column *columns[2] = {&s->table->n, &s->table->k};
    for (int part = 0; part < 2; part++)
        if (!isnan(parts[part].value))
            FANO_TRY(fano_column_add(columns[part], parts[part].wavelength, parts[part].value,
                                     s->error));
done:
    return status;
}

static void remember(sheet *s, const char *line)
{
    if (line[strspn(line, " \t,;|:\"=*-")] == '\0')
        return;
    memmove(s->above + 1, s->above, sizeof s->above - sizeof *s->above);
    s->above[0] = line;
}

/* A spreadsheet that did not split the line saves it as one quoted cell. */
static char *unwrap(char *line)
{
    char *close = line[0] == '"' ? strchr(line + 1, '"') : NULL;
    if (!close || close[1 + strspn(close + 1, " \t,;")] != '\0')
        return line;
    *close = '\0';
    return line + 1;
}

static fano_status read_line(sheet *s, char *line)
{
    fano_status status = FANO_OK;
    line = unwrap(line);
    const char *start = line + strspn(line, " \t");
    if (strchr("#%!/", *start)) {
        remember(s, start + strspn(start, "#%!/ \t"));
        return FANO_OK;
    }
    char *remark = strstr(line, " #");
    if (remark && (remark[2] == ' ' || remark[2] == '\0'))
        *remark = '\0';
    fano_table_cells row;
    fano_cells_detect(line, s->delimiter, s->literal, &row);
    if (row.numbers >= 2 && (s->above[0] || s->layout.width == 0))
        FANO_TRY(start_block(s, &row));
    const layout *l = &s->layout;
    if (!l->headed || (row.delimiter == '\t' && row.count > l->width))
        fano_cells_compact(&row);
    if (l->width == 0 || !is_row(l, &row)) {
        remember(s, line);
        return FANO_OK;
    }
    if (row.numbers >= 2)
        memset(s->above, 0, sizeof s->above);
    status = add_row(s, &row);
done:
    return status;
}

fano_status fano_table_read_delimited(char *text, bool literal, fano_table *table,
                                      fano_error *error)
{
    fano_status status = FANO_OK;
    sheet s = {.table = table, .error = error, .literal = literal, .delimiter = ';'};
    while (text && status == FANO_OK) {
        if (++s.line > FANO_MAX_TABLE_LINES)
            return FANO_FAIL(error, FANO_LIMIT, "", "the table has more than the limit of %d lines",
                             FANO_MAX_TABLE_LINES);
        status = read_line(&s, strsep(&text, "\n"));
    }
    if (status == FANO_OK && table->n.count + table->k.count == 0 &&
        s.layout.quantity != FANO_AS_INDEX && s.layout.value[1] >= 0)
        return FANO_FAIL(error, FANO_INVALID, "",
                         "no row has a number in both column %d and column %d",
                         s.layout.value[0] + 1, s.layout.value[1] + 1);
    if (status == FANO_OK && table->n.count + table->k.count == 0)
        return FANO_FAIL(error, FANO_INVALID, "", "%s",
                         s.line == 1
                             ? "has no rows of numbers; `text` is a file's contents, with a "
                               "line for each wavelength, and `file` is its name"
                             : "has no rows of numbers; each line needs a wavelength, n "
                               "and k between commas, semicolons, tabs or blanks");
    if (status == FANO_OK && table->k.count == 0 && s.k_line > 0)
        return FANO_FAIL(error, FANO_INVALID, "",
                         "line %zu: the header above names k, but that column is empty; fill it "
                         "in, with 0 for a material that has no loss",
                         s.k_line);
    if (s.lacks_eps2)
        fano_table_note(table, "the table has no eps2, so the material was taken to have no loss");
    if (table->k.count == 0)
        fano_table_note(table, "the table has no k, so the material was taken to have no loss");
    return status;
}
