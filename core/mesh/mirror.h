/* One layer of mirrored triangles on both sides of each interface that needs it. */
#ifndef FANO_MESH_MIRROR_H
#define FANO_MESH_MIRROR_H

#include "mesh/mesher.h"

/* Ask the request which edges of the graph need it. False if none does. */
bool fano_mirror_choose_edges(fano_mesher *m);

/* Lay the triangles along those edges, once all edges are divided. */
fano_status fano_mirror_edges(fano_mesher *m);

#endif
