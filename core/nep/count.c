/* The argument principle, without unwrapping a phase.
 *
 * Divide det G by (t - t_i) for the known eigenvalues. If no other lies inside the circle, the
 * logarithm of what is left is analytic there, so its phase is the Hilbert transform of its log
 * modulus. Each eigenvalue that was missed or invented adds a full turn to the difference between
 * the two. The phase of a large determinant turns many times between nodes, which would defeat
 * plain phase tracking; here only the modulus has to be resolved. */
#include <math.h>

#include "base/check.h"
#include "nep/contour.h"

static const double MAX_MISMATCH = 0.5; /* radians; a missed eigenvalue shows as 1.5 or more */

fano_status fano_contour_count_agrees(const fano_contour *contour, const fano_pairs *pairs,
                                      bool *agrees)
{
    size_t n = contour->nodes;
    cplx *logs = fano_matrix(n, 3);
    if (!logs)
        return FANO_NO_MEMORY;
    cplx *mismatch = logs + n;
    cplx *kernel = mismatch + n;
    for (size_t j = 0; j < n; j++) {
        cplx t = fano_contour_node(n, j);
        cplx known = 1;
        for (size_t i = 0; i < pairs->count; i++)
            known *= t - pairs->items[i].t;
        logs[j] = contour->log_determinants[j] - clog(known);
        kernel[j] = j % 2 ? 2 / tan(M_PI * (double)j / (double)n) / (double)n : 0;
    }
    cplx mean = 0;
    for (size_t j = 0; j < n; j++) {
        double phase = cimag(logs[j]);
        for (size_t d = 1; d < n; d += 2)
            phase -= creal(kernel[d]) * creal(logs[(j + n - d) % n]);
        mismatch[j] = cos(phase) + I * sin(phase);
        mean += mismatch[j];
    }
    *agrees = true;
    for (size_t j = 0; j < n; j++)
        *agrees = *agrees && creal(mismatch[j] * conj(mean)) > cos(MAX_MISMATCH) * cabs(mean);
    free(logs);
    return FANO_OK;
}
