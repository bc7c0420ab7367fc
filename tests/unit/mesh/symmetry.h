/* How well a finished mesh is mirrored across the surface of its gold. */
#ifndef TESTS_MESH_SYMMETRY_H
#define TESTS_MESH_SYMMETRY_H

#include "scene.h"

/* For a request: true between gold and any other material. */
bool gold_needs_mirror(const void *user, size_t a, size_t b);

/* Each triangle at a vertex of the surface is reflected in the tangent there, and compared with the
 * best match on the other side. Corners are left out, but their flanks touch the next vertex. */
typedef struct symmetry {
    size_t vertices;
    size_t mirrored; /* those where every triangle has an image, to rounding */
    double angle;    /* the largest difference in the direction of a side */
    double length;   /* the largest in the log of its length */
} symmetry;

symmetry mesh_symmetry(const fano_mesh *mesh);

#endif
