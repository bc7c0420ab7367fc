#include "adapt/matching.h"

#include <math.h>
#include <stdint.h>

#include "base/memory.h"

/* Distance on the Riemann surface: in k, or in the roots where two sheets are apart. */
static double distance_between(const fano_coefficients *coeffs, const cplx *a, const cplx *b)
{
    double apart = 0;
    for (size_t j = 1; j <= coeffs->roots; j++)
        if (creal(a[j] * conj(b[j])) < 0)
            apart = fmax(apart, cabs(a[j] - b[j]));
    return cabs(a[0] - b[0]) + apart;
}

void fano_match(const fano_coefficients *coeffs, const fano_pairs *old, const fano_pairs *found,
                double limit, size_t *predecessors, bool *taken)
{
    for (;;) {
        double least = limit;
        size_t best[2] = {SIZE_MAX, 0};
        for (size_t i = 0; i < found->count; i++)
            for (size_t j = 0; j < old->count && predecessors[i] == SIZE_MAX; j++) {
                const cplx *a = found->items[i].z;
                const cplx *b = old->items[j].z;
                if (taken[j] || fano_abs2(a[0] - b[0]) >= least * least)
                    continue;
                double distance = distance_between(coeffs, a, b);
                if (distance < least) {
                    least = distance;
                    best[0] = i;
                    best[1] = j;
                }
            }
        if (best[0] == SIZE_MAX)
            return;
        predecessors[best[0]] = best[1];
        taken[best[1]] = true;
    }
}

fano_status fano_matching_of(const fano_coefficients *coeffs, const fano_pairs *old,
                             const fano_pairs *found, double limit, fano_matching *matching)
{
    *matching = (fano_matching){0};
    if (!FANO_NEW(matching->predecessors, found->count) || !FANO_NEW(matching->taken, old->count))
        return FANO_NO_MEMORY;
    for (size_t i = 0; i < found->count; i++)
        matching->predecessors[i] = SIZE_MAX;
    fano_match(coeffs, old, found, limit, matching->predecessors, matching->taken);
    return FANO_OK;
}

void fano_matching_clear(fano_matching *matching)
{
    free(matching->predecessors);
    free(matching->taken);
    *matching = (fano_matching){0};
}
