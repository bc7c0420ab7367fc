/* The singular points of tensors. Each function appends to a list, which the caller frees whatever
 * happens. */
#ifndef FANO_GRATING_TENSOR_POINTS_H
#define FANO_GRATING_TENSOR_POINTS_H

#include "grating/grating.h"
#include "model/tensor.h"

typedef struct fano_singular_point {
    cplx k;
    double reach; /* as far as the material is still singular to the mesh */
} fano_singular_point;

typedef struct fano_singular_points {
    fano_singular_point *items;
    size_t count;
} fano_singular_points;

fano_status fano_singular_points_add(fano_singular_points *points, cplx k, double reach);

/* Functions of the block that are rational in k. */
typedef enum fano_block_function {
    FANO_DETERMINANT,           /* at its zeros A has a pole */
    FANO_SYMMETRIC_DETERMINANT, /* at its zeros some wave is infinitely short */
    FANO_ALONG_DIRECTION        /* and at its zeros that with the given direction is */
} fano_block_function;

/* All zeros of one, for a material of a grating. `zeros` holds four numbers for each oscillator,
 * and `scale` is a typical |k|. Returns how many there are. */
size_t fano_block_zeros(const fano_material *material, fano_block_function function,
                        const double direction[2], double scale, cplx *zeros);

/* Those of the determinant, which reach as far as the least principal eps stays below ZERO_EPS; or
 * of the symmetric one, which reach as far as the waves are too short for a mesh. */
fano_status fano_tensor_zeros(const fano_grating *grating, int material,
                              fano_block_function function, fano_singular_points *points);

/* Near the area: where the eps that a short wave sees on the two sides of a face add up to 0. */
fano_status fano_tensor_plasmon_limits(const fano_grating *grating, const int materials[2],
                                       fano_singular_points *points);

/* Near the area: the ends of a corner's critical intervals. Their reach is infinite. */
fano_status fano_tensor_corner_thresholds(const fano_grating *grating,
                                          const fano_mesh_corner *corner,
                                          fano_singular_points *points);

/* Near the area: where an exponent of a handed corner is 0, with the threshold beside each. */
fano_status fano_handed_corner_gaps(const fano_grating *grating, const fano_mesh_corner *corner,
                                    fano_singular_points *points);

#endif
