/* The field falls as exp(-depth / skin). Each edge that leaves the surface is cut at a few skin
 * depths, then at 3.5 times that and so on, which makes long thin cells along the surface. */
#include "mesh/skin.h"

#include <math.h>

#include "base/check.h"
#include "geometry/bbox.h"
#include "mesh/cut.h"
#include "mesh/thresholds.h"

/* An edge of the material, by its ends. */
typedef struct chord {
    bool inside; /* it has the material on both sides */
    fano_vec2 end[2];
} chord;

typedef struct surface {
    chord *chords;
    size_t count;
    fano_bbox_tree tree;
} surface;

static fano_bbox chord_box(const void *items, size_t index)
{
    const fano_vec2 *end = ((const chord *)items)[index].end;
    return fano_bbox_union(fano_bbox_around(end[0], 0), fano_bbox_around(end[1], 0));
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
            const fano_vec2 *end = s->chords[i].end;
            fano_vec2 along = end[1] - end[0];
            double t = fano_inner(at - end[0], along) / fmax(fano_inner(along, along), 1e-300);
            most = fmin(most, fano_length(at - end[0] - fmin(fmax(t, 0), 1) * along));
            search.box = fano_bbox_around(at, most);
        }
    }
    return most;
}

/* Find the material's surface, the nodes on it, and the real edges inside it. */
static fano_status find_surface(const fano_fine_mesh *cells, int material, surface *s,
                                bool *on_surface, chord *spokes)
{
    s->count = 0;
    for (size_t c = 0; c < cells->count; c++) {
        const fano_fine_cell *cell = &cells->items[c];
        if (cells->mesh->triangles[cell->base].material != material || !fano_cell_is_real(cell))
            continue;
        cplx at[3][2];
        cplx jacobian[2][2];
        for (int v = 0; v < 3; v++)
            fano_cell_map(cells->mesh, cell, v == 1, v == 2, at[v], jacobian);
        for (int e = 0; e < 3; e++) {
            const fano_edge *edge = &cells->edges[cell->edge[e]];
            const cplx *a = at[cell->reversed[e] ? (e + 1) % 3 : e];
            const cplx *b = at[cell->reversed[e] ? e : (e + 1) % 3];
            chord ends = {edge->kind == FANO_EDGE_INNER,
                          {fano_xy(creal(a[0]), creal(a[1])), fano_xy(creal(b[0]), creal(b[1]))}};
            if (ends.inside)
                spokes[cell->edge[e]] = ends;
            if (edge->kind != FANO_EDGE_INTERFACE)
                continue;
            on_surface[edge->node[0]] = on_surface[edge->node[1]] = true;
            if (!FANO_APPEND(s->chords, s->count))
                return FANO_NO_MEMORY;
            s->chords[s->count - 1] = ends;
        }
    }
    return fano_bbox_tree_build(&s->tree, s->chords, s->count, chord_box) ? FANO_OK
                                                                          : FANO_NO_MEMORY;
}

/* One pass. With `bridges`, halve the edges that join two points of the surface through the deep;
 * otherwise cut at `depth` those that leave it. */
static fano_status cut_pass(fano_fine_mesh *cells, int material, double depth, bool bridges)
{
    fano_status status = FANO_OK;
    surface s = {0};
    bool *on_surface = fano_calloc(cells->node_count, sizeof(bool));
    chord *spokes = fano_calloc(cells->edge_count, sizeof(chord));
    fano_cut *cuts = fano_calloc(cells->edge_count, sizeof(fano_cut));
    FANO_HAVE(on_surface && spokes && cuts);
    FANO_TRY(find_surface(cells, material, &s, on_surface, spokes));
    for (size_t e = 0; e < cells->edge_count; e++) {
        const chord *p = &spokes[e];
        bool first = on_surface[cells->edges[e].node[0]];
        bool second = on_surface[cells->edges[e].node[1]];
        if (!p->inside || first + second != 1 + bridges)
            continue;
        double length = fano_length(p->end[1] - p->end[0]);
        if (length <= SKIN_REACH * depth)
            continue;
        double reach = depth_of(&s, bridges ? (p->end[0] + p->end[1]) / 2 : p->end[first], length);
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
    free(s.chords);
    fano_bbox_tree_free(&s.tree);
    free(on_surface);
    free(spokes);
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
