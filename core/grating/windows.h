/* The region, cut into windows that each have one set of matrices. It is cut across along the cuts
 * of the corner elements (corner_sheet.h), so that no window has exponents from both sides of one.
 * With geometric layers it is cut wherever their complex scaling begins, ends or changes sign. */
#ifndef FANO_GRATING_WINDOWS_H
#define FANO_GRATING_WINDOWS_H

#include "grating/grating.h"

typedef struct fano_window {
    fano_area area;
    double *angles;               /* of the complex scaling, by kind of corner */
    const fano_area *frequencies; /* borrowed; the real k, if the area is one of kappa */
} fano_window;

/* The k at which the window's materials are taken. */
static inline const fano_area *fano_window_frequencies(const fano_window *window)
{
    return window->frequencies ? window->frequencies : &window->area;
}

/* Ascending in Re k. Free them whatever happens. */
fano_status fano_windows_find(const fano_grating *grating, fano_window **windows, size_t *count);
/* For a spectrum, also cut them at each eps_a + eps_b = 0 below the real axis, since the exponents
 * on its two sides are nearly each other's negatives. */
fano_status fano_windows_part_plasmons(const fano_grating *grating, fano_window **windows,
                                       size_t *count);

void fano_windows_free(fano_window *windows, size_t count);

#endif
