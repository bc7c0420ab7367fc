/* Layers along the surface of a metal whose skin is much thinner than its triangles. */
#ifndef FANO_MESH_SKIN_H
#define FANO_MESH_SKIN_H

#include "mesh/layers.h"

/* `skin` is the least and the greatest skin depth of the material, in periods. */
fano_status fano_fine_mesh_add_skin(fano_fine_mesh *cells, int material, const double skin[2]);

/* Lower the order of the material's cells that lie so deep that the field has nearly died away. */
fano_status fano_fine_mesh_lower_deep_orders(fano_fine_mesh *cells, int material,
                                             const double skin[2], double k, int order);

#endif
