/* A structure as closed outlines, in periods, painted in order over the upper half-space. */
#ifndef FANO_GEOMETRY_OUTLINE_H
#define FANO_GEOMETRY_OUTLINE_H

#include "fano/model.h"
#include "fano/status.h"
#include "geometry/path.h"

/* Anticlockwise, so its material lies to the left of each path. */
typedef struct fano_loop {
    size_t first, count; /* its paths */
    fano_bbox box;
    int material;
    bool sheet; /* it runs there and back, and fills nothing */
} fano_loop;

typedef struct fano_drawing {
    fano_path *paths;
    size_t path_count;
    fano_loop *outlines;
    size_t outline_count;
    int background;
    int conductor; /* the material that perfect conductors are drawn as, or -1 */
} fano_drawing;

/* Draw every periodic copy that reaches the cell from x0 to x0 + 1, with x measured from x0. All
 * perfect conductors are drawn as the first of them. The lower half-space reaches below `floor`. */
fano_status fano_drawing_make(const fano_structure *structure, double x0, double floor,
                              fano_drawing *drawing);

void fano_drawing_free(fano_drawing *drawing);

bool fano_loop_holds(const fano_drawing *drawing, const fano_loop *outline, fano_vec2 point);

#endif
