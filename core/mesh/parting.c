/* The corners of the cells at a node are joined across every edge but a sheet's. Where that leaves
 * several groups, all but the first get a twin of the node. */
#include "mesh/parting.h"

#include <stdlib.h>

#include "base/check.h"
#include "base/memory.h"
#include "base/random.h"

/* The faces of the sheets at a node: above to its right and left, and then below. */
enum { FIRST_BELOW = 2, FACES = 4 };

typedef struct parter {
    fano_fine_mesh *cells;
    int *links;          /* by corner of a cell: toward the first of its group */
    int *owners;         /* by group: 1 + its node, or 0 away from the sheets */
    int (*faces)[FACES]; /* by node: 1 + the group on each, or 0 */
    double *heights;     /* by node */
} parter;

static double height_at(const fano_mesh *mesh, const fano_fine_cell *cell, double xi, double eta)
{
    cplx position[2], jacobian[2][2];
    fano_cell_map(mesh, cell, xi, eta, position, jacobian);
    return creal(position[1]);
}

/* By the coarse triangle, since the cell may be tiny or complex. */
bool fano_cell_is_above(const fano_mesh *mesh, const fano_fine_cell *cell, int e)
{
    cplx middle[2], jacobian[2][2];
    fano_mesh_map(mesh, &mesh->triangles[cell->base], 1 / 3.0, 1 / 3.0, middle, jacobian);
    return creal(middle[1]) > height_at(mesh, cell, e == 1, e == 2);
}

static int group_of(const parter *p, int corner)
{
    while (p->links[corner] != corner)
        corner = p->links[corner] = p->links[p->links[corner]];
    return corner;
}

/* The corner of a cell at one end of the edge of side 3 cell + e. */
static int corner_at(const fano_fine_mesh *cells, int side, int end)
{
    int e = side % 3;
    return side - e + (cells->items[side / 3].reversed[e] != end ? (e + 1) % 3 : e);
}

static fano_status join_corners(const parter *p)
{
    const fano_fine_mesh *cells = p->cells;
    int *facing; /* by edge: 1 + a side on it */
    if (!FANO_NEW(facing, cells->edge_count))
        return FANO_NO_MEMORY;
    for (int side = 0; side < 3 * (int)cells->count; side++)
        p->links[side] = side;
    for (int side = 0; side < 3 * (int)cells->count; side++) {
        int edge = cells->items[side / 3].edge[side % 3];
        for (int end = 0; end < 2 && facing[edge] && !cells->edges[edge].sheet; end++)
            p->links[group_of(p, corner_at(cells, side, end))] =
                group_of(p, corner_at(cells, facing[edge] - 1, end));
        facing[edge] = side + 1;
    }
    free(facing);
    return FANO_OK;
}

static fano_status part_edges(const parter *p)
{
    fano_fine_mesh *cells = p->cells;
    for (int side = 0; side < 3 * (int)cells->count; side++) {
        fano_fine_cell *cell = &cells->items[side / 3];
        int e = side % 3;
        fano_edge edge = cells->edges[cell->edge[e]];
        p->heights[cell->node[e]] = height_at(cells->mesh, cell, e == 1, e == 2);
        if (!edge.sheet)
            continue;
        bool above = fano_cell_is_above(cells->mesh, cell, e);
        for (int end = 0; end < 2; end++) /* a cell above runs to the right */
            p->faces[cell->node[(e + end) % 3]][above ? end : FACES - 1 - end] =
                1 + group_of(p, side - e + (e + end) % 3);
        if (above)
            continue;
        if (!FANO_APPEND(cells->edges, cells->edge_count))
            return FANO_NO_MEMORY;
        edge.key = fano_mix(edge.key, UINT64_MAX);
        cells->edges[cells->edge_count - 1] = edge;
        cell->edge[e] = cells->edges[cell->edge[e]].twin = (int)cells->edge_count - 1;
    }
    return FANO_OK;
}

/* The node that stands for an earlier one below its sheet. */
static int node_below(const parter *p, int node)
{
    int group = p->faces[node][FIRST_BELOW + !p->faces[node][FIRST_BELOW]];
    return group ? p->owners[group - 1] - 1 : node;
}

/* Twins keep the order of their nodes, so that parents stay earlier than their children. */
static fano_status add_twins(const parter *p)
{
    fano_fine_mesh *cells = p->cells;
    for (size_t v = 0, count = cells->node_count; v < count; v++) {
        fano_node lower = cells->nodes[v];
        bool taken = false;
        for (int i = 0; i < 2 && lower.parent[i] >= 0; i++) {
            bool beneath = node_below(p, lower.parent[i]) != lower.parent[i] && !p->faces[v][0] &&
                           p->heights[v] < p->heights[lower.parent[i]];
            lower.parent[i] = node_below(p, lower.parent[i]);
            if (beneath)
                cells->nodes[v].parent[i] = lower.parent[i];
        }
        for (int face = 0; face < FACES; face++) {
            int group = p->faces[v][face] - 1;
            if (group < 0 || p->owners[group])
                continue;
            if (taken) {
                fano_node *twin = FANO_APPEND(cells->nodes, cells->node_count);
                if (!twin)
                    return FANO_NO_MEMORY;
                *twin = lower;
                twin->key = fano_mix(lower.key, UINT64_MAX - (uint64_t)face);
            }
            p->owners[group] = (int)(taken ? cells->node_count : v + 1);
            taken = true;
        }
    }
    return FANO_OK;
}

static void hand_out_twins(const parter *p)
{
    fano_fine_mesh *cells = p->cells;
    for (int corner = 0; corner < 3 * (int)cells->count; corner++)
        if (p->owners[group_of(p, corner)])
            cells->items[corner / 3].node[corner % 3] = p->owners[group_of(p, corner)] - 1;
    for (int side = 0; side < 3 * (int)cells->count; side++) {
        const fano_fine_cell *cell = &cells->items[side / 3];
        for (int end = 0; end < 2; end++)
            cells->edges[cell->edge[side % 3]].node[end] =
                cell->node[corner_at(cells, side, end) % 3];
    }
}

fano_status fano_fine_mesh_part(fano_fine_mesh *cells)
{
    fano_status status = FANO_OK;
    parter p = {.cells = cells};
    FANO_HAVE(FANO_NEW(p.links, 3 * cells->count) && FANO_NEW(p.owners, 3 * cells->count) &&
              FANO_NEW(p.faces, cells->node_count) && FANO_NEW(p.heights, cells->node_count));
    FANO_TRY(join_corners(&p));
    FANO_TRY(part_edges(&p));
    FANO_TRY(add_twins(&p));
    hand_out_twins(&p);
done:
    free(p.links);
    free(p.owners);
    free(p.faces);
    free(p.heights);
    return status;
}
