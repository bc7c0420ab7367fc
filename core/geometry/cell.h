/* The choice of the unit cell, and the graph of what lies in it. */
#ifndef FANO_GEOMETRY_CELL_H
#define FANO_GEOMETRY_CELL_H

#include "geometry/graph.h"

/* The graph of a structure, with the cell's edge clear of its features and the frame padded beyond
 * its outermost interfaces. Unless `heights` is NULL, it gives the frame's top and bottom instead,
 * or NaN for either. `edge_fraction` places the cell's edge in the chosen gap: 0.5 is the middle.
 */
fano_status fano_graph_of_cell(const fano_structure *structure, double padding_above,
                               double padding_below, const double *heights, double tolerance,
                               double edge_fraction, fano_graph *graph);

#endif
