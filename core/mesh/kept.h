/* Triangles that the refinement must leave as they are, unless they stand in its way. */
#ifndef FANO_MESH_KEPT_H
#define FANO_MESH_KEPT_H

#include "mesh/room.h"

/* Keep an anticlockwise triangle, and make those of its vertices that are new. */
fano_status fano_kept_add(fano_mesher *m, fano_site *const sites[3],
                          const fano_curved_side sides[3]);

/* Give up all but the first `count`. */
void fano_kept_truncate(fano_mesher *m, size_t count);

/* Give up the kept triangles beside each triangle of the refined mesh that is still far from good.
 * If there are any, the refinement must start again. If there are none and a triangle is flat, the
 * attempt fails. */
fano_status fano_kept_release(fano_mesher *m);

/* The same for those that a segment crosses, as the half of an arc may. FANO_MESH if none does. */
fano_status fano_kept_release_across(fano_mesher *m, const fano_segment *segment);

#endif
