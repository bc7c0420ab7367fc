/* The layer grows along its edge. Its front is a breakpoint with a side to each site of a pair.
 * A pair of triangles either turns the front to another pair of sites, or moves it to the next
 * breakpoint. The cheapest way to move a few steps on is found as a shortest path, and its first
 * step is kept. Sites may be vertices that exist, so the two faces of a film share its triangles.
 * Where nothing fits, the front is given up at a high cost, and the layer has a gap. */
#include "mesh/mirror_front.h"

#include "base/memory.h"
#include "mesh/kept.h"
#include "mesh/mirror_cost.h"
#include "mesh/mirror_sites.h"
#include "mesh/thresholds.h"

enum { GAP = FANO_MAX_SITE_PAIRS, FRONTS };

/* The cheapest way to a front, and the front before it on that way. */
typedef struct way {
    double cost;
    int step, pair;
} way;

typedef struct plan {
    fano_room room;
    int edge;
    int closing[2]; /* the vertices at which the layer is to end, or 0 */
    fano_mirror_score *score;
    fano_site_pairs pairs;
    fano_site base[LOOK_AHEAD + 1];   /* the breakpoints, from the present one on */
    way ways[LOOK_AHEAD + 1][FRONTS]; /* by breakpoint, and by pair or GAP */
} plan;

/* The triangles that turn the front at a breakpoint, or move it on if the two pairs are one. */
static fano_triangle_pair triangles_of(plan *p, int step, int from, int to)
{
    fano_site *base = &p->base[step];
    fano_site *old = p->pairs.items[from].site, *next = p->pairs.items[to].site;
    if (from == to)
        return (fano_triangle_pair){
            {{base, base + 1, &old[0]}, {base, &old[1], base + 1}}, p->edge, true};
    return (fano_triangle_pair){
        {{base, &next[0], &old[0]}, {base, &old[1], &next[1]}}, p->edge, false};
}

static double vertex_cost(const fano_site_pair *pair)
{
    return (pair->site[0].vertex < 0) + (pair->site[1].vertex < 0);
}

static void offer(way *known, double cost, int step, int pair)
{
    if (cost < known->cost - COST_TIE)
        *known = (way){cost, step, pair};
}

static void try_move(plan *p, int step, int from, int to)
{
    way *known = &p->ways[step + (from == to)][to];
    double cost = p->ways[step][from].cost + (from == to ? 0 : vertex_cost(&p->pairs.items[to]));
    if (cost >= known->cost)
        return;
    fano_triangle_pair triangles = triangles_of(p, step, from, to);
    offer(known, cost + fano_mirror_cost(&p->room, &triangles, known->cost - cost), step, from);
}

/* List the pairs in sight of a breakpoint, from those behind it to those ahead. */
static int list_fronts(const plan *p, int step, double reach, int order[FRONTS])
{
    const fano_site *base = &p->base[step];
    double angles[FRONTS];
    int count = 0;
    for (int i = 0; i < p->pairs.count; i++) {
        const fano_site *site = p->pairs.items[i].site;
        double angle = fano_turn(site[0].at - site[1].at, base->tangent) < 0
                           ? fano_turn(I * base->tangent, site[0].at - base->at)
                           : NAN;
        bool in_sight = !isnan(angle);
        for (int side = 0; side < 2 && in_sight; side++)
            in_sight = fano_length(site[side].at - base->at) < reach &&
                       fano_room_is_clear(&p->room, base->at, site[side].at);
        if (!in_sight)
            continue;
        int at = count++;
        for (; at > 0 && angles[at - 1] < angle - TIE; at--) {
            angles[at] = angles[at - 1];
            order[at] = order[at - 1];
        }
        angles[at] = angle;
        order[at] = i;
    }
    return count;
}

/* Find the ways to all fronts at one breakpoint, and on to the next unless it is the last. A gap
 * opens after the turns at a breakpoint, and closes before them. */
static void advance(plan *p, int step, double reach, double entry, bool is_last)
{
    int order[FRONTS], count = list_fronts(p, step, reach, order);
    way *ways = p->ways[step];
    for (int i = 0; i < count; i++) {
        offer(&ways[order[i]], ways[GAP].cost + entry + vertex_cost(&p->pairs.items[order[i]]),
              step, GAP);
        for (int j = i; j-- > 0;)
            try_move(p, step, order[j], order[i]);
    }
    if (is_last)
        return;
    offer(&p->ways[step + 1][GAP], ways[GAP].cost + GAP_COST, step, GAP);
    for (int i = 0; i < p->pairs.count; i++)
        offer(&p->ways[step + 1][GAP], ways[i].cost + 1.5 * GAP_COST, step, i);
    for (int i = 0; i < count; i++)
        try_move(p, step, order[i], order[i]);
}

static fano_status keep_move(plan *p, int step, int from, int to)
{
    fano_triangle_pair triangles = triangles_of(p, step, from, to);
    fano_curved_side sides[2][3];
    fano_mirror_sides(&p->room, &triangles, sides);
    double bend = 0;
    for (int e = 1; e < 3; e++)
        bend += 2 * fabs(fano_turn(p->base[step].tangent, triangles.sites[0][e]->tangent));
    p->score->flawed |= fano_mirror_distortion(sides[0], sides[1], 0) > GOOD_DISTORTION + bend;
    fano_status status = fano_kept_add(p->room.m, triangles.sites[0], sides[0]);
    return status == FANO_OK ? fano_kept_add(p->room.m, triangles.sites[1], sides[1]) : status;
}

/* At a knot of a spline, the next edge's layer must meet the front that this one has there. */
static void hand_over(const plan *p, int end, int pair)
{
    fano_subdivision *subdivisions = p->room.m->subdivisions;
    int sequel = subdivisions[p->edge].sequels[end];
    for (int side = 0; sequel >= 0 && pair != GAP && side < 2; side++)
        subdivisions[sequel].flanks[!end][side] =
            (int)fmax(p->pairs.items[pair].site[side].vertex, 0);
}

/* Keep the triangles on the way to a front, as far as the next breakpoint. *front is the one with
 * which the way arrives there. */
static fano_status keep_way(plan *p, int step, int pair, int *front)
{
    const int *node = p->room.m->graph.edges[p->edge].node;
    fano_status status = FANO_OK;
    for (way w; status == FANO_OK && (w = p->ways[step][pair]).step >= 0;) {
        if (step == 1 && w.step == 0) {
            *front = pair;
            p->score->cost += p->ways[step][pair].cost;
            p->score->flawed |= pair == GAP;
        }
        if (w.step == 0 && pair != GAP && w.pair != GAP)
            status = keep_move(p, 0, w.pair, pair);
        if (step == 0 && w.pair == GAP && p->base[0].vertex == FANO_BOX_VERTICES + node[0]) {
            hand_over(p, 0, pair);
            for (int side = 0; side < 2 && node[0] == node[1]; side++) /* a closed curve */
                p->closing[side] = p->pairs.items[pair].site[side].vertex;
        }
        step = w.step;
        pair = w.pair;
    }
    return status;
}

/* The front at which the cheapest way ends. It should be `goal`, unless that is GAP. */
static way best_front(const plan *p, int step, int goal)
{
    const way *ways = p->ways[step];
    way best = {ways[GAP].cost + GAP_COST / 2, step, GAP};
    for (int i = 0; i < p->pairs.count; i++)
        offer(&best, ways[i].cost + (goal == GAP || goal == i ? 0 : GAP_COST), step, i);
    return best;
}

/* Grow the layer from breakpoint `at` to the next, or finish it if that is `last`. The list of
 * pairs holds the front, or nothing in a gap. */
static fano_status grow(plan *p, size_t at, size_t last)
{
    fano_mesher *m = p->room.m;
    const fano_subdivision *own = &m->subdivisions[p->edge];
    int steps = last - at < LOOK_AHEAD ? (int)(last - at) : LOOK_AHEAD, goal = GAP, front = GAP;
    double reach[LOOK_AHEAD + 1];
    fano_bbox box = fano_bbox_around(m->points[own->breakpoints[at].vertex], 0);
    for (int i = 0; i <= steps; i++) {
        p->base[i] = fano_site_on_edge(m, p->edge, at + (size_t)i);
        reach[i] = LAYER_REACH * fano_step_beside(m, p->edge, at + (size_t)i);
        box = fano_bbox_union(box, fano_bbox_around(p->base[i].at, (1 + STEP_REACH) * reach[i]));
        for (int j = 0; j < FRONTS; j++)
            p->ways[i][j] = (way){INFINITY, -1, GAP};
    }
    fano_status status = fano_room_survey(&p->room, box);
    if (status != FANO_OK)
        return status;
    p->ways[0][p->pairs.count ? 0 : GAP].cost = 0;
    if (at + (size_t)steps == last && p->closing[0] > 0 && p->closing[1] > 0) {
        fano_site_pair end = fano_pair_at_end(m, p->edge, 1, p->closing);
        goal = p->pairs.count++;
        p->pairs.items[goal] = end;
        const fano_site *start = p->pairs.items[0].site;
        if (start[0].vertex == end.site[0].vertex && start[1].vertex == end.site[1].vertex) {
            p->pairs.count = 1;
            goal = 0;
        }
    }
    fano_site_pairs_add(&p->pairs, &p->room, p->edge, at, at + (size_t)steps);
    for (int i = 0; i <= steps; i++)
        advance(p, i, reach[i], i == 0 ? 0 : GAP_COST / 2, i == steps);
    way best = best_front(p, steps, goal);
    if (steps == 0) {
        p->score->cost += best.cost;
        p->score->flawed |= goal != GAP && best.pair != goal;
    }
    status = keep_way(p, steps, best.pair, &front);
    if (steps == 0)
        hand_over(p, 1, best.pair);
    p->pairs.count = front != GAP;
    p->pairs.items[0] = p->pairs.items[front == GAP ? 0 : front];
    return status;
}

fano_status fano_mirror_edge(fano_mesher *m, int edge, bool halfway, fano_mirror_score *score)
{
    const fano_subdivision *own = &m->subdivisions[edge];
    size_t first = fano_fan_at(m, own->breakpoints[0].vertex) != NULL;
    size_t last =
        own->count - 1 - (fano_fan_at(m, own->breakpoints[own->count - 1].vertex) != NULL);
    plan *p;
    if (!FANO_NEW(p, 1))
        return FANO_NO_MEMORY;
    p->room.m = m;
    p->edge = edge;
    p->score = score;
    p->closing[0] = own->flanks[1][0];
    p->closing[1] = own->flanks[1][1];
    p->pairs.halfway = halfway;
    p->pairs.count = own->flanks[0][0] && own->flanks[0][1];
    if (p->pairs.count)
        p->pairs.items[0] = fano_pair_at_end(m, edge, 0, own->flanks[0]);
    fano_status status = FANO_OK;
    for (size_t at = first; status == FANO_OK && at <= last; at++)
        status = grow(p, at, last);
    fano_room_free(&p->room);
    free(p);
    return status;
}
