/* The measures by which a triangle is accepted or refined. */
#ifndef FANO_MESH_QUALITY_H
#define FANO_MESH_QUALITY_H

#include "mesh/mesher.h"

/* How near the map of a triangle with these sides, each from vertex e to the next, is to folding:
 * its least Jacobian over its greatest. It is 1 if they are straight, and not positive if it
 * folds. With `pointed`, the Jacobian may fall linearly to zero at vertex 0, as in a cusp. */
double fano_jacobian_ratio(const fano_path sides[3], bool pointed);

/* Each measure is at most 1 in a good triangle, and infinite in one that folds. */
typedef struct fano_flaws {
    double size;                             /* of the side that is longest for its place */
    double angle;                            /* the largest */
    double bend;                             /* of the Jacobian */
    int long_side, facing_side, curved_side; /* the half-edges at fault */
} fano_flaws;

/* The path of a half-edge, in its own direction. */
fano_path fano_half_edge_path(const fano_mesher *m, int half);
/* The same as the mesh holds it, with its stretch. False, and no curve, if it is plain straight. */
bool fano_half_edge_curve(const fano_mesher *m, int half, fano_mesh_curve *curve);
fano_flaws fano_flaws_of(const fano_mesher *m, int triangle);
double fano_worst_flaw(const fano_flaws *flaws);
/* Whether a triangle is meshed and is not part of a fan. */
bool fano_is_refinable(const fano_mesher *m, int triangle);

#endif
