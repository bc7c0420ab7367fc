/* Kernels for matrices of a few dozen rows, where BLAS spends more on packing than on arithmetic.
 * dense.c chooses between these and BLAS. */
#ifndef FANO_BASE_SMALL_H
#define FANO_BASE_SMALL_H

#include "base/dense.h"

/* C = alpha A B, or C += alpha A B. */
void fano_small_gemm(size_t m, size_t n, size_t k, cplx alpha, const cplx *a, size_t lda,
                     const cplx *b, size_t ldb, bool add, cplx *c, size_t ldc);

/* C = alpha A^H B, or C += alpha A^H B. Also quick for long thin A and B. */
void fano_small_gemm_adjoint(size_t m, size_t n, size_t k, cplx alpha, const cplx *a, size_t lda,
                             const cplx *b, size_t ldb, bool add, cplx *c, size_t ldc);

/* LAPACK's zgetrf and zgetrs; false if A is singular. */
bool fano_small_lu(size_t n, cplx *a, int *pivots);
void fano_small_lu_solve(size_t n, const cplx *lu, const int *pivots, cplx *b, size_t count);

#endif
