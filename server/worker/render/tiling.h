/* A field on triangles over all that its file shows: the cell's own mesh, a grid in each
 * half-space, and copies of both for further periods. */
#ifndef FANO_WORKER_RENDER_TILING_H
#define FANO_WORKER_RENDER_TILING_H

#include "worker/render/subject.h"

typedef struct fano_tiling {
    fano_field_mesh mesh;     /* with no `values` */
    fano_field_value *values; /* by point */
} fano_tiling;

/* Clear it whatever happens. */
fano_status fano_tiling_of(const fano_subject *subject, fano_tiling *tiling, fano_error *error);
void fano_tiling_clear(fano_tiling *tiling);

#endif
