/* The places that the outer vertices of the mirrored layer may take. */
#ifndef FANO_MESH_MIRROR_SITES_H
#define FANO_MESH_MIRROR_SITES_H

#include "mesh/room.h"

/* A site to the left of an edge and its image to the right, or a vertex near that image. */
typedef struct fano_site_pair {
    fano_site site[2];
} fano_site_pair;

enum { FANO_MAX_SITE_PAIRS = 96 };

typedef struct fano_site_pairs {
    fano_site_pair items[FANO_MAX_SITE_PAIRS];
    int count;
    bool halfway; /* new pairs stay on their own side of the midline between mirrored faces */
} fano_site_pairs;

/* The site of an edge's breakpoint. */
fano_site fano_site_on_edge(const fano_mesher *m, int edge, size_t index);

/* The longer of the steps at a breakpoint. */
double fano_step_beside(const fano_mesher *m, int edge, size_t index);

/* The pair of two vertices that flank one end of an edge. */
fano_site_pair fano_pair_at_end(const fano_mesher *m, int edge, int end, const int vertices[2]);

/* Add the pairs beside the breakpoints from `first` to `last`: the vertices in sight with their
 * images, and new ones at several depths, among them the depth of the list's first pair. */
void fano_site_pairs_add(fano_site_pairs *list, const fano_room *room, int edge, size_t first,
                         size_t last);

#endif
