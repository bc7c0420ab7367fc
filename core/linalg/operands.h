/* What a kernel of small_gemm.h needs besides its matrices and the size of C. */
#ifndef FANO_LINALG_OPERANDS_H
#define FANO_LINALG_OPERANDS_H

#include <stdbool.h>
#include <stddef.h>

#include "base/cplx.h"

typedef struct fano_operands {
    size_t k;
    double alpha_re, alpha_im;
    size_t lda, ldb, ldc;
    bool add;
} fano_operands;

#endif
