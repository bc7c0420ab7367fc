#include "model/corner_cost.h"

#include <math.h>

enum { SAMPLES = FANO_SURVEY_SAMPLES };

static const double FAN = 4;          /* triangles; twice as many if a wave clings to the faces */
static const double CLINGING = 0.5;   /* |Im lambda| of such a wave */
static const double SLOW = 0.2;       /* layers get complex scaling below this Re lambda */
static const double LEAST_RATE = 0.1; /* e-folds of the field across one layer */

/* Powers for each order of the elements: for a smooth field, and for one strong singularity. */
static const double SMOOTH_POWERS = 0.55, SINGULAR_POWERS = 0.3;

/* Those that an exponent adds at order 8 if it goes a long way over the region. The solver slices a
 * region in which it goes farther. */
static const double TRAVEL_POWERS = 15, LONGEST_TRAVEL = 3;

/* The logarithms at the tip of a sheet take this many more powers for each order. Layers lead down
 * to where its wave has FAN_PHASE radians, with SHEET_CELLS for each e-fold. */
static const double LOGARITHM_POWERS = 0.4, FAN_PHASE = 4, SHEET_CELLS = 4;

/* A corner's least exponent over the samples. */
typedef struct singularity {
    double least;  /* Re lambda */
    double twist;  /* the greatest |Im lambda| */
    double travel; /* its path's length, in steps of |mu - nu| / |mu + nu| */
} singularity;

/* A conductor whose skin is thin has the corners of a perfect one. */
static bool is_wall(const fano_medium *m)
{
    return m->hollow || m->skin < 0.01;
}

/* Exact for right angles. For others it has the right ends of the critical interval. */
static double complex exponent_at(const fano_survey *t, const fano_surveyed_corner *c, int sample)
{
    double complex sum = 0, inverse_sum = 0, product = 1;
    for (int i = 0; i < c->sector_count; i++) {
        double complex eps = t->media[c->material[i]].eps[sample];
        double complex next = t->media[c->material[(i + 1) % c->sector_count]].eps[sample];
        sum += c->angle[i] * eps;
        inverse_sum += c->angle[i] / eps;
        product *= 2 * eps / (eps + next);
    }
    double complex lambda = casin(csqrt(sum * inverse_sum * product) / (2 * M_PI)) / M_PI_2;
    return isfinite(creal(lambda)) && isfinite(cimag(lambda)) ? lambda : I;
}

static singularity singularity_of(const fano_survey *t, const fano_surveyed_corner *c)
{
    singularity s = {.least = 1};
    if (c->rounded)
        return s;
    if (c->sheet_rate > 0)
        return (singularity){.least = t->problem->polarization == FANO_EZ ? 1 : 0.5};
    if (t->problem->polarization == FANO_EZ) {
        for (int i = 0; i < c->sector_count; i++)
            if (is_wall(&t->media[c->material[i]]) && c->angle[i] < M_PI)
                s.least = fmin(s.least, M_PI / (2 * M_PI - c->angle[i]));
        return s;
    }
    double complex lambdas[SAMPLES];
    for (int i = 0; i < SAMPLES; i++)
        lambdas[i] = exponent_at(t, c, i);
    for (int i = 0; i < SAMPLES; i++) {
        double complex lambda = lambdas[i], before = lambdas[(i + SAMPLES - 1) % SAMPLES];
        s.least = fmin(s.least, creal(lambda));
        s.twist = fmax(s.twist, fabs(cimag(lambda)));
        if (lambda != before)
            s.travel += fmin(cabs(lambda - before) / cabs(lambda + before), 1);
    }
    return s;
}

static double e_folds(double from, double to)
{
    return from > to ? log(from / to) : 0;
}

/* An exponent near 1 is a weak singularity. */
static double strength_of(singularity s)
{
    return fmin(9 * ((1 - s.least) * (1 - s.least) + s.twist * s.twist), 1);
}

/* Where the settings ask for layers. No singularity is weaker than r^2 log r. */
static double layers_for(const fano_settings *settings, singularity s, double tolerance)
{
    double error = settings->order ? pow(10, -1 - settings->order) : tolerance / 60;
    double layers =
        1 + fmax(e_folds(0.1 * strength_of(s), error) / 2 / fmax(1.2 * s.least, LEAST_RATE),
                 e_folds(1e-4, error) / 4.8);
    if (settings->has_corner_layers)
        return settings->order ? settings->corner_layers : fmax(layers, settings->corner_layers);
    return layers;
}

/* Around a corner element, layers lead down only to a thin skin. */
static double skin_e_folds(const fano_survey *t, const fano_surveyed_corner *c)
{
    double skin = INFINITY;
    for (int i = 0; i < c->sector_count; i++)
        skin = fmin(skin, t->media[c->material[i]].skin);
    return e_folds(c->radius, skin);
}

fano_corner_cost fano_cost_of_corner(const fano_survey *survey, const fano_surveyed_corner *corner,
                                     double order, double tolerance)
{
    const fano_settings *settings = &survey->problem->settings;
    singularity s = singularity_of(survey, corner);
    fano_corner_cost cost = {.triangles = s.twist > CLINGING ? 2 * FAN : FAN};
    double depth = skin_e_folds(survey, corner);
    cost.cells = depth * (16 + 3 * depth) +
                 SHEET_CELLS * e_folds(corner->radius * corner->sheet_rate, FAN_PHASE);
    if (settings->has_corner_layers || settings->real_corner_layers) {
        /* Unless the layers are given, their order falls toward the corner. */
        double share = settings->has_corner_layers ? 1 : s.least < SLOW ? 0.65 : 0.45;
        cost.cells += 2 * cost.triangles * share * layers_for(settings, s, tolerance);
        return cost;
    }
    double travel = fmin(s.travel / LONGEST_TRAVEL, 1);
    cost.powers = order * (SMOOTH_POWERS + SINGULAR_POWERS * strength_of(s)) +
                  TRAVEL_POWERS * travel * sqrt(travel * order / 8);
    cost.powers += corner->sheet_rate > 0 ? LOGARITHM_POWERS * order : 0;
    return cost;
}
