/* The merged geometry of one cell: a plane graph whose edges part different materials, carry a
 * sheet or frame the cell. x runs from 0 to 1. */
#ifndef FANO_GEOMETRY_GRAPH_H
#define FANO_GEOMETRY_GRAPH_H

#include "geometry/outline.h"

enum { FANO_OUTSIDE = -1 }; /* in place of a material, beyond the frame */

/* The frame's edges run anticlockwise. */
typedef enum fano_edge_role {
    FANO_FRAME_BOTTOM,
    FANO_FRAME_RIGHT,
    FANO_FRAME_TOP,
    FANO_FRAME_LEFT,
    FANO_INTERFACE
} fano_edge_role;

typedef struct fano_graph_edge {
    fano_path path;
    int node[2];     /* at its start and end; the same for a whole ellipse */
    int material[2]; /* to its left and right */
    fano_edge_role role;
    int sheet; /* 1 + the material of a sheet along it, or 0 */
} fano_graph_edge;

/* Edges meet only at nodes, and no node merely divides one line or one carrier. So the knots of
 * a spline are nodes. Nodes are sorted by x and then y. */
typedef struct fano_graph {
    double x0;
    double bottom, top; /* of the frame */
    double lowest;      /* the least y of any interface, or 0 if there is none */
    double tolerance;   /* points closer than this are one */
    fano_vec2 *nodes;
    size_t node_count;
    fano_graph_edge *edges;
    size_t edge_count;
} fano_graph;

/* Join edges that continue each other, drop unused nodes, and sort. */
fano_status fano_graph_simplify(fano_graph *graph);

void fano_graph_edge_reverse(fano_graph_edge *edge);

void fano_graph_free(fano_graph *graph);

#endif
