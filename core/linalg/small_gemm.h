/* Small GEMM: products of matrices of a few dozen rows, where BLAS spends more on packing than on
 * arithmetic. dense.c chooses between these and BLAS. */
#ifndef FANO_LINALG_SMALL_GEMM_H
#define FANO_LINALG_SMALL_GEMM_H

#include "linalg/dense.h"

/* C = alpha A B, or C += alpha A B. */
void fano_small_gemm(size_t m, size_t n, size_t k, cplx alpha, const cplx *a, size_t lda,
                     const cplx *b, size_t ldb, bool add, cplx *c, size_t ldc);

/* C = A B, or C += A B, for a real B. */
void fano_small_gemm_real(size_t m, size_t n, size_t k, const cplx *a, size_t lda, const double *b,
                          size_t ldb, bool add, cplx *c, size_t ldc);

/* Whether the kernels use AVX-512. OpenBLAS may not, so they then beat it at any size. */
bool fano_has_avx512(void);

/* C = alpha A^H B, or C += alpha A^H B. Also quick for long thin A and B. */
void fano_small_gemm_adjoint(size_t m, size_t n, size_t k, cplx alpha, const cplx *a, size_t lda,
                             const cplx *b, size_t ldb, bool add, cplx *c, size_t ldc);

#endif
