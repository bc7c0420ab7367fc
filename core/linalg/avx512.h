/* The products of small_gemm.h for processors with AVX-512. */
#ifndef FANO_LINALG_AVX512_H
#define FANO_LINALG_AVX512_H

#include "linalg/operands.h"

/* The sanitized build leaves these kernels out, so that the tests run both kinds. So does a build
 * with -DFANO_AVX512=0. */
#ifndef FANO_AVX512
#if defined(__x86_64__) && !defined(__SANITIZE_ADDRESS__)
#define FANO_AVX512 1
#else
#define FANO_AVX512 0
#endif
#endif
void fano_avx512_multiply(size_t m, size_t n, fano_operands o, const cplx *a, const cplx *b,
                          cplx *c);
void fano_avx512_multiply_adjoint(size_t m, size_t n, fano_operands o, const cplx *a, const cplx *b,
                                  cplx *c);

#endif
