/* The coarse mesh of one cell, in units of the period. Geometric layers and uniform refinement
 * are cut into it afterwards (layers.h), and elements of order 4 to 10 live on the result, so it
 * has as few triangles as the geometry and the size limits allow.
 *
 * Invariants (fano_mesh_is_valid):
 *  - The mesh is conforming, covers [x0, x0 + 1] x [y_bottom, y_top] less the perfect conductors,
 *    and each triangle holds one material and is anticlockwise with a positive Jacobian. Only at
 *    the tip of a cusp (a sector of angle 0), which is vertex 0, does the Jacobian vanish.
 *  - The left and right edges have matching vertices. No corner lies on either, unless `image`
 *    ties its two copies together.
 *  - The lines y_top and y_bottom (if open) lie wholly in their half-space.
 *  - A triangle touches at most one corner, and that is its vertex 0. */
#ifndef FANO_MESH_MESH_H
#define FANO_MESH_MESH_H

#include "fano/model.h"
#include "fano/status.h"
#include "geometry/curve.h"

typedef struct fano_mesh_vertex {
    double x, y;
    int image;  /* on the right edge, the matching vertex on the left edge; otherwise itself */
    int corner; /* index into corners, or -1 */
} fano_mesh_vertex;

typedef enum fano_edge_kind {
    FANO_EDGE_INNER,     /* the same material on both sides; the cell's left and right edges too */
    FANO_EDGE_INTERFACE, /* another material on the other side */
    FANO_EDGE_CONDUCTOR, /* a perfect conductor on the other side */
    FANO_EDGE_TOP,
    FANO_EDGE_BOTTOM
} fano_edge_kind;

/* Edge e runs from vertex e to vertex (e + 1) % 3. */
typedef struct fano_mesh_triangle {
    int vertex[3];
    int material; /* index into the structure's materials */
    int curve[3]; /* index into curves, in this triangle's direction; -1 if straight */
    fano_edge_kind edge[3];
    int sheet[3]; /* 1 + the material of a sheet along that edge, or 0 */
} fano_mesh_triangle;

enum { FANO_MAX_SECTORS = 12 };

/* A point where the field may be singular: an interface has a kink, or three materials meet. A
 * point where only the curvature jumps is a corner too, with two sectors of angle pi. So is the tip
 * of a sheet. A sheet is a sector of its own material, and of angle 0. */
typedef struct fano_mesh_corner {
    int vertex;
    int sector_count;
    int material[FANO_MAX_SECTORS]; /* anticlockwise; perfect conductors included */
    double angle[FANO_MAX_SECTORS]; /* between tangents; they sum to 2 pi */
    double start;                   /* the direction in which the first begins */
} fano_mesh_corner;

typedef struct fano_mesh {
    double x0;
    double y_bottom, y_top;
    bool open_below; /* false when the lower half-space is a perfect conductor */
    fano_mesh_vertex *vertices;
    size_t vertex_count;
    fano_mesh_triangle *triangles;
    size_t triangle_count;
    fano_mesh_curve *curves;
    size_t curve_count;
    fano_mesh_corner *corners;
    size_t corner_count;
} fano_mesh;

void fano_mesh_free(fano_mesh *mesh);

/* The corner that a triangle touches, or -1. */
static inline int fano_corner_of(const fano_mesh *mesh, const fano_mesh_triangle *triangle)
{
    const fano_mesh_vertex *tip = &mesh->vertices[triangle->vertex[0]];
    return tip->corner >= 0 ? tip->corner : mesh->vertices[tip->image].corner;
}

/* The map of a triangle at (xi, eta), where vertices 0, 1, 2 are (0, 0), (1, 0), (0, 1).
 * jacobian[i][j] = d position[i] / d (xi, eta)[j]. It is a polynomial, so complex points, which
 * complex scaling at a corner needs, are fine. */
void fano_mesh_map(const fano_mesh *mesh, const fano_mesh_triangle *triangle, double complex xi,
                   double complex eta, double complex position[2], double complex jacobian[2][2]);

#endif
