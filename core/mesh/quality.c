/* What makes a triangle good for high-order elements: sides short enough for the waves and for the
 * nearest singularity, no angle near pi, and a Jacobian that varies little. Small angles do no
 * harm, so nothing bounds them. */
#include "mesh/mesher.h"

static const double flattest = 2.37;
static const double least_quality = 0.3;

bool fano_is_filling(const fano_mesher *m, int triangle)
{
    const fano_half_edge *halves = &m->delaunay.halves[3 * (size_t)triangle];
    return fano_is_meshed(m, halves[0].material) && !fano_hub_at(m, halves[0].vertex) &&
           !fano_hub_at(m, halves[1].vertex) && !fano_hub_at(m, halves[2].vertex);
}

fano_flaws fano_flaws_of(const fano_mesher *m, int triangle)
{
    const fano_delaunay *d = &m->delaunay;
    int first = 3 * triangle;
    fano_flaws flaws = {.long_side = first, .facing_side = first, .curved_side = -1};
    fano_path sides[3];
    double bulk = fano_size_in_bulk(m, d->halves[first].material), longest = 0, deepest = 0;
    for (int e = 0; e < 3; e++) {
        sides[e] = fano_half_edge_path(m, first + e);
        double length = fano_length(sides[e].b - sides[e].a);
        if (length > longest * (1 + 1e-9)) {
            longest = length;
            flaws.facing_side = first + e;
        }
        if (length * fabs(sides[e].sweep) > deepest * (1 + 1e-9)) {
            deepest = length * fabs(sides[e].sweep);
            flaws.curved_side = first + e;
        }
        if (d->halves[first + e].segment >= 0)
            continue;
        double size = fmax(length / bulk, fano_size_excess(m, sides[e].a, sides[e].b));
        if (size > flaws.size * (1 + 1e-9)) {
            flaws.size = size;
            flaws.long_side = first + e;
        }
    }
    const fano_path *facing = &sides[flaws.facing_side - first];
    fano_point apex = fano_tail(d, fano_previous(flaws.facing_side));
    double angle = fano_turn(facing->a - apex, facing->b - apex);
    flaws.angle = angle > 0 ? (M_PI - flattest) / (M_PI - angle) : INFINITY;
    if (flaws.curved_side >= 0) {
        double quality = fano_path_triangle_quality(sides, false);
        flaws.bend = quality > 0 ? least_quality / quality : INFINITY;
    }
    return flaws;
}

double fano_worst_flaw(const fano_flaws *flaws)
{
    return fmax(flaws->size, fmax(flaws->angle, flaws->bend));
}
