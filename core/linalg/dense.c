#include "linalg/dense.h"

#include <cblas.h>
#include <lapacke.h>
#include <math.h>
#include <stdint.h>

#include "base/memory.h"
#include "linalg/small_gemm.h"
#include "linalg/small_lu.h"

enum { STRIP = 1536 }; /* rows of a long product at once */
enum { BLOCK_ROWS = 192, BLOCK_DEPTH = 64 };
enum { SMALL = 256, SMALL_LU = 160 }; /* rows up to which our own kernels are quicker */

cplx *fano_matrix(size_t rows, size_t columns)
{
    if (rows && columns >= SIZE_MAX / sizeof(cplx) / rows - 8)
        return NULL;
    return fano_calloc(rows * (columns + 1) + 4, sizeof(cplx));
}

cplx *fano_matrix_unset(size_t rows, size_t columns)
{
    if (rows && columns >= SIZE_MAX / sizeof(cplx) / rows - 8)
        return NULL;
    return fano_malloc((rows * (columns + 1) + 4) * sizeof(cplx));
}

bool fano_blas_prepare(void)
{
    if (openblas_get_num_threads() != 1)
        openblas_set_num_threads(1);
    return openblas_get_parallel() != 0;
}

static CBLAS_TRANSPOSE transpose_of(char op)
{
    if (op == 'N')
        return CblasNoTrans;
    return op == 'T' ? CblasTrans : CblasConjTrans;
}

void fano_gemm(char op_a, char op_b, size_t m, size_t n, size_t k, cplx alpha, const cplx *a,
               size_t lda, const cplx *b, size_t ldb, cplx beta, cplx *c, size_t ldc)
{
    if (m == 0 || n == 0)
        return;
    if (op_b == 'N' && (beta == 0 || beta == 1)) {
        if (op_a == 'N' && m <= SMALL && k <= SMALL) {
            fano_small_gemm(m, n, k, alpha, a, lda, b, ldb, beta == 1, c, ldc);
            return;
        }
        if (op_a == 'C' && (n <= 36 || (m <= SMALL && k <= SMALL))) {
            fano_small_gemm_adjoint(m, n, k, alpha, a, lda, b, ldb, beta == 1, c, ldc);
            return;
        }
        if (op_a == 'N' && k > 0 && (n <= 8 || fano_has_avx512())) {
            /* For a thin B, a few columns of A at a time; otherwise a block that stays in cache. */
            size_t rows = n <= 8 ? STRIP : BLOCK_ROWS;
            size_t depth = n <= 8 ? 8 : BLOCK_DEPTH;
            for (size_t i = 0; i < m; i += rows)
                for (size_t l = 0; l < k; l += depth)
                    fano_small_gemm(m - i < rows ? m - i : rows, n, k - l < depth ? k - l : depth,
                                    alpha, a + l * lda + i, lda, b + l, ldb, beta == 1 || l > 0,
                                    c + i, ldc);
            return;
        }
    }
    if (n == 1 && k > 0 && op_b == 'N') { /* gemm would copy all of A first */
        cblas_zgemv(CblasColMajor, transpose_of(op_a), (int)(op_a == 'N' ? m : k),
                    (int)(op_a == 'N' ? k : m), &alpha, a, (int)lda, b, 1, &beta, c, 1);
        return;
    }
    cblas_zgemm(CblasColMajor, transpose_of(op_a), transpose_of(op_b), (int)m, (int)n, (int)k,
                &alpha, a, (int)(lda ? lda : 1), b, (int)(ldb ? ldb : 1), &beta, c, (int)ldc);
}

void fano_gemm_real(size_t m, size_t n, size_t k, const cplx *a, size_t lda, const double *b,
                    size_t ldb, double beta, cplx *c, size_t ldc)
{
    fano_small_gemm_real(m, n, k, a, lda, b, ldb, beta == 1, c, ldc);
}

double fano_norm(size_t n, const cplx *x)
{
    return sqrt(cblas_ddot((int)(2 * n), (const double *)x, 1, (const double *)x, 1));
}

cplx fano_dot(size_t n, const cplx *x, const cplx *y)
{
    cplx product;
    cblas_zdotc_sub((int)n, x, 1, y, 1, &product);
    return product;
}

void fano_axpy(size_t n, cplx alpha, const cplx *x, cplx *y)
{
    cblas_zaxpy((int)n, &alpha, x, 1, y, 1);
}

void fano_scale(size_t n, cplx alpha, cplx *x)
{
    for (size_t i = 0; i < n; i++)
        x[i] *= alpha;
}

double fano_normalize(size_t n, cplx *x)
{
    double length = fano_norm(n, x);
    if (length > 0)
        fano_scale(n, 1 / length, x);
    return length;
}

double fano_project_out(size_t n, const cplx *columns, size_t count, cplx *x)
{
    for (int pass = 0; pass < 2; pass++)
        for (size_t j = 0; j < count; j++)
            fano_axpy(n, -fano_dot(n, columns + j * n, x), columns + j * n, x);
    return fano_norm(n, x);
}

size_t fano_orthonormalize(size_t n, cplx *columns, size_t count, double drop)
{
    for (size_t j = 0; j < count; j++) {
        size_t longest = j;
        double length = 0;
        for (size_t i = j; i < count; i++) {
            double norm = fano_norm(n, columns + i * n);
            if (norm > length) {
                length = norm;
                longest = i;
            }
        }
        if (length <= drop || !isfinite(length))
            return j;
        cplx *column = columns + j * n;
        if (longest != j)
            cblas_zswap((int)n, column, 1, columns + longest * n, 1);
        for (size_t i = 0; i < j; i++)
            fano_axpy(n, -fano_dot(n, columns + i * n, column), columns + i * n, column);
        fano_normalize(n, column);
        for (size_t i = j + 1; i < count; i++)
            fano_axpy(n, -fano_dot(n, column, columns + i * n), column, columns + i * n);
    }
    return count;
}

cplx fano_log_product(size_t n, const cplx *x, size_t stride)
{
    cplx product = 1;
    cplx sum = 0;
    for (size_t i = 0; i < n; i++) {
        product *= x[i * stride];
        double size = fano_abs2(product);
        if (!(size > 1e-150 && size < 1e150) || i + 1 == n) {
            sum += CMPLX(log(size) / 2, carg(product));
            product = 1;
        }
    }
    return sum;
}

bool fano_lu(size_t n, cplx *a, int *pivots, cplx *log_determinant)
{
    /* Columns a multiple of 32 long fall on the same lines of the cache, and LAPACK copies them. */
    bool own = n <= SMALL_LU && (n < 64 || n % 32 != 0);
    if (own ? !fano_small_lu(n, a, pivots)
            : LAPACKE_zgetrf_work(LAPACK_COL_MAJOR, (int)n, (int)n, a, (int)n, pivots) != 0)
        return false;
    cplx sum = fano_log_product(n, a, n + 1);
    for (size_t i = 0; i < n; i++)
        if (pivots[i] != (int)i + 1)
            sum += M_PI * I;
    if (log_determinant)
        *log_determinant = sum;
    return isfinite(creal(sum));
}

void fano_lu_solve(size_t n, const cplx *lu, const int *pivots, bool adjoint, cplx *b, size_t count)
{
    if (n <= SMALL && !adjoint)
        fano_small_lu_solve(n, lu, pivots, b, count);
    else
        LAPACKE_zgetrs_work(LAPACK_COL_MAJOR, adjoint ? 'C' : 'N', (int)n, (int)count, lu, (int)n,
                            pivots, b, (int)n);
}

bool fano_invert(size_t n, cplx *a, size_t stride, cplx *log_determinant)
{
    cplx pivots[FANO_MAX_INVERSE];
    if (!fano_small_invert(n, a, stride, pivots))
        return false;
    if (log_determinant)
        *log_determinant = fano_log_product(n, pivots, 1);
    return true;
}

/* The workspaces are ours, and twice what LAPACK is told, for the reason given at fano_matrix. */
fano_status fano_svd(size_t m, size_t n, cplx *a, cplx *u, double *s, cplx *vh)
{
    size_t size = 40 * (m + n) + 2 * n * n;
    cplx *work = fano_matrix(size, 1);
    double *real_work = fano_calloc(10 * n, sizeof(double));
    fano_status status = FANO_NO_MEMORY;
    if (work && real_work) {
        int info = LAPACKE_zgesvd_work(LAPACK_COL_MAJOR, 'S', 'S', (int)m, (int)n, a, (int)m, s, u,
                                       (int)m, vh, (int)n, work, (int)size, real_work);
        status = info == 0 ? FANO_OK : FANO_NUMERIC;
    }
    free(work);
    free(real_work);
    return status;
}

fano_status fano_eig(size_t n, cplx *a, cplx *values, cplx *vectors)
{
    if (!isfinite(fano_norm(n * n, a)))
        return FANO_NUMERIC;
    if (n == 1) {
        values[0] = a[0];
        if (vectors)
            vectors[0] = 1;
        return FANO_OK;
    }
    size_t size = 70 * n;
    cplx *work = fano_matrix(size, 1);
    double *real_work = fano_calloc(4 * n, sizeof(double));
    fano_status status = FANO_NO_MEMORY;
    if (work && real_work) {
        int info = LAPACKE_zgeev_work(LAPACK_COL_MAJOR, 'N', vectors ? 'V' : 'N', (int)n, a, (int)n,
                                      values, NULL, 1, vectors, (int)n, work, (int)size, real_work);
        status = info == 0 ? FANO_OK : FANO_NUMERIC;
    }
    free(work);
    free(real_work);
    return status;
}
