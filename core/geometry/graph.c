/* Bringing a graph to a form that depends only on what shows, not on how it was drawn. */
#include "geometry/graph.h"

#include "base/memory.h"
#include "geometry/profile_arc.h"
#include "geometry/thresholds.h"

typedef struct junction {
    fano_vec2 at;
    int node;
    int degree;
    int edge[2]; /* the first two that end here */
} junction;

void fano_graph_free(fano_graph *graph)
{
    free(graph->nodes);
    free(graph->edges);
    *graph = (fano_graph){0};
}

void fano_graph_edge_reverse(fano_graph_edge *edge)
{
    *edge = (fano_graph_edge){fano_path_part(&edge->path, 1, 0),
                              {edge->node[1], edge->node[0]},
                              {edge->material[1], edge->material[0]},
                              edge->role,
                              edge->sheet};
}

static bool lies_on(const fano_path *path, const fano_path *carrier, double tolerance)
{
    for (int i = 0; i <= 4; i++)
        if (fabs(fano_path_offset(carrier, fano_path_at(path, i / 4.0))) > tolerance)
            return false;
    return true;
}

static bool shares_curve(const fano_path *arc, const fano_path *other)
{
    for (int i = 0; i <= 4; i++) {
        fano_vec2 point = fano_profile_arc_derivative(arc, arc->start + arc->sweep * i / 4, 0);
        if (fabs(fano_path_offset(other, point)) > SAME_HEIGHT * (1 + fabs(cimag(point))))
            return false;
    }
    return true;
}

/* Extend `path` over `next`, which starts at its end, if they are one line or have one carrier. */
static bool extend(fano_path *path, const fano_path *next, double tolerance)
{
    if (path->is_arc != next->is_arc || path->carrier != next->carrier ||
        fano_inner(fano_path_velocity(path, 1), fano_path_velocity(next, 0)) <= 0)
        return false;
    if (!path->is_arc) {
        fano_path whole = fano_path_line(path->a, next->b);
        if (!(fabs(fano_path_offset(&whole, path->b)) <= tolerance))
            return false;
    } else if (fano_path_is_profile(path)) {
        if (!shares_curve(next, path) || !shares_curve(path, next))
            return false;
        fano_vec2 end = fano_profile_arc_derivative(next, next->start + next->sweep, 0);
        path->sweep = fano_profile_arc_phase(path, creal(end)) - path->start;
    } else {
        if (!lies_on(next, path, MERGED_MISMATCH * tolerance) ||
            !lies_on(path, next, MERGED_MISMATCH * tolerance))
            return false;
        double end = path->start + path->sweep;
        for (int i = 1; i <= 4; i++)
            end += remainder(carg(fano_path_to_circle(path, fano_path_at(next, i / 4.0))) - end,
                             2 * M_PI);
        path->sweep = end - path->start;
    }
    path->b = next->b;
    return true;
}

static void dissolve(fano_graph *graph, junction *junctions, int node)
{
    junction *here = &junctions[node];
    fano_graph_edge *in = &graph->edges[here->edge[0]], *out = &graph->edges[here->edge[1]];
    if (in == out || in->role != out->role || in->sheet != out->sheet)
        return;
    if (in->role != FANO_INTERFACE && in->node[1] != node) {
        in = out;
        out = &graph->edges[here->edge[0]];
    }
    if (in->node[1] != node)
        fano_graph_edge_reverse(in);
    if (out->node[0] != node)
        fano_graph_edge_reverse(out);
    if (in->material[0] != out->material[0] || in->material[1] != out->material[1] ||
        !extend(&in->path, &out->path, graph->tolerance))
        return;
    in->node[1] = out->node[1];
    junction *far = &junctions[out->node[1]];
    for (int i = 0; i < 2; i++)
        if (far->edge[i] == out - graph->edges)
            far->edge[i] = (int)(in - graph->edges);
    out->node[0] = -1;
    here->degree = 0;
}

/* A whole ellipse that meets nothing starts on its major axis. */
static void restart_loop(fano_graph_edge *edge, junction *only)
{
    if (edge->path.sweep < 0)
        fano_graph_edge_reverse(edge);
    edge->path = fano_path_arc(edge->path.center, edge->path.u, edge->path.v, 0, 2 * M_PI);
    only->at = edge->path.b = edge->path.a;
}

static int compare_points(fano_vec2 a, fano_vec2 b)
{
    int order = fano_compare_rounded(creal(a), creal(b));
    return order ? order : fano_compare_rounded(cimag(a), cimag(b));
}

static int compare_junctions(const void *left, const void *right)
{
    const junction *a = left, *b = right;
    int order = compare_points(a->at, b->at);
    return order ? order : a->node - b->node;
}

static int compare_edges(const void *left, const void *right)
{
    const fano_graph_edge *a = left, *b = right;
    for (int end = 0; end < 2; end++)
        if (a->node[end] != b->node[end])
            return a->node[end] - b->node[end];
    return compare_points(fano_path_at(&a->path, 0.5), fano_path_at(&b->path, 0.5));
}

static void renumber(fano_graph *graph, junction *junctions, int *number)
{
    size_t count = graph->node_count;
    qsort(junctions, count, sizeof *junctions, compare_junctions);
    graph->node_count = 0;
    for (size_t i = 0; i < count; i++) {
        number[junctions[i].node] = (int)graph->node_count;
        if (junctions[i].degree > 0)
            graph->nodes[graph->node_count++] = junctions[i].at;
    }
    count = graph->edge_count;
    graph->edge_count = 0;
    for (size_t i = 0; i < count; i++) {
        fano_graph_edge edge = graph->edges[i];
        if (edge.node[0] < 0)
            continue;
        edge.node[0] = number[edge.node[0]];
        edge.node[1] = number[edge.node[1]];
        if (edge.role == FANO_INTERFACE && edge.node[0] > edge.node[1])
            fano_graph_edge_reverse(&edge);
        graph->edges[graph->edge_count++] = edge;
    }
    qsort(graph->edges, graph->edge_count, sizeof *graph->edges, compare_edges);
}

fano_status fano_graph_simplify(fano_graph *graph)
{
    junction *junctions = NULL;
    int *number = NULL;
    if (!FANO_NEW(junctions, graph->node_count) || !FANO_NEW(number, graph->node_count)) {
        free(junctions);
        return FANO_NO_MEMORY;
    }
    for (size_t i = 0; i < graph->node_count; i++)
        junctions[i] = (junction){.at = graph->nodes[i], .node = (int)i};
    for (size_t i = 0; i < 2 * graph->edge_count; i++) {
        junction *end = &junctions[graph->edges[i / 2].node[i % 2]];
        if (end->degree < 2)
            end->edge[end->degree] = (int)(i / 2);
        end->degree++;
    }
    for (size_t i = 0; i < graph->node_count; i++)
        if (junctions[i].degree == 2)
            dissolve(graph, junctions, (int)i);
    for (size_t i = 0; i < graph->node_count; i++)
        if (junctions[i].degree == 2 && junctions[i].edge[0] == junctions[i].edge[1])
            restart_loop(&graph->edges[junctions[i].edge[0]], &junctions[i]);
    renumber(graph, junctions, number);
    free(junctions);
    free(number);
    return FANO_OK;
}
