/* Overlaying outlines. Their ends and crossings are merged into nodes, each path is cut at every
 * node that lies on it, and pieces that coincide become one edge. An outline that owns a piece
 * knows which side it fills, so no test ever looks at a point beside its own boundary. */
#include "geometry/overlay.h"

#include "base/memory.h"
#include "geometry/thresholds.h"

enum { FRAME_SIDES = 4 };

typedef struct stroke {
    fano_path path;
    fano_bbox box;
    int outline; /* -1 for the frame, whose sides come first, in the order of fano_edge_role */
} stroke;

typedef struct piece {
    fano_path path;
    int node[2];
    int stroke;
    bool merged;
} piece;

typedef struct cut {
    double s;
    int node;
} cut;

typedef struct overlay {
    const fano_drawing *drawing;
    fano_graph *graph;
    stroke *strokes;
    size_t stroke_count;
    fano_vec2 *points; /* both ends of each stroke, then the crossings */
    size_t point_count;
    int *node_of; /* by point */
    piece *pieces;
    size_t piece_count;
    fano_bbox_tree stroke_tree, point_tree, node_tree, outline_tree;
} overlay;

static fano_bbox stroke_box(const void *items, size_t index)
{
    return ((const stroke *)items)[index].box;
}

static fano_bbox point_box(const void *items, size_t index)
{
    return fano_bbox_around(((const fano_vec2 *)items)[index], 0);
}

static fano_bbox outline_box(const void *items, size_t index)
{
    return ((const fano_loop *)items)[index].box;
}

static fano_bbox frame_box(const fano_graph *graph)
{
    return (fano_bbox){{0, graph->bottom}, {1, graph->top}};
}

static bool add_point(overlay *o, fano_vec2 point)
{
    if (!FANO_APPEND(o->points, o->point_count))
        return false;
    o->points[o->point_count - 1] = point;
    return true;
}

static bool add_stroke(overlay *o, fano_path path, int outline)
{
    fano_bbox box = fano_bbox_grown(fano_path_box(&path), 2 * o->graph->tolerance);
    fano_bbox frame = frame_box(o->graph);
    if (!fano_bboxes_meet(&box, &frame))
        return true;
    if (!FANO_APPEND(o->strokes, o->stroke_count))
        return false;
    o->strokes[o->stroke_count - 1] = (stroke){path, box, outline};
    return add_point(o, path.a) && add_point(o, path.b);
}

static bool collect_strokes(overlay *o)
{
    const fano_graph *graph = o->graph;
    const fano_vec2 frame[FRAME_SIDES] = {fano_xy(0, graph->bottom), fano_xy(1, graph->bottom),
                                          fano_xy(1, graph->top), fano_xy(0, graph->top)};
    for (int i = 0; i < FRAME_SIDES; i++)
        if (!add_stroke(o, fano_path_line(frame[i], frame[(i + 1) % FRAME_SIDES]), -1))
            return false;
    for (size_t i = 0; i < o->drawing->outline_count; i++) {
        const fano_loop *outline = &o->drawing->outlines[i];
        for (size_t j = 0; j < outline->count; j++)
            if (!add_stroke(o, o->drawing->paths[outline->first + j], (int)i))
                return false;
    }
    return fano_bbox_tree_build(&o->stroke_tree, o->strokes, o->stroke_count, stroke_box);
}

static fano_status find_crossings(overlay *o)
{
    for (size_t i = 0; i < o->stroke_count; i++) {
        fano_bbox_search search;
        fano_bbox_search_start(&search, &o->stroke_tree, o->strokes[i].box);
        for (int j; (j = fano_bbox_search_next(&search)) >= 0;) {
            /* A point is placed on the earlier stroke, so that layers stay flat; not on the frame,
             * to which it is moved later. */
            if ((size_t)j <= i)
                continue;
            const fano_path *first = &o->strokes[i].path, *second = &o->strokes[j].path;
            fano_vec2 points[FANO_MAX_HITS];
            int count =
                fano_path_crossings(i < FRAME_SIDES ? second : first,
                                    i < FRAME_SIDES ? first : second, o->graph->tolerance, points);
            for (int k = 0; k < count; k++)
                if (!add_point(o, points[k]))
                    return FANO_NO_MEMORY;
        }
        if (o->point_count > MAX_POINTS)
            return FANO_LIMIT;
    }
    return FANO_OK;
}

static double snapped(double value, double target, double reach)
{
    return fabs(value - target) <= reach ? target : value;
}

/* Put a point that is almost on a level or upright line exactly on the earliest such line. */
static fano_vec2 aligned(const overlay *o, fano_vec2 point)
{
    double reach = 1.5 * o->graph->tolerance, at[2] = {creal(point), cimag(point)};
    int earliest[2] = {(int)o->stroke_count, (int)o->stroke_count};
    fano_bbox_search search;
    fano_bbox_search_start(&search, &o->stroke_tree, fano_bbox_around(point, 0));
    for (int j; (j = fano_bbox_search_next(&search)) >= 0;) {
        const fano_path *path = &o->strokes[j].path;
        const double a[2] = {creal(path->a), cimag(path->a)};
        const double b[2] = {creal(path->b), cimag(path->b)};
        for (int axis = 0; axis < 2; axis++) {
            double own = axis ? cimag(point) : creal(point);
            if (!path->is_arc && a[axis] == b[axis] && j < earliest[axis] &&
                snapped(own, a[axis], reach) == a[axis]) {
                earliest[axis] = j;
                at[axis] = a[axis];
            }
        }
    }
    return fano_xy(at[0], at[1]);
}

/* The earliest point of a cluster is its node. */
static bool merge_points(overlay *o)
{
    fano_graph *graph = o->graph;
    for (size_t i = 0; i < o->point_count; i++)
        o->points[i] = aligned(o, o->points[i]);
    if (!FANO_NEW(o->node_of, o->point_count) || !FANO_NEW(graph->nodes, o->point_count) ||
        !fano_bbox_tree_build(&o->point_tree, o->points, o->point_count, point_box))
        return false;
    for (size_t i = 0; i < o->point_count; i++)
        o->node_of[i] = -1;
    for (size_t i = 0; i < o->point_count; i++) {
        if (o->node_of[i] >= 0)
            continue;
        fano_bbox_search search;
        fano_bbox_search_start(&search, &o->point_tree,
                               fano_bbox_around(o->points[i], NODE_REACH * graph->tolerance));
        for (int j; (j = fano_bbox_search_next(&search)) >= 0;)
            if (o->node_of[j] < 0)
                o->node_of[j] = (int)graph->node_count;
        graph->nodes[graph->node_count++] = o->points[i];
    }
    return fano_bbox_tree_build(&o->node_tree, graph->nodes, graph->node_count, point_box);
}

static int compare_cuts(const void *left, const void *right)
{
    const cut *a = left, *b = right;
    return a->s != b->s ? (a->s > b->s) - (a->s < b->s) : a->node - b->node;
}

/* The nodes along a stroke, in order. `cuts` has room for every node and one more. */
static size_t find_cuts(const overlay *o, size_t index, cut *cuts)
{
    const stroke *own = &o->strokes[index];
    int first = o->node_of[2 * index], last = o->node_of[2 * index + 1];
    size_t count = 0;
    cuts[count++] = (cut){0, first};
    fano_bbox_search search;
    fano_bbox_search_start(&search, &o->node_tree, fano_bbox_grown(own->box, o->graph->tolerance));
    for (int node; (node = fano_bbox_search_next(&search)) >= 0;) {
        double s;
        if (node != first && node != last &&
            fano_path_distance(&own->path, o->graph->nodes[node], &s) <=
                2.2 * o->graph->tolerance &&
            s > 0 && s < 1)
            cuts[count++] = (cut){s, node};
    }
    cuts[count++] = (cut){1, last};
    qsort(cuts, count, sizeof *cuts, compare_cuts);
    return count;
}

static bool add_piece(overlay *o, size_t index, cut from, cut to)
{
    const fano_graph *graph = o->graph;
    fano_path path = fano_path_part(&o->strokes[index].path, from.s, to.s);
    path.a = graph->nodes[from.node];
    path.b = graph->nodes[to.node];
    fano_vec2 middle = fano_path_at(&path, 0.5);
    fano_bbox frame = frame_box(graph), at = fano_bbox_around(middle, 0);
    if (!fano_bboxes_meet(&at, &frame) ||
        (from.node == to.node && fano_length(middle - path.a) <= POINT_SIZE * graph->tolerance))
        return true;
    if (!FANO_APPEND(o->pieces, o->piece_count))
        return false;
    o->pieces[o->piece_count - 1] = (piece){path, {from.node, to.node}, (int)index, false};
    return true;
}

static int lesser_node(const piece *p)
{
    return p->node[p->node[1] < p->node[0]];
}

static int compare_ends(const piece *a, const piece *b)
{
    if (lesser_node(a) != lesser_node(b))
        return lesser_node(a) - lesser_node(b);
    return a->node[0] + a->node[1] - b->node[0] - b->node[1];
}

static int compare_pieces(const void *left, const void *right)
{
    const piece *a = left, *b = right;
    return compare_ends(a, b) ? compare_ends(a, b) : a->stroke - b->stroke;
}

static bool cut_strokes(overlay *o)
{
    cut *cuts;
    bool ok = FANO_NEW(cuts, o->graph->node_count + 1);
    for (size_t i = 0; ok && i < o->stroke_count; i++) {
        size_t count = find_cuts(o, i, cuts);
        for (size_t j = 1; ok && j < count; j++)
            ok = add_piece(o, i, cuts[j - 1], cuts[j]);
    }
    free(cuts);
    if (ok && o->pieces)
        qsort(o->pieces, o->piece_count, sizeof *o->pieces, compare_pieces);
    return ok;
}

/* What an outline's pieces say of the edge that they lie on. */
typedef struct claim {
    size_t edge;  /* one more than the index of the edge's first piece */
    int leftward; /* pieces that run with the edge, less those that run against it */
} claim;

/* Merge into piece `index` the later ones that coincide with it, and note whose they are. */
static void gather_claims(overlay *o, size_t index, claim *claims)
{
    const piece *own = &o->pieces[index];
    for (size_t j = index; j < o->piece_count && compare_ends(own, &o->pieces[j]) == 0; j++) {
        piece *other = &o->pieces[j];
        bool same = !other->merged;
        for (int k = 1; same && j != index && k < 4; k++)
            same = fano_path_distance(&own->path, fano_path_at(&other->path, k / 4.0), NULL) <=
                   2.2 * o->graph->tolerance;
        int outline = o->strokes[other->stroke].outline;
        other->merged = other->merged || same;
        if (!same || outline < 0)
            continue;
        if (claims[outline].edge != index + 1)
            claims[outline] = (claim){.edge = index + 1};
        claims[outline].leftward += other->node[0] == own->node[0] ? 1 : -1;
    }
}

static void find_materials(const overlay *o, size_t index, const claim *claims,
                           fano_graph_edge *edge)
{
    const fano_drawing *drawing = o->drawing;
    const fano_path *path = &o->pieces[index].path;
    fano_vec2 middle = fano_path_at(path, 0.5), along = fano_path_velocity(path, 0.5);
    double reach = 5 * o->graph->tolerance;
    int latest[2] = {-1, -1};
    fano_bbox_search search;
    fano_bbox_search_start(&search, &o->outline_tree, fano_bbox_around(middle, reach));
    for (int i; (i = fano_bbox_search_next(&search)) >= 0;) {
        bool owns = claims[i].edge == index + 1, fills[2];
        if (drawing->outlines[i].sheet) {
            edge->sheet = owns ? 1 + drawing->outlines[i].material : edge->sheet;
            continue;
        }
        if (owns && claims[i].leftward != 0) {
            fills[0] = claims[i].leftward > 0;
            fills[1] = !fills[0];
        } else {
            /* An outline that runs both ways along the edge has collapsed there. */
            fano_vec2 probe = owns ? middle + I * along * (reach / fano_length(along)) : middle;
            fills[0] = fills[1] = fano_loop_holds(drawing, &drawing->outlines[i], probe);
        }
        for (int side = 0; side < 2; side++)
            if (fills[side] && i > latest[side])
                latest[side] = i;
    }
    for (int side = 0; side < 2; side++)
        edge->material[side] =
            latest[side] < 0 ? drawing->background : drawing->outlines[latest[side]].material;
    if (edge->material[0] == drawing->conductor || edge->material[1] == drawing->conductor)
        edge->sheet = 0;
}

static bool keep_visible(overlay *o)
{
    fano_graph *graph = o->graph;
    claim *claims = NULL;
    bool ok = FANO_NEW(graph->edges, o->piece_count) &&
              FANO_NEW(claims, o->drawing->outline_count) &&
              fano_bbox_tree_build(&o->outline_tree, o->drawing->outlines,
                                   o->drawing->outline_count, outline_box);
    for (size_t i = 0; ok && i < o->piece_count; i++) {
        const piece *own = &o->pieces[i];
        if (own->merged)
            continue;
        fano_graph_edge edge = {own->path, {own->node[0], own->node[1]}, {0, 0}, FANO_INTERFACE, 0};
        gather_claims(o, i, claims);
        find_materials(o, i, claims, &edge);
        if (own->stroke < FRAME_SIDES) {
            edge.role = (fano_edge_role)own->stroke;
            edge.material[1] = FANO_OUTSIDE;
        }
        if (edge.material[0] != edge.material[1] || edge.sheet)
            graph->edges[graph->edge_count++] = edge;
    }
    free(claims);
    return ok;
}

fano_status fano_graph_overlay(const fano_drawing *drawing, fano_graph *graph)
{
    overlay o = {.drawing = drawing, .graph = graph};
    fano_status status = collect_strokes(&o) ? find_crossings(&o) : FANO_NO_MEMORY;
    if (status == FANO_OK && !(merge_points(&o) && cut_strokes(&o) && keep_visible(&o)))
        status = FANO_NO_MEMORY;
    free(o.strokes);
    free(o.points);
    free(o.node_of);
    free(o.pieces);
    fano_bbox_tree_free(&o.stroke_tree);
    fano_bbox_tree_free(&o.point_tree);
    fano_bbox_tree_free(&o.node_tree);
    fano_bbox_tree_free(&o.outline_tree);
    return status;
}
