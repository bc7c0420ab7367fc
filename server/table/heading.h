/* What the header of a table says that its columns hold. */
#ifndef FANO_TABLE_HEADING_H
#define FANO_TABLE_HEADING_H

#include "table/cells.h"
#include "table/label.h"

typedef struct fano_heading {
    fano_label label[FANO_MAX_CELLS];
    int count;
    const char *line; /* borrowed */
    bool literal;     /* how its labels were read */
} fano_heading;

/* How many columns have the role, and the first of them or -1. */
int fano_heading_find(const fano_heading *heading, fano_column_role role, int *first);

/* Whether `line` is a header for rows of `width` cells between `delimiter`s. `units` is the line
 * below it, or NULL. */
bool fano_heading_read(const char *line, const char *units, char delimiter, int width, bool literal,
                       fano_heading *heading);

/* Whether a line that is no such header may yet be meant as one: it has as many names as the rows
 * have cells, or names a quantity that such rows are not taken for. */
bool fano_heading_suspect(const char *line, char delimiter, int width);

#endif
