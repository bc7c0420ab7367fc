/* Delaunay refinement, in rounds. Each round triangulates the points so far, and gives each flawed
 * triangle, the largest first, a new point: its circumcentre, a point by its long side, or a
 * breakpoint on the segment in the way. Points of one round have cavities that do not meet. */
#include "mesh/refine.h"

#include <string.h>

#include "base/check.h"
#include "mesh/kept.h"
#include "mesh/quality.h"
#include "mesh/subdivision.h"
#include "mesh/thresholds.h"

typedef struct flawed {
    int triangle;
    double rank;
    fano_flaws flaws;
} flawed;

/* One round's work on a triangulation that stays as it is. */
typedef struct pass {
    fano_mesher *m;
    bool *taken;  /* by triangle: a point of this round will replace it */
    int *visited; /* by triangle: the last search that reached it */
    int search;
    int *cavity; /* the triangles that the point on trial would replace */
    int cavity_size;
} pass;

typedef struct trial {
    bool must_wait; /* for the next round */
    int obstacle;   /* the half-edge of the segment that the point encroaches on most, or -1 */
    double nearest; /* the distance to the nearest vertex */
} trial;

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

/* *blocked is the segment that could not be forced in, if any. */
static fano_status triangulate(fano_mesher *m, fano_segment *blocked)
{
    fano_delaunay *d = &m->delaunay;
    fano_status status = fano_subdivision_list_segments(m);
    if (status == FANO_OK)
        status = fano_delaunay_grow(d, m->points, (int)m->point_count);
    for (size_t i = 0; status == FANO_OK && i < m->segment_count; i++) {
        const fano_segment *segment = &m->segments[i];
        status = fano_delaunay_constrain(d, segment->vertex[0], segment->vertex[1], (int)i);
        if (status == FANO_MESH)
            *blocked = *segment;
    }
    if (status == FANO_OK)
        status = fano_delaunay_restore(d);
    return status == FANO_OK ? paint(m) : status;
}

static fano_vec2 circumcentre(const fano_delaunay *d, int triangle)
{
    fano_vec2 origin = fano_tail(d, 3 * triangle);
    fano_vec2 a = fano_tail(d, 3 * triangle + 1) - origin;
    fano_vec2 b = fano_tail(d, 3 * triangle + 2) - origin;
    return origin + I * (a * fano_inner(b, b) - b * fano_inner(a, a)) / (2 * fano_cross(a, b));
}

static bool circle_holds(const fano_delaunay *d, int triangle, fano_vec2 point)
{
    fano_vec2 centre = circumcentre(d, triangle);
    return fano_length(point - centre) <
           fano_length(fano_tail(d, 3 * triangle) - centre) * (1 - TIE);
}

/* The angle under which a point sees a half-edge from its left, more than pi from its right, and
 * more again if it bulges toward the point. */
static double view_of(const fano_mesher *m, int half, fano_vec2 point)
{
    fano_path path = fano_half_edge_path(m, half);
    double angle = fano_turn(path.a - point, path.b - point);
    return (angle < -TIE ? angle + 2 * M_PI : angle) + fmax(0, -fano_path_turn(&path) / 2);
}

/* Search the point's cavity, as far as the first segment that hides the point. */
static trial try_point(pass *p, int triangle, fano_vec2 point)
{
    const fano_delaunay *d = &p->m->delaunay;
    trial v = {.obstacle = -1, .nearest = INFINITY};
    double widest = ENCROACHMENT_ANGLE;
    p->cavity[0] = triangle;
    p->cavity_size = 1;
    p->visited[triangle] = ++p->search;
    for (int i = 0; i < 3 * p->cavity_size && widest < M_PI && !v.must_wait; i++) {
        int half = 3 * p->cavity[i / 3] + i % 3, beyond = d->halves[half].twin / 3;
        v.nearest = fmin(v.nearest, fano_length(fano_tail(d, half) - point));
        if (d->halves[half].segment >= 0) {
            double view = view_of(p->m, half, point);
            if (view > widest * (1 + TIE)) {
                widest = view;
                v.obstacle = half;
            }
        } else if (p->visited[beyond] != p->search && circle_holds(d, beyond, point)) {
            v.must_wait = p->taken[beyond];
            p->visited[beyond] = p->search;
            p->cavity[p->cavity_size++] = beyond;
        }
    }
    return v;
}

static fano_status accept_point(pass *p, fano_vec2 point)
{
    for (int i = 0; i < p->cavity_size; i++)
        p->taken[p->cavity[i]] = true;
    return fano_subdivision_add_point(p->m, point, NULL);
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
    const fano_subdivision *subdivision = &m->subdivisions[segment->edge];
    size_t at = fano_subdivision_step_at(subdivision, segment->s[0]);
    return subdivision->breakpoints[at + 1].vertex == segment->vertex[1] ? segment : NULL;
}

static fano_status split(pass *p, int half, double fraction)
{
    const fano_segment *segment = open_segment(p->m, half);
    if (!segment)
        return FANO_OK;
    p->taken[half / 3] = p->taken[p->m->delaunay.halves[half].twin / 3] = true;
    return fano_subdivision_split(p->m, segment->edge,
                                  segment->s[0] + fraction * (segment->s[1] - segment->s[0]));
}

/* Split a segment at the foot of a point that sees it under more than a right angle. */
static fano_status split_at_foot(pass *p, int half, fano_vec2 point)
{
    const fano_graph *graph = &p->m->graph;
    const fano_segment *segment = open_segment(p->m, half);
    if (!segment)
        return FANO_OK;
    fano_path path =
        fano_path_part(&graph->edges[segment->edge].path, segment->s[0], segment->s[1]);
    double s, gap = fano_path_distance(&path, point, &s);
    double along = fmin(s, 1 - s) * fano_length(path.b - path.a);
    if (fano_inner(path.a - point, path.b - point) >= 0 || along < fmax(gap, graph->tolerance) / 4)
        return FANO_OK;
    return split(p, half, s);
}

/* No point fits inside, so divide a segment, if that will help. */
static fano_status mend_by_splitting(pass *p, const fano_flaws *flaws, int obstacle)
{
    const fano_delaunay *d = &p->m->delaunay;
    size_t before = p->m->point_count;
    fano_status status = FANO_OK;
    if (obstacle >= 0 && p->taken[obstacle / 3])
        return FANO_OK;
    if (obstacle >= 0 && flaws->size > ACCEPTABLE_FLAW &&
        fano_half_edge_length(d, obstacle) >
            LEAST_OBSTACLE * fano_half_edge_length(d, flaws->long_side))
        status = split(p, obstacle, 0.5);
    else if (flaws->angle > ACCEPTABLE_FLAW)
        status = split_at_foot(p, obstacle, fano_tail(d, fano_previous(flaws->facing_side)));
    if (status == FANO_OK && p->m->point_count == before && flaws->bend > ACCEPTABLE_FLAW &&
        (flaws->angle <= FLAT_FLAW || isinf(flaws->bend)))
        status = split(p, flaws->curved_side, 0.5);
    return status;
}

static fano_status mend(pass *p, const flawed *own)
{
    const fano_delaunay *d = &p->m->delaunay;
    bool too_long = own->flaws.size > ACCEPTABLE_FLAW;
    int side = too_long ? own->flaws.long_side : own->flaws.facing_side, obstacle = -1;
    fano_vec2 from = fano_tail(d, side), along = fano_tail(d, fano_next(side)) - from;
    /* Beyond the long side of a flat triangle lies the apex of a good one. */
    const fano_vec2 tried[2] = {circumcentre(d, own->triangle),
                                from + along * (too_long ? 0.5 : 0.5 - 0.5 * I)};
    /* It is tried if the circumradius is above that side over sqrt(2), as in an obtuse triangle. */
    bool may_cross = fano_length(tried[0] - from) > 0.71 * fano_length(along);
    for (int i = 0; i < (too_long || may_cross ? 2 : 1); i++) {
        trial v = try_point(p, own->triangle, tried[i]);
        if (v.must_wait)
            return FANO_OK;
        if (v.obstacle < 0 && v.nearest > LEAST_SPACING * fano_half_edge_length(d, side))
            return accept_point(p, tried[i]);
        if (!open_segment(p->m, obstacle))
            obstacle = v.obstacle;
    }
    return mend_by_splitting(p, &own->flaws, obstacle);
}

static int compare_flawed(const void *left, const void *right)
{
    const flawed *a = left, *b = right;
    int order = fano_compare_rounded(b->rank, a->rank);
    return order ? order : a->triangle - b->triangle;
}

/* By triangle: its vertices when it was last found good. With straight sides it stays good. */
typedef struct approvals {
    int (*vertices)[3];
    size_t count;
} approvals;

static fano_status mend_all(fano_mesher *m, approvals *good)
{
    fano_status status = FANO_OK;
    size_t count = 0, triangles = (size_t)m->delaunay.half_count / 3;
    flawed *list = NULL;
    pass p = {.m = m};
    FANO_HAVE(FANO_NEW(list, triangles) && FANO_NEW(p.taken, triangles) &&
              FANO_NEW(p.visited, triangles) && FANO_NEW(p.cavity, triangles));
    while (good->count < triangles)
        FANO_HAVE(FANO_APPEND(good->vertices, good->count));
    for (int t = 0; t < (int)triangles; t++) {
        const fano_half_edge *sides = &m->delaunay.halves[3 * (size_t)t];
        const int vertices[3] = {sides[0].vertex, sides[1].vertex, sides[2].vertex};
        if (memcmp(vertices, good->vertices[t], sizeof vertices) == 0 || !fano_is_refinable(m, t))
            continue;
        fano_flaws flaws = fano_flaws_of(m, t);
        if (fano_worst_flaw(&flaws) > ACCEPTABLE_FLAW)
            list[count++] =
                (flawed){t, fano_half_edge_length(&m->delaunay, flaws.facing_side), flaws};
        else if (flaws.curved_side < 0)
            memcpy(good->vertices[t], vertices, sizeof vertices);
    }
    qsort(list, count, sizeof *list, compare_flawed);
    for (size_t i = 0; i < count; i++)
        if (!p.taken[list[i].triangle])
            FANO_TRY(mend(&p, &list[i]));
done:
    free(list);
    free(p.taken);
    free(p.visited);
    free(p.cavity);
    return status;
}

static fano_status refine(fano_mesher *m, fano_segment *blocked)
{
    fano_status status = FANO_OK;
    approvals good = {0};
    size_t before = 0;
    for (int round = 0; m->point_count > before; round++) {
        before = m->point_count;
        FANO_TRY(round < MAX_ROUNDS ? triangulate(m, blocked) : FANO_MESH);
        FANO_TRY(mend_all(m, &good));
    }
done:
    free(good.vertices);
    return status;
}

fano_status fano_delaunay_refine(fano_mesher *m)
{
    for (int releases = 0; releases < MAX_RELEASES; releases++) {
        size_t kept = m->kept_count;
        fano_segment blocked = {0};
        fano_status status = refine(m, &blocked);
        if (status == FANO_OK && kept > 0)
            status = fano_kept_release(m);
        else if (status == FANO_MESH)
            status = fano_kept_release_across(m, &blocked);
        if (status != FANO_OK || m->kept_count == kept)
            return status;
    }
    return FANO_MESH;
}
