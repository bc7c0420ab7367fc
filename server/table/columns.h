/* Which columns under a header hold the optical constants, and how they give n and k. */
#ifndef FANO_TABLE_COLUMNS_H
#define FANO_TABLE_COLUMNS_H

#include <complex.h>

#include "table/heading.h"

typedef enum fano_quantity {
    FANO_AS_INDEX,        /* n and k */
    FANO_AS_PERMITTIVITY, /* eps1 and eps2 */
    FANO_AS_TANGENT,      /* eps1 and eps2 / eps1 */
    FANO_AS_DECREMENT     /* 1 - n and k */
} fano_quantity;

typedef struct fano_value_columns {
    fano_quantity quantity;
    int column[2]; /* of the two parts; -1 when there is none */
    bool guessed;  /* by their places, since the header does not say */
} fano_value_columns;

/* NULL, or why the header will not do, as the end of a sentence about it. `row` is under it. */
const char *fano_columns_choose(const fano_heading *heading, const fano_table_cells *row,
                                fano_value_columns *values);

/* The column of the wavelengths, or frequencies, that belong to a column of values. */
int fano_columns_axis(const fano_heading *heading, int value);

double complex fano_quantity_index(fano_quantity quantity, double first, double second);

#endif
