/* The curve of a profile: a cosine, or the periodic cubic spline through its points. */
#ifndef FANO_MODEL_PROFILE_H
#define FANO_MODEL_PROFILE_H

#include "fano/model.h"
#include "model/bounds.h"

/* A profile whose members have been checked, in the structure's unit. It borrows its shape. */
typedef struct fano_profile {
    const fano_shape *shape;
    double period;
    double second[FANO_MAX_POLYGON_VERTICES]; /* a spline's d2y/dx2 at each point */
} fano_profile;

/* From one point to the next, y = sum_n c[n] (x - from)^n. */
typedef struct fano_spline_piece {
    double from, width;
    double c[4];
} fano_spline_piece;

void fano_profile_start(fano_profile *profile, const fano_shape *shape, double period);

/* The piece that starts at point `index` of a spline. */
fano_spline_piece fano_profile_piece(const fano_profile *profile, size_t index);

double fano_profile_height(const fano_profile *profile, double x);

/* The least and the greatest y of the curve. */
void fano_profile_range(const fano_shape *shape, double period, double range[2]);

#endif
