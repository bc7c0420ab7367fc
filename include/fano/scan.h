/* A spectrum at wavelengths that the solver chooses. The struct here grows only under a new soname
 * (see fano.h). */
#ifndef FANO_SCAN_H
#define FANO_SCAN_H

#include "fano/spectrum.h"

typedef struct fano_scan {
    /* Ascending in wavelength, and so dense that straight lines between its efficiencies are right
     * to 1e-3 beyond their own errors, unless it has a warning. */
    fano_spectrum spectrum;
    /* The poles at this angle that lie in the range, radiate, and have Q >= 5; with the gaps and
     * thresholds of their search. The modes have no fields and no bands. */
    fano_point lines;
} fano_scan;

/* As fano_solve_spectrum, between two wavelengths in either order. `angle` is in radians. On
 * success the caller frees *scan. */
fano_status fano_solve_scan(const fano_problem *problem, const double wavelengths[2], double angle,
                            const fano_control *control, fano_scan **scan, fano_error *error);

void fano_scan_free(fano_scan *scan);

#endif
