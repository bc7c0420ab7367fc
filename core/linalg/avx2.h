/* The products of small_gemm.h for processors with AVX2 and fused multiply-adds. */
#ifndef FANO_LINALG_AVX2_H
#define FANO_LINALG_AVX2_H

#include "linalg/operands.h"

#if defined(__x86_64__)
#define FANO_AVX2 1
#else
#define FANO_AVX2 0
#endif

void fano_avx2_multiply(size_t m, size_t n, fano_operands o, const cplx *a, const cplx *b, cplx *c);
void fano_avx2_multiply_adjoint(size_t m, size_t n, fano_operands o, const cplx *a, const cplx *b,
                                cplx *c);

/* With a real B, and alpha taken as 1. */
void fano_avx2_multiply_real(size_t m, size_t n, fano_operands o, const cplx *a, const double *b,
                             cplx *c);

#endif
