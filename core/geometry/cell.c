/* Choosing the cell. A first graph, cut anywhere, shows what is visible. The cell's edge then goes
 * through the best gap between its features, which moves with the structure when that is shifted,
 * and a second graph is made in that frame. */
#include "geometry/cell.h"

#include "base/check.h"
#include "geometry/overlay.h"
#include "geometry/profile_arc.h"
#include "geometry/thresholds.h"

/* A place that the cell's edge should avoid, and the gap that follows it in x. */
typedef struct feature {
    double x, y;
    double gap;
    double score;
} feature;

typedef struct features {
    feature *items;
    size_t count;
} features;

static bool add_feature(features *list, fano_vec2 point)
{
    feature *item = FANO_APPEND(list->items, list->count);
    if (item)
        *item = (feature){.x = creal(point) - floor(creal(point)), .y = cimag(point)};
    return item;
}

/* The points where an arc is upright, or a profile steepest. */
static bool add_extremes(features *list, const fano_path *path, double tolerance)
{
    if (!path->is_arc)
        return true;
    if (fano_path_is_profile(path)) {
        double s[FANO_MAX_HITS];
        for (int i = fano_profile_arc_zeros(path, 2, s); i-- > 0;)
            if (!add_feature(list, fano_path_at(path, s[i])))
                return false;
        return true;
    }
    double t = atan2(creal(path->v), creal(path->u));
    fano_vec2 reach = path->u * cos(t) + path->v * sin(t);
    for (int sign = -1; sign <= 1; sign += 2) {
        fano_vec2 point = path->center + sign * reach;
        if (fano_path_distance(path, point, NULL) < POINT_SIZE * tolerance &&
            !add_feature(list, point))
            return false;
    }
    return true;
}

static int compare_features(const void *left, const void *right)
{
    const feature *a = left, *b = right;
    int order = fano_compare_rounded(a->x, b->x);
    return order ? order : fano_compare_rounded(a->y, b->y);
}

static void measure_gaps(features *list)
{
    if (list->count == 0)
        return;
    qsort(list->items, list->count, sizeof *list->items, compare_features);
    for (size_t i = 0; i < list->count; i++) {
        feature *item = &list->items[i];
        item->gap = (i + 1 < list->count ? item[1].x : list->items[0].x + 1) - item->x;
        item->score = item->gap;
    }
}

/* Equal gaps are told apart by what follows them. */
static bool is_better(const features *list, size_t one, size_t other)
{
    for (size_t i = 0; i < list->count; i++) {
        const feature *a = &list->items[(one + i) % list->count];
        const feature *b = &list->items[(other + i) % list->count];
        int order = fano_compare_rounded(a->score, b->score);
        if (order == 0)
            order = fano_compare_rounded(a->y, b->y);
        if (order != 0)
            return order > 0;
    }
    return false;
}

static double best_gap(const features *list, double fraction)
{
    if (list->count == 0)
        return 0;
    size_t best = 0;
    for (size_t i = 1; i < list->count; i++)
        if (is_better(list, i, best))
            best = i;
    return list->items[best].x + fraction * list->items[best].gap;
}

/* A frame that holds everything drawn, with its edge clear of every end of a path. */
static fano_status trial_frame(const fano_structure *structure, double edge_fraction,
                               fano_graph *graph)
{
    fano_drawing drawing;
    features list = {0};
    fano_status status = fano_drawing_make(structure, 0, 0, &drawing);
    for (size_t i = 0; status == FANO_OK && i < drawing.path_count; i++) {
        const fano_path *path = &drawing.paths[i];
        fano_bbox box = fano_path_box(path);
        graph->bottom = fmin(graph->bottom, box.low[1] - 1);
        graph->top = fmax(graph->top, box.high[1] + 1);
        if (!add_feature(&list, path->a) || !add_extremes(&list, path, graph->tolerance))
            status = FANO_NO_MEMORY;
    }
    measure_gaps(&list);
    graph->x0 = best_gap(&list, edge_fraction * M_PI / 4); /* crossings favour round fractions */
    free(list.items);
    fano_drawing_free(&drawing);
    return status;
}

static fano_status fill_frame(const fano_structure *structure, fano_graph *graph)
{
    fano_drawing drawing;
    fano_status status = fano_drawing_make(structure, graph->x0, graph->bottom, &drawing);
    if (status == FANO_OK)
        status = fano_graph_overlay(&drawing, graph);
    fano_drawing_free(&drawing);
    return status == FANO_OK ? fano_graph_simplify(graph) : status;
}

static fano_bbox edge_box(const void *items, size_t index)
{
    return fano_path_box(&((const fano_graph_edge *)items)[index].path);
}

static double crossing_weight(const fano_path *path, double x)
{
    if (!fano_path_is_profile(path))
        return path->is_arc || cimag(path->a) != cimag(path->b);
    double t = fano_profile_arc_phase(path, x);
    fano_vec2 along = fano_profile_arc_derivative(path, t, 1);
    return 1 + fabs(cimag(along) / creal(along)) +
           (cimag(fano_profile_arc_derivative(path, t, 2)) < 0 ? CREST_PENALTY : 0);
}

/* A gap is worth less for each sloping or curved interface that runs through it. */
static bool discount_crossings(const fano_graph *graph, features *list)
{
    fano_bbox_tree tree;
    if (!fano_bbox_tree_build(&tree, graph->edges, graph->edge_count, edge_box))
        return false;
    for (feature *item = list->items; item < list->items + list->count; item++) {
        double x = fmod(item->x + item->gap / 2, 1), crossings = 0;
        fano_bbox_search search;
        fano_bbox_search_start(&search, &tree, (fano_bbox){{x, graph->bottom}, {x, graph->top}});
        for (int i; (i = fano_bbox_search_next(&search)) >= 0;) {
            const fano_graph_edge *edge = &graph->edges[i];
            if (edge->role == FANO_INTERFACE)
                crossings = fmax(crossings, crossing_weight(&edge->path, x));
        }
        item->score = item->gap / (1 + CROSSING_PENALTY * crossings);
    }
    fano_bbox_tree_free(&tree);
    return true;
}

static bool list_features(const fano_graph *graph, features *list)
{
    for (size_t i = 0; i < graph->edge_count; i++) {
        const fano_graph_edge *edge = &graph->edges[i];
        if (edge->role != FANO_INTERFACE)
            continue;
        for (int end = 0; end < 2; end++) {
            fano_vec2 node = graph->nodes[edge->node[end]];
            if (creal(node) > 0 && creal(node) < 1 && !add_feature(list, node))
                return false;
        }
        if (!add_extremes(list, &edge->path, graph->tolerance))
            return false;
    }
    measure_gaps(list);
    return list->count == 0 || discount_crossings(graph, list);
}

static void find_height(const fano_graph *graph, double *lowest, double *highest)
{
    *lowest = INFINITY;
    *highest = -INFINITY;
    for (size_t i = 0; i < graph->edge_count; i++) {
        if (graph->edges[i].role != FANO_INTERFACE)
            continue;
        fano_bbox box = fano_path_box(&graph->edges[i].path);
        *lowest = fmin(*lowest, box.low[1]);
        *highest = fmax(*highest, box.high[1]);
    }
    if (*lowest > *highest)
        *lowest = *highest = 0;
}

/* Give the nodes on the right edge the heights of those on the left. They are the last and the
 * first in order. */
static fano_status match_sides(fano_graph *graph)
{
    size_t left = 0, right = 0;
    for (size_t i = 0; i < graph->node_count; i++) {
        left += creal(graph->nodes[i]) == 0;
        right += creal(graph->nodes[i]) == 1;
    }
    if (left != right)
        return FANO_MESH;
    for (size_t i = 0; i < left; i++) {
        fano_vec2 *node = &graph->nodes[graph->node_count - right + i];
        if (fano_length(*node - 1 - graph->nodes[i]) > MERGED_MISMATCH * graph->tolerance)
            return FANO_MESH;
        *node = graph->nodes[i] + 1;
    }
    for (size_t i = 0; i < graph->edge_count; i++) {
        graph->edges[i].path.a = graph->nodes[graph->edges[i].node[0]];
        graph->edges[i].path.b = graph->nodes[graph->edges[i].node[1]];
    }
    return FANO_OK;
}

fano_status fano_graph_of_cell(const fano_structure *structure, double padding_above,
                               double padding_below, const double *heights, double tolerance,
                               double edge_fraction, fano_graph *graph)
{
    fano_status status;
    fano_graph trial = {.tolerance = tolerance};
    features list = {0};
    double highest;
    *graph = trial;
    FANO_TRY(trial_frame(structure, edge_fraction, &trial));
    FANO_TRY(fill_frame(structure, &trial));
    FANO_HAVE(list_features(&trial, &list));

    graph->x0 = list.count ? trial.x0 + best_gap(&list, edge_fraction) : 0;
    graph->x0 = round(remainder(graph->x0, 1) * 0x1p40) / 0x1p40; /* so that x0 + 1 is exact */
    find_height(&trial, &graph->lowest, &highest);
    bool open_below = !structure->materials[structure->below].perfect_conductor;
    double top = heights ? heights[0] : NAN, bottom = heights ? heights[1] : NAN;
    graph->bottom =
        isnan(bottom) ? fmin(graph->lowest, top) - (open_below ? padding_below : 1) : bottom;
    graph->top = isnan(top) ? fmax(highest, bottom) + padding_above : top;
    FANO_TRY(fill_frame(structure, graph));
    FANO_TRY(match_sides(graph));
    find_height(graph, &graph->lowest, &highest);
done:
    free(list.items);
    fano_graph_free(&trial);
    return status;
}
