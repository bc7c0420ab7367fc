#include "fem/reference.h"

#include <math.h>

#include "base/check.h"
#include "linalg/dense.h"
#include "linalg/simd.h"

/* The quadrature leaves less than this of an entry that is 0. The smallest other is about 1e-8. */
static const double ROUNDING = 1e-12;

fano_status fano_reference_build(fano_reference *reference, int order)
{
    fano_status status = FANO_OK;
    size_t n = fano_shape_count(order), count = 0;
    *reference = (fano_reference){.size = n};
    FANO_HAVE(FANO_NEW(reference->integrals, FANO_INTEGRALS * n * n + n) &&
              FANO_NEW(reference->starts, FANO_INTEGRALS * n + 1) &&
              FANO_NEW(reference->entries, FANO_INTEGRALS * n * n));
    FANO_TRY(fano_shape_integrals(order, reference->integrals));
    for (size_t row = 0; row < FANO_INTEGRALS * n; row++) {
        for (size_t column = 0; column < n; column++) {
            double *value = reference->integrals + (row / n * n + column) * n + row % n;
            if (fabs(*value) < ROUNDING)
                *value = 0;
            else
                reference->entries[count++] = (fano_reference_entry){*value, column};
        }
        reference->starts[row + 1] = count;
    }
done:
    return status;
}

void fano_reference_clear(fano_reference *reference)
{
    free(reference->integrals);
    free(reference->starts);
    free(reference->entries);
    *reference = (fano_reference){0};
}

FANO_VECTORIZED static void add_rows(size_t n, const size_t *starts,
                                     const fano_reference_entry *entries, const cplx *scales,
                                     const pair *x, pair *y)
{
    enum { PAIRS = FANO_REFERENCE_BLOCK / 2 };
    pair re[PAIRS], im[PAIRS];
    for (size_t e = 0; e < PAIRS; e++) {
        const double *s = (const double *)(scales + 2 * e);
        re[e] = (pair){s[0], s[0], s[2], s[2]};
        im[e] = (pair){-s[1], s[1], -s[3], s[3]};
    }
    for (size_t row = 0; row < n; row++, y += PAIRS) {
        pair sums[PAIRS];
#pragma GCC unroll 8
        for (size_t e = 0; e < PAIRS; e++)
            sums[e] = (pair){0, 0, 0, 0};
        for (const fano_reference_entry *at = entries + starts[row]; at < entries + starts[row + 1];
             at++) {
#pragma GCC unroll 8
            for (size_t e = 0; e < PAIRS; e++)
                sums[e] += x[at->column * PAIRS + e] * at->value;
        }
#pragma GCC unroll 8
        for (size_t e = 0; e < PAIRS; e++)
            y[e] = y[e] + sums[e] * re[e] + SWAPPED(sums[e]) * im[e];
    }
}

void fano_reference_apply(const fano_reference *reference, int integral, const cplx *scales,
                          const cplx *x, cplx *y)
{
    add_rows(reference->size, reference->starts + (size_t)integral * reference->size,
             reference->entries, scales, (const pair *)x, (pair *)y);
}
