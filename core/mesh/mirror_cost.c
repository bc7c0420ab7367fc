#include "mesh/mirror_cost.h"

#include "mesh/sizing.h"
#include "mesh/thresholds.h"

/* The largest angle between the chords, or infinity if they run clockwise. */
static double largest_angle(fano_site *const sites[3])
{
    fano_vec2 a = sites[0]->at, b = sites[1]->at, c = sites[2]->at;
    double area = fano_cross(b - a, c - a);
    double inner =
        fmin(fano_inner(b - a, c - a), fmin(fano_inner(a - b, c - b), fano_inner(a - c, b - c)));
    return area > TIE * fano_inner(b - a, b - a) ? atan2(area, inner) : INFINITY;
}

/* Whether the Jacobian differs little between the three vertices. */
static bool is_unfolded(const fano_curved_side sides[3])
{
    double least = INFINITY, greatest = 0;
    for (int e = 0; e < 3; e++) {
        double jacobian = fano_cross(sides[(e + 2) % 3].velocity[1], sides[e].velocity[0]);
        if (fabs(sides[e].segment.sweep) > M_PI / 2) /* the most that a mesh's curve can hold */
            return false;
        least = fmin(least, jacobian);
        greatest = fmax(greatest, jacobian);
    }
    return least > LEAST_JACOBIAN_RATIO * greatest;
}

double fano_mirror_distortion(const fano_curved_side left[3], const fano_curved_side right[3],
                              int e)
{
    int image = (3 - e) % 3;
    fano_vec2 one = -left[(e + 2) % 3].velocity[1] / left[e].velocity[0];
    fano_vec2 other = conj(-right[image].velocity[0] / right[(image + 2) % 3].velocity[1]);
    return 2 * atanh(fano_length(one - other) / fano_length(one - conj(other)));
}

static double size_cost(const fano_mesher *m, const fano_curved_side sides[3], int material)
{
    double bulk = fano_size_in_bulk(m, material), cost = 0;
    for (int e = 0; e < 3; e++) {
        const fano_vec2 *end = sides[e].end;
        if (!sides[e].is_new)
            continue;
        double size =
            fmax(fano_length(end[1] - end[0]) / bulk, fano_size_excess(m, end[0], end[1]));
        if (size > KEPT_FLAW)
            return INFINITY;
        cost += OVERSIZE_COST * fmax(0, size - 1);
    }
    return cost;
}

/* Side 1 does not touch the interface, and its bending would distort the triangle beyond it. So it
 * bends only as much as its own triangle needs. */
static void relax_outer_side(fano_curved_side sides[3])
{
    double sweep = sides[1].segment.sweep;
    for (int halves = 0; sides[1].is_new && halves <= 2; halves++) {
        fano_curved_side_bend(&sides[1], sweep * halves / 2, 0);
        if (is_unfolded(sides))
            return;
    }
}

void fano_mirror_sides(const fano_room *room, const fano_triangle_pair *pair,
                       fano_curved_side sides[2][3])
{
    for (int i = 0; i < 6; i++)
        sides[i / 3][i % 3] =
            fano_room_side(room, pair->sites[i / 3][i % 3], pair->sites[i / 3][(i + 1) % 3]);
    for (int i = 0; i < 6; i++) {
        fano_curved_side *own = &sides[i / 3][i % 3];
        const fano_curved_side *image = &sides[1 - i / 3][2 - i % 3];
        if (own->is_new && !image->is_new)
            fano_curved_side_bend(
                own, 2 * own->segment.sweep + fano_turn(image->velocity[0], image->velocity[1]),
                2 * own->segment.stretch -
                    log(fano_length(image->velocity[1] / image->velocity[0])));
    }
    for (int side = 0; side < 2 && !pair->on_step; side++)
        relax_outer_side(sides[side]);
}

double fano_mirror_cost(const fano_room *room, const fano_triangle_pair *pair, double most)
{
    fano_curved_side sides[2][3];
    double cost = 0;
    for (int side = 0; side < 2; side++) {
        double angle = largest_angle(pair->sites[side]);
        if (angle > LARGEST_ANGLE)
            return INFINITY;
        cost += OBTUSE_COST * fmax(0, angle - M_PI / 2) * fmax(0, angle - M_PI / 2);
    }
    if (cost >= most)
        return INFINITY;
    fano_mirror_sides(room, pair, sides);
    if (!is_unfolded(sides[0]) || !is_unfolded(sides[1]))
        return INFINITY;
    for (int e = 0; e <= pair->on_step; e++)
        cost += DISTORTION_COST * fano_mirror_distortion(sides[0], sides[1], e);
    if (pair->on_step) {
        fano_vec2 step = sides[0][0].end[1] - sides[0][0].end[0];
        fano_vec2 across = pair->sites[0][2]->at - pair->sites[1][1]->at;
        double depth = fano_cross(step, across) / (2 * fano_inner(step, step));
        cost += SHALLOW_COST * fmax(0, log(LAYER_DEPTH / depth));
    }
    for (int side = 0; side < 2; side++) {
        if (!(cost < most) || !fano_room_takes_triangle(room, sides[side]))
            return INFINITY;
        cost += size_cost(room->m, sides[side], room->m->graph.edges[pair->edge].material[side]);
    }
    return cost;
}
