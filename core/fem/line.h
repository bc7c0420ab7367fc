/* Fourier coefficients of a field along any horizontal line through the mesh. */
#ifndef FANO_FEM_LINE_H
#define FANO_FEM_LINE_H

#include "fem/space.h"

typedef struct fano_line_point {
    const fano_element *element;
    double at[2];
    cplx x, weight; /* complex in complex-scaled layers */
} fano_line_point;

typedef struct fano_line {
    fano_line_point *points; /* the caller frees them */
    size_t count;
} fano_line;

/* A rule for orders up to `orders`, just below or `above` the height y, where it must cross no
 * interface. */
fano_status fano_line_build(fano_line *line, const fano_space *space, double y, bool above,
                            int orders);

/* The coefficients of orders `first` to first + count - 1. */
void fano_line_read(const fano_line *line, const fano_space *space, const cplx *x, int first,
                    size_t count, cplx *coefficients);

#endif
