/* A field on a uniform grid, and its JSON file. */
#ifndef FANO_WORKER_RENDER_GRID_H
#define FANO_WORKER_RENDER_GRID_H

#include "worker/render/subject.h"

/* By rows of ascending y. */
typedef struct fano_grid {
    double x[2], y[2]; /* the first and last samples */
    size_t columns, rows;
    fano_field_value *values;
} fano_grid;

/* Fill `values`, which the caller frees even on failure. */
fano_status fano_grid_sample(const fano_subject *subject, fano_grid *grid, fano_error *error);

fano_field_writer fano_write_grid;

#endif
