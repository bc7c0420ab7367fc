/* Prolongation from one space to another. The shape functions are hierarchical and the keys of
 * nodes, edges and cells are stable, so a function has the same key in every space that has it, and
 * its coefficient carries over. */
#ifndef FANO_FEM_TRANSFER_H
#define FANO_FEM_TRANSFER_H

#include "fem/space.h"

/* Carry `count` fields to another space on the same coarse mesh: exactly where the two have the
 * same cells, and linearly elsewhere. */
fano_status fano_space_transfer(const fano_space *from, const cplx *x, size_t x_stride,
                                const fano_space *to, cplx *y, size_t y_stride, size_t count);

#endif
