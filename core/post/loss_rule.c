/* Gauss rules in the polar coordinates (r, s) of one vertex, the pole. Each line of constant r is
 * cut where it leaves the half-plane, and the range of r wherever that happens at an end of those
 * lines, so every integrand is smooth. A corner element has its tip as the pole, and panels in
 * log r. The rules grow with the order but are not exact, since the field's highest degrees are
 * small; what they miss shows in the step from level to level. */
#include "post/loss_rule.h"

#include <math.h>
#include <stdlib.h>

#include "base/check.h"
#include "base/sort.h"
#include "fem/local_field.h"
#include "post/thresholds.h"

enum { PIECES = 8, MOST_POINTS = FANO_MAX_ORDER + 1, MOST_ITERATIONS = 40 };

/* The ends of a corner element's panels, in -log r. By the last two the leading power of r stands
 * alone. Deeper in, elements that serve a whole spectrum no longer follow it. */
static const double PANELS[] = {0, 1.5, 4, 7, 9.5, 12};
enum { PANEL_ENDS = sizeof PANELS / sizeof *PANELS };

typedef struct polar_cell {
    const fano_mesh *mesh;
    const fano_fine_cell *cell;
    const fano_half_plane *half;
    int pole;
} polar_cell;

typedef struct rule {
    size_t count;
    double points[MOST_POINTS], weights[MOST_POINTS];
} rule;

static void to_reference(const polar_cell *c, const double polar[2], double at[2])
{
    double shares[3];
    shares[c->pole] = 1 - polar[0];
    shares[(c->pole + 1) % 3] = polar[0] * (1 - polar[1]);
    shares[(c->pole + 2) % 3] = polar[0] * polar[1];
    at[0] = shares[1];
    at[1] = shares[2];
}

/* How far a point is inside the half-plane. */
static double depth(const polar_cell *c, double r, double s)
{
    double at[2];
    cplx position[2], jacobian[2][2];
    to_reference(c, (double[]){r, s}, at);
    fano_cell_map(c->mesh, c->cell, at[0], at[1], position, jacobian);
    return c->half->side * (creal(position[1]) - c->half->y);
}

/* Where the depth is 0 between two values of r at a fixed s, or of s at a fixed r. This is the
 * Illinois method, which a straight element ends in one step. */
static double crossing(const polar_cell *c, bool radial, double fixed, double a, double b)
{
    double at_a = radial ? depth(c, a, fixed) : depth(c, fixed, a);
    double at_b = radial ? depth(c, b, fixed) : depth(c, fixed, b);
    double enough = CROSSING_PRECISION * fabs(at_a - at_b);
    for (int i = 0; i < MOST_ITERATIONS && fabs(at_b) > enough && at_a != at_b; i++) {
        double next = (a * at_b - b * at_a) / (at_b - at_a);
        double at_next = radial ? depth(c, next, fixed) : depth(c, fixed, next);
        bool passed = (at_next > 0) != (at_b > 0);
        a = passed ? b : a;
        at_a = passed ? at_b : at_a / 2;
        b = next;
        at_b = at_next;
    }
    return b;
}

fano_overlap fano_overlap_of(const fano_mesh *mesh, const fano_fine_cell *cell,
                             fano_half_plane half)
{
    int pieces = fano_cell_is_curved(mesh, cell) ? PIECES : 1;
    double low = INFINITY, high = -INFINITY;
    for (int i = 0; i < 3 * pieces; i++) {
        polar_cell c = {mesh, cell, &half, i % 3};
        double own = depth(&c, floor(i / 3.0) / pieces, 0);
        low = fmin(low, own);
        high = fmax(high, own);
    }
    double slack = ON_THE_FACE * (high - low);
    return low >= -slack ? FANO_ALL_OF_IT : high <= slack ? FANO_NONE_OF_IT : FANO_PART_OF_IT;
}

/* The pole whose lines of constant r climb or fall most steadily, so that each has one crossing. */
static int best_pole(polar_cell c)
{
    int best = 0;
    double steadiest = -INFINITY;
    for (c.pole = 0; c.pole < 3; c.pole++) {
        const double climbs[] = {depth(&c, 0.1, 1) - depth(&c, 0.1, 0),
                                 depth(&c, 1, 0.1) - depth(&c, 1, 0),
                                 depth(&c, 1, 1) - depth(&c, 1, 0.9)};
        double least = fmax(fmin(fmin(climbs[0], climbs[1]), climbs[2]),
                            -fmax(fmax(climbs[0], climbs[1]), climbs[2]));
        best = least > steadiest ? c.pole : best;
        steadiest = fmax(steadiest, least);
    }
    return best;
}

/* Ascending. */
static size_t list_cuts(const polar_cell *c, bool graded, double *cuts)
{
    size_t count = 0;
    for (size_t i = 0; i < (graded ? PANEL_ENDS : 2); i++)
        cuts[count++] = graded ? exp(-PANELS[i]) : (double)i;
    for (int side = 0; c->half && side < 2; side++)
        for (int i = 0; i < PIECES; i++) {
            double a = i ? (double)i / PIECES : ON_THE_FACE, b = (i + 1.0) / PIECES;
            if ((depth(c, a, side) > 0) != (depth(c, b, side) > 0))
                cuts[count++] = crossing(c, true, side, a, b);
        }
    qsort(cuts, count, sizeof *cuts, fano_compare_doubles);
    return count;
}

static rule gauss_rule(int count)
{
    rule gauss = {.count = (size_t)count};
    fano_gauss(gauss.count, gauss.points, gauss.weights);
    return gauss;
}

/* The range of s that lies in the half-plane at one r; false if there is none. */
static bool range_at(const polar_cell *c, double r, double ends[2])
{
    ends[0] = 0;
    ends[1] = 1;
    if (!c->half)
        return true;
    const bool inside[2] = {depth(c, r, 0) > 0, depth(c, r, 1) > 0};
    if (inside[0] != inside[1])
        ends[inside[0]] = crossing(c, false, r, 0, 1);
    return inside[0] || inside[1];
}

/* `slopes` holds the derivatives in xi and eta that each of the point's two derivatives gives. */
static void place_point(const polar_cell *c, const double at[2], const double slopes[2][2],
                        fano_rule_point *point)
{
    cplx position[2], j[2][2];
    fano_cell_map(c->mesh, c->cell, at[0], at[1], position, j);
    double jacobian[2][2] = {{creal(j[0][0]), creal(j[0][1])}, {creal(j[1][0]), creal(j[1][1])}};
    for (int i = 0; i < 2; i++) {
        cplx jet[3] = {0, slopes[i][0], slopes[i][1]};
        double area = fano_jet_to_plane(jacobian, jet);
        point->weight *= i ? area : 1;
        point->to_plane[0][i] = creal(jet[1]);
        point->to_plane[1][i] = creal(jet[2]);
    }
}

/* `weight` is the radial rule's. */
static void add_ring(const polar_cell *c, const rule *gauss, double r, double weight,
                     fano_loss_rule *made)
{
    double ends[2];
    if (!range_at(c, r, ends))
        return;
    const fano_radial *radial = made->element->radial;
    size_t index = made->ring_count++, n = made->functions;
    fano_rule_ring *ring = &made->rings[index];
    for (size_t j = 0; j < 2; j++) {
        const double *panel = &PANELS[PANEL_ENDS - 3 + j];
        ring->inner[j] = !radial || (-log(r) > panel[0] && -log(r) < panel[1]);
    }
    size_t block = made->across * n * (radial ? 2 : 3);
    bool alike = radial && !c->half; /* every ring has the same s */
    ring->shapes = made->shapes + (alike ? 0 : index * block);
    if (radial) {
        cplx *g = made->radials + 2 * index * radial->count;
        fano_radial_evaluate(radial, r, g, g + radial->count);
    }
    for (size_t q = 0; q < gauss->count; q++) {
        double s = ends[0] + (ends[1] - ends[0]) * gauss->points[q], at[2];
        fano_rule_point *point = &made->points[index * made->across + q];
        double *f = ring->shapes + q * n * (radial ? 2 : 3);
        to_reference(c, (double[]){r, s}, at);
        point->weight = weight * r * (ends[1] - ends[0]) * gauss->weights[q];
        if (radial) {
            place_point(c, at, (const double[2][2]){{1 / r, 1 / r}, {-s / r, (1 - s) / r}}, point);
            if (!alike || index == 0)
                fano_side_evaluate(c->cell->order, s, f, f + n);
        } else {
            place_point(c, at, (const double[2][2]){{1, 0}, {0, 1}}, point);
            fano_shape_evaluate(c->cell->order, at[0], at[1], f, f + n, f + 2 * n);
        }
    }
}

fano_status fano_loss_rule_make(fano_loss_rule *made, const fano_mesh *mesh,
                                const fano_element *element, const fano_half_plane *half)
{
    bool graded = element->radial != NULL;
    polar_cell c = {mesh, element->cell, half, 0};
    c.pole = half && !graded ? best_pole(c) : 0;
    int order = c.cell->order;
    rule radial = gauss_rule(order / 2 + 3);
    rule angular = graded ? gauss_rule(order + 1) : radial;
    double cuts[PANEL_ENDS + 2 * PIECES];
    size_t count = list_cuts(&c, graded, cuts), rings = (count - 1) * radial.count;
    *made = (fano_loss_rule){element, .across = angular.count,
                             .functions = graded ? (size_t)order + 1 : element->count};
    size_t tables = graded ? 2 * (half ? rings : 1) : 3 * rings;
    if (!FANO_NEW(made->rings, rings) || !FANO_NEW(made->points, rings * made->across) ||
        !FANO_NEW(made->shapes, tables * made->across * made->functions) ||
        (graded && !FANO_NEW(made->radials, 2 * rings * element->radial->count)))
        return FANO_NO_MEMORY;
    for (size_t i = 0; i + 1 < count; i++) {
        double length = graded ? log(cuts[i + 1] / cuts[i]) : cuts[i + 1] - cuts[i];
        for (size_t q = 0; q < radial.count && length > 0; q++) {
            double step = length * radial.points[q];
            double r = graded ? cuts[i] * exp(step) : cuts[i] + step;
            add_ring(&c, &angular, r, radial.weights[q] * length * (graded ? r : 1), made);
        }
    }
    return FANO_OK;
}

void fano_loss_rule_clear(fano_loss_rule *made)
{
    free(made->rings);
    free(made->points);
    free(made->shapes);
    free(made->radials);
    *made = (fano_loss_rule){0};
}
