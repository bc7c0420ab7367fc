#include "nep/dense_form.h"

#include <string.h>

#include "base/check.h"

typedef struct dense_lu {
    size_t size;
    cplx *matrix;
    cplx *weighted_rows;
    int *pivots;
} dense_lu;

static void release(void *factors)
{
    dense_lu *lu = factors;
    if (!lu)
        return;
    free(lu->matrix);
    free(lu->weighted_rows);
    free(lu->pivots);
    free(lu);
}

static dense_lu *allocate(const fano_split_form *op)
{
    dense_lu *lu;
    if (!FANO_NEW(lu, 1))
        return NULL;
    lu->size = op->size;
    lu->matrix = fano_matrix(lu->size, lu->size);
    lu->weighted_rows = fano_matrix(lu->size, op->low_rank);
    if (lu->matrix && lu->weighted_rows && FANO_NEW(lu->pivots, lu->size))
        return lu;
    release(lu);
    return NULL;
}

static fano_status factor(const fano_split_form *op, const cplx *weights, void **factors,
                          cplx *log_determinant)
{
    const fano_dense_form *dense = (const fano_dense_form *)op;
    size_t n = op->size;
    size_t low_rank = op->low_rank;
    dense_lu *lu = *factors;
    if (!lu || lu->size != n) {
        release(lu);
        *factors = lu = allocate(op);
        if (!lu)
            return FANO_NO_MEMORY;
    }
    for (size_t i = 0; i < n; i++)
        for (size_t p = 0; p < low_rank; p++)
            lu->weighted_rows[p * n + i] =
                weights[op->terms + p] * conj(op->low_rank_rows[i * low_rank + p]);
    fano_gemm('N', 'N', n, n, low_rank, 1, lu->weighted_rows, n, op->low_rank_rows, low_rank, 0,
              lu->matrix, n);
    for (size_t i = 0; i < n; i++)
        fano_gemm('N', 'N', n, 1, op->terms, 1, dense->matrices + i * dense->stride,
                  dense->stride * dense->stride, weights, op->terms, 1, lu->matrix + i * n, n);
    return fano_lu(n, lu->matrix, lu->pivots, log_determinant) ? FANO_OK : FANO_NUMERIC;
}

static fano_status solve(const fano_split_form *op, const void *factors, bool adjoint, cplx *x,
                         size_t count)
{
    const dense_lu *lu = factors;
    fano_lu_solve(op->size, lu->matrix, lu->pivots, adjoint, x, count);
    return FANO_OK;
}

static fano_status apply_terms(const fano_split_form *op, const cplx *weights, bool adjoint,
                               const cplx *x, cplx *y, size_t count)
{
    const fano_dense_form *dense = (const fano_dense_form *)op;
    size_t n = op->size;
    memset(y, 0, n * count * sizeof *y);
    for (size_t j = 0; j < op->terms; j++)
        if (weights[j] != 0)
            fano_gemm(
                adjoint ? 'C' : 'N', 'N', n, count, n, adjoint ? conj(weights[j]) : weights[j],
                dense->matrices + j * dense->stride * dense->stride, dense->stride, x, n, 1, y, n);
    return FANO_OK;
}

static size_t bytes(const void *factors)
{
    const dense_lu *lu = factors;
    return lu->size * lu->size * sizeof(cplx);
}

fano_dense_form fano_dense_form_of(size_t size, size_t terms, const cplx *matrices, size_t stride,
                                   size_t low_rank, const cplx *low_rank_rows)
{
    static const fano_split_form_methods methods = {factor, solve, apply_terms, release, bytes};
    return (fano_dense_form){
        .op = {.methods = &methods,
               .size = size,
               .terms = terms,
               .low_rank = low_rank,
               .low_rank_size = size,
               .low_rank_rows = low_rank_rows},
        .matrices = matrices,
        .stride = stride,
    };
}
