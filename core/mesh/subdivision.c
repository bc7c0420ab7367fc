/* Dividing the graph's edges. Each edge is cut into steps of equal measure under the size limits.
 * Whenever a vertex lies so near a step that their triangle would be flat, the step is cut at the
 * vertex's foot. The two sides of a thin strip therefore match, the triangles between them are
 * right-angled however long they are, and the chords of two arcs never cross. */
#include "mesh/subdivision.h"

#include <string.h>

#include "base/memory.h"
#include "mesh/sizing.h"
#include "mesh/thresholds.h"

static fano_bbox reach_box(const void *items, size_t index)
{
    const fano_path *path = &((const fano_graph_edge *)items)[index].path;
    fano_bbox box = fano_path_box(path);
    return fano_bbox_grown(box,
                           STEP_REACH * hypot(box.high[0] - box.low[0], box.high[1] - box.low[1]));
}

fano_status fano_subdivision_add_point(fano_mesher *m, fano_vec2 point, int *vertex)
{
    if (m->point_count >= m->point_limit)
        return FANO_LIMIT;
    if (!FANO_APPEND(m->points, m->point_count))
        return FANO_NO_MEMORY;
    m->points[m->point_count - 1] = point;
    if (vertex)
        *vertex = (int)m->point_count - 1;
    return FANO_OK;
}

size_t fano_subdivision_step_at(const fano_subdivision *subdivision, double s)
{
    size_t low = 0, high = subdivision->count - 1;
    while (high - low > 1) {
        size_t middle = (low + high) / 2;
        if (subdivision->breakpoints[middle].s <= s)
            low = middle;
        else
            high = middle;
    }
    return low;
}

static fano_status insert_breakpoint(fano_mesher *m, int edge, double s, fano_vec2 point,
                                     int *vertex)
{
    fano_subdivision *subdivision = &m->subdivisions[edge];
    size_t at = fano_subdivision_step_at(subdivision, s) + 1;
    if (!(s > subdivision->breakpoints[at - 1].s && s < subdivision->breakpoints[at].s))
        return FANO_MESH;
    fano_status status = fano_subdivision_add_point(m, point, vertex);
    if (status != FANO_OK)
        return status;
    if (!FANO_APPEND(subdivision->breakpoints, subdivision->count))
        return FANO_NO_MEMORY;
    memmove(&subdivision->breakpoints[at + 1], &subdivision->breakpoints[at],
            (subdivision->count - 1 - at) * sizeof(fano_breakpoint));
    subdivision->breakpoints[at] = (fano_breakpoint){.s = s, .vertex = (int)m->point_count - 1};
    return FANO_OK;
}

fano_status fano_subdivision_add_breakpoint(fano_mesher *m, int edge, double s, int *vertex)
{
    fano_vec2 point = fano_path_at(&m->graph.edges[edge].path, s);
    fano_status status = insert_breakpoint(m, edge, s, point, vertex);
    if (status == FANO_OK && m->subdivisions[edge].periodic >= 0)
        status = insert_breakpoint(m, m->subdivisions[edge].periodic, 1 - s,
                                   fano_xy(1 - creal(point), cimag(point)), NULL);
    return status;
}

/* The left edges come first and the right ones last, each from the bottom up. */
static fano_status pair_sides(fano_mesher *m)
{
    const fano_graph_edge *edges = m->graph.edges;
    int count = (int)m->graph.edge_count, right = 0;
    for (int left = 0; left < count; left++) {
        if (edges[left].role != FANO_FRAME_LEFT)
            continue;
        while (right < count && edges[right].role != FANO_FRAME_RIGHT)
            right++;
        if (right == count || edges[left].path.a + 1 != edges[right].path.b ||
            edges[left].material[0] != edges[right].material[0])
            return FANO_MESH;
        m->subdivisions[left].periodic = right;
        m->subdivisions[right++].periodic = left;
    }
    return FANO_OK;
}

fano_status fano_subdivision_start(fano_mesher *m)
{
    const fano_graph *graph = &m->graph;
    if (!FANO_NEW(m->subdivisions, graph->edge_count) || !FANO_NEW(m->fans, graph->node_count) ||
        !fano_bbox_tree_build(&m->edge_tree, graph->edges, graph->edge_count, reach_box))
        return FANO_NO_MEMORY;
    double far = 1 + graph->top - graph->bottom;
    const fano_vec2 box[FANO_BOX_VERTICES] = {
        fano_xy(-far, graph->bottom - far), fano_xy(1 + far, graph->bottom - far),
        fano_xy(1 + far, graph->top + far), fano_xy(-far, graph->top + far)};
    fano_status status = FANO_OK;
    for (size_t i = 0; status == FANO_OK && i < FANO_BOX_VERTICES + graph->node_count; i++)
        status = fano_subdivision_add_point(
            m, i < FANO_BOX_VERTICES ? box[i] : graph->nodes[i - FANO_BOX_VERTICES], NULL);
    for (size_t i = 0; status == FANO_OK && i < graph->edge_count; i++) {
        fano_subdivision *subdivision = &m->subdivisions[i];
        subdivision->periodic = -1;
        for (int end = 0; end < 2; end++) {
            if (!FANO_APPEND(subdivision->breakpoints, subdivision->count))
                return FANO_NO_MEMORY;
            subdivision->breakpoints[end] = (fano_breakpoint){
                .s = end, .vertex = FANO_BOX_VERTICES + graph->edges[i].node[end]};
        }
    }
    return status == FANO_OK ? pair_sides(m) : status;
}

static fano_segment step_of(const fano_mesher *m, int edge, size_t index)
{
    const fano_breakpoint *breakpoint = &m->subdivisions[edge].breakpoints[index];
    return (fano_segment){.vertex = {breakpoint[0].vertex, breakpoint[1].vertex},
                          .edge = edge,
                          .s = {breakpoint[0].s, breakpoint[1].s}};
}

static fano_breakpoint *step_start(const fano_mesher *m, int edge, double s)
{
    const fano_subdivision *subdivision = &m->subdivisions[edge];
    return &subdivision->breakpoints[fano_subdivision_step_at(subdivision, s)];
}

void fano_subdivision_keep_step(fano_mesher *m, int edge, double s, int change)
{
    step_start(m, edge, s)->keepers += change;
    if (m->subdivisions[edge].periodic >= 0)
        step_start(m, m->subdivisions[edge].periodic, 1 - s)->keepers += change;
}

fano_path fano_segment_path(const fano_mesher *m, const fano_segment *segment, bool reversed)
{
    fano_vec2 a = m->points[segment->vertex[0]], b = m->points[segment->vertex[1]];
    fano_path path = fano_path_line(a, b);
    if (segment->edge >= 0 && m->graph.edges[segment->edge].path.is_arc) {
        path = m->graph.edges[segment->edge].path;
        path.start += segment->s[reversed] * path.sweep;
        path.sweep *= segment->s[!reversed] - segment->s[reversed];
    } else if (segment->sweep != 0) {
        double half = segment->sweep / 2;
        fano_vec2 radius = -I * (b - a) / (2 * sin(half));
        path = fano_path_arc((a + b) / 2 - radius * cos(half), radius, I * radius,
                             reversed ? half : -half, reversed ? -2 * half : 2 * half);
    }
    path.a = reversed ? b : a;
    path.b = reversed ? a : b;
    return path;
}

bool fano_segment_can_split(const fano_mesher *m, const fano_segment *segment)
{
    return segment->edge >= 0 && !fano_fan_at(m, segment->vertex[0]) &&
           !fano_fan_at(m, segment->vertex[1]) &&
           step_start(m, segment->edge, segment->s[0])->keepers == 0;
}

/* Whether the step that holds the vertex's foot s, laid out straight, subtends too much at it. */
static bool is_encroached(const fano_mesher *m, int edge, double s, int vertex)
{
    const fano_path *path = &m->graph.edges[edge].path;
    fano_segment step = step_of(m, edge, fano_subdivision_step_at(&m->subdivisions[edge], s));
    if (!fano_segment_can_split(m, &step) || step.vertex[0] == vertex || step.vertex[1] == vertex)
        return false;
    fano_vec2 foot = fano_path_at(path, s);
    double gap = fano_length(m->points[vertex] - foot), angle = 0;
    if (m->subdivisions[edge].mirrored) /* its layer may have only half of the gap */
        gap /= 2;
    for (int end = 0; end < 2; end++) {
        double along = fano_length(m->points[step.vertex[end]] - foot);
        if (along < m->graph.tolerance / 4)
            return false;
        angle += atan2(along, gap);
    }
    return angle > STEP_VIEW;
}

/* Cut the steps that the vertices from `first` on encroach on, and so on from the new vertices. */
static fano_status match_from(fano_mesher *m, size_t first)
{
    fano_status status = FANO_OK;
    for (size_t vertex = first; status == FANO_OK && vertex < m->point_count; vertex++) {
        fano_bbox_search search;
        fano_bbox_search_start(&search, &m->edge_tree, fano_bbox_around(m->points[vertex], 0));
        for (int edge; status == FANO_OK && (edge = fano_bbox_search_next(&search)) >= 0;) {
            double feet[FANO_MAX_HITS];
            int count = fano_path_feet(&m->graph.edges[edge].path, m->points[vertex], feet);
            for (int i = 0; status == FANO_OK && i < count; i++)
                if (is_encroached(m, edge, feet[i], (int)vertex))
                    status = fano_subdivision_add_breakpoint(m, edge, feet[i], NULL);
        }
    }
    return status;
}

fano_status fano_subdivision_split(fano_mesher *m, int edge, double s)
{
    size_t first = m->point_count;
    fano_status status = fano_subdivision_add_breakpoint(m, edge, s, NULL);
    return status == FANO_OK ? match_from(m, first) : status;
}

/* A walk along a step that counts how many elements it needs. */
typedef struct edge_walk {
    const fano_mesher *m;
    const fano_path *path;
    double limit; /* of the waves */
    double s, end;
    double size; /* at the last point */
    double measure, length;
} edge_walk;

/* Elements for each unit of s. */
static double density(edge_walk *w, double s)
{
    double speed = fano_length(fano_path_velocity(w->path, s));
    w->size = fano_size_near_sources(w->m, fano_path_at(w->path, s), fmin(w->limit, 2 * w->size));
    double bend = fmax(fabs(w->path->sweep), fabs(fano_path_curvature(w->path, s)) * speed);
    return fmax(speed / w->size, bend / STEP_BEND);
}

/* Walk on until the measure reaches `target` or the step ends. */
static void walk_to(edge_walk *w, double target)
{
    while (w->s < w->end && w->measure < target) {
        double ds = fmin(fmax(0.125 / density(w, w->s), 1e-14), w->end - w->s);
        double rate = density(w, w->s + ds / 2);
        bool arrives = w->measure + rate * ds >= target;
        if (arrives)
            ds = (target - w->measure) / rate;
        w->length += ds * fano_length(fano_path_velocity(w->path, w->s + ds / 2));
        w->measure = arrives ? target : w->measure + rate * ds;
        w->s = ds == w->end - w->s ? w->end : w->s + ds;
    }
}

/* Cut a step that is too long into equal measures. The new breakpoints are not matched yet. */
static fano_status divide_step(fano_mesher *m, const fano_segment *step)
{
    const fano_path *path = &m->graph.edges[step->edge].path;
    fano_path part = fano_path_part(path, step->s[0], step->s[1]);
    double span = fano_length(part.b - part.a) + fano_path_top_speed(&part);
    const edge_walk start = {.m = m,
                             .path = path,
                             .limit = fano_size_on_edge(m, step->edge, step->s[0], step->s[1]),
                             .s = step->s[0],
                             .end = step->s[1],
                             .size = span};
    edge_walk whole = start, cutting = start;
    walk_to(&whole, (double)m->point_limit);
    if (whole.s < whole.end)
        return FANO_LIMIT;
    if (whole.measure <= GRADING_SLACK && whole.length <= start.limit * ACCEPTABLE_FLAW &&
        fano_path_bend(&part) <= BEND_SLACK * STEP_BEND)
        return FANO_OK;
    int count = (int)fmax(2, ceil(whole.measure - 1e-6));
    fano_status status = FANO_OK;
    for (int i = 1; status == FANO_OK && i < count; i++) {
        walk_to(&cutting, whole.measure * i / count);
        status = fano_subdivision_add_breakpoint(m, step->edge, cutting.s, NULL);
    }
    return status;
}

static fano_status divide_edge(fano_mesher *m, int edge)
{
    const fano_graph_edge *own = &m->graph.edges[edge];
    if (!own->path.is_arc && !fano_is_meshed(m, own->material[0]) &&
        !fano_is_meshed(m, own->material[1]))
        return FANO_OK;
    fano_status status = FANO_OK;
    for (size_t i = 0; status == FANO_OK && i + 1 < m->subdivisions[edge].count;) {
        fano_segment step = step_of(m, edge, i);
        size_t first = m->point_count;
        if (fano_segment_can_split(m, &step))
            status = divide_step(m, &step);
        if (status == FANO_OK)
            status = match_from(m, first);
        i += m->point_count == first;
    }
    return status;
}

/* Arcs go first, since they need the most points. */
fano_status fano_subdivision_divide_interfaces(fano_mesher *m)
{
    fano_status status = match_from(m, FANO_BOX_VERTICES);
    for (int arcs = 1; arcs >= 0; arcs--)
        for (size_t i = 0; status == FANO_OK && i < m->graph.edge_count; i++)
            if (m->graph.edges[i].role == FANO_INTERFACE && m->graph.edges[i].path.is_arc == arcs)
                status = divide_edge(m, (int)i);
    return status == FANO_OK ? fano_sizing_add_surfaces(m) : status;
}

fano_status fano_subdivision_divide_frame(fano_mesher *m)
{
    fano_status status = FANO_OK;
    for (size_t i = 0; status == FANO_OK && i < m->graph.edge_count; i++)
        if (m->graph.edges[i].role != FANO_INTERFACE)
            status = divide_edge(m, (int)i);
    return status;
}

fano_status fano_subdivision_list_segments(fano_mesher *m)
{
    size_t count = m->fan_side_count + 3 * m->kept_count;
    for (size_t i = 0; i < m->graph.edge_count; i++)
        count += m->subdivisions[i].count - 1;
    free(m->segments);
    if (!FANO_NEW(m->segments, count))
        return FANO_NO_MEMORY;
    for (m->segment_count = 0; m->segment_count < m->fan_side_count; m->segment_count++)
        m->segments[m->segment_count] = m->fan_sides[m->segment_count];
    for (size_t i = 0; i < 3 * m->kept_count; i++)
        if (m->kept[i / 3].side[i % 3].edge < 0)
            m->segments[m->segment_count++] = m->kept[i / 3].side[i % 3];
    for (size_t i = 0; i < m->graph.edge_count; i++)
        for (size_t j = 0; j + 1 < m->subdivisions[i].count; j++)
            m->segments[m->segment_count++] = step_of(m, (int)i, j);
    return FANO_OK;
}
