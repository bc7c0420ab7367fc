#include "linalg/small_gemm.h"

#include <cblas.h>

#include "linalg/avx2.h"
#include "linalg/avx512.h"

typedef void (*kernel)(size_t m, size_t n, fano_operands o, const cplx *a, const cplx *b, cplx *c);

bool fano_has_avx512(void)
{
#if FANO_AVX512
    return __builtin_cpu_supports("avx512dq");
#else
    return false;
#endif
}

/* The best for this processor, or NULL if that is BLAS. */
static kernel kernel_for(bool adjoint)
{
#if FANO_AVX512
    if (fano_has_avx512())
        return adjoint ? fano_avx512_multiply_adjoint : fano_avx512_multiply;
#endif
#if FANO_AVX2
    if (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma"))
        return adjoint ? fano_avx2_multiply_adjoint : fano_avx2_multiply;
#endif
    (void)adjoint;
    return NULL;
}

static int at_least_one(size_t stride)
{
    return stride ? (int)stride : 1;
}

static void multiply(bool adjoint, size_t m, size_t n, fano_operands o, const cplx *a,
                     const cplx *b, cplx *c)
{
    kernel own = kernel_for(adjoint);
    cplx alpha = CMPLX(o.alpha_re, o.alpha_im), beta = o.add;
    if (own)
        own(m, n, o, a, b, c);
    else if (m > 0 && n > 0)
        cblas_zgemm(CblasColMajor, adjoint ? CblasConjTrans : CblasNoTrans, CblasNoTrans, (int)m,
                    (int)n, (int)o.k, &alpha, a, at_least_one(o.lda), b, at_least_one(o.ldb), &beta,
                    c, (int)o.ldc);
}

void fano_small_gemm(size_t m, size_t n, size_t k, cplx alpha, const cplx *a, size_t lda,
                     const cplx *b, size_t ldb, bool add, cplx *c, size_t ldc)
{
    if (k > 0 || !add)
        multiply(false, m, n, (fano_operands){k, creal(alpha), cimag(alpha), lda, ldb, ldc, add}, a,
                 b, c);
}

void fano_small_gemm_adjoint(size_t m, size_t n, size_t k, cplx alpha, const cplx *a, size_t lda,
                             const cplx *b, size_t ldb, bool add, cplx *c, size_t ldc)
{
    enum { DEPTH = 512 }; /* of A and B at once, so that they stay in the cache */
    size_t l = 0;
    do {
        fano_operands o = {
            k - l < DEPTH ? k - l : DEPTH, creal(alpha), cimag(alpha), lda, ldb, ldc, add || l > 0};
        multiply(true, m, n, o, a + l, b + l, c);
        l += DEPTH;
    } while (l < k);
}

void fano_small_gemm_real(size_t m, size_t n, size_t k, const cplx *a, size_t lda, const double *b,
                          size_t ldb, bool add, cplx *c, size_t ldc)
{
#if FANO_AVX2
    enum { SMALL = 16 }; /* with more columns BLAS is quicker */
    if (n <= SMALL && k <= SMALL && kernel_for(false)) {
        fano_avx2_multiply_real(m, n, (fano_operands){k, 1, 0, lda, ldb, ldc, add}, a, b, c);
        return;
    }
#endif
    cblas_dgemm(CblasColMajor, CblasNoTrans, CblasNoTrans, (int)(2 * m), (int)n, (int)k, 1,
                (const double *)a, (int)(2 * lda), b, (int)ldb, add, (double *)c, (int)(2 * ldc));
}
