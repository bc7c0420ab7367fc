/* The image of a point lies on its normal to the edge. Where the edge is curved it is the inverse
 * in the circle of curvature, a map that keeps angles and so the energy of a field. */
#include "mesh/mirror_sites.h"

#include "mesh/thresholds.h"

/* An edge, and the room beside it. */
typedef struct edge_view {
    const fano_room *room;
    int edge;
    const fano_path *path;
    const fano_breakpoint *breakpoints;
    double present; /* the depth of the front, or 0 */
} edge_view;

static fano_vec2 tangent_at(const fano_path *path, double s)
{
    fano_vec2 velocity = fano_path_velocity(path, s);
    return velocity / fano_length(velocity);
}

fano_site fano_site_on_edge(const fano_mesher *m, int edge, size_t index)
{
    const fano_breakpoint *own = &m->subdivisions[edge].breakpoints[index];
    return (fano_site){m->points[own->vertex], tangent_at(&m->graph.edges[edge].path, own->s),
                       own->vertex, 0};
}

static double step_length(const fano_mesher *m, int edge, size_t index)
{
    const fano_breakpoint *own = &m->subdivisions[edge].breakpoints[index];
    return fano_length(m->points[own[1].vertex] - m->points[own[0].vertex]);
}

double fano_step_beside(const fano_mesher *m, int edge, size_t index)
{
    return fmax(index > 0 ? step_length(m, edge, index - 1) : 0,
                index + 1 < m->subdivisions[edge].count ? step_length(m, edge, index) : 0);
}

fano_site_pair fano_pair_at_end(const fano_mesher *m, int edge, int end, const int vertices[2])
{
    fano_site_pair pair;
    for (int side = 0; side < 2; side++) {
        int vertex = vertices[side];
        pair.site[side] =
            (fano_site){m->points[vertex], tangent_at(&m->graph.edges[edge].path, end), vertex, 0};
    }
    return pair;
}

/* Move a new site to a vertex within `reach`. False if it can be neither that nor a new vertex. */
static bool settle(const fano_room *room, fano_site *site, double reach)
{
    if (site->vertex < 0)
        site->vertex = fano_room_nearest(room, site->at, reach);
    if (site->vertex < 0)
        return fano_room_takes_point(room, site->at);
    site->at = room->m->points[site->vertex];
    return !fano_fan_at(room->m, site->vertex);
}

/* The distance to the nearest mirrored edge but `except`. */
static double clearance(const edge_view *along, fano_vec2 point, int except)
{
    const fano_room *room = along->room;
    double least = INFINITY;
    for (size_t i = 0; i < room->side_count; i++) {
        int edge = room->sides[i].segment.edge;
        if (edge >= 0 && edge != except && room->m->subdivisions[edge].mirrored &&
            (i == 0 || room->sides[i - 1].segment.edge != edge))
            least = fmin(least, fano_path_distance(&room->m->graph.edges[edge].path, point, NULL));
    }
    return least;
}

/* The depth at which the normal at s, to the left (1) or the right (-1), meets the midline. */
static double midline_depth(const edge_view *along, double s, int sign, double most)
{
    fano_vec2 foot = fano_path_at(along->path, s), normal = sign * I * tangent_at(along->path, s);
    double depth = 0, change = most;
    while (depth < most && change > MIDLINE_PRECISION * depth + along->room->m->graph.tolerance) {
        change = (clearance(along, foot + depth * normal, along->edge) - depth) / 2;
        depth += change;
    }
    return depth;
}

static bool is_beyond_midline(const edge_view *along, const fano_site *site, fano_vec2 foot)
{
    double depth = fano_length(site->at - foot);
    return fabs(depth - along->present) > TIE &&
           clearance(along, site->at, -1) < (1 - SITE_JOINING) * depth;
}

/* Add the pair that has a site `depth` to the left of the edge at s, or to its right if that is
 * negative. The site is `vertex`, unless that is -1. */
static void add_pair(fano_site_pairs *list, const edge_view *along, double s, double depth,
                     int vertex, double step)
{
    fano_vec2 foot = fano_path_at(along->path, s), tangent = tangent_at(along->path, s);
    double scale = 1 - depth * fano_path_curvature(along->path, s);
    if (list->count == FANO_MAX_SITE_PAIRS || !(scale > 1 / IMAGE_SCALE && scale < IMAGE_SCALE))
        return;
    fano_site_pair pair;
    fano_site *own = &pair.site[depth < 0], *image = &pair.site[depth >= 0];
    *own = (fano_site){foot + I * tangent * depth, tangent, vertex, log(scale)};
    *image = (fano_site){foot - I * tangent * depth / scale, tangent, -1, -log(scale)};
    double reach = SITE_JOINING * fmin(fabs(depth), step);
    if (!settle(along->room, own, reach) || own->vertex != vertex ||
        !settle(along->room, image, reach / scale))
        return;
    if (list->halfway &&
        (is_beyond_midline(along, own, foot) || is_beyond_midline(along, image, foot)))
        return;
    for (int i = 0; i < list->count; i++)
        if (list->items[i].site[0].at == pair.site[0].at &&
            list->items[i].site[1].at == pair.site[1].at)
            return;
    list->items[list->count++] = pair;
}

/* The parameter of a point's foot on the steps at a breakpoint, and its depth to their left. */
static bool find_foot(const edge_view *along, size_t index, fano_vec2 point, double *s,
                      double *depth)
{
    size_t count = along->room->m->subdivisions[along->edge].count;
    double low = along->breakpoints[index - (index > 0)].s;
    double high = along->breakpoints[index + (index + 1 < count)].s;
    fano_path part = fano_path_part(along->path, low, high);
    double distance = fano_path_distance(&part, point, s);
    *s = low + *s * (high - low);
    *depth = fano_cross(tangent_at(along->path, *s), point - fano_path_at(along->path, *s));
    return distance > along->room->m->graph.tolerance && fabs(*depth) > FOOT_COSINE * distance;
}

static void add_vertices_in_sight(fano_site_pairs *list, const edge_view *along, size_t index)
{
    const fano_room *room = along->room;
    fano_vec2 from = room->m->points[along->breakpoints[index].vertex];
    double step = fano_step_beside(room->m, along->edge, index), s, depth;
    for (size_t i = 0; i < room->vertex_count; i++) {
        int vertex = room->vertices[i];
        fano_vec2 at = room->m->points[vertex];
        bool skip = fano_length(at - from) > LAYER_REACH * step;
        for (int j = 0; j < 2 * list->count && !skip; j++)
            skip = list->items[j / 2].site[j % 2].vertex == vertex &&
                   list->items[j / 2].site[1 - j % 2].vertex < 0;
        if (!skip && fano_room_is_clear(room, from, at) && find_foot(along, index, at, &s, &depth))
            add_pair(list, along, s, depth, vertex, step);
    }
}

/* A new pair whose two depths have about this mean. */
static void add_new_pair(fano_site_pairs *list, const edge_view *along, double s, double depth,
                         double step)
{
    double curvature = fano_path_curvature(along->path, s);
    add_pair(list, along, s, curvature == 0 ? depth : -expm1(-curvature * depth) / curvature, -1,
             step);
}

void fano_site_pairs_add(fano_site_pairs *list, const fano_room *room, int edge, size_t first,
                         size_t last)
{
    const fano_mesher *m = room->m;
    const fano_site *front = list->items[0].site;
    double present = list->count ? fano_cross(front->tangent, front[0].at - front[1].at) / 2 : 0;
    const edge_view along = {room, edge, &m->graph.edges[edge].path,
                             m->subdivisions[edge].breakpoints, present};
    for (size_t i = first; i <= last; i++)
        add_vertices_in_sight(list, &along, i);
    for (size_t i = 2 * first; i <= 2 * last; i++) {
        double s = (along.breakpoints[i / 2].s + along.breakpoints[(i + 1) / 2].s) / 2;
        double step = i % 2 ? step_length(m, edge, i / 2) : fano_step_beside(m, edge, i / 2);
        if (i % 2 && list->halfway && clearance(&along, fano_path_at(along.path, s), edge) < step)
            continue; /* in a thin strip, the sites of the two faces must face each other */
        if (present > 0)
            add_new_pair(list, &along, s, present, step);
        for (int sign = -1; list->halfway && sign <= 1; sign += 2) {
            double depth = midline_depth(&along, s, sign, step);
            if (depth < step)
                add_pair(list, &along, s, sign * depth, -1, step);
        }
        for (size_t j = 0; j < sizeof SITE_DEPTHS / sizeof *SITE_DEPTHS; j++)
            add_new_pair(list, &along, s, SITE_DEPTHS[j] * step, step);
    }
}
