/* What a pair of triangles costs as a part of the mirrored layer. The unit is one new vertex. */
#ifndef FANO_MESH_MIRROR_COST_H
#define FANO_MESH_MIRROR_COST_H

#include "mesh/room.h"

/* Two triangles that are to mirror each other across an edge: [0] to its left and [1] to its right.
 * Both are anticlockwise from the same vertex of the edge. With `on_step`, they share a step. */
typedef struct fano_triangle_pair {
    fano_site *sites[2][3];
    int edge;
    bool on_step;
} fano_triangle_pair;

/* The sides of the two. A new one bends as the image of one that exists. */
void fano_mirror_sides(const fano_room *room, const fano_triangle_pair *pair,
                       fano_curved_side sides[2][3]);

/* The log of the dilatation of the linear map from the left triangle at its vertex e to the right
 * one at its image. The energies of a function and of its image differ by at most that factor. */
double fano_mirror_distortion(const fano_curved_side left[3], const fano_curved_side right[3],
                              int e);

/* The cost of their shapes and of their difference. It is infinite if they do not fit, and may be
 * so if it would be `most` or more. */
double fano_mirror_cost(const fano_room *room, const fano_triangle_pair *pair, double most);

#endif
