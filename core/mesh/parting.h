/* Parting a fine mesh along its sheets, so that a continuous function on it may jump there. */
#ifndef FANO_MESH_PARTING_H
#define FANO_MESH_PARTING_H

#include "mesh/layers.h"

/* Give the cells below each sheet edges and nodes of their own. A tip stays one node, since the
 * cells around it are still joined. */
fano_status fano_fine_mesh_part(fano_fine_mesh *cells);

/* Whether a cell lies above its side e, which must be level. */
bool fano_cell_is_above(const fano_mesh *mesh, const fano_fine_cell *cell, int e);

#endif
