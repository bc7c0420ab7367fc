/* Dense complex algebra: the one door to BLAS and LAPACK. Matrices are column-major. */
#ifndef FANO_LINALG_DENSE_H
#define FANO_LINALG_DENSE_H

#include <stdbool.h>
#include <stddef.h>

#include "base/cplx.h"
#include "fano/status.h"

/* Also compile a static function for 256-bit vectors and fused multiply-adds, chosen when the
 * program loads. Only GCC 12 and later choose by the level x86-64-v3. Clang 14 exports the chooser,
 * so no two such functions may share a name. */
#if !defined(__x86_64__) || defined(__SANITIZE_THREAD__) || !__has_attribute(target_clones)
#define FANO_VECTORIZED
#elif __GNUC__ >= 12 && !defined(__clang__)
#define FANO_VECTORIZED __attribute__((target_clones("arch=x86-64-v3", "default")))
#else
#define FANO_VECTORIZED __attribute__((target_clones("fma", "default")))
#endif

/* A zeroed matrix, released with free(). It has a spare column, because OpenBLAS's complex
 * kernels read past the end of their input; allocate all that reaches them this way. */
cplx *fano_matrix(size_t rows, size_t columns);

/* The same, not zeroed. */
cplx *fano_matrix_unset(size_t rows, size_t columns);

/* Keep BLAS to the calling thread. False if this BLAS must not be called from two threads. */
bool fano_blas_prepare(void);

/* C = alpha op(A) op(B) + beta C, with C m x n; op is 'N', 'T' or 'C'. */
void fano_gemm(char op_a, char op_b, size_t m, size_t n, size_t k, cplx alpha, const cplx *a,
               size_t lda, const cplx *b, size_t ldb, cplx beta, cplx *c, size_t ldc);

/* C = A B + beta C for complex A (m x k) and real B (k x n); beta is 0 or 1. */
void fano_gemm_real(size_t m, size_t n, size_t k, const cplx *a, size_t lda, const double *b,
                    size_t ldb, double beta, cplx *c, size_t ldc);

double fano_norm(size_t n, const cplx *x);
cplx fano_dot(size_t n, const cplx *x, const cplx *y); /* x^H y */
void fano_axpy(size_t n, cplx alpha, const cplx *x, cplx *y);
void fano_scale(size_t n, cplx alpha, cplx *x);

/* Scale x to unit length, unless it is 0; returns the length it had. */
double fano_normalize(size_t n, cplx *x);

/* Remove from x its part in the span of `count` orthonormal columns; returns the length left. */
double fano_project_out(size_t n, const cplx *columns, size_t count, cplx *x);

/* Orthonormalise in place, longest remainder first, until all remainders are below `drop`.
 * Returns how many leading columns that gave. */
size_t fano_orthonormalize(size_t n, cplx *columns, size_t count, double drop);

/* P A = L U in place, and log det A up to 2 pi i if asked. False if A is singular or not finite. */
bool fano_lu(size_t n, cplx *a, int *pivots, cplx *log_determinant);

/* B = A^-1 B or A^-H B, with B n x count. */
void fano_lu_solve(size_t n, const cplx *lu, const int *pivots, bool adjoint, cplx *b,
                   size_t count);

enum { FANO_MAX_INVERSE = 40 };

/* A = A^-1 for n <= FANO_MAX_INVERSE, otherwise as fano_lu. */
bool fano_invert(size_t n, cplx *a, size_t stride, cplx *log_determinant);

/* The log of the product of x[0], x[stride], ..., up to 2 pi i. */
cplx fano_log_product(size_t n, const cplx *x, size_t stride);

/* A = U S Vh for m >= n, with U m x n. Destroys A. */
fano_status fano_svd(size_t m, size_t n, cplx *a, cplx *u, double *s, cplx *vh);

/* Eigenvalues and, unless `vectors` is NULL, right eigenvectors. Destroys A. */
fano_status fano_eig(size_t n, cplx *a, cplx *values, cplx *vectors);

#endif
