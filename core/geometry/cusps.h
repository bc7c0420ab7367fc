/* Cusps: points where two interfaces leave in the same direction, as under a rod on a plane. */
#ifndef FANO_GEOMETRY_CUSPS_H
#define FANO_GEOMETRY_CUSPS_H

#include "fano/model.h"
#include "fano/status.h"

typedef struct fano_cusp {
    double x, y;       /* in the structure's unit, with 0 <= x < period */
    size_t inside;     /* the material that tapers to nothing */
    size_t outside[2]; /* those on either side of it */
} fano_cusp;

/* List the cusps of a valid structure, and take what that cost from *work, whose unit is the test
 * of one pair of paths. If *work would not suffice, it fails with FANO_LIMIT and leaves none. The
 * caller frees *cusps, even on failure. */
fano_status fano_cusps_find(const fano_structure *structure, double *work, fano_cusp **cusps,
                            size_t *count);

#endif
