/* One stored field, ready to be evaluated. */
#ifndef FANO_FIELD_VIEW_H
#define FANO_FIELD_VIEW_H

#include "field/fields.h"

typedef struct fano_field_view {
    const fano_block *block;
    cplx kappa;         /* complex at a fixed angle */
    cplx *coefficients; /* by row; the caller frees them */
    const cplx *amplitudes;
    const cplx *zetas;
} fano_field_view;

fano_status fano_field_view_init(fano_field_view *view, const fano_fields *fields, size_t field,
                                 fano_error *error);

/* u at a point of a cell's own reference triangle, which lies at `x`. */
cplx fano_field_view_value(const fano_field_view *view, const fano_block_cell *cell,
                           const double at[2], double x);

/* The largest |u| at the points of the field's mesh. Fills *mesh, unscaled, unless it is NULL. */
fano_status fano_field_view_mesh(const fano_field_view *view, fano_field_mesh *mesh,
                                 double *largest);

#endif
