/* A line is split at each likely delimiter, until its labels make sense as a header. */
#include "table/heading.h"

#include <string.h>

#include "table/bounds.h"

int fano_heading_find(const fano_heading *heading, fano_column_role role, int *first)
{
    int count = 0;
    *first = -1;
    for (int i = heading->count - 1; i >= 0; i--) {
        if (heading->label[i].role == role && !heading->label[i].empty) {
            *first = i;
            count++;
        }
    }
    return count;
}

static fano_label label_of(const fano_table_cell *cell, bool literal)
{
    return fano_label_read(cell->text, cell->length, cell->primed, literal);
}

static bool is_value(fano_column_role role)
{
    return role >= FANO_ROLE_N || role == FANO_ROLE_FOREIGN;
}

/* Between single blanks, a unit or a second word of the same meaning belongs to the last label. */
static void add_label(fano_heading *heading, const fano_table_cell *cell, bool by_words)
{
    fano_label label = label_of(cell, heading->literal);
    fano_label *last = heading->count > 0 ? &heading->label[heading->count - 1] : NULL;
    bool bracketed = cell->length > 0 && strchr("([", cell->text[0]);
    if (last && by_words && label.power && label.role == FANO_ROLE_UNKNOWN)
        last->power = label.power;
    else if (last && label.only_unit && (by_words || bracketed) && !last->axis)
        last->axis = label.axis;
    else if (!by_words || !(label.empty || bracketed || (last && last->role == label.role)))
        heading->label[heading->count++] = label;
}

static bool says_part(const fano_table_cells *cells, int part, int value)
{
    return value >= 0 && value < cells->count && label_of(&cells->cell[part], false).part &&
           label_of(&cells->cell[value], false).role >= FANO_ROLE_N;
}

/* "Re eps" and "eps imag" are one label each. The last in the line shows which order it uses. */
static void join_parts(fano_table_cells *cells)
{
    int last = cells->count - 1, kept = 0;
    while (last > 0 && !label_of(&cells->cell[last], false).part)
        last--;
    bool before = last >= 0 && says_part(cells, last, last + 1);
    for (int i = 0; i < cells->count; i++) {
        fano_table_cell cell = cells->cell[i];
        if (i + 1 < cells->count && says_part(cells, i + !before, i + before)) {
            const fano_table_cell *next = &cells->cell[++i];
            cell.length = (int)(next->text - cell.text) + next->length;
            cell.primed = next->primed;
        }
        cells->cell[kept++] = cell;
    }
    cells->count = kept;
}

/* Without a named axis, the first column that has a unit is it; failing that, the first of two or
 * more columns whose others are known. */
static bool find_axis(fano_heading *heading)
{
    int first = -1, with_unit = -1, values = 0, others = 0;
    bool named = false;
    for (int i = heading->count - 1; i >= 0; i--) {
        const fano_label *label = &heading->label[i];
        named |= fano_role_is_axis(label->role);
        values += is_value(label->role);
        others += label->role == FANO_ROLE_UNKNOWN && !label->empty;
        first = label->empty ? first : i;
        with_unit = label->role == FANO_ROLE_UNKNOWN && label->axis ? i : with_unit;
    }
    if (named)
        return values + others > 0;
    int axis = with_unit >= 0 ? with_unit : first;
    if (axis < 0 || heading->label[axis].role != FANO_ROLE_UNKNOWN ||
        (values == 0 && (with_unit != first || others < 2)) || (with_unit < 0 && others > 1))
        return false;
    heading->label[axis].role = FANO_ROLE_WAVELENGTH;
    return true;
}

static bool read_by(const char *line, const char *units, char delimiter, int width,
                    fano_heading *heading)
{
    fano_table_cells cells;
    fano_cells_split(line, delimiter, heading->literal, &cells);
    if (delimiter == FANO_BLANKS && cells.count > width && !heading->literal)
        join_parts(&cells);
    heading->line = line;
    heading->count = 0;
    for (int i = 0; i < cells.count; i++)
        add_label(heading, &cells.cell[i], delimiter == FANO_BLANKS);
    if (cells.numbers > 0 || heading->count < 2)
        return false;
    fano_cells_split(units ? units : "", delimiter, heading->literal, &cells);
    for (int i = 0; i < cells.count && i < heading->count; i++) {
        fano_label label = label_of(&cells.cell[i], heading->literal);
        if (label.only_unit && !heading->label[i].axis)
            heading->label[i].axis = label.axis;
    }
    return find_axis(heading);
}

/* In a sentence, every word that is not known would count as a column. */
static bool drop_unknown_words(fano_heading *heading)
{
    int kept = 0, values = 0;
    for (int i = 0; i < heading->count; i++) {
        values += is_value(heading->label[i].role);
        if (heading->label[i].role != FANO_ROLE_UNKNOWN)
            heading->label[kept++] = heading->label[i];
    }
    heading->count = kept;
    return values > 0;
}

bool fano_heading_read(const char *line, const char *units, char delimiter, int width, bool literal,
                       fano_heading *heading)
{
    heading->literal = literal;
    if (strnlen(line, FANO_MAX_HEADER_BYTES) == FANO_MAX_HEADER_BYTES)
        return false;
    if (delimiter != FANO_BLANKS && read_by(line, units, delimiter, width, heading))
        return true;
    for (const char *other = literal ? ";\t,_" : ";\t_,"; *other; other++)
        if (*other != delimiter && read_by(line, units, *other, width, heading) &&
            heading->count == width)
            return true;
    return read_by(line, units, FANO_BLANKS, width, heading) &&
           (heading->count == width || (drop_unknown_words(heading) && heading->count == width));
}

bool fano_heading_suspect(const char *line, char delimiter, int width)
{
    fano_column_role role = fano_label_read(line, (int)strlen(line), false, false).role;
    if (role > FANO_ROLE_WAVELENGTH && role != FANO_ROLE_N && role != FANO_ROLE_K)
        return true;
    for (const char *other = ";\t,|_ "; *other; other++) {
        fano_table_cells cells;
        fano_cells_split(line, *other, true, &cells);
        int names = 0;
        for (int i = 0; i < cells.count; i++)
            names += cells.cell[i].kind == FANO_CELL_TEXT && !strchr("([", cells.cell[i].text[0]);
        if (names == width && (*other != FANO_BLANKS || delimiter == FANO_BLANKS))
            return true;
    }
    return false;
}
