#include "post/loss_integral.h"

#include <math.h>

#include "fem/corner_element.h"

enum { MOST_RADIAL = FANO_MAX_POWERS + 1, MOST_ANGULAR = FANO_MAX_ORDER + 1 };

/* A corner element's coefficients, by radial function and polynomial. The constant that goes with
 * g_0 is the sum of 1 - s and s. */
static void lay_out(const fano_element *element, const cplx *coefficients, cplx u[][MOST_ANGULAR])
{
    for (int b = 0; b <= element->cell->order; b++)
        u[0][b] = b < 2 ? coefficients[0] : 0;
    for (size_t i = 1; i < element->count; i++) {
        size_t factors[2];
        fano_corner_factors(element->radial, element->cell->order, i, factors);
        u[factors[0]][factors[1]] = coefficients[i];
    }
}

/* The field on one ring as a polynomial in s, and r d/dr of it. */
static void sum_radials(const fano_loss_rule *rule, size_t ring, cplx u[][MOST_ANGULAR],
                        cplx on_ring[2][MOST_ANGULAR])
{
    size_t count = rule->element->radial->count;
    const cplx *g = rule->radials + 2 * ring * count;
    for (size_t b = 0; b < rule->functions; b++) {
        cplx value = 0, slope = 0;
        for (size_t a = 0; a < count; a++) {
            value += g[a] * u[a][b];
            slope += g[count + a] * u[a][b];
        }
        on_ring[0][b] = value;
        on_ring[1][b] = slope;
    }
}

/* u, and its derivatives in x and y. */
typedef struct jet {
    cplx u, x, y;
} jet;

static double density_at(const fano_loss_density *density, const jet *jets)
{
    const jet *h = jets, *e = jets + 1;
    double sum =
        density->gradient * (fano_abs2(h->x) + fano_abs2(h->y)) + density->value * fano_abs2(h->u);
    if (density->stretch != 0 || density->twist != 0)
        sum += density->stretch * (fano_abs2(h->x) - fano_abs2(h->y)) +
               creal(density->twist * conj(h->x) * h->y);
    if (density->conical)
        sum += density->electric_gradient * (fano_abs2(e->x) + fano_abs2(e->y)) +
               density->electric_value * fano_abs2(e->u) +
               density->cross * creal(conj(e->x) * h->y - conj(e->y) * h->x);
    return sum;
}

/* The field's value and its two derivatives are the sums of `shapes` times `coefficients`. */
static jet at_point(const fano_rule_point *point, size_t n, const double *const shapes[3],
                    const cplx *const coefficients[3], double kappa)
{
    cplx value = 0, first = 0, second = 0;
    for (size_t i = 0; i < n; i++) {
        value += shapes[0][i] * coefficients[0][i];
        first += shapes[1][i] * coefficients[1][i];
        second += shapes[2][i] * coefficients[2][i];
    }
    return (jet){value,
                 point->to_plane[0][0] * first + point->to_plane[0][1] * second + I * kappa * value,
                 point->to_plane[1][0] * first + point->to_plane[1][1] * second};
}

fano_loss fano_loss_integral(const fano_loss_rule *rule, const cplx *coefficients,
                             fano_loss_density density)
{
    fano_loss loss = {0};
    size_t n = rule->functions, components = density.conical ? 2 : 1;
    bool corner = rule->element->radial != NULL;
    cplx u[2][MOST_RADIAL][MOST_ANGULAR], on_ring[2][2][MOST_ANGULAR];
    const cplx *sums[2][3];
    for (size_t c = 0; c < components; c++) {
        const cplx *own = coefficients + c * rule->element->count;
        if (corner)
            lay_out(rule->element, own, u[c]);
        for (size_t j = 0; j < 3; j++)
            sums[c][j] = corner ? on_ring[c][j % 2] : own;
    }
    for (size_t i = 0; i < rule->ring_count; i++) {
        const fano_rule_ring *ring = &rule->rings[i];
        const fano_rule_point *points = rule->points + i * rule->across;
        double own = 0;
        for (size_t c = 0; corner && c < components; c++)
            sum_radials(rule, i, u[c], on_ring[c]);
        for (size_t q = 0; q < rule->across; q++) {
            const double *f = ring->shapes + q * n * (corner ? 2 : 3);
            const double *const shapes[] = {f, corner ? f : f + n, corner ? f + n : f + 2 * n};
            jet jets[2] = {0};
            for (size_t c = 0; c < components; c++)
                jets[c] = at_point(&points[q], n, shapes, sums[c], density.kappa);
            own += points[q].weight * density_at(&density, jets);
        }
        loss.all += own;
        for (size_t j = 0; j < 2; j++)
            loss.inner[j] += ring->inner[j] ? own : 0;
    }
    return loss;
}

double fano_chains_loss(const fano_chains *chains, const cplx *coefficients, size_t material,
                        fano_loss_density density, fano_half_plane half)
{
    enum { POINTS = FANO_MAX_CHAIN_DEGREE + 1 };
    double points[POINTS], weights[POINTS], sum = 0;
    fano_gauss(POINTS, points, weights);
    for (size_t i = 0; i < chains->element_count; i++) {
        const fano_chain_element *e = &chains->elements[i];
        double from = fmax(half.side * (e->y[0] - half.y), 0);
        double to = fmax(half.side * (e->y[1] - half.y), 0);
        double along = density.kappa + 2 * M_PI * e->n;
        for (size_t q = 0; q < POINTS && (size_t)e->material == material && from != to; q++) {
            double y = half.y + half.side * (from + points[q] * (to - from));
            jet jets[2] = {0};
            for (size_t c = 0; c < (density.conical ? 2 : 1); c++) {
                jets[c].u =
                    fano_chain_value(e, coefficients + c * chains->coefficients, y, &jets[c].y);
                jets[c].x = I * along * jets[c].u;
            }
            sum += weights[q] * fabs(to - from) * density_at(&density, jets);
        }
    }
    return sum;
}
