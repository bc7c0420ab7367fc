/* The state that the stages of meshing share. In order:
 *   fans.c         rings each corner with a few equal triangles
 *   sizing.c       says how long an edge may be at each place
 *   subdivision.c  divides the graph's edges, with matching points on the two sides of a thin gap
 *   mirror.c       lays mirrored triangles along the interfaces that need them
 *   refine.c       triangulates, and adds points until every triangle is good (quality.c)
 *   export.c       writes the result as a fano_mesh
 * thresholds.h has the numbers that they judge by. A stage that meets an inconsistency returns
 * FANO_MESH. */
#ifndef FANO_MESH_MESHER_H
#define FANO_MESH_MESHER_H

#include "geometry/graph.h"
#include "mesh/delaunay.h"
#include "mesh/request.h"

/* A vertex on an edge of the graph. */
typedef struct fano_breakpoint {
    double s;
    int vertex;
    int keepers; /* how many kept triangles forbid splitting the step that starts here */
} fano_breakpoint;

typedef struct fano_subdivision {
    fano_breakpoint *breakpoints; /* ascending, from 0 to 1 */
    size_t count;
    int periodic;  /* the edge on the cell's other side, or -1 */
    bool mirrored; /* the triangles on its two sides are to mirror each other */
    /* By end, the vertices to its left and right at which the mirrored layer ends, or 0. */
    int flanks[2][2];
    /* By end, the mirrored edge that goes on from there at a knot of a spline, or -1. */
    int sequels[2];
} fano_subdivision;

/* A side that the triangulation must have: a step of a subdivision, or a side of a fan or of a kept
 * triangle. */
typedef struct fano_segment {
    int vertex[2];
    int edge; /* -1 unless it is a step of that edge's subdivision */
    double s[2];
    /* Unless it is a step: the turn of its tangent along a circular arc, and the log of the growth
     * of its speed, from end to end. Both are 0 if it is straight. */
    double sweep, stretch;
} fano_segment;

/* An anticlockwise triangle that the refinement leaves alone. Its sides run either way. */
typedef struct fano_kept_triangle {
    int vertex[3];
    fano_segment side[3];
} fano_kept_triangle;

/* A node with a fan: a corner, or a sharp wedge between materials that are one medium. */
typedef struct fano_fan {
    double radius;           /* 0 for a node with no fan */
    fano_mesh_corner corner; /* no sectors unless it is a corner */
} fano_fan;

/* A point where the field, or its continuation, is singular. Elements shrink toward it, down to
 * `floor`. */
typedef struct fano_source {
    fano_vec2 at;
    double floor;
} fano_source;

typedef struct fano_mesher {
    const fano_structure *structure;
    const fano_mesh_request *request;
    bool cautious; /* smaller fans that never share a point */
    fano_graph graph;
    fano_bbox_tree edge_tree;       /* boxes that hold all points near enough to divide the edge */
    fano_fan *fans;                 /* by node */
    fano_subdivision *subdivisions; /* by edge */
    fano_segment *fan_sides;
    size_t fan_side_count;
    fano_kept_triangle *kept;
    size_t kept_count;
    fano_source *sources;
    size_t source_count;
    fano_bbox_tree source_tree;
    fano_vec2 *points; /* the far box, then the graph's nodes, then the rest */
    size_t point_count;
    size_t point_limit;
    fano_segment *segments; /* of the triangulation as it stands */
    size_t segment_count;
    fano_delaunay delaunay;
} fano_mesher;

/* The fan at a vertex, or NULL. */
static inline const fano_fan *fano_fan_at(const fano_mesher *m, int vertex)
{
    size_t node = (size_t)(vertex - FANO_BOX_VERTICES);
    return node < m->graph.node_count && m->fans[node].radius > 0 ? &m->fans[node] : NULL;
}

/* Whether triangles of this material are part of the mesh. */
static inline bool fano_is_meshed(const fano_mesher *m, int material)
{
    return material >= 0 && !m->structure->materials[material].perfect_conductor;
}

#endif
