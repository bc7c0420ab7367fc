/* One stored field, ready to be evaluated. */
#ifndef FANO_FIELD_VIEW_H
#define FANO_FIELD_VIEW_H

#include "field/fields.h"

typedef struct fano_field_view {
    const fano_block *block;
    cplx kappa;         /* complex at a fixed angle */
    cplx *coefficients; /* by row */
    const cplx *amplitudes;
    const cplx *zetas;
    double mesh_ends[2]; /* the y of the triangles' top and bottom */
    fano_chain *chains;  /* of these only the side and the elements are set */
    size_t chain_count;
    cplx *chain_coefficients; /* the last of the coefficients */
    cplx incident;            /* the amplitude of the block's light in this component */
    const cplx *partner;      /* its record, in a conical field; otherwise NULL */
} fano_field_view;

/* Clear the view whatever happens. */
fano_status fano_field_view_init(fano_field_view *view, const fano_fields *fields, size_t field,
                                 fano_error *error);
void fano_field_view_clear(fano_field_view *view);

/* Make it the view of a conical field's other component. */
void fano_field_view_take_partner(fano_field_view *view);

/* About the largest |u|: that at the vertices of the cells, and at the ends of chain elements. */
double fano_field_view_size(const fano_field_view *view);

/* u at a point, with its derivatives in x and y by the period. */
typedef struct fano_field_jet {
    cplx u, gradient[2];
    int material;
} fano_field_jet;

/* From the periodic part w and its gradient, at a point that lies at `x`. */
fano_field_jet fano_field_jet_of(const fano_field_view *view, const cplx w[3], double x,
                                 int material);

/* At a point of a cell's own reference triangle, in the period that starts at x0 + `shift`. */
fano_field_jet fano_field_view_jet(const fano_field_view *view, const fano_block_cell *cell,
                                   const double at[2], double shift);

/* The factor that gives the field its public scale. Fills *mesh and *jets, which is by point of the
 * mesh, unless they are NULL. Neither has that factor. */
fano_status fano_field_view_mesh(const fano_field_view *view, fano_field_mesh *mesh,
                                 fano_field_jet **jets, double *scale);

#endif
