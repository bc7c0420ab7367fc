#include "mesh/cut.h"

#include <string.h>

#include "base/check.h"
#include "base/random.h"

/* A side of a coarse triangle, by its vertices in ascending order. */
typedef struct side {
    int vertex[2];
    int cell, index;
    bool reversed;
} side;

static int by_vertices(const void *a, const void *b)
{
    const side *x = a;
    const side *y = b;
    if (x->vertex[0] != y->vertex[0])
        return x->vertex[0] - y->vertex[0];
    return x->vertex[1] - y->vertex[1];
}

static uint64_t key_of_cell(const fano_fine_mesh *cells, const fano_fine_cell *cell)
{
    uint64_t key = (uint64_t)cell->base;
    for (int v = 0; v < 3; v++)
        key = fano_mix(key, cells->nodes[cell->node[v]].key);
    return key;
}

/* The index of a new edge, or -1. */
static int add_edge(fano_fine_mesh *cells, int from, int to, fano_edge_kind kind, uint64_t salt)
{
    fano_edge *edge = FANO_APPEND(cells->edges, cells->edge_count);
    if (!edge)
        return -1;
    uint64_t key = fano_mix(fano_mix(salt, cells->nodes[from].key), cells->nodes[to].key);
    *edge = (fano_edge){.key = key, .node = {from, to}, .kind = kind};
    return (int)cells->edge_count - 1;
}

static side side_of(const fano_mesh *mesh, int cell, int index)
{
    int a = mesh->triangles[cell].vertex[index];
    int b = mesh->triangles[cell].vertex[(index + 1) % 3];
    if (mesh->vertices[a].image != a && mesh->vertices[b].image != b) {
        a = mesh->vertices[a].image;
        b = mesh->vertices[b].image;
    }
    return (side){{a < b ? a : b, a < b ? b : a}, cell, index, a > b};
}

fano_status fano_fine_mesh_from_mesh(fano_fine_mesh *cells, const fano_mesh *mesh)
{
    fano_status status = FANO_OK;
    *cells = (fano_fine_mesh){.mesh = mesh};
    side *sides;
    FANO_HAVE(FANO_NEW(sides, 3 * mesh->triangle_count));
    for (size_t v = 0; v < mesh->vertex_count; v++) {
        FANO_HAVE(FANO_APPEND(cells->nodes, cells->node_count));
        cells->nodes[v] = (fano_node){.key = fano_mix(v, 0), .parent = {-1, -1}};
    }
    for (int c = 0; c < (int)mesh->triangle_count; c++) {
        fano_fine_cell *cell = FANO_APPEND(cells->items, cells->count);
        FANO_HAVE(cell);
        *cell = (fano_fine_cell){.base = c, .at = {{0, 0}, {1, 0}, {0, 1}}, .height = -1};
        for (int v = 0; v < 3; v++) {
            cell->node[v] = mesh->vertices[mesh->triangles[c].vertex[v]].image;
            sides[3 * c + v] = side_of(mesh, c, v);
        }
        cell->key = key_of_cell(cells, cell);
    }
    qsort(sides, 3 * cells->count, sizeof *sides, by_vertices);
    for (size_t i = 0; i < 3 * cells->count; i++) {
        const side *s = &sides[i];
        if (i == 0 || by_vertices(s, s - 1) != 0)
            FANO_HAVE(add_edge(cells, mesh->vertices[s->vertex[0]].image,
                               mesh->vertices[s->vertex[1]].image,
                               mesh->triangles[s->cell].edge[s->index], i) >= 0);
        cells->edges[cells->edge_count - 1].sheet = mesh->triangles[s->cell].sheet[s->index];
        cells->items[s->cell].edge[s->index] = (int)cells->edge_count - 1;
        cells->items[s->cell].reversed[s->index] = s->reversed;
    }
done:
    free(sides);
    return status;
}

/* A cut edge keeps its index for the half at its node 0. */
typedef struct halves {
    int node;
    int second;
} halves;

static fano_status cut_edge(fano_fine_mesh *cells, size_t index, fano_cut cut, halves *made)
{
    fano_status status = FANO_OK;
    fano_edge edge = cells->edges[index];
    uint64_t bits[2];
    memcpy(bits, &cut.t, sizeof bits);
    fano_node *node = FANO_APPEND(cells->nodes, cells->node_count);
    FANO_HAVE(node);
    *node = (fano_node){
        .key = fano_mix(fano_mix(edge.key, bits[0]), bits[1] + (uint64_t)cut.end),
        .parent = {edge.node[cut.end], edge.node[1 - cut.end]},
        .t = cut.t,
    };
    made->node = (int)cells->node_count - 1;
    cells->edges[index].node[1] = made->node;
    cells->edges[index].key = fano_mix(edge.key, node->key);
    FANO_HAVE((made->second = add_edge(cells, made->node, edge.node[1], edge.kind, edge.key)) >= 0);
    cells->edges[made->second].color = edge.color;
    cells->edges[made->second].sheet = edge.sheet;
done:
    return status;
}

/* A cell being split. Its points 0 to 2 are its nodes, and point 3 + e is the cut on side e. */
typedef struct splitter {
    fano_fine_mesh *cells;
    fano_fine_cell parent;
    size_t slot; /* of the parent, which the first child takes */
    int children;
    int node[6];
    cplx at[6][2];
    int link[6][6]; /* 1 + the edge from one point to another, negated if it runs the other way */
} splitter;

static void set_link(splitter *s, int from, int to, int edge, bool reversed)
{
    s->link[from][to] = reversed ? -(edge + 1) : edge + 1;
    s->link[to][from] = -s->link[from][to];
}

static fano_status add_child(splitter *s, int a, int b, int c, int deeper)
{
    fano_fine_mesh *cells = s->cells;
    fano_fine_cell child = s->parent;
    const int points[3] = {a, b, c};
    for (int v = 0; v < 3; v++) {
        int from = points[v];
        int to = points[(v + 1) % 3];
        if (s->link[from][to] == 0) {
            int edge =
                add_edge(cells, s->node[from], s->node[to], FANO_EDGE_INNER, (uint64_t)child.base);
            if (edge < 0)
                return FANO_NO_MEMORY;
            set_link(s, from, to, edge, false);
        }
        child.node[v] = s->node[from];
        child.edge[v] = abs(s->link[from][to]) - 1;
        child.reversed[v] = s->link[from][to] < 0;
        memcpy(child.at[v], s->at[from], sizeof child.at[v]);
    }
    child.depth += deeper;
    child.key = key_of_cell(cells, &child);
    if (s->children++ > 0) {
        if (!FANO_APPEND(cells->items, cells->count))
            return FANO_NO_MEMORY;
        s->slot = cells->count - 1;
    }
    cells->items[s->slot] = child;
    return FANO_OK;
}

static double distance2(const splitter *s, int a, int b)
{
    const fano_mesh *mesh = s->cells->mesh;
    cplx position[2];
    cplx jacobian[2][2];
    fano_mesh_map(mesh, &mesh->triangles[s->parent.base], s->at[a][0], s->at[a][1], position,
                  jacobian);
    cplx xi = s->at[b][0] - s->at[a][0];
    cplx eta = s->at[b][1] - s->at[a][1];
    return fano_abs2(jacobian[0][0] * xi + jacobian[0][1] * eta) +
           fano_abs2(jacobian[1][0] * xi + jacobian[1][1] * eta);
}

/* Both sides at node v are cut: a triangle there, and a quadrilateral in two. At a corner the
 * diagonals alternate, so that neighbours mirror each other. */
static fano_status split_two(splitter *s, int v, bool corner_layer)
{
    fano_status status = FANO_OK;
    int a = (v + 1) % 3;
    int b = (v + 2) % 3;
    int on_a = 3 + v;
    int on_b = 3 + b;
    bool from_a = corner_layer ? s->cells->edges[s->parent.edge[v]].color == 1
                               : distance2(s, a, on_b) <= distance2(s, b, on_a);
    FANO_TRY(add_child(s, v, on_a, on_b, corner_layer));
    FANO_TRY(add_child(s, on_a, a, from_a ? on_b : b, 0));
    FANO_TRY(add_child(s, on_b, from_a ? a : on_a, b, 0));
done:
    return status;
}

static fano_status split_cell(fano_fine_mesh *cells, size_t index, const fano_cut *cuts,
                              const halves *made, bool corner_layer)
{
    const fano_fine_cell *cell = &cells->items[index];
    int cut_count = 0;
    int last[2] = {0}; /* whole side, cut side */
    for (int e = 0; e < 3; e++) {
        cut_count += cuts[cell->edge[e]].t != 0;
        last[cuts[cell->edge[e]].t != 0] = e;
    }
    if (cut_count == 0)
        return FANO_OK;
    splitter s = {.cells = cells, .parent = *cell, .slot = index};
    memcpy(s.node, cell->node, sizeof cell->node);
    memcpy(s.at, cell->at, sizeof cell->at);
    for (int e = 0; e < 3; e++) {
        int edge = cell->edge[e];
        int ends[2] = {cell->reversed[e] ? (e + 1) % 3 : e, cell->reversed[e] ? e : (e + 1) % 3};
        fano_cut cut = cuts[edge];
        set_link(&s, ends[0], cut.t != 0 ? 3 + e : ends[1], edge, false);
        if (cut.t == 0)
            continue;
        set_link(&s, 3 + e, ends[1], made[edge].second, false);
        s.node[3 + e] = made[edge].node;
        for (int i = 0; i < 2; i++)
            s.at[3 + e][i] =
                (1 - cut.t) * s.at[ends[cut.end]][i] + cut.t * s.at[ends[1 - cut.end]][i];
    }
    if (cut_count == 2)
        return split_two(&s, (last[0] + 2) % 3, corner_layer);
    fano_status status = FANO_OK;
    if (cut_count == 1) {
        int e = last[1];
        FANO_TRY(add_child(&s, (e + 2) % 3, e, 3 + e, 0));
        FANO_TRY(add_child(&s, (e + 2) % 3, 3 + e, (e + 1) % 3, 0));
    } else {
        for (int v = 0; v < 3; v++)
            FANO_TRY(add_child(&s, v, 3 + v, 3 + (v + 2) % 3, 0));
        FANO_TRY(add_child(&s, 3, 4, 5, 0));
    }
done:
    return status;
}

fano_status fano_fine_mesh_cut(fano_fine_mesh *cells, const fano_cut *cuts, bool corner_layer)
{
    fano_status status = FANO_OK;
    size_t edge_count = cells->edge_count;
    size_t cell_count = cells->count;
    halves *made;
    FANO_HAVE(FANO_NEW(made, edge_count));
    for (size_t e = 0; e < edge_count; e++)
        if (cuts[e].t != 0)
            FANO_TRY(cut_edge(cells, e, cuts[e], &made[e]));
    for (size_t c = 0; c < cell_count; c++)
        FANO_TRY(split_cell(cells, c, cuts, made, corner_layer));
done:
    free(made);
    return status;
}
