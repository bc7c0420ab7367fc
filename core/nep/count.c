#include "nep/count.h"

#include <math.h>

#include "base/check.h"

fano_status fano_contour_count_agrees(const fano_contour *contour, const fano_pairs *pairs,
                                      double allowed, bool *agrees)
{
    size_t n = contour->nodes;
    cplx *logs = fano_matrix(n, 3);
    if (!logs)
        return FANO_NO_MEMORY;
    cplx *mismatch = logs + n;
    cplx *kernel = mismatch + n;
    for (size_t j = 0; j < n; j++) {
        cplx t = fano_contour_node(contour, j);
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
        *agrees = *agrees && creal(mismatch[j] * conj(mean)) > cos(allowed) * cabs(mean);
    free(logs);
    return FANO_OK;
}
