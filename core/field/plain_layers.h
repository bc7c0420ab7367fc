/* A stored field in the plain layers beyond the triangles, where it is a sum over chains
 * (fem/chains.h). */
#ifndef FANO_FIELD_PLAIN_LAYERS_H
#define FANO_FIELD_PLAIN_LAYERS_H

#include "field/view.h"

/* Whether a block's chain elements can be evaluated safely. */
bool fano_block_chains_are_sound(const fano_block *block);

/* Set the view's chains and the ends of its triangles, once it has its coefficients. */
fano_status fano_view_find_chains(fano_field_view *view);

/* At a point beyond the triangles, within the cell's height. */
fano_field_jet fano_plain_jet(const fano_field_view *view, double x, double y);

/* Add the size of the grid on which the layers are shown. */
void fano_plain_grid_size(const fano_field_view *view, size_t *points, size_t *triangles);

/* Append that grid to the mesh and its jets, either of which may be NULL. Raises *largest to the
 * largest |u| on it. */
fano_status fano_plain_grid(const fano_field_view *view, fano_field_mesh *mesh,
                            fano_field_jet *jets, double *largest);

/* Append the interfaces. */
fano_status fano_plain_outline(const fano_field_view *view, fano_outline *outline);

#endif
