/* The reference matrices of one order (shape.h), whole and by their entries other than 0. The shape
 * functions are so nearly orthogonal that those are about a third. */
#ifndef FANO_FEM_REFERENCE_H
#define FANO_FEM_REFERENCE_H

#include "base/cplx.h"
#include "fem/shape.h"

/* How many elements a product takes at once. */
enum { FANO_REFERENCE_BLOCK = 16 };

typedef struct fano_reference_entry {
    double value;
    size_t column;
} fano_reference_entry;

typedef struct fano_reference {
    size_t size;       /* the shape functions */
    double *integrals; /* as fano_shape_integrals */
    size_t *starts;    /* by integral and row, and one more: into the entries */
    fano_reference_entry *entries;
} fano_reference;

/* Clear it whatever happens. */
fano_status fano_reference_build(fano_reference *reference, int order);
void fano_reference_clear(fano_reference *reference);

/* y_e += scales[e] R x_e for one integral's matrix R and each element e of a block. Both x and y
 * run over the block first, and then over the shape functions. */
void fano_reference_apply(const fano_reference *reference, int integral, const cplx *scales,
                          const cplx *x, cplx *y);

#endif
