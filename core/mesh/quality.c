/* What makes a triangle good for high-order elements: sides short enough for the waves and for the
 * nearest singularity, no angle near pi, and a Jacobian that varies little. Small angles do no
 * harm, so nothing bounds them. */
#include "mesh/quality.h"

#include "mesh/sizing.h"
#include "mesh/subdivision.h"
#include "mesh/thresholds.h"

/* A stretch adds the first terms by which the spiral exp((stretch + i sweep) s) differs from the
 * arc. False if the side needs no curve. */
static bool curve_of(const fano_path *path, double stretch, fano_mesh_curve *curve)
{
    if (!path->is_arc && stretch == 0)
        return false;
    *curve = (fano_mesh_curve){0};
    if (path->is_arc)
        fano_path_bulge(path, curve);
    const fano_vec2 terms[2] = {-stretch / 2, -I * stretch * path->sweep / 6};
    for (int j = 0; j < 2 && stretch != 0; j++) {
        curve->bulge[j][0] += creal(terms[j] * (path->b - path->a));
        curve->bulge[j][1] += cimag(terms[j] * (path->b - path->a));
    }
    return true;
}

static double jacobian_ratio(const fano_path sides[3], const double stretches[3], bool pointed)
{
    enum { STEPS = 4 };
    fano_mesh_vertex vertices[3];
    fano_mesh_curve curves[3];
    fano_mesh_triangle triangle = {.vertex = {0, 1, 2}};
    const fano_mesh mesh = {.vertices = vertices, .curves = curves};
    for (int e = 0; e < 3; e++) {
        vertices[e] = (fano_mesh_vertex){.x = creal(sides[e].a), .y = cimag(sides[e].a)};
        triangle.curve[e] = curve_of(&sides[e], stretches[e], &curves[e]) ? e : -1;
    }
    double least = INFINITY, greatest = 0;
    for (int i = 0; i <= STEPS; i++) {
        for (int j = pointed && i == 0; i + j <= STEPS; j++) {
            double complex position[2], d[2][2];
            fano_mesh_map(&mesh, &triangle, (double)i / STEPS, (double)j / STEPS, position, d);
            double jacobian = creal(d[0][0] * d[1][1] - d[0][1] * d[1][0]);
            least = fmin(least, pointed ? jacobian * STEPS / (i + j) : jacobian);
            greatest = fmax(greatest, fabs(jacobian));
        }
    }
    return greatest > 0 ? least / greatest : 0;
}

double fano_jacobian_ratio(const fano_path sides[3], bool pointed)
{
    return jacobian_ratio(sides, (const double[3]){0}, pointed);
}

bool fano_is_refinable(const fano_mesher *m, int triangle)
{
    const fano_half_edge *halves = &m->delaunay.halves[3 * (size_t)triangle];
    return fano_is_meshed(m, halves[0].material) && !fano_fan_at(m, halves[0].vertex) &&
           !fano_fan_at(m, halves[1].vertex) && !fano_fan_at(m, halves[2].vertex);
}

/* A half-edge as its segment shapes it: straight unless that is part of an arc. */
static fano_path own_path(const fano_mesher *m, int half)
{
    const fano_delaunay *d = &m->delaunay;
    if (d->halves[half].segment < 0)
        return fano_path_line(fano_tail(d, half), fano_tail(d, fano_next(half)));
    const fano_segment *segment = &m->segments[d->halves[half].segment];
    return fano_segment_path(m, segment, segment->vertex[0] != d->halves[half].vertex);
}

/* An ellipse's sweep. That of a profile may be less than its turn, or more. */
static double curving(const fano_path *path)
{
    return fmax(fabs(path->sweep), fabs(fano_path_turn(path)));
}

/* Whether two arcs that run against each other bend to the same side. Profiles may do so each way
 * in turn. */
static bool bend_together(const fano_path *one, const fano_path *other)
{
    if (fano_path_is_profile(one) && fano_path_is_profile(other))
        return one->sweep * other->sweep < 0;
    return fano_path_turn(one) * fano_path_turn(other) < 0;
}

/* The arc in a half-edge's triangle that runs back close beside it; a line if there is none. */
static fano_path arc_beside(const fano_mesher *m, int half, fano_vec2 direction)
{
    for (int side = fano_next(half); side != half; side = fano_next(side)) {
        fano_path path = own_path(m, side);
        if (path.is_arc && fano_length(path.a - path.b - direction) <
                               fmin(SHELL_MISMATCH, SHELL_MISMATCH_PER_SWEEP * curving(&path)) *
                                   fano_length(direction))
            return path;
    }
    return fano_path_line(0, 0);
}

/* The diagonal of a thin piece of a shell bends with its walls. A straight one would cut the inner
 * wall unless the piece were about as short as the square root of its width. */
fano_path fano_half_edge_path(const fano_mesher *m, int half)
{
    fano_path path = own_path(m, half);
    const fano_half_edge *own = &m->delaunay.halves[half];
    if (own->segment >= 0)
        return path;
    fano_path left = arc_beside(m, half, path.b - path.a);
    fano_path right = arc_beside(m, own->twin, path.a - path.b);
    if (!bend_together(&left, &right))
        return path;
    fano_path bent = half < own->twin ? fano_path_part(&left, 1, 0) : right;
    bent.a = path.a;
    bent.b = path.b;
    return bent;
}

static double stretch_of(const fano_mesher *m, int half)
{
    const fano_half_edge *own = &m->delaunay.halves[half];
    if (own->segment < 0)
        return 0;
    const fano_segment *segment = &m->segments[own->segment];
    return segment->vertex[0] == own->vertex ? segment->stretch : -segment->stretch;
}

bool fano_half_edge_curve(const fano_mesher *m, int half, fano_mesh_curve *curve)
{
    fano_path path = fano_half_edge_path(m, half);
    return curve_of(&path, stretch_of(m, half), curve);
}

fano_flaws fano_flaws_of(const fano_mesher *m, int triangle)
{
    const fano_delaunay *d = &m->delaunay;
    int first = 3 * triangle;
    fano_flaws flaws = {.long_side = first, .facing_side = first, .curved_side = -1};
    fano_path sides[3];
    double stretches[3];
    double bulk = fano_size_in_bulk(m, d->halves[first].material), longest = 0, deepest = 0;
    for (int e = 0; e < 3; e++) {
        sides[e] = fano_half_edge_path(m, first + e);
        stretches[e] = stretch_of(m, first + e);
        double length = fano_length(sides[e].b - sides[e].a);
        double depth = length * (curving(&sides[e]) + fabs(stretches[e]));
        if (length > longest * (1 + TIE)) {
            longest = length;
            flaws.facing_side = first + e;
        }
        if (d->halves[first + e].segment >= 0 && depth > deepest * (1 + TIE)) {
            deepest = depth;
            flaws.curved_side = first + e;
        }
        if (d->halves[first + e].segment >= 0)
            continue;
        double size = fmax(length / bulk, fano_size_excess(m, sides[e].a, sides[e].b));
        if (size > flaws.size * (1 + TIE)) {
            flaws.size = size;
            flaws.long_side = first + e;
        }
    }
    const fano_path *facing = &sides[flaws.facing_side - first];
    fano_vec2 apex = fano_tail(d, fano_previous(flaws.facing_side));
    double angle = fano_turn(facing->a - apex, facing->b - apex);
    flaws.angle = angle > 0 ? (M_PI - LARGEST_ANGLE) / (M_PI - angle) : INFINITY;
    if (flaws.curved_side >= 0) {
        double quality = jacobian_ratio(sides, stretches, false);
        flaws.bend = quality > 0 ? LEAST_JACOBIAN_RATIO / quality : INFINITY;
    }
    return flaws;
}

double fano_worst_flaw(const fano_flaws *flaws)
{
    return fmax(flaws->size, fmax(flaws->angle, flaws->bend));
}
