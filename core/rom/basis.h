/* An orthonormal basis V, and the Galerkin projection V^H G V of an operator onto it. Each fixed
 * matrix is projected once, so the small operator depends on the weights exactly as the large does.
 *
 * The basis also keeps S A_j V for a short random sketch S. From those the norm of any residual on
 * the full matrices follows, within about 20 %, with no work of their size.
 *
 * Columns are only ever appended, but for fano_basis_condense, so coordinates stay valid when
 * padded with zeros. */
#ifndef FANO_ROM_BASIS_H
#define FANO_ROM_BASIS_H

#include <stdint.h>

#include "nep/dense_form.h"

enum { FANO_SKETCH = 32 };

typedef struct fano_basis {
    const fano_split_form *full;    /* borrowed */
    const struct fano_basis *outer; /* likewise; NULL unless `full` is that basis's projection */
    fano_dense_form small;
    size_t size;
    size_t capacity;
    size_t room;
    /* By term; NULL for none. Where it is not NaN, that term's weight is always this multiple of
     * the one before. The two are then projected as one, and the second is left 0. Borrowed. */
    const double *ties;
    int threads;           /* that share the new columns; 0 is as 1 */
    cplx *vectors;         /* full->size x room */
    cplx *matrices;        /* by term, capacity x capacity */
    cplx *low_rank;        /* C V */
    cplx *sketches;        /* by term, FANO_SKETCH x capacity */
    cplx *low_rank_sketch; /* S C^H */
    uint8_t *buckets; /* S: by unknown, a row in the low bits and a power of i in the top two */
    double *norms;    /* by weight */
} fano_basis;

/* Clear the basis whatever happens. */
fano_status fano_basis_init(fano_basis *basis, const fano_split_form *full, uint64_t seed);

/* A basis within another, which must not change meanwhile. Its vectors are coordinates in the outer
 * basis, and its residuals are still those on the full matrices. */
fano_status fano_basis_init_inner(fano_basis *basis, const fano_basis *outer);
void fano_basis_clear(fano_basis *basis);

/* Extend the span by `count` columns. What is new in them by less than `drop`
 * of their length is left out. */
fano_status fano_basis_extend(fano_basis *basis, const cplx *columns, size_t count, double drop);

/* Replace the columns from `first` on by their product with `mixture`, which has orthonormal
 * columns and size - first rows. */
fano_status fano_basis_condense(fano_basis *basis, size_t first, const cplx *mixture, size_t count);

/* X = V Y, for Y with `rows` <= size rows. */
void fano_basis_expand(const fano_basis *basis, const cplx *y, size_t rows, cplx *x, size_t count);

/* out = S x. */
void fano_basis_sketch(const fano_basis *basis, const cplx *x, cplx *out);

/* |G(w) V y - b|, given S b or NULL for 0. `work` holds a number for each row of C. */
double fano_basis_residual(const fano_basis *basis, const cplx *weights, const cplx *y, size_t rows,
                           const cplx *load_sketch, cplx *work);

#endif
