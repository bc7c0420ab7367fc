/* Where a tensor is hyperbolic (model/tensor.h). Waves of any length cross it there, so its modes
 * are dense along a curve in k, and beyond that curve its corners and half-spaces are on another
 * sheet. A search leaves out the whole range of Re k in which the area reaches such a place. */
#ifndef FANO_GRATING_HYPERBOLIC_H
#define FANO_GRATING_HYPERBOLIC_H

#include "grating/grating.h"

/* Whether any of its materials is. */
bool fano_is_hyperbolic_at(const fano_grating *g, cplx k);

/* The least fano_ray_damping of those that are, and that touch a corner; or 1. */
double fano_corner_ray_damping(const fano_grating *g, cplx k);

typedef struct fano_ranges {
    double (*items)[2]; /* ascending, and apart */
    size_t count;
} fano_ranges;

/* Those ranges. The caller frees the items whatever happens. */
fano_status fano_hyperbolic_ranges(const fano_grating *grating, fano_ranges *ranges);

#endif
