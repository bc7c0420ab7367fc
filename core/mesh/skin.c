/* The field falls as exp(-depth / skin). Each edge that leaves the surface is cut at a few skin
 * depths, then at 3.5 times that and so on, which makes long thin cells along the surface. */
#include "mesh/skin.h"

#include <math.h>

#include "base/check.h"
#include "mesh/cut.h"

static const double STEP = 3.5;  /* the first cut in skin depths, and the ratio of the next */
static const double DEAD = 12;   /* skin depths past which the field no longer matters */
static const double WORTH = 1.8; /* an edge is cut if it reaches this many times as deep */

typedef struct surface {
    double (*segments)[4];
    size_t count;
} surface;

/* By edge of the material's inside: where its ends are. */
typedef struct spoke {
    bool inside;
    double end[2][2];
} spoke;

static double depth_of(const surface *s, const double point[2])
{
    double least = INFINITY;
    for (size_t i = 0; i < s->count; i++) {
        const double *g = s->segments[i];
        double dx = g[2] - g[0];
        double dy = g[3] - g[1];
        double x = point[0] - g[0];
        double y = point[1] - g[1];
        x -= round(x - dx / 2); /* the nearest periodic copy */
        double t = fmin(fmax((x * dx + y * dy) / fmax(dx * dx + dy * dy, 1e-300), 0), 1);
        least = fmin(least, (x - t * dx) * (x - t * dx) + (y - t * dy) * (y - t * dy));
    }
    return sqrt(least);
}

/* Find the material's surface, the nodes on it, and the real edges inside it. */
static fano_status survey(const fano_cells *cells, int material, surface *s, bool *on_surface,
                          spoke *spokes)
{
    s->count = 0;
    for (size_t c = 0; c < cells->count; c++) {
        const fano_cell *cell = &cells->items[c];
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
            spoke ends = {true, {{creal(a[0]), creal(a[1])}, {creal(b[0]), creal(b[1])}}};
            if (edge->kind == FANO_EDGE_INNER)
                spokes[cell->edge[e]] = ends;
            if (edge->kind != FANO_EDGE_INTERFACE)
                continue;
            on_surface[edge->node[0]] = on_surface[edge->node[1]] = true;
            if (!fano_append(&s->segments, &s->count, sizeof *s->segments))
                return FANO_NO_MEMORY;
            for (int i = 0; i < 4; i++)
                s->segments[s->count - 1][i] = ends.end[i / 2][i % 2];
        }
    }
    return FANO_OK;
}

/* One pass. With `bridges`, halve the edges that join two points of the surface through the deep;
 * otherwise cut at `depth` those that leave it. */
static fano_status cut_pass(fano_cells *cells, int material, double depth, bool bridges)
{
    fano_status status = FANO_OK;
    surface s = {0};
    bool *on_surface = fano_calloc(cells->node_count, sizeof(bool));
    spoke *spokes = fano_calloc(cells->edge_count, sizeof(spoke));
    fano_cut *cuts = fano_calloc(cells->edge_count, sizeof(fano_cut));
    FANO_HAVE(on_surface && spokes && cuts);
    FANO_TRY(survey(cells, material, &s, on_surface, spokes));
    for (size_t e = 0; e < cells->edge_count; e++) {
        const spoke *p = &spokes[e];
        bool first = on_surface[cells->edges[e].node[0]];
        bool second = on_surface[cells->edges[e].node[1]];
        if (!p->inside || first + second != 1 + bridges)
            continue;
        double middle[2] = {(p->end[0][0] + p->end[1][0]) / 2, (p->end[0][1] + p->end[1][1]) / 2};
        double reach = depth_of(&s, bridges ? middle : p->end[first]);
        if (bridges && reach > WORTH / 2 * depth)
            cuts[e].t = 0.5;
        else if (!bridges && reach > WORTH * depth) /* rounded, for the same keys on every level */
            cuts[e] = (fano_cut){.t = (float)(depth / reach), .end = second};
    }
    FANO_TRY(fano_cells_cut(cells, cuts, false));
done:
    free(s.segments);
    free(on_surface);
    free(spokes);
    free(cuts);
    return status;
}

fano_status fano_cells_add_skin(fano_cells *cells, int material, const double skin[2])
{
    fano_status status = cut_pass(cells, material, STEP * skin[0], true);
    int deepest = (int)ceil(log(DEAD * fmin(skin[1], 1) / skin[0]) / log(STEP));
    for (int level = deepest; level >= 1 && status == FANO_OK; level--)
        status = cut_pass(cells, material, pow(STEP, level) * skin[0], false);
    return status;
}
