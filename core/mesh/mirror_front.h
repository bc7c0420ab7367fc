/* The mirrored layer of one edge. */
#ifndef FANO_MESH_MIRROR_FRONT_H
#define FANO_MESH_MIRROR_FRONT_H

#include "mesh/mesher.h"

typedef struct fano_mirror_score {
    double cost;
    bool flawed; /* there is a gap, or a pair of triangles that differ */
} fano_mirror_score;

/* Lay the triangles, and add to the score. With `halfway` they stop at the midline between two
 * mirrored faces. */
fano_status fano_mirror_edge(fano_mesher *m, int edge, bool halfway, fano_mirror_score *score);

#endif
