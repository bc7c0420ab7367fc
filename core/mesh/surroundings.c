/* An upright ray from the sheet to the frame, cut into slabs by the interfaces that it meets. */
#include "mesh/surroundings.h"

#include <math.h>

typedef struct crossing {
    double distance;
    int beyond; /* the material */
    int sheet;
} crossing;

/* The nearest interface that the ray meets past `after`, or else its end. */
static crossing next_crossing(const fano_mesher *m, const fano_path *ray, double after)
{
    crossing next = {fano_length(ray->b - ray->a), FANO_OUTSIDE, 0};
    fano_bbox_search search;
    fano_bbox_search_start(&search, &m->edge_tree, fano_path_box(ray));
    for (int i; (i = fano_bbox_search_next(&search)) >= 0;) {
        const fano_graph_edge *other = &m->graph.edges[i];
        fano_vec2 hits[FANO_MAX_HITS];
        int count =
            other->role == FANO_INTERFACE ? fano_path_crossings(&other->path, ray, 1e-13, hits) : 0;
        for (int j = 0; j < count; j++) {
            double distance = fano_length(hits[j] - ray->a), at;
            if (distance >= next.distance || distance < after + m->graph.tolerance)
                continue;
            fano_path_distance(&other->path, hits[j], &at);
            bool rightward = fano_cross(fano_path_velocity(&other->path, at), ray->b - ray->a) < 0;
            next = (crossing){distance, other->material[rightward], other->sheet};
        }
    }
    return next;
}

static double room_around(const fano_graph *graph, fano_vec2 point)
{
    double room = INFINITY;
    for (size_t i = 0; i < 3 * graph->edge_count; i++) {
        const fano_path *path = &graph->edges[i / 3].path;
        fano_vec2 copy = point + ((double)(i % 3) - 1);
        if (graph->edges[i / 3].role != FANO_INTERFACE)
            continue;
        if (path->is_arc || cimag(path->a) != cimag(path->b))
            room = fmin(room, fano_path_distance(path, copy, NULL));
        for (int end = 0; end < 2; end++) {
            fano_vec2 node = end ? path->b : path->a;
            if (creal(node) > 0 && creal(node) < 1)
                room = fmin(room, fano_length(node - copy));
        }
    }
    return room;
}

fano_surroundings fano_surroundings_at(const fano_mesher *m, const fano_graph_edge *edge, double s)
{
    fano_vec2 from = fano_path_at(&edge->path, s);
    fano_surroundings around = {
        .sheet = edge->sheet, .y = cimag(from), .room = room_around(&m->graph, from)};
    bool leftward = creal(edge->path.b) < creal(edge->path.a);
    for (int side = 0; side < 2; side++) {
        fano_path ray =
            fano_path_line(from, fano_xy(creal(from), side ? m->graph.bottom : m->graph.top));
        crossing last = {0, edge->material[side != leftward], 0};
        while (around.counts[side] < FANO_MAX_SLABS && fano_is_meshed(m, last.beyond)) {
            crossing next = next_crossing(m, &ray, last.distance);
            around.slabs[side][around.counts[side]++] =
                (fano_slab){last.beyond, next.sheet, next.distance - last.distance};
            last = next;
        }
    }
    return around;
}
