/* The plan of a search: the windows, cut into slices that each take bounded work.
 *
 * A slice holds no more modes than one reduced basis serves well, going by Weyl's law, and its
 * corners need no more than a set number of powers. Deep below a critical interval, where the field
 * grows toward the tip faster than 1 / r, no number is enough, and the slice is a gap. */
#ifndef FANO_GRATING_SLICES_H
#define FANO_GRATING_SLICES_H

#include "grating/windows.h"

typedef struct fano_slice {
    fano_window window; /* its `angles` are borrowed */
    double work;        /* relative to the others'; 0 if it cannot be searched */
    fano_reason reason; /* why not */
} fano_slice;

/* The most powers that a corner needs in a window; infinite if a slice may not have so many. */
fano_status fano_window_powers(const fano_grating *grating, const fano_window *window,
                               double *most);

/* In ascending order of their work. The caller frees *slices whatever happens. */
fano_status fano_slices_plan(const fano_grating *grating, const fano_window *windows,
                             size_t window_count, fano_slice **slices, size_t *count);

#endif
