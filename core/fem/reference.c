#include "fem/reference.h"

#include <math.h>

#include "base/check.h"
#include "linalg/dense.h"
#include "linalg/simd.h"

/* The quadrature leaves less than this of an entry that is 0. The smallest other is about 1e-8. */
static const double ROUNDING = 1e-12;

static fano_status integrate_further(int order, double *integrals)
{
    size_t n = fano_shape_count(order), side = (size_t)order + 1;
    fano_quadrature_point *rule;
    if (!FANO_NEW(rule, side * side))
        return FANO_NO_MEMORY;
    fano_triangle_rule(side, rule);
    for (const fano_quadrature_point *q = rule; q < rule + side * side; q++) {
        double f[FANO_MAX_FUNCTIONS], xi[FANO_MAX_FUNCTIONS], eta[FANO_MAX_FUNCTIONS];
        fano_shape_evaluate(order, q->xi, q->eta, f, xi, eta);
        for (size_t j = 0; j < n; j++)
            for (size_t i = 0; i < n; i++) {
                double *entry = integrals + j * n + i;
                entry[FANO_CROSS * n * n] += q->weight * (xi[i] * eta[j] - eta[i] * xi[j]);
                entry[FANO_XI_PRODUCT * n * n] += q->weight * (xi[i] * f[j] + f[i] * xi[j]);
                entry[FANO_ETA_PRODUCT * n * n] += q->weight * (eta[i] * f[j] + f[i] * eta[j]);
            }
    }
    free(rule);
    return FANO_OK;
}

fano_status fano_reference_build(fano_reference *reference, int order, bool further)
{
    fano_status status = FANO_OK;
    size_t n = fano_shape_count(order), count = 0;
    size_t integrals = further ? (size_t)FANO_TENSOR_INTEGRALS : (size_t)FANO_INTEGRALS;
    *reference = (fano_reference){.size = n};
    FANO_HAVE(FANO_NEW(reference->integrals, integrals * n * n + n) &&
              FANO_NEW(reference->starts, integrals * n + 1) &&
              FANO_NEW(reference->entries, integrals * n * n));
    FANO_TRY(fano_shape_integrals(order, reference->integrals));
    FANO_TRY(further ? integrate_further(order, reference->integrals) : FANO_OK);
    for (size_t row = 0; row < integrals * n; row++) {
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
