/* Splitting a line at its delimiter, and reading numbers with any decimal mark. */
#include "table/cells.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "table/bounds.h"

static const char DIGITS[] = "0123456789";

/* Copy the digits before the decimal mark, which `separators` may group in threes. Returns what
 * follows them. */
static const char *copy_whole(const char *text, const char *separators, char **out)
{
    size_t lead = strspn(text, DIGITS);
    bool grouped = lead >= 1 && lead <= 3 && text[0] != '0';
    *out = mempcpy(*out, text, lead);
    for (text += lead; grouped && *text && strchr(separators, *text); text += 4) {
        if (strspn(text + 1, DIGITS) != 3)
            break;
        *out = mempcpy(*out, text + 1, 3);
    }
    return text;
}

static bool read_number(const char *text, char delimiter, fano_table_cell *cell)
{
    char plain[FANO_MAX_NUMBER_BYTES + 1], *out = plain;
    char separators[4] = {'\'', delimiter == ';' || delimiter == '\t' ? ' ' : '\''};
    /* Of two different marks, the first groups thousands. */
    if (strchr(text, '.') && strchr(text, ','))
        separators[2] = *strpbrk(text, ".,");
    if (*text == '+' || *text == '-')
        *out++ = *text++;
    const char *rest = copy_whole(text, separators, &out);
    size_t whole = (size_t)(rest - text), decimals = 0;
    if (*rest == '.' || *rest == ',') {
        cell->mark = *rest++;
        decimals = strspn(rest, DIGITS);
        *out++ = '.';
        out = mempcpy(out, rest, decimals);
        rest += decimals;
    }
    if (whole + decimals == 0 || (cell->mark == ',' && decimals == 0))
        return false;
    cell->groupable = decimals == 3 && whole >= 1 && whole <= 3 && text[0] != '0' && !*rest;
    if (*rest && strchr("eEdD", *rest)) {
        *out++ = 'e';
        rest++;
    } else if (*rest) {
        return false;
    }
    memcpy(out, rest, strlen(rest) + 1);
    cell->value = strtod(plain, &out);
    return *out == '\0' && isfinite(cell->value);
}

static fano_cell_kind kind_of(fano_table_cell *cell, char delimiter)
{
    static const char *const missing[] = {"nan", "na", "n/a", "#n/a", "-", "--", "null", "none"};
    if (cell->length == 0)
        return FANO_CELL_EMPTY;
    if (cell->length > FANO_MAX_NUMBER_BYTES)
        return FANO_CELL_TEXT;
    char text[FANO_MAX_NUMBER_BYTES + 1] = {0};
    memcpy(text, cell->text, (size_t)cell->length);
    if (read_number(text, delimiter, cell))
        return FANO_CELL_NUMBER;
    for (size_t i = 0; cell->length <= 4 && i < sizeof missing / sizeof *missing; i++)
        if (strcasecmp(text, missing[i]) == 0)
            return FANO_CELL_MISSING;
    return FANO_CELL_TEXT;
}

static bool is_blank(char c)
{
    return c == ' ' || c == '\t';
}

static bool ends_cell(const char *at, char delimiter)
{
    if (delimiter == FANO_WIDE_BLANKS)
        return *at == '\t' || (is_blank(at[0]) && is_blank(at[1]));
    return delimiter == FANO_BLANKS ? is_blank(*at) : *at == delimiter;
}

/* Read a number that has no sign of its own. Returns what follows it, or NULL. */
static const char *take_number(const char *text, bool commas, fano_table_cell *cell)
{
    size_t length = strspn(text, commas ? "0123456789.," : "0123456789.");
    if (text[length] == 'e' || text[length] == 'E') {
        length += 1 + (text[length + 1] == '+' || text[length + 1] == '-');
        length += strspn(text + length, DIGITS);
    }
    char number[FANO_MAX_NUMBER_BYTES + 1] = {0};
    if (length == 0 || length > FANO_MAX_NUMBER_BYTES)
        return NULL;
    memcpy(number, text, length);
    return read_number(number, ',', cell) ? text + length : NULL;
}

/* Pass over signs and the blanks around them; numpy writes 1+-2j. */
static const char *take_sign(const char *text, double *sign)
{
    *sign = 1;
    for (int i = 0; i < FANO_MAX_NUMBER_BYTES && *text && strchr(" +-", *text); i++, text++)
        *sign = *text == '-' ? -*sign : *sign;
    return text;
}

/* Pass over i, j, I or im, with a times sign on either side. */
static const char *take_unit(const char *text)
{
    const char *c = text + (*text == '*');
    c += strncmp(c, " I", 2) == 0;
    if (!*c || !strchr("ijIJ", *c))
        return text;
    c += strncmp(c, "im", 2) == 0 ? 2 : 1;
    return c + (*c == '*');
}

/* Read a+bi, a + ib, (a+bj) or (a,b). Returns what follows it, or NULL. */
static const char *take_complex(const char *text, bool commas, fano_table_cell *cell)
{
    bool bracket = *text == '(';
    double signs[2];
    fano_table_cell second = {0};
    const char *c = take_number(take_sign(text + bracket, &signs[0]), commas && !bracket, cell);
    if (!c)
        return NULL;
    bool pair = bracket && *c == ',';
    const char *start = take_sign(c + pair, &signs[1]), *digits = take_unit(start);
    if (!pair && start == c + strspn(c, " "))
        return NULL;
    const char *last = take_number(digits, commas && !bracket, &second);
    c = last && digits == start ? take_unit(last) : last;
    if (!c || (!pair && digits == start && c == last) || (bracket && *c != ')'))
        return NULL;
    cell->value *= signs[0];
    cell->imaginary = signs[1] * second.value;
    return c + bracket;
}

/* A complex number may hold the delimiter, so it is looked for first. NULL if there is none. */
static const char *next_complex(const char *text, char delimiter, fano_table_cell *cell)
{
    bool quoted = *text == '"';
    *cell = (fano_table_cell){.text = text + quoted, .kind = FANO_CELL_NUMBER, .is_complex = true};
    const char *end = take_complex(cell->text, quoted || delimiter != ',', cell);
    if (!end)
        return NULL;
    cell->length = (int)(end - cell->text);
    for (end += quoted && *end == '"'; is_blank(*end) && !ends_cell(end, delimiter);)
        end++;
    return !*end || ends_cell(end, delimiter) ? end : NULL;
}

/* Read the cell that starts at `text`, and return where it ends. */
static const char *next_cell(const char *text, char delimiter, bool literal, fano_table_cell *cell)
{
    text += strspn(text, delimiter == '\t' ? " " : " \t");
    text += text[0] == '=' && text[1] == '"'; /* how spreadsheets protect a value */
    const char *end = literal ? NULL : next_complex(text, delimiter, cell);
    if (end)
        return end;
    end = *text == '"' ? strchr(text + 1, '"') : NULL;
    size_t opening = strspn(text, "\"");
    for (end = end ? end : text; *end && !ends_cell(end, delimiter);)
        end++;
    const char *last = end;
    while (text < last && strchr(" \t\"", last[-1]))
        last--;
    while (text < last && strchr(" \t\"'", *text))
        text++;
    *cell = (fano_table_cell){.text = text, .length = (int)(last - text)};
    cell->primed = text < last && strspn(last, "\"") > opening;
    cell->kind = kind_of(cell, delimiter);
    return end;
}

void fano_cells_split(const char *line, char delimiter, bool literal, fano_table_cells *cells)
{
    cells->count = cells->numbers = cells->texts = 0;
    cells->delimiter = delimiter;
    for (int i = 0; i < FANO_MAX_CELLS; i++) {
        fano_table_cell *cell = &cells->cell[i];
        line = next_cell(line, delimiter, literal, cell);
        cells->numbers += cell->kind == FANO_CELL_NUMBER;
        cells->texts += cell->kind == FANO_CELL_TEXT;
        if (cell->kind != FANO_CELL_EMPTY)
            cells->count = i + 1;
        if (*line++ == '\0')
            break;
    }
}

void fano_cells_detect(const char *line, char usual, bool literal, fano_table_cells *cells)
{
    fano_cells_split(line, usual, literal, cells);
    if (cells->texts == 0 && cells->numbers > 1)
        return;
    for (const char *delimiter = ";\t|, "; *delimiter; delimiter++) {
        if (*delimiter == usual ||
            !strpbrk(line, *delimiter == ' ' ? " \t" : (char[2]){*delimiter}))
            continue;
        fano_table_cells other;
        fano_cells_split(line, *delimiter, literal, &other);
        if (other.numbers > cells->numbers - (cells->texts > 0) &&
            2 * other.numbers - other.texts > 2 * cells->numbers - cells->texts)
            *cells = other;
    }
}

void fano_cells_compact(fano_table_cells *cells)
{
    int kept = 0;
    for (int i = 0; i < cells->count; i++)
        if (cells->cell[i].kind != FANO_CELL_EMPTY)
            cells->cell[kept++] = cells->cell[i];
    cells->count = kept;
}
