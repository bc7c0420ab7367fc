/* What the physics asks of a mesh. */
#ifndef FANO_MESH_REQUEST_H
#define FANO_MESH_REQUEST_H

#include "mesh/mesh.h"

enum { FANO_MAX_SLABS = 8 };

typedef struct fano_slab {
    int material;
    int sheet; /* 1 + the material of a sheet on its far face, or 0 */
    double thickness;
} fano_slab;

/* What lies straight above and below a point of a sheet, as far as a perfect conductor or the
 * mesh's end. Each side has at least one slab. */
typedef struct fano_surroundings {
    int sheet; /* 1 + its material */
    double y;
    double room; /* to the nearest interface that is not level, or end of one that is */
    int counts[2];
    fano_slab slabs[2][FANO_MAX_SLABS];
} fano_surroundings;

/* The longest edges that the waves allow, in periods. A metal's skin is not among these limits:
 * it gets layers. */
typedef struct fano_mesh_request {
    double padding_above, padding_below;
    const double
        *heights;        /* NULL, or the top's y and the bottom's; NaN leaves one to its padding */
    double end_sizes[2]; /* along the top and the bottom; 0 sets no limit */
    const double *bulk_size; /* by material */
    const void *user;
    /* Along an interface between materials a and b. NULL sets no limit. */
    double (*interface_size)(const void *user, size_t a, size_t b);
    /* Along a strip of `inside`, `width` wide, between a and b. NULL sets no limit. */
    double (*strip_size)(const void *user, size_t a, size_t inside, size_t b, double width);
    /* Along two strips that touch: materials[1] and [2], between [0] and [3]. It is asked in both
     * directions. NULL sets no limit. */
    double (*strip_pair_size)(const void *user, const size_t materials[4], const double widths[2]);
    /* Whether a corner has a black-hole wave, which varies so fast with the angle that the fan
     * needs narrow triangles. NULL is never. */
    bool (*has_black_hole_wave)(const void *user, const fano_mesh_corner *corner);
    /* Whether the triangles along an interface between a and b must mirror each other, because the
     * ratio of their permittivities comes near -1. Neither is a perfect conductor. NULL is
     * never. */
    bool (*needs_mirror)(const void *user, size_t a, size_t b);
    size_t max_triangles; /* more is FANO_LIMIT, found before the time is spent; 0 is no limit */
    bool unmirrored;      /* no sign change matters (Ez), so spend no triangles on symmetry */
    /* Along a sheet. NULL sets no limit. */
    double (*sheet_size)(void *sheet_user, const fano_surroundings *around);
    void *sheet_user;
} fano_mesh_request;

#endif
