/* Delaunay refinement, in rounds. Each round triangulates the points so far, and gives each flawed
 * triangle, the largest first, a new point: its circumcentre, the middle of its long side, or a
 * stop on the segment in the way. Points of one round have cavities that do not meet. */
#include "base/memory.h"
#include "mesh/mesher.h"

enum { MAX_ROUNDS = 200, MAX_CAVITY = 256 };

/* A new point may see a segment under this angle. */
static const double widest_view = 2.05;

static const double acceptable = 1 + 1e-6;

typedef struct flawed {
    int triangle;
    double rank;
    fano_flaws flaws;
} flawed;

/* The triangles that a new point would replace. */
typedef struct cavity {
    int triangles[MAX_CAVITY];
    int count;
    int obstacle;   /* the half-edge of the segment that the point crowds most, or -1 */
    double nearest; /* the distance to the nearest vertex */
} cavity;

/* Give each triangle the material that the segments around its region say. */
static fano_status paint(fano_mesher *m)
{
    fano_delaunay *d = &m->delaunay;
    int *stack, count = 0;
    if (!FANO_NEW(stack, 2 * (size_t)d->half_count))
        return FANO_NO_MEMORY;
    const int unknown = FANO_OUTSIDE - 1;
    for (int h = 0; h < d->half_count; h++) {
        const fano_segment *segment =
            d->halves[h].segment < 0 ? NULL : &m->segments[d->halves[h].segment];
        d->halves[h].material = unknown;
        if (segment && segment->edge >= 0) {
            d->halves[h].material =
                m->graph.edges[segment->edge].material[segment->vertex[0] != d->halves[h].vertex];
            stack[count++] = h;
        }
    }
    bool agreed = true;
    while (agreed && count > 0) {
        int h = stack[--count], segment = d->halves[h].segment;
        bool is_wall = segment >= 0 && m->segments[segment].edge >= 0;
        const int reached[2] = {fano_next(h), is_wall ? -1 : d->halves[h].twin};
        for (int i = 0; i < 2 && reached[i] >= 0; i++) {
            int *material = &d->halves[reached[i]].material;
            if (*material == unknown) {
                *material = d->halves[h].material;
                stack[count++] = reached[i];
            }
            agreed = agreed && *material == d->halves[h].material;
        }
    }
    free(stack);
    return agreed ? FANO_OK : FANO_MESH;
}

static fano_status triangulate(fano_mesher *m)
{
    fano_delaunay *d = &m->delaunay;
    fano_status status = fano_skeleton_list_segments(m);
    if (status == FANO_OK)
        status = fano_delaunay_grow(d, m->points, (int)m->point_count);
    for (size_t i = 0; status == FANO_OK && i < m->segment_count; i++)
        status =
            fano_delaunay_constrain(d, m->segments[i].vertex[0], m->segments[i].vertex[1], (int)i);
    if (status == FANO_OK)
        status = fano_delaunay_restore(d);
    return status == FANO_OK ? paint(m) : status;
}

static fano_point circumcentre(const fano_delaunay *d, int triangle)
{
    fano_point origin = fano_tail(d, 3 * triangle);
    fano_point a = fano_tail(d, 3 * triangle + 1) - origin;
    fano_point b = fano_tail(d, 3 * triangle + 2) - origin;
    return origin + I * (a * fano_dot(b, b) - b * fano_dot(a, a)) / (2 * fano_cross(a, b));
}

static bool holds(const cavity *c, int triangle)
{
    for (int i = 0; i < c->count; i++)
        if (c->triangles[i] == triangle)
            return true;
    return false;
}

/* The angle under which a point sees a half-edge from its left, more than pi from its right, and
 * more again if it bulges toward the point. */
static double view_of(const fano_mesher *m, int half, fano_point point)
{
    fano_path path = fano_half_edge_path(m, half);
    double angle = fano_turn(path.a - point, path.b - point);
    return (angle < -1e-9 ? angle + 2 * M_PI : angle) + fmax(0, -path.sweep / 2);
}

static void find_cavity(const fano_mesher *m, int triangle, fano_point point, cavity *c)
{
    const fano_delaunay *d = &m->delaunay;
    double widest = widest_view, closest = INFINITY;
    c->triangles[0] = triangle;
    c->count = 1;
    c->obstacle = -1;
    c->nearest = INFINITY;
    for (int i = 0; i < 3 * c->count; i++) {
        int half = 3 * c->triangles[i / 3] + i % 3, beyond = d->halves[half].twin / 3;
        c->nearest = fmin(c->nearest, fano_length(fano_tail(d, half) - point));
        if (d->halves[half].segment >= 0) {
            double view = view_of(m, half, point);
            if (view > widest && closest > M_PI) {
                /* The first segment that hides the point is the one in the way. */
                closest = view > M_PI ? 0 : closest;
                widest = view;
                c->obstacle = half;
            }
        } else if (!holds(c, beyond)) {
            fano_point centre = circumcentre(d, beyond);
            if (fano_length(point - centre) >=
                fano_length(fano_tail(d, 3 * beyond) - centre) * (1 - 1e-9))
                continue;
            if (c->count == MAX_CAVITY)
                return;
            c->triangles[c->count++] = beyond;
        }
    }
}

/* Take the cavity for this round, unless part of it is taken. */
static bool claim(const cavity *c, bool *taken)
{
    for (int i = 0; i < c->count; i++)
        if (taken[c->triangles[i]])
            return false;
    for (int i = 0; i < c->count; i++)
        taken[c->triangles[i]] = true;
    return true;
}

/* The half-edge's segment, if it can be split and has not been in this round. */
static const fano_segment *open_segment(const fano_mesher *m, int half)
{
    if (half < 0 || m->delaunay.halves[half].segment < 0)
        return NULL;
    const fano_segment *segment = &m->segments[m->delaunay.halves[half].segment];
    if (!fano_segment_can_split(m, segment) ||
        fano_length(m->points[segment->vertex[0]] - m->points[segment->vertex[1]]) <
            m->graph.tolerance)
        return NULL;
    const fano_chain *chain = &m->chains[segment->edge];
    size_t at = fano_chain_step_at(chain, segment->s[0]);
    return chain->stops[at + 1].vertex == segment->vertex[1] ? segment : NULL;
}

static fano_status split(fano_mesher *m, int half, double fraction, bool *taken)
{
    const fano_segment *segment = open_segment(m, half);
    if (!segment)
        return FANO_OK;
    taken[half / 3] = taken[m->delaunay.halves[half].twin / 3] = true;
    return fano_skeleton_split(m, segment->edge,
                               segment->s[0] + fraction * (segment->s[1] - segment->s[0]));
}

/* Split a segment at the foot of a point that sees it under more than a right angle. */
static fano_status split_at_foot(fano_mesher *m, int half, fano_point point, bool *taken)
{
    const fano_segment *segment = open_segment(m, half);
    if (!segment)
        return FANO_OK;
    fano_path path =
        fano_path_part(&m->graph.edges[segment->edge].path, segment->s[0], segment->s[1]);
    double s, gap = fano_path_distance(&path, point, &s);
    double along = fmin(s, 1 - s) * fano_length(path.b - path.a);
    if (fano_dot(path.a - point, path.b - point) >= 0 || along < fmax(gap, m->graph.tolerance) / 4)
        return FANO_OK;
    return split(m, half, s, taken);
}

static fano_status mend(fano_mesher *m, const flawed *own, bool *taken)
{
    const fano_delaunay *d = &m->delaunay;
    const fano_flaws *flaws = &own->flaws;
    bool too_long = flaws->size > acceptable;
    int side = too_long ? flaws->long_side : flaws->facing_side;
    fano_point a = fano_tail(d, side), b = fano_tail(d, fano_next(side));
    const fano_point tried[2] = {circumcentre(d, own->triangle), (a + b) / 2};
    int obstacle = -1;
    for (int i = 0; i < (too_long ? 2 : 1); i++) {
        cavity c;
        find_cavity(m, own->triangle, tried[i], &c);
        if (c.obstacle < 0 && c.count < MAX_CAVITY && c.nearest > 0.27 * fano_length(b - a))
            return claim(&c, taken) ? fano_skeleton_add_point(m, tried[i], NULL) : FANO_OK;
        if (!open_segment(m, obstacle))
            obstacle = c.obstacle;
    }
    if (flaws->bend > acceptable && flaws->angle <= acceptable)
        return split(m, flaws->curved_side, 0.5, taken);
    if (obstacle < 0 || taken[obstacle / 3])
        return FANO_OK;
    if (too_long && fano_length(fano_tail(d, obstacle) - fano_tail(d, fano_next(obstacle))) >
                        0.45 * fano_length(b - a))
        return split(m, obstacle, 0.5, taken);
    size_t before = m->point_count;
    fano_status status = FANO_OK;
    if (flaws->angle > acceptable)
        status = split_at_foot(m, obstacle, fano_tail(d, fano_previous(flaws->facing_side)), taken);
    if (status == FANO_OK && m->point_count == before && flaws->bend > acceptable)
        status = split(m, flaws->curved_side, 0.5, taken);
    return status;
}

static int compare_flawed(const void *left, const void *right)
{
    const flawed *a = left, *b = right;
    int order = fano_compare_rounded(b->rank, a->rank);
    return order ? order : a->triangle - b->triangle;
}

static fano_status mend_all(fano_mesher *m)
{
    const fano_delaunay *d = &m->delaunay;
    size_t count = 0, triangles = (size_t)d->half_count / 3;
    flawed *list = NULL;
    bool *taken = NULL;
    fano_status status = FANO_NO_MEMORY;
    if (FANO_NEW(list, triangles) && FANO_NEW(taken, triangles)) {
        for (int t = 0; t < (int)triangles; t++) {
            if (!fano_is_filling(m, t))
                continue;
            fano_flaws flaws = fano_flaws_of(m, t);
            fano_point span =
                fano_tail(d, flaws.facing_side) - fano_tail(d, fano_next(flaws.facing_side));
            if (fano_worst_flaw(&flaws) > acceptable)
                list[count++] = (flawed){t, fano_length(span), flaws};
        }
        qsort(list, count, sizeof *list, compare_flawed);
        status = FANO_OK;
        for (size_t i = 0; status == FANO_OK && i < count; i++)
            if (!taken[list[i].triangle])
                status = mend(m, &list[i], taken);
    }
    free(list);
    free(taken);
    return status;
}

fano_status fano_fill(fano_mesher *m)
{
    for (int round = 0; round < MAX_ROUNDS; round++) {
        size_t before = m->point_count;
        fano_status status = triangulate(m);
        if (status == FANO_OK)
            status = mend_all(m);
        if (status != FANO_OK || m->point_count == before)
            return status;
    }
    return FANO_MESH;
}
