#include "model/wall_ends.h"

#include <math.h>

#include "model/bounds.h"

/* In periods: walls of two layers that end this close to each other meet. */
static const double WALLS_MEET = FANO_MIN_FEATURE / 2;

/* The layer or half-space beyond one face of a layer. */
typedef struct neighbour {
    size_t layer; /* if it has slits */
    size_t material;
    const fano_slit *slits;
    size_t slit_count;
} neighbour;

static const fano_slit *slit_of(const fano_structure *s, fano_wall_end end)
{
    return &s->layers[end.layer].slits[end.slit];
}

static double width_at(const fano_slit *slit, int face)
{
    return face > 0 ? slit->top_width : slit->bottom_width;
}

static double x_of(const fano_structure *s, fano_wall_end end)
{
    const fano_slit *slit = slit_of(s, end);
    return slit->center + end.side * width_at(slit, end.face) / 2;
}

/* From the wall's other end to this one. */
static double complex wall_of(const fano_structure *s, fano_wall_end end)
{
    const fano_slit *slit = slit_of(s, end);
    return end.side * (width_at(slit, end.face) - width_at(slit, -end.face)) / 2 +
           I * (end.face * s->layers[end.layer].thickness);
}

static bool same_material(const fano_structure *s, size_t a, size_t b)
{
    return a == b || (s->materials && a < s->material_count && b < s->material_count &&
                      s->materials[a].perfect_conductor && s->materials[b].perfect_conductor);
}

static neighbour neighbour_of(const fano_structure *s, fano_wall_end end)
{
    if (end.face > 0 ? end.layer == 0 : end.layer + 1 == s->layer_count)
        return (neighbour){.material = end.face > 0 ? s->above : s->below};
    size_t index = end.face > 0 ? end.layer - 1 : end.layer + 1;
    const fano_layer *layer = &s->layers[index];
    bool usable = layer->slits && layer->slit_count <= FANO_MAX_SLITS;
    return (neighbour){index, layer->material, layer->slits, usable ? layer->slit_count : 0};
}

/* Whether the layer's material goes on beyond the face, just to one side of the end. */
static bool goes_on(const fano_structure *s, fano_wall_end end, int direction)
{
    neighbour n = neighbour_of(s, end);
    double x = x_of(s, end) + direction * WALLS_MEET * s->period;
    size_t material = n.material;
    for (size_t i = 0; i < n.slit_count; i++)
        if (fabs(remainder(x - n.slits[i].center, s->period)) <
            width_at(&n.slits[i], -end.face) / 2)
            material = n.slits[i].material;
    return same_material(s, material, s->layers[end.layer].material);
}

/* The distance along the face to the first wall beyond it where the layer's material starts or
 * stops. It is about 0 for a wall that meets this one, and infinite if there is none. */
static double next_wall(const fano_structure *s, fano_wall_end end, int direction,
                        fano_wall_end *found)
{
    neighbour n = neighbour_of(s, end);
    size_t own = s->layers[end.layer].material;
    double nearest = INFINITY;
    for (size_t i = 0; i < n.slit_count; i++) {
        if (same_material(s, n.slits[i].material, own) == same_material(s, n.material, own) ||
            width_at(&n.slits[i], -end.face) == 0)
            continue;
        for (int side = -1; side <= 1; side += 2) {
            fano_wall_end other = {n.layer, i, side, -end.face};
            double ahead = remainder(direction * (x_of(s, other) - x_of(s, end)), s->period);
            ahead += ahead < -WALLS_MEET * s->period ? s->period : 0;
            if (ahead < nearest) {
                nearest = ahead;
                *found = other;
            }
        }
    }
    return nearest;
}

static bool wall_goes_on(const fano_structure *s, fano_wall_end end)
{
    return goes_on(s, end, end.side) && !goes_on(s, end, -end.side);
}

fano_wall_corner fano_wall_corner_at(const fano_structure *s, fano_wall_end end)
{
    double complex wall = wall_of(s, end);
    fano_wall_corner c = {.turn = FANO_TO_FACE, .along = wall / cabs(wall), .onward = end.side};
    if (wall_goes_on(s, end)) {
        bool meets =
            next_wall(s, end, 1, &c.next) < WALLS_MEET * s->period && wall_goes_on(s, c.next);
        double complex onward = meets ? -wall_of(s, c.next) : wall;
        c.turn = meets ? FANO_TO_NEXT_WALL : FANO_TO_JUNCTION;
        c.onward = onward / cabs(onward);
    } else if (goes_on(s, end, end.side)) {
        bool pointed = width_at(slit_of(s, end), end.face) == 0;
        c.turn = pointed ? FANO_TO_OWN_WALL : FANO_TO_FLOOR;
        c.onward = pointed ? conj(c.along) : -end.side;
    }
    c.reach = tan(fabs(carg(c.onward * conj(c.along))) / 2);
    return c;
}

static double wanted_radius(const fano_structure *s, fano_wall_end end, const fano_wall_corner *c)
{
    double own = slit_of(s, end)->corner_radius;
    return c->turn == FANO_TO_NEXT_WALL ? fmax(own, slit_of(s, c->next)->corner_radius) : own;
}

static double wanted_reach(const fano_structure *s, fano_wall_end end)
{
    fano_wall_corner c = fano_wall_corner_at(s, end);
    return wanted_radius(s, end, &c) * c.reach;
}

/* The share of their radii that the arcs at the two ends of a side can keep. */
static double share_of_side(double length, double taken)
{
    return taken > length * (1 + 2 * FANO_SAME_POINT) ? length / taken : 1;
}

static double share_of_wall(const fano_structure *s, fano_wall_end end, double reach)
{
    fano_wall_end other = {end.layer, end.slit, end.side, -end.face};
    return share_of_side(cabs(wall_of(s, end)), reach + wanted_reach(s, other));
}

/* A face or a floor ends at the next wall beyond it, as on the ledge of a stepped groove. */
static double share_of_ledge(const fano_structure *s, fano_wall_end end, int direction,
                             double reach)
{
    fano_wall_end other;
    double length = next_wall(s, end, direction, &other);
    if (isinf(length) || length <= WALLS_MEET * s->period)
        return 1;
    fano_wall_corner c = fano_wall_corner_at(s, other);
    bool facing = c.onward == -direction;
    return share_of_side(length, reach + (facing ? wanted_radius(s, other, &c) * c.reach : 0));
}

double fano_wall_radius(const fano_structure *s, fano_wall_end end)
{
    fano_wall_corner c = fano_wall_corner_at(s, end);
    double radius = wanted_radius(s, end, &c), reach = radius * c.reach;
    if (!(reach > 0))
        return 0;
    double share = share_of_wall(s, end, reach);
    if (c.turn == FANO_TO_NEXT_WALL)
        share = fmin(share, share_of_wall(s, c.next, reach));
    if (c.turn == FANO_TO_FACE || c.turn == FANO_TO_FLOOR)
        share = fmin(share, share_of_ledge(s, end, (int)creal(c.onward), reach));
    if (c.turn == FANO_TO_FLOOR) {
        fano_wall_end opposite = {end.layer, end.slit, -end.side, end.face};
        bool facing = fano_wall_corner_at(s, opposite).turn == FANO_TO_FLOOR;
        share = fmin(
            share, share_of_side(width_at(slit_of(s, end), end.face), facing ? 2 * reach : reach));
    }
    bool as_given = share == 1 && c.turn != FANO_TO_NEXT_WALL;
    return as_given || share * reach >= FANO_MIN_FEATURE * s->period ? share * radius : 0;
}
