/* How long a side may be. The waves set limits in the bulk, on interfaces and along strips, and
 * sizes shrink geometrically toward the sources: corners, the foci of arcs, narrow necks, and
 * interfaces that carry short waves. */
#include "mesh/sizing.h"

#include "base/memory.h"
#include "geometry/profile_arc.h"
#include "mesh/surroundings.h"
#include "mesh/thresholds.h"

static bool add_source(fano_mesher *m, fano_vec2 at, double floor)
{
    for (int shift = -1; shift <= 1; shift++) {
        if (!FANO_APPEND(m->sources, m->source_count))
            return false;
        m->sources[m->source_count - 1] = (fano_source){at + shift, floor};
    }
    return true;
}

/* The field outside an ellipse continues inside as far as its foci. */
static bool add_foci(fano_mesher *m, const fano_path *arc)
{
    double ratio = fano_length(arc->v) / fano_length(arc->u);
    fano_vec2 focus = arc->u * sqrt(fmax(0, 1 - ratio * ratio));
    for (int sign = -1; sign <= 1; sign += 2) {
        fano_vec2 at = arc->center + sign * focus;
        if (!add_source(m, at, 1.7 * fano_path_distance(arc, at, NULL)))
            return false;
        if (focus == 0)
            break;
    }
    return true;
}

/* Where a profile is level, and about its ends, it is a parabola, with a focus at half its radius
 * of curvature. */
static bool add_profile_foci(fano_mesher *m, const fano_path *arc)
{
    double s[FANO_MAX_HITS + 2] = {0, 1};
    for (int i = 2 + fano_profile_arc_zeros(arc, 1, s + 2); i-- > 0;) {
        double depth = 0.5 / fano_path_curvature(arc, s[i]);
        fano_vec2 along = fano_path_velocity(arc, s[i]);
        if (fabs(depth) < LONGEST_SIDE &&
            !add_source(m, fano_path_at(arc, s[i]) + I * along * (depth / fano_length(along)),
                        1.7 * fabs(depth)))
            return false;
    }
    return true;
}

typedef struct neck {
    const fano_path *arc, *other;
    double shift; /* of the other */
} neck;

static double width_at(const neck *n, double s)
{
    return fano_path_distance(n->other, fano_path_at(n->arc, s) - n->shift, NULL);
}

static double narrowest(const neck *n, double low, double high)
{
    for (int i = 0; i < 36; i++) {
        double middle = (low + high) / 2, step = (high - low) / 20;
        if (width_at(n, middle - step) < width_at(n, middle + step))
            high = middle + step;
        else
            low = middle - step;
    }
    return (low + high) / 2;
}

/* Where an arc passes close to another edge, the field varies over the length in which the gap
 * doubles. */
static bool add_necks(fano_mesher *m, const neck *n)
{
    int samples = 2 + (int)(3 * fabs(n->arc->sweep));
    double before = INFINITY, here = width_at(n, 0);
    for (int i = 0; i <= samples; i++) {
        double after = i < samples ? width_at(n, (i + 1.0) / samples) : INFINITY;
        if (here <= before && here < after) {
            double s = narrowest(n, fmax(i - 1, 0) / samples, fmin(i + 1, samples) / samples);
            double width = width_at(n, s), speed = fano_length(fano_path_velocity(n->arc, s));
            double most = 0.5 / fabs(n->arc->sweep), ds = width / speed;
            while (width > m->graph.tolerance && ds < most &&
                   fmax(width_at(n, fmin(s + ds, 1)), width_at(n, fmax(s - ds, 0))) < 2 * width)
                ds *= 1.2;
            if (width > m->graph.tolerance && ds < most &&
                !add_source(m, fano_path_at(n->arc, s), 1.3 * ds * speed))
                return false;
        }
        before = here;
        here = after;
    }
    return true;
}

static bool add_arc_sources(fano_mesher *m, size_t index)
{
    const fano_path *arc = &m->graph.edges[index].path;
    for (int shift = -1; shift <= 1; shift++) {
        fano_bbox box = fano_path_box(arc);
        box.low[0] -= shift;
        box.high[0] -= shift;
        fano_bbox_search search;
        fano_bbox_search_start(&search, &m->edge_tree, box);
        for (int i; (i = fano_bbox_search_next(&search)) >= 0;) {
            const fano_graph_edge *other = &m->graph.edges[i];
            if (other->role == FANO_INTERFACE && (shift != 0 || (size_t)i != index) &&
                !add_necks(m, &(neck){arc, &other->path, shift}))
                return false;
        }
    }
    return fano_path_is_profile(arc) ? add_profile_foci(m, arc) : add_foci(m, arc);
}

static fano_bbox source_box(const void *items, size_t index)
{
    return fano_bbox_around(((const fano_source *)items)[index].at, 0);
}

static fano_status index_sources(fano_mesher *m)
{
    return fano_bbox_tree_build(&m->source_tree, m->sources, m->source_count, source_box)
               ? FANO_OK
               : FANO_NO_MEMORY;
}

fano_status fano_sizing_start(fano_mesher *m)
{
    for (size_t i = 0; i < m->graph.node_count; i++)
        if (m->fans[i].radius > 0 && !add_source(m, m->graph.nodes[i], m->fans[i].radius / 2))
            return FANO_NO_MEMORY;
    for (size_t i = 0; i < m->graph.edge_count; i++)
        if (m->graph.edges[i].path.is_arc && !add_arc_sources(m, i))
            return FANO_NO_MEMORY;
    return index_sources(m);
}

/* A limit that is not a positive number is no limit. */
static double within(double size, double limit)
{
    return limit > 0 && limit < size ? limit : size;
}

double fano_size_in_bulk(const fano_mesher *m, int material)
{
    if (!fano_is_meshed(m, material))
        return INFINITY;
    return within(LONGEST_SIDE, m->request->bulk_size ? m->request->bulk_size[material] : 0);
}

/* The distance to the first interface on a ray, or `widest`. *beyond is the material behind that
 * interface, or -1 unless the ray meets it about squarely. */
static double width_along(const fano_mesher *m, fano_vec2 from, fano_vec2 normal, double widest,
                          int *beyond)
{
    double width = widest;
    *beyond = -1;
    for (int shift = -1; shift <= 1; shift++) {
        fano_path ray = fano_path_line(from + shift, from + shift + widest * normal);
        fano_bbox_search search;
        fano_bbox_search_start(&search, &m->edge_tree, fano_path_box(&ray));
        for (int i; (i = fano_bbox_search_next(&search)) >= 0;) {
            const fano_graph_edge *other = &m->graph.edges[i];
            fano_vec2 hits[FANO_MAX_HITS];
            int count = other->role == FANO_INTERFACE && other->material[0] != other->material[1]
                            ? fano_path_crossings(&other->path, &ray, 1e-13, hits)
                            : 0;
            for (int j = 0; j < count; j++) {
                double distance = fano_length(hits[j] - ray.a), at;
                if (distance >= width || distance < m->graph.tolerance)
                    continue;
                fano_path_distance(&other->path, hits[j], &at);
                fano_vec2 facing = fano_path_velocity(&other->path, at);
                double sine = fano_cross(facing, normal) / fano_length(facing);
                width = distance;
                *beyond = fabs(sine) > STRIP_SINE ? other->material[sine < 0] : -1;
            }
        }
    }
    return width;
}

/* The width of the strip that lies on one side of an edge at s and is at most `widest` across. With
 * none, *beyond is -1. Short rays go first, so that few edges are looked at where there are many.
 */
static double strip_width(const fano_mesher *m, const fano_graph_edge *edge, double s, int side,
                          double widest, int *beyond)
{
    fano_vec2 from = fano_path_at(&edge->path, s), along = fano_path_velocity(&edge->path, s);
    fano_vec2 normal = (side == 0 ? I : -I) * along / fano_length(along);
    double width = 0;
    for (int halvings = 9; halvings >= 0; halvings -= 3) {
        width = width_along(m, from, normal, ldexp(widest, -halvings), beyond);
        if (width < ldexp(widest, -halvings))
            break;
    }
    return width;
}

static double strip_limit(const fano_mesher *m, const fano_graph_edge *edge, double s,
                          double widest)
{
    const fano_mesh_request *request = m->request;
    double size = INFINITY, widths[2] = {0};
    int beyond[2] = {-1, -1};
    for (int side = 0; side < 2; side++)
        if (fano_is_meshed(m, edge->material[side]))
            widths[side] = strip_width(m, edge, s, side, widest, &beyond[side]);
    for (int side = 0; side < 2; side++) {
        if (beyond[side] < 0)
            continue;
        const size_t row[4] = {(size_t)beyond[side], (size_t)edge->material[side],
                               (size_t)edge->material[!side], (size_t)beyond[!side]};
        const double pair[2] = {widths[side], widths[!side]};
        size = within(size, request->strip_size(request->user, row[2], row[1], row[0], pair[0]));
        if (request->strip_pair_size && beyond[!side] >= 0)
            size = within(size, request->strip_pair_size(request->user, row, pair));
    }
    return size;
}

double fano_size_on_edge(const fano_mesher *m, int edge, double s0, double s1)
{
    const fano_mesh_request *request = m->request;
    const fano_graph_edge *own = &m->graph.edges[edge];
    double bulk =
        fmin(fano_size_in_bulk(m, own->material[0]), fano_size_in_bulk(m, own->material[1]));
    double size = bulk;
    if (own->role == FANO_FRAME_TOP || own->role == FANO_FRAME_BOTTOM)
        return within(size, request->end_sizes[own->role == FANO_FRAME_BOTTOM]);
    if (own->role != FANO_INTERFACE)
        return size;
    if (own->sheet && request->sheet_size) {
        fano_surroundings around = fano_surroundings_at(m, own, s0 + 0.499 * (s1 - s0));
        size = within(size, request->sheet_size(request->sheet_user, &around));
    }
    if (own->material[0] == own->material[1])
        return size;
    if (request->interface_size)
        size = within(size, request->interface_size(request->user, (size_t)own->material[0],
                                                    (size_t)own->material[1]));
    if (request->strip_size)
        size = within(size, strip_limit(m, own, s0 + 0.499 * (s1 - s0), bulk));
    return size;
}

/* A wave that is too short for a medium dies away in it over about its own length. */
fano_status fano_sizing_add_surfaces(fano_mesher *m)
{
    for (size_t i = 0; i < m->graph.edge_count; i++) {
        const fano_graph_edge *edge = &m->graph.edges[i];
        const fano_breakpoint *breakpoints = m->subdivisions[i].breakpoints;
        double bulk = 0;
        for (int side = 0; side < 2 && edge->role == FANO_INTERFACE; side++)
            if (fano_is_meshed(m, edge->material[side]))
                bulk = fmax(bulk, fano_size_in_bulk(m, edge->material[side]));
        for (size_t j = 0; bulk > 0 && j + 1 < m->subdivisions[i].count; j++) {
            double floor = SURFACE_LEEWAY *
                           fano_size_on_edge(m, (int)i, breakpoints[j].s, breakpoints[j + 1].s);
            if (floor < bulk && !add_source(m, m->points[breakpoints[j].vertex], floor))
                return FANO_NO_MEMORY;
        }
    }
    fano_bbox_tree_free(&m->source_tree);
    return index_sources(m);
}

double fano_size_near_sources(const fano_mesher *m, fano_vec2 point, double most)
{
    const double rate = log(GRADING);
    fano_bbox_search search;
    fano_bbox_search_start(&search, &m->source_tree, fano_bbox_around(point, most / rate));
    for (int i; (i = fano_bbox_search_next(&search)) >= 0;) {
        double size = fmax(m->sources[i].floor, rate * fano_length(m->sources[i].at - point));
        if (size < most) {
            most = size;
            search.box = fano_bbox_around(point, most / rate);
        }
    }
    return most;
}

/* The greater of `excess` and that for the sources in a box. */
static double excess_within(const fano_mesher *m, fano_vec2 a, fano_vec2 b, fano_bbox box,
                            double excess)
{
    double length = fano_length(b - a);
    fano_bbox_search search;
    fano_bbox_search_start(&search, &m->source_tree, box);
    for (int i; excess < 3 && (i = fano_bbox_search_next(&search)) >= 0;) {
        const fano_source *source = &m->sources[i];
        double detour = fano_length(source->at - a) + fano_length(source->at - b) - length;
        double allowed = detour / (CLEARANCE - 1);
        allowed = allowed > source->floor ? allowed : source->floor;
        if (length > excess * allowed)
            excess = length / allowed;
    }
    return excess;
}

/* A long side that ends among many sources is settled by the first of them. Those outside the last
 * box allow it twice its length. */
double fano_size_excess(const fano_mesher *m, fano_vec2 a, fano_vec2 b)
{
    double length = fano_length(b - a);
    double excess = excess_within(m, a, b, fano_bbox_around(a, length / 16), 0);
    excess = excess_within(m, a, b, fano_bbox_around(b, length / 16), excess);
    return excess_within(m, a, b, fano_bbox_around((a + b) / 2, length), excess);
}
