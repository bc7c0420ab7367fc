/* A register holds two complex numbers. Where a column has an odd length, its last is `half` full.
 */
#include "linalg/avx2.h"

#if FANO_AVX2
#include <immintrin.h>

#define AVX2 __attribute__((target("avx2,fma")))
#define INLINE AVX2 static inline __attribute__((always_inline))

/* A tile fills all 16 registers. This keeps the compiler from loading ahead, which would push a
 * sum out to memory and halve the speed. */
#define IN_TURN(sum) __asm__ volatile("" : "+x"(sum) : : "memory")

INLINE __m256d load(const cplx *x, bool half)
{
    const double *parts = (const double *)x;
    return half ? _mm256_zextpd128_pd256(_mm_loadu_pd(parts)) : _mm256_loadu_pd(parts);
}

INLINE void store(cplx *x, bool half, bool add, __m256d v)
{
    if (add)
        v += load(x, half);
    if (half)
        _mm_storeu_pd((double *)x, _mm256_castpd256_pd128(v));
    else
        _mm256_storeu_pd((double *)x, v);
}

INLINE __m256d swapped(__m256d v)
{
    return _mm256_permute_pd(v, 5);
}

INLINE __m256d times_alpha(const fano_operands *o, __m256d v)
{
    if (o->alpha_im == 0)
        return v * o->alpha_re;
    return _mm256_fmaddsub_pd(v, _mm256_set1_pd(o->alpha_re), swapped(v) * o->alpha_im);
}

/* Some registers of rows by up to 3 columns. The real and imaginary parts of B are summed apart,
 * and joined at the end. */
INLINE void tile(const fano_operands *o, int vectors, bool half, int columns, const cplx *a,
                 const cplx *b, cplx *c)
{
    __m256d sums[3][2][4];
    for (int j = 0; j < columns; j++)
        for (int i = 0; i < vectors; i++)
            sums[j][0][i] = sums[j][1][i] = _mm256_setzero_pd();
    const size_t lda = o->lda, ldb = o->ldb;
    for (const cplx *end = b + o->k; b < end; b++, a += lda) {
        __m256d x[4];
        for (int i = 0; i < vectors; i++)
            x[i] = load(a + 2 * i, half && i + 1 == vectors);
#pragma GCC unroll 6
        for (int j = 0; j < 2 * columns; j++) {
            __m256d y = _mm256_set1_pd(((const double *)(b + (size_t)(j / 2) * ldb))[j % 2]);
#pragma GCC unroll 4
            for (int i = 0; i < vectors; i++) {
                __m256d sum = _mm256_fmadd_pd(x[i], y, sums[j / 2][j % 2][i]);
                IN_TURN(sum);
                sums[j / 2][j % 2][i] = sum;
            }
        }
    }
#pragma GCC unroll 3
    for (int j = 0; j < columns; j++)
#pragma GCC unroll 4
        for (int i = 0; i < vectors; i++)
            store(c + (size_t)j * o->ldc + 2 * i, half && i + 1 == vectors, o->add,
                  times_alpha(o, _mm256_addsub_pd(sums[j][0][i], swapped(sums[j][1][i]))));
}

INLINE void strip(const fano_operands *o, size_t m, int columns, const cplx *a, const cplx *b,
                  cplx *c)
{
    size_t i = 0;
    for (; columns == 1 && i + 8 <= m; i += 8)
        tile(o, 4, false, 1, a + i, b, c + i);
    for (; columns == 2 && i + 6 <= m; i += 6)
        tile(o, 3, false, 2, a + i, b, c + i);
    for (; i + 4 <= m; i += 4)
        tile(o, 2, false, columns, a + i, b, c + i);
    if (m - i == 3)
        tile(o, 2, true, columns, a + i, b, c + i);
    else if (m - i == 2)
        tile(o, 1, false, columns, a + i, b, c + i);
    else if (m - i == 1)
        tile(o, 1, true, columns, a + i, b, c + i);
}

AVX2 void fano_avx2_multiply(size_t m, size_t n, fano_operands o, const cplx *a, const cplx *b,
                             cplx *c)
{
    size_t j = 0;
    for (; j + 3 <= n && j + 4 != n; j += 3)
        strip(&o, m, 3, a, b + j * o.ldb, c + j * o.ldc);
    for (; j + 2 <= n; j += 2)
        strip(&o, m, 2, a, b + j * o.ldb, c + j * o.ldc);
    if (j < n)
        strip(&o, m, 1, a, b + j * o.ldb, c + j * o.ldc);
}

INLINE void real_tile(const fano_operands *o, int vectors, bool half, int columns, const cplx *a,
                      const double *b, cplx *c)
{
    __m256d sums[4][2];
    for (int j = 0; j < columns; j++)
        for (int i = 0; i < vectors; i++)
            sums[j][i] = _mm256_setzero_pd();
    for (size_t l = 0; l < o->k; l++, a += o->lda)
        for (int i = 0; i < vectors; i++) {
            __m256d x = load(a + 2 * i, half);
            for (int j = 0; j < columns; j++)
                sums[j][i] =
                    _mm256_fmadd_pd(x, _mm256_set1_pd(b[(size_t)j * o->ldb + l]), sums[j][i]);
        }
    for (int j = 0; j < columns; j++)
        for (int i = 0; i < vectors; i++)
            store(c + (size_t)j * o->ldc + 2 * i, half, o->add, sums[j][i]);
}

INLINE void real_strip(const fano_operands *o, size_t m, int columns, const cplx *a,
                       const double *b, cplx *c)
{
    size_t i = 0;
    for (; i + 4 <= m; i += 4)
        real_tile(o, 2, false, columns, a + i, b, c + i);
    if (i + 2 <= m)
        real_tile(o, 1, false, columns, a + i, b, c + i);
    if (m % 2)
        real_tile(o, 1, true, columns, a + m - 1, b, c + m - 1);
}

AVX2 void fano_avx2_multiply_real(size_t m, size_t n, fano_operands o, const cplx *a,
                                  const double *b, cplx *c)
{
    size_t j = 0;
    for (; j + 4 <= n; j += 4)
        real_strip(&o, m, 4, a, b + j * o.ldb, c + j * o.ldc);
    if (n - j == 3)
        real_strip(&o, m, 3, a, b + j * o.ldb, c + j * o.ldc);
    else if (n - j == 2)
        real_strip(&o, m, 2, a, b + j * o.ldb, c + j * o.ldc);
    else if (n - j == 1)
        real_strip(&o, m, 1, a, b + j * o.ldb, c + j * o.ldc);
}

/* One register's worth of the inner products of up to 3 columns of A with up to 2 of B. */
INLINE void dot_step(size_t lda, size_t ldb, int rows, int columns, bool half, const cplx *a,
                     const cplx *b, __m256d sums[2][2][3])
{
    __m256d x[3];
    for (int i = 0; i < rows; i++)
        x[i] = load(a + (size_t)i * lda, half);
#pragma GCC unroll 2
    for (int j = 0; j < columns; j++) {
        __m256d y = load(b + (size_t)j * ldb, half);
#pragma GCC unroll 2
        for (int part = 0; part < 2; part++, y = swapped(y))
#pragma GCC unroll 3
            for (int i = 0; i < rows; i++) {
                __m256d sum = _mm256_fmadd_pd(x[i], y, sums[j][part][i]);
                IN_TURN(sum);
                sums[j][part][i] = sum;
            }
    }
}

INLINE void dot_tile(const fano_operands *o, int rows, int columns, const cplx *a, const cplx *b,
                     cplx *c)
{
    __m256d sums[2][2][3];
    for (int j = 0; j < columns; j++)
        for (int i = 0; i < rows; i++)
            sums[j][0][i] = sums[j][1][i] = _mm256_setzero_pd();
    const size_t lda = o->lda, ldb = o->ldb, k = o->k;
    for (size_t l = 0; l + 2 <= k; l += 2)
        dot_step(lda, ldb, rows, columns, false, a + l, b + l, sums);
    if (k % 2)
        dot_step(lda, ldb, rows, columns, true, a + k - 1, b + k - 1, sums);
#pragma GCC unroll 2
    for (int j = 0; j < columns; j++)
#pragma GCC unroll 3
        for (int i = 0; i < rows; i++) {
            __m256d two = _mm256_hadd_pd(sums[j][0][i], sums[j][1][i] * (__m256d){1, -1, 1, -1});
            store(c + (size_t)j * o->ldc + i, true, o->add,
                  times_alpha(o, two + _mm256_permute2f128_pd(two, two, 1)));
        }
}

INLINE void dot_strip(const fano_operands *o, int rows, size_t n, const cplx *a, const cplx *b,
                      cplx *c)
{
    size_t j = 0;
    for (; j + 2 <= n; j += 2)
        dot_tile(o, rows, 2, a, b + j * o->ldb, c + j * o->ldc);
    if (j < n)
        dot_tile(o, rows, 1, a, b + j * o->ldb, c + j * o->ldc);
}

AVX2 void fano_avx2_multiply_adjoint(size_t m, size_t n, fano_operands o, const cplx *a,
                                     const cplx *b, cplx *c)
{
    size_t i = 0;
    for (; i + 3 <= m; i += 3)
        dot_strip(&o, 3, n, a + i * o.lda, b, c + i);
    if (m - i == 2)
        dot_strip(&o, 2, n, a + i * o.lda, b, c + i);
    else if (m - i == 1)
        dot_strip(&o, 1, n, a + i * o.lda, b, c + i);
}
#endif
