/* The points on the graph's edges, and the segments between them that the triangulation must have.
 */
#ifndef FANO_MESH_SUBDIVISION_H
#define FANO_MESH_SUBDIVISION_H

#include "mesh/mesher.h"

fano_status fano_subdivision_start(fano_mesher *m);
fano_status fano_subdivision_add_point(fano_mesher *m, fano_vec2 point, int *vertex);
fano_status fano_subdivision_add_breakpoint(fano_mesher *m, int edge, double s, int *vertex);
fano_status fano_subdivision_divide_interfaces(fano_mesher *m);
fano_status fano_subdivision_divide_frame(fano_mesher *m);
/* The index of the breakpoint that starts the step which holds s. */
size_t fano_subdivision_step_at(const fano_subdivision *subdivision, double s);
/* Add a breakpoint, and those that must match it across thin gaps and across the cell. */
fano_status fano_subdivision_split(fano_mesher *m, int edge, double s);
fano_status fano_subdivision_list_segments(fano_mesher *m);
/* Add to the keepers of the step that holds s, and of its copy across the cell. */
void fano_subdivision_keep_step(fano_mesher *m, int edge, double s, int change);
fano_path fano_segment_path(const fano_mesher *m, const fano_segment *segment, bool reversed);
bool fano_segment_can_split(const fano_mesher *m, const fano_segment *segment);

#endif
