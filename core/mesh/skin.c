/* The field falls as exp(-depth / skin). Each edge that leaves the surface is cut at a few skin
 * depths, then at 3.5 times that and so on, which makes long thin cells along the surface. */
#include "mesh/skin.h"

#include <math.h>

#include "base/check.h"
#include "geometry/bbox.h"
#include "mesh/cut.h"
#include "mesh/thresholds.h"

/* An edge of the material. It is straight in its coarse triangle's own coordinates. */
typedef struct side {
    const fano_mesh *mesh;
    const fano_mesh_triangle *triangle;
    fano_vec2 end[2]; /* as xi + i eta */
    bool inside;      /* it has the material on both sides */
} side;

typedef struct surface {
    side *sides;
    size_t count;
    fano_bbox_tree tree;
    bool *nodes;  /* by node: it lies on the surface */
    side *spokes; /* by edge: the real ones inside the material */
} surface;

/* For t from 0 to 1. `velocity` may be NULL. */
static fano_vec2 side_at(const side *s, double t, fano_vec2 *velocity)
{
    fano_vec2 along = s->end[1] - s->end[0], own = s->end[0] + t * along;
    cplx at[2], jacobian[2][2];
    fano_mesh_map(s->mesh, s->triangle, creal(own), cimag(own), at, jacobian);
    if (velocity)
        *velocity = (jacobian[0][0] + I * jacobian[1][0]) * creal(along) +
                    (jacobian[0][1] + I * jacobian[1][1]) * cimag(along);
    return fano_xy(creal(at[0]), creal(at[1]));
}

static fano_bbox side_box(const void *items, size_t index)
{
    const side *s = (const side *)items + index;
    fano_vec2 a = side_at(s, 0, NULL), b = side_at(s, 1, NULL);
    double bulge = 2 * fano_length(side_at(s, 0.5, NULL) - (a + b) / 2);
    return fano_bbox_union(fano_bbox_around(a, bulge), fano_bbox_around(b, bulge));
}

/* To the curve itself, since a skin can be far thinner than the curve's distance from its chord. */
static double side_distance(const side *s, fano_vec2 point)
{
    enum { MOST_STEPS = 12 };
    double least = INFINITY, t = 0.5, before = INFINITY;
    for (int step = 0; step < MOST_STEPS && fabs(t - before) > 1e-12; step++) {
        fano_vec2 velocity, off = point - side_at(s, t, &velocity);
        least = fmin(least, fano_length(off));
        before = t;
        t += fano_inner(off, velocity) / fmax(fano_inner(velocity, velocity), 1e-300);
        t = fmin(fmax(t, 0), 1);
    }
    return least;
}

/* The distance to the surface or its periodic copies, or `most` if that is less. */
static double depth_of(const surface *s, fano_vec2 point, double most)
{
    static const double shifts[] = {0, -1, 1};
    for (int copy = 0; copy < 3; copy++) {
        fano_vec2 at = point + shifts[copy];
        fano_bbox_search search;
        fano_bbox_search_start(&search, &s->tree, fano_bbox_around(at, most));
        for (int i; (i = fano_bbox_search_next(&search)) >= 0;) {
            most = fmin(most, side_distance(&s->sides[i], at));
            search.box = fano_bbox_around(at, most);
        }
    }
    return most;
}

/* Find the material's surface, the nodes on it, and the real edges inside it. Clear it whatever
 * happens. */
static fano_status find_surface(const fano_fine_mesh *cells, int material, surface *s)
{
    *s = (surface){0};
    if (!FANO_NEW(s->nodes, cells->node_count) || !FANO_NEW(s->spokes, cells->edge_count))
        return FANO_NO_MEMORY;
    for (size_t c = 0; c < cells->count; c++) {
        const fano_fine_cell *cell = &cells->items[c];
        const fano_mesh_triangle *triangle = &cells->mesh->triangles[cell->base];
        if (triangle->material != material || !fano_cell_is_real(cell))
            continue;
        for (int e = 0; e < 3; e++) {
            const fano_edge *edge = &cells->edges[cell->edge[e]];
            const cplx *a = cell->at[cell->reversed[e] ? (e + 1) % 3 : e];
            const cplx *b = cell->at[cell->reversed[e] ? e : (e + 1) % 3];
            side own = {cells->mesh,
                        triangle,
                        {fano_xy(creal(a[0]), creal(a[1])), fano_xy(creal(b[0]), creal(b[1]))},
                        edge->kind == FANO_EDGE_INNER};
            if (own.inside)
                s->spokes[cell->edge[e]] = own;
            if (edge->kind != FANO_EDGE_INTERFACE)
                continue;
            s->nodes[edge->node[0]] = s->nodes[edge->node[1]] = true;
            if (!FANO_APPEND(s->sides, s->count))
                return FANO_NO_MEMORY;
            s->sides[s->count - 1] = own;
        }
    }
    return fano_bbox_tree_build(&s->tree, s->sides, s->count, side_box) ? FANO_OK : FANO_NO_MEMORY;
}

static void surface_clear(surface *s)
{
    free(s->sides);
    fano_bbox_tree_free(&s->tree);
    free(s->nodes);
    free(s->spokes);
}

/* One pass. With `bridges`, halve the edges that join two points of the surface through the deep;
 * otherwise cut at `depth` those that leave it. */
static fano_status cut_pass(fano_fine_mesh *cells, int material, double depth, bool bridges)
{
    fano_status status = FANO_OK;
    surface s = {0};
    fano_cut *cuts = fano_calloc(cells->edge_count, sizeof(fano_cut));
    FANO_HAVE(cuts);
    FANO_TRY(find_surface(cells, material, &s));
    for (size_t e = 0; e < cells->edge_count; e++) {
        const side *p = &s.spokes[e];
        bool first = s.nodes[cells->edges[e].node[0]];
        bool second = s.nodes[cells->edges[e].node[1]];
        if (!p->inside || first + second != 1 + bridges)
            continue;
        double length = fano_length(side_at(p, 1, NULL) - side_at(p, 0, NULL));
        if (length <= SKIN_REACH * depth)
            continue;
        double reach = depth_of(&s, side_at(p, bridges ? 0.5 : first, NULL), length);
        if (bridges && reach > SKIN_REACH / 2 * depth)
            cuts[e].t = 0.5;
        else if (!bridges &&
                 reach > SKIN_REACH * depth) /* rounded, for the same keys on every level */
            cuts[e] = (fano_cut){.t = (float)(depth / reach), .end = second};
    }
    for (size_t i = 0; i < 3 * cells->count; i++) /* corner elements stay whole */
        if (cells->items[i / 3].powers)
            cuts[cells->items[i / 3].edge[i % 3]].t = 0;
    FANO_TRY(fano_fine_mesh_cut(cells, cuts, false));
done:
    surface_clear(&s);
    free(cuts);
    return status;
}

fano_status fano_fine_mesh_add_skin(fano_fine_mesh *cells, int material, const double skin[2])
{
    fano_status status = cut_pass(cells, material, SKIN_STEP * skin[0], true);
    int deepest = (int)ceil(log(SKIN_END * fmin(skin[1], 1) / skin[0]) / log(SKIN_STEP));
    for (int level = deepest; level >= 1 && status == FANO_OK; level--)
        status = cut_pass(cells, material, pow(SKIN_STEP, level) * skin[0], false);
    return status;
}

/* The least depth of a cell's vertices and of the middles of its sides, up to `most`. Any below
 * `least` will do. */
static double cell_depth(const surface *s, const fano_mesh *mesh, const fano_fine_cell *cell,
                         double least, double most)
{
    static const double points[6][2] = {{0, 0}, {1, 0}, {0, 1}, {0.5, 0}, {0.5, 0.5}, {0, 0.5}};
    for (int i = 0; i < 6 && most >= least; i++) {
        cplx at[2], jacobian[2][2];
        fano_cell_map(mesh, cell, points[i][0], points[i][1], at, jacobian);
        most = depth_of(s, fano_xy(creal(at[0]), creal(at[1])), most);
    }
    return most;
}

fano_status fano_fine_mesh_lower_deep_orders(fano_fine_mesh *cells, int material,
                                             const double skin[2], double k, int order)
{
    double each = skin[1] / ORDERS_PER_SKIN_DEPTH,
           spared = fmax(log10(k * skin[1] / SMALL_SKIN), 0);
    fano_status status = FANO_OK;
    surface s = {0};
    FANO_TRY(find_surface(cells, material, &s));
    for (fano_fine_cell *cell = cells->items; cell < cells->items + cells->count; cell++) {
        if (cells->mesh->triangles[cell->base].material != material || !fano_cell_is_real(cell) ||
            cell->powers || s.nodes[cell->node[0]] || s.nodes[cell->node[1]] ||
            s.nodes[cell->node[2]])
            continue;
        double depth = cell_depth(&s, cells->mesh, cell, (spared + 1) * each,
                                  (spared + MOST_LOWERED + 0.5) * each);
        int lowered = order - (int)fmax(depth / each - spared, 0);
        cell->order = (int)fmin(cell->order, fmax(lowered, 2));
    }
done:
    surface_clear(&s);
    return status;
}
