/* The field of the corner elements, as a stored field holds it: on geometric layers of polynomial
 * cells, by interpolation. The layers end where the field is as good as linear, or where a field
 * that grows toward the tip would outshine the rest. */
#ifndef FANO_FIELD_CORNER_CELLS_H
#define FANO_FIELD_CORNER_CELLS_H

#include "field/fields.h"

/* The cells, with the coefficients of their shape functions, one cell after another. */
typedef struct fano_corner_cells {
    fano_block_cell *cells; /* `first` counts from 0 */
    size_t count;
    size_t shapes;
    float complex *coefficients; /* by shape function, and within that by vector */
} fano_corner_cells;

/* The caller frees both arrays whatever happens. */
fano_status fano_corner_cells_of(const fano_field_source *source, fano_corner_cells *out);

#endif
