/* Order m grazes a half-space of index n at the real k where
 *
 *     Re n(k) k = |kappa + 2 pi m / d|.
 *
 * At a fixed angle, kappa = k n_above(k) sin(angle), and an order that runs along `direction` x has
 *
 *     (direction Re n - Re n_above sin(angle)) k = 2 pi m / d.
 *
 * A fixed kappa_z adds to the target in quadrature. At an azimuth, n^2 loses (kappa_z / k)^2
 * instead, and the sine has the azimuth's cosine as a factor.
 *
 * Both read slope(k) k = target. Orders up to one beyond each end of the region are listed too, so
 * that a line drawn from point to point reaches the plot's edge. A material may mean nothing out
 * there, so the slope is held at its value at that end. */
#include "worker/job/light_lines.h"

#include <math.h>

#include "model/incidence.h"

enum {
    STEPS = 16,       /* n k rises with k but for an absorption line, so few bracket a crossing */
    BISECTIONS = 44,  /* of one step, to rounding */
    MOST_ORDERS = 200 /* more would fill a plot, and none is listed */
};

/* The lines of one half-space, and at a fixed angle of one direction. */
typedef struct family {
    const fano_problem *problem;
    bool below;
    int direction; /* 0 at a fixed kappa */
    double angle, sine, sine_z, kappa_z;
    double k[STEPS + 1], reach[STEPS + 1]; /* slope(k) k across the region */
} family;

void fano_region_box(const fano_region *region, double re[2], double im[2])
{
    for (int end = 0; end < 2; end++) {
        double reach = end ? region->radius : -region->radius;
        re[end] = region->type == FANO_DISK ? creal(region->center) + reach : region->re[end];
        im[end] = region->type == FANO_DISK ? cimag(region->center) + reach : region->im[end];
    }
    if (region->type == FANO_WEDGE) {
        im[0] = -re[1] / (2 * region->min_q);
        im[1] = 0;
    }
}

double complex fano_half_space_index(const fano_problem *problem, bool below, double k)
{
    const fano_structure *structure = &problem->structure;
    const fano_material *material =
        &structure->materials[below ? structure->below : structure->above];
    if (material->perfect_conductor)
        return NAN;
    double complex eps =
        fano_threshold_eps(fano_material_seen(material, problem->polarization), k, NULL);
    return creal(eps) > fabs(cimag(eps)) ? csqrt(eps) : NAN;
}

double fano_incident_index(const fano_problem *problem, double angle, double k)
{
    fano_incidence wave = fano_incidence_of(problem, angle);
    return creal(fano_incident_wavenumber(&wave, k, NULL, NULL)) / k;
}

static double reach_at(const family *f, double k)
{
    double n = creal(fano_half_space_index(f->problem, f->below, k));
    if (!f->direction)
        return n * k;
    double lit = fano_incident_index(f->problem, f->angle, k);
    return (f->direction * sqrt(n * n - pow(f->sine_z * lit, 2)) - f->sine * lit) * k;
}

/* The lowest k with that reach, or NaN. */
static double crossing(const family *f, double target)
{
    for (int i = 0; i < STEPS; i++) {
        if (!((f->reach[i] - target) * (f->reach[i + 1] - target) <= 0))
            continue;
        double low = f->k[i];
        double high = f->k[i + 1];
        for (int step = 0; step < BISECTIONS; step++) {
            double middle = (low + high) / 2;
            if ((reach_at(f, middle) - target) * (f->reach[i] - target) > 0)
                low = middle;
            else
                high = middle;
        }
        return (low + high) / 2;
    }
    double under = target / f->reach[0];
    double over = target / f->reach[STEPS];
    if (under >= 0 && under < 1)
        return under * f->k[0];
    return over > 1 ? over * f->k[STEPS] : NAN;
}

static bool add_family(json_t *list, family *f, const double range[2], double kappa)
{
    double zone = 2 * M_PI / f->problem->structure.period;
    double least = NAN;
    double most = NAN;
    for (int i = 0; i <= STEPS; i++) {
        f->k[i] = range[0] + (range[1] - range[0]) * i / STEPS;
        f->reach[i] = reach_at(f, f->k[i]);
        least = fmin(least, fabs(f->reach[i]));
        most = fmax(most, fabs(f->reach[i]));
    }
    double first = ceil((-most - kappa) / zone) - 1;
    double count = floor((most - kappa) / zone) + 2 - first;
    for (int i = 0; count <= MOST_ORDERS && i < count; i++) {
        double along = kappa + (first + i) * zone;
        if (hypot(along, f->kappa_z) < least - zone || (f->direction && along == 0))
            continue;
        double k = crossing(f, f->direction ? along : hypot(along, f->kappa_z));
        if (!isfinite(k))
            continue;
        json_t *line = json_pack("{sf sI ss}", "k", k, "order", (json_int_t)(first + i), "side",
                                 f->below ? "below" : "above");
        if (json_array_append_new(list, line) != 0 ||
            (f->direction &&
             json_object_set_new(line, "direction", json_integer(f->direction)) != 0))
            return false;
    }
    return true;
}

json_t *fano_light_lines_json(const fano_variant *variant, size_t index)
{
    const fano_structure *structure = &variant->problem.structure;
    double range[2];
    double im[2];
    fano_region_box(&variant->problem.region, range, im);
    range[0] = fmax(range[0], 1e-6 * range[1]); /* no index can be read from a reach at k = 0 */
    json_t *list = json_array();
    bool ok = list != NULL;
    int sides = range[1] <= 0 ? 0 : structure->below == structure->above ? 1 : 2;
    for (int side = 0; ok && side < sides; side++) {
        family f = {.problem = &variant->problem, .below = side == 1};
        if (!variant->angles) {
            f.kappa_z = creal(fano_problem_kappa_z(&variant->problem, index, 0));
            ok = add_family(list, &f, range, variant->problem.kappas[index]);
            continue;
        }
        f.angle = variant->angles[index] * M_PI / 180;
        double sine = sin(f.angle), azimuth = fano_problem_azimuth(&variant->problem, index);
        f.sine = sine * cos(azimuth);
        f.sine_z = sine * sin(azimuth);
        for (f.direction = -1; ok && f.direction <= 1; f.direction += 2)
            ok = add_family(list, &f, range, 0);
    }
    if (!ok)
        json_decref(list);
    return ok ? list : NULL;
}
