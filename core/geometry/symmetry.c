/* Finding mirror lines in the merged geometry, so that it does not matter how a structure was
 * drawn or what its materials are called. A line is a mirror if the image of every interface lies
 * on an interface, with the same materials on the opposite hands. */
#include "geometry/symmetry.h"

#include "base/check.h"
#include "geometry/cell.h"
#include "geometry/thresholds.h"
#include "model/bounds.h"
#include "model/tensor.h"

enum { POINTS_ON_EDGE = 5 }; /* as many as fix an ellipse */

typedef struct pattern {
    fano_graph graph; /* the interfaces between unlike materials, and no frame */
    fano_bbox_tree tree;
    double slack;
    int images[FANO_MAX_MATERIALS]; /* a mirror reverses a tensor's tilt and gyration */
} pattern;

/* The first material that is the same as this one, or as its mirror image; or -1. They are compared
 * by their values, since the same eps can be written in many ways. */
static int first_like(const fano_structure *structure, const fano_material *own, bool mirrored)
{
    for (size_t m = 0; m < structure->material_count; m++) {
        const fano_material *other = &structure->materials[m];
        if (own->perfect_conductor || other->perfect_conductor
                ? own->perfect_conductor == other->perfect_conductor
                : own->sheet == other->sheet && own->thickness == other->thickness &&
                      own->conductivity == other->conductivity &&
                      fano_blocks_are_alike(other, own, mirrored, 1 / structure->period, SAME_EPS))
            return (int)m;
    }
    return -1;
}

static fano_status join_like_materials(const fano_structure *structure, pattern *p)
{
    fano_graph *graph = &p->graph;
    int first[FANO_MAX_MATERIALS];
    for (size_t m = 0; m < structure->material_count; m++) {
        const fano_material *own = &structure->materials[m];
        int like = first_like(structure, own, false);
        first[m] = like >= 0 && like < (int)m ? first[like] : (int)m;
        p->images[m] = own->tensor ? first_like(structure, own, true) : first[m];
    }
    size_t count = graph->edge_count;
    graph->edge_count = 0;
    for (size_t i = 0; i < count; i++) {
        fano_graph_edge edge = graph->edges[i];
        if (edge.role != FANO_INTERFACE)
            continue;
        edge.material[0] = first[edge.material[0]];
        edge.material[1] = first[edge.material[1]];
        edge.sheet = edge.sheet ? 1 + first[edge.sheet - 1] : 0;
        if (edge.material[0] != edge.material[1] || edge.sheet)
            graph->edges[graph->edge_count++] = edge;
    }
    return fano_graph_simplify(graph);
}

static fano_bbox edge_box(const void *edges, size_t index)
{
    return fano_path_box(&((const fano_graph_edge *)edges)[index].path);
}

/* Whether an interface runs through the point in that direction, as the image of `like`. */
static bool has_interface(const pattern *p, fano_vec2 point, fano_vec2 heading,
                          const fano_graph_edge *like)
{
    fano_bbox_search search;
    point -= floor(creal(point));
    fano_bbox_search_start(&search, &p->tree, fano_bbox_around(point, p->slack));
    for (int i; (i = fano_bbox_search_next(&search)) >= 0;) {
        const fano_graph_edge *edge = &p->graph.edges[i];
        double s;
        if (fano_path_distance(&edge->path, point, &s) > p->slack)
            continue;
        bool against = fano_inner(fano_path_velocity(&edge->path, s), heading) < 0;
        if (edge->material[against] == p->images[like->material[1]] &&
            edge->material[!against] == p->images[like->material[0]] && edge->sheet == like->sheet)
            return true;
    }
    return false;
}

static bool is_mirror(const pattern *p, int axis, double position)
{
    fano_vec2 shift = axis ? 2 * I * position : 2 * position;
    double sign = axis ? 1 : -1;
    for (size_t i = 0; i < p->graph.edge_count; i++) {
        const fano_graph_edge *edge = &p->graph.edges[i];
        for (int j = 0; j < POINTS_ON_EDGE; j++) {
            double s = (j + 0.4) / POINTS_ON_EDGE;
            if (!has_interface(p, shift + sign * conj(fano_path_at(&edge->path, s)),
                               sign * conj(fano_path_velocity(&edge->path, s)), edge))
                return false;
        }
    }
    return true;
}

/* Without the rounding errors of the merged geometry, so that 0 is shown as 0. */
static double tidy(double position)
{
    return round(position * 1e12) / 1e12 + 0.0;
}

static double mirror_in_y(const pattern *p)
{
    double low = INFINITY, high = -INFINITY;
    for (size_t i = 0; i < p->graph.edge_count; i++) {
        fano_bbox box = edge_box(p->graph.edges, i);
        low = fmin(low, box.low[1]);
        high = fmax(high, box.high[1]);
    }
    return low <= high && is_mirror(p, 1, (low + high) / 2) ? tidy((low + high) / 2) : NAN;
}

static double first_centre(const fano_structure *structure)
{
    for (size_t i = 0; i < structure->layer_count; i++)
        if (structure->layers[i].slit_count > 0)
            return structure->layers[i].slits[0].center;
    if (structure->shape_count == 0)
        return structure->sheet_count ? structure->sheets[0].center : 0;
    const fano_shape *shape = &structure->shapes[0];
    if (shape->type == FANO_ELLIPSE || shape->vertex_count == 0)
        return shape->center[0];
    if (shape->type == FANO_PROFILE) {
        size_t top = 0;
        for (size_t i = 1; i < shape->vertex_count; i++)
            top = shape->vertices[i][1] > shape->vertices[top][1] ? i : top;
        return shape->vertices[top][0];
    }
    double low = INFINITY, high = -INFINITY;
    for (size_t i = 0; i < shape->vertex_count; i++) {
        low = fmin(low, shape->vertices[i][0]);
        high = fmax(high, shape->vertices[i][0]);
    }
    return (low + high) / 2;
}

/* A point whose image is one too: the centre of an ellipse or a cosine, or another path's end
 * within the cell. Else NaN. */
static fano_vec2 landmark(const fano_graph *graph, size_t index)
{
    const fano_path *path = &graph->edges[index / 2].path;
    fano_vec2 end = index % 2 ? path->b : path->a;
    if (path->is_arc && path->carrier != FANO_ON_CUBIC)
        return path->center;
    return creal(end) > 0 && creal(end) < 1 ? end : NAN;
}

/* Every mirror lies midway between the first landmark and another at its height, give or take
 * half a period. */
static double mirror_in_x(const pattern *p, double wanted)
{
    double from = wanted - p->graph.x0;
    if (is_mirror(p, 0, from))
        return wanted;
    double best = NAN;
    fano_vec2 first = NAN;
    for (size_t i = 0; i < 2 * p->graph.edge_count; i++) {
        fano_vec2 other = landmark(&p->graph, i);
        first = isnan(creal(first)) ? other : first;
        if (isnan(creal(other)) || fabs(cimag(other - first)) > p->slack)
            continue;
        double offset = remainder(creal(first + other) / 2 - from - p->slack, 0.5) + p->slack;
        bool nearer = isnan(best) || fabs(offset - p->slack) < fabs(best - p->slack) - p->slack;
        if (nearer && is_mirror(p, 0, from + offset))
            best = offset;
    }
    return tidy(wanted + best);
}

fano_status fano_mirrors_find(const fano_structure *structure, double mirrors[2])
{
    fano_status status = FANO_MESH;
    pattern p = {0};
    mirrors[0] = mirrors[1] = NAN;
    for (int i = 0; i < 2 && status == FANO_MESH; i++) {
        fano_graph_free(&p.graph);
        status = fano_graph_of_cell(structure, 1, 1, NULL, MIRROR_TOLERANCES[i], 0.5 - 0.03 * i,
                                    &p.graph);
    }
    FANO_TRY(status);
    p.slack = MERGED_MISMATCH * p.graph.tolerance;
    FANO_TRY(join_like_materials(structure, &p));
    FANO_HAVE(fano_bbox_tree_build(&p.tree, p.graph.edges, p.graph.edge_count, edge_box));
    mirrors[0] = mirror_in_x(&p, first_centre(structure) / structure->period);
    mirrors[1] = mirror_in_y(&p);
done:
    fano_bbox_tree_free(&p.tree);
    fano_graph_free(&p.graph);
    return status == FANO_NO_MEMORY ? status : FANO_OK; /* what cannot be merged has no mirror */
}
