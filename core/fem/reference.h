/* The reference matrices of one order (shape.h), whole and by their entries other than 0. The shape
 * functions are so nearly orthogonal that those are about a third. */
#ifndef FANO_FEM_REFERENCE_H
#define FANO_FEM_REFERENCE_H

#include <stdbool.h>

#include "base/cplx.h"
#include "fem/shape.h"

/* The further integrals of a tensor, numbered on from those of shape.h. */
enum {
    FANO_CROSS = FANO_INTEGRALS, /* d_xi f_i d_eta f_j - d_eta f_i d_xi f_j */
    FANO_XI_PRODUCT,             /* d_xi (f_i f_j) */
    FANO_ETA_PRODUCT,
    FANO_TENSOR_INTEGRALS
};

static inline bool fano_integral_is_antisymmetric(int integral)
{
    return integral == FANO_XI_VALUE || integral == FANO_ETA_VALUE || integral == FANO_CROSS;
}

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

/* With or without the further integrals. Clear it whatever happens. */
fano_status fano_reference_build(fano_reference *reference, int order, bool further);
void fano_reference_clear(fano_reference *reference);

/* y_e += scales[e] R x_e for one integral's matrix R and each element e of a block. Both x and y
 * run over the block first, and then over the shape functions. */
void fano_reference_apply(const fano_reference *reference, int integral, const cplx *scales,
                          const cplx *x, cplx *y);

#endif
