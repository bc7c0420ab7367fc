/* A variable in which a spectrum has no branch point at two of its Rayleigh thresholds.
 *
 * With A^2 = t_1 - wavelength and B^2 = t_2 - wavelength, it is x = A + B. Since A - B is
 * (t_1 - t_2) / x, both roots are rational in x. With one threshold x is A, and with none it is the
 * wavelength. */
#ifndef FANO_POST_CHART_H
#define FANO_POST_CHART_H

#include "fano/spectrum.h"
#include "linalg/dense.h"

typedef struct fano_branch_point {
    cplx wavelength;
    bool opens; /* its order propagates at longer wavelengths, and not at shorter ones */
} fano_branch_point;

/* Those near the real axis, of the orders that propagate in these entries and their neighbours. The
 * entries have one angle. The caller frees *points, which start as NULL. */
fano_status fano_branch_points(const fano_problem *problem, const fano_response *const *entries,
                               size_t length, fano_branch_point **points, size_t *count);

typedef struct fano_chart {
    const fano_branch_point *points[2]; /* borrowed; the second or both may be NULL */
} fano_chart;

/* Of the two points nearest to a wavelength, in the order of the list. */
fano_chart fano_chart_at(const fano_branch_point *points, size_t count, double wavelength);

cplx fano_chart_x(const fano_chart *chart, double wavelength);
cplx fano_chart_wavelength(const fano_chart *chart, cplx x);

/* Whether x is reached straight from the real axis, and not around a threshold. */
bool fano_chart_is_physical(const fano_chart *chart, cplx x);

#endif
