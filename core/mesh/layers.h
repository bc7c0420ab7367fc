/* The fine mesh: the coarse one cut by uniform refinement, by geometric layers at its corners and
 * by layers in the skin of its metals.
 *
 * Every cell is a straight triangle in the reference coordinates of its coarse triangle. Curved
 * edges thus stay exact, and since a corner is its triangles' origin, the deepest layers lose no
 * digits. Complex scaling (a corner PML) makes the ratio of the layers, and so those coordinates,
 * complex; nothing else changes.
 *
 * Nodes and edges on the cell's right side are those of its left side. */
#ifndef FANO_MESH_LAYERS_H
#define FANO_MESH_LAYERS_H

#include <stdint.h>

#include "base/cplx.h"
#include "mesh/mesh.h"

/* A `key` is the same wherever two fine meshes of one coarse mesh have the same thing. */
typedef struct fano_node {
    uint64_t key;
    int parent[2]; /* earlier nodes, or -1: it lies at (1 - t) parent[0] + t parent[1] */
    cplx t;
} fano_node;

typedef struct fano_edge {
    uint64_t key;
    int node[2];
    fano_edge_kind kind;
    int color; /* of a spoke at a corner: alternately 1 and 2 */
    int sheet; /* as in fano_mesh_triangle */
    int twin;  /* the same edge for the cell below a parted sheet, or 0 */
} fano_edge;

enum { FANO_MAX_POWERS = 40 };

/* The powers r^mu that a corner element carries (fem/corner_element.h). The first is r itself. */
typedef struct fano_powers {
    size_t count;
    cplx exponents[FANO_MAX_POWERS];
} fano_powers;

/* Side e runs from node e to node (e + 1) % 3. */
typedef struct fano_fine_cell {
    uint64_t key;
    int base; /* its coarse triangle */
    int node[3];
    int edge[3];
    bool reversed[3]; /* the side runs against its edge */
    cplx at[3][2];
    int depth;  /* how many layers lie between it and the outermost at its corner */
    int height; /* how many lie between it and that corner; -1 away from corners */
    int order;
    const fano_powers *powers; /* the plan's, if it is a corner element; its node 0 is the corner */
} fano_fine_cell;

typedef struct fano_fine_mesh {
    const fano_mesh *mesh; /* borrowed */
    fano_node *nodes;
    size_t node_count;
    fano_edge *edges;
    size_t edge_count;
    fano_fine_cell *items;
    size_t count;
} fano_fine_mesh;

/* The first layers at a corner are real whatever its angle, so that the field is physical in all
 * but a speck. */
enum { FANO_REAL_LAYERS = 3 };

typedef struct fano_corner_plan {
    int layers;
    double angle; /* of the complex ratio */
    const fano_powers
        *powers;       /* of the corner elements inside the layers; NULL for none; borrowed */
    double order_fall; /* with those: from one layer to the next */
} fano_corner_plan;

typedef struct fano_cut_plan {
    int refinements;
    const fano_corner_plan *corners; /* by corner of the mesh */
    const double (
        *skins)[2]; /* by material: its least and greatest skin depth, or 0; may be NULL */
    int order;
    int inner_order; /* the order falls to this toward a corner with no corner elements */
    double skin_k;   /* unless 0, it falls with the depth in a metal too, as suits |k| up to this */
    bool parted;     /* along the sheets (parting.h) */
} fano_cut_plan;

/* The ratio of the sizes of two layers. */
cplx fano_layer_ratio(double angle);

/* Clear *cells whatever happens. */
fano_status fano_fine_mesh_build(fano_fine_mesh *cells, const fano_mesh *mesh,
                                 const fano_cut_plan *plan);
void fano_fine_mesh_clear(fano_fine_mesh *cells);

bool fano_cell_is_real(const fano_fine_cell *cell);
bool fano_cell_is_curved(const fano_mesh *mesh, const fano_fine_cell *cell);

/* The cell's own map, as fano_mesh_map. */
void fano_cell_map(const fano_mesh *mesh, const fano_fine_cell *cell, double xi, double eta,
                   cplx position[2], cplx jacobian[2][2]);

#endif
