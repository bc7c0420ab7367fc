/* The sheet on which a corner's exponents are taken at complex k.
 *
 * On the real axis the field has finite energy, or runs into the corner: Re lambda >= 0. From there
 * each exponent is continued straight down, through the critical interval if that is in the way, so
 * that the corner has no continuum but on the cuts. These run straight down from the interval's
 * ends, where lambda = 0, and from eps_a + eps_b = 0, where lambda is infinite.
 *
 * A short interval that lies whole within one gap has no cuts. The continuation goes around it, and
 * below it Re lambda >= 0 again. */
#ifndef FANO_GRATING_CORNER_SHEET_H
#define FANO_GRATING_CORNER_SHEET_H

#include "grating/corner_exponents.h"

/* The exponents of one kind of corner at a point that moves. */
typedef struct fano_corner_path {
    const fano_grating *grating; /* borrowed */
    size_t kind;
    cplx k;
    fano_exponents exponents;
    size_t steps;
} fano_corner_path;

/* The path that has come straight down to k, or up to it. */
fano_corner_path fano_corner_path_at(const fano_grating *grating, size_t kind, cplx k);

/* Take one step along the straight line toward k, so short that the exponents change little. False
 * if the path was there already. */
bool fano_corner_path_step(fano_corner_path *path, cplx k);

/* Whether the cut of a branch point runs through the height im. */
bool fano_cut_reaches(const fano_corner_branch *branch, double im);

bool fano_cut_meets_region(const fano_grating *grating, const fano_corner_branch *branch);

/* Add a cut at each side of a short interval's box where a longer interval enters it. */
fano_status fano_grating_close_cuts(fano_grating *grating);

/* Whether a cut parts k from the point with that real part beside it, by more than `slack`. */
bool fano_cut_parts(const fano_grating *grating, double re, cplx k, double slack);

#endif
