/* An efficiency is analytic but for its poles and thresholds, so it is smooth on the scale of the
 * distance to the nearest of them. The first wavelengths are a share of that distance apart, which
 * leaves no line unseen. From then on second differences f[a, b, c] tell the error of a straight
 * line over a step h, which is h^2 |f[a, b, c]| / 4. */
#include "post/sampling.h"

#include <math.h>

#include "base/check.h"
#include "base/sort.h"
#include "grating/rational.h"
#include "model/bounds.h"
#include "model/incidence.h"
#include "post/scattering.h"
#include "post/thresholds.h"

enum { SURVEY_STEPS = 512, MOST_PARTS = 12 };

static fano_status add_feature(fano_sampling *s, double wavelength, double width)
{
    fano_feature *feature = FANO_APPEND(s->features, s->feature_count);
    if (!feature)
        return FANO_NO_MEMORY;
    *feature = (fano_feature){wavelength, width};
    return FANO_OK;
}

/* `blur` is the least distance from the axis, in k, that is worth resolving. */
static fano_status add_pole(fano_sampling *s, cplx k, double blur)
{
    if (!(creal(k) > 0))
        return FANO_OK;
    double wavelength = 2 * M_PI / creal(k);
    return add_feature(s, wavelength,
                       wavelength * fmax(fmax(fabs(cimag(k)), blur) / creal(k), SHORTEST_STEP));
}

/* The lowest and highest order that propagates in a half-space. */
typedef struct open_orders {
    double wavelength, lowest, highest;
} open_orders;

static open_orders open_at(const fano_problem *lit, const fano_material *side, double wavelength)
{
    double k = 2 * M_PI / wavelength, zone = 2 * M_PI / lit->structure.period;
    double reach = sqrt(
        k * k * creal(fano_threshold_eps(fano_material_seen(side, lit->polarization), k, NULL)) -
        fano_abs2(fano_problem_kappa_z(lit, 0, k)));
    double kappa = creal(fano_problem_kappa(lit, 0, k));
    open_orders open = {wavelength, ceil((-reach - kappa) / zone), floor((reach - kappa) / zone)};
    return open.lowest <= open.highest ? open : (open_orders){wavelength, 1, 0};
}

/* NOLINTNEXTLINE(misc-no-recursion): the step halves */
static fano_status add_thresholds(fano_sampling *s, const fano_problem *lit,
                                  const fano_material *side, open_orders a, open_orders b)
{
    if ((a.lowest == b.lowest && a.highest == b.highest) ||
        s->feature_count > FANO_MAX_SCAN_ENTRIES)
        return FANO_OK;
    open_orders middle = open_at(lit, side, (a.wavelength + b.wavelength) / 2);
    if (b.wavelength - a.wavelength < SHORTEST_STEP * a.wavelength)
        return add_feature(s, middle.wavelength, 0);
    fano_status status = add_thresholds(s, lit, side, a, middle);
    return status == FANO_OK ? add_thresholds(s, lit, side, middle, b) : status;
}

fano_status fano_sampling_survey(fano_sampling *sampling, const fano_problem *problem,
                                 const fano_point *found)
{
    fano_status status = FANO_OK;
    fano_problem lit = *problem;
    lit.angles = &sampling->angle;
    const fano_structure *structure = &problem->structure;
    sampling->material_count = structure->material_count;
    /* One that lies just beyond an end bends the spectrum too. */
    double first = sampling->range[0] * (1 - WIDEST_STEP);
    double ratio = sampling->range[1] * (1 + WIDEST_STEP) / first;
    for (int below = 0; below < 2; below++) {
        const fano_material *side =
            &structure->materials[below ? structure->below : structure->above];
        for (int i = 0; !side->perfect_conductor && i < SURVEY_STEPS; i++)
            FANO_TRY(
                add_thresholds(sampling, &lit, side,
                               open_at(&lit, side, first * pow(ratio, 1.0 * i / SURVEY_STEPS)),
                               open_at(&lit, side, first * pow(ratio, (i + 1.0) / SURVEY_STEPS))));
    }
    for (size_t m = 0; m < structure->material_count; m++) {
        cplx poles[2 * FANO_MAX_OSCILLATORS];
        const fano_material *material = &structure->materials[m];
        size_t count = material->perfect_conductor ? 0 : fano_material_poles(material, poles);
        for (size_t i = 0; i < count; i++)
            FANO_TRY(add_pole(sampling, poles[i], THRESHOLD_WIDTH * cabs(poles[i])));
    }
    for (const fano_mode *m = found->modes; m && m < found->modes + found->mode_count; m++)
        if (m->kind != FANO_BIC || !isnan(m->q))
            FANO_TRY(add_pole(sampling, m->k, 0));
    for (size_t i = 0; i < found->gap_count; i++)
        FANO_TRY(add_pole(sampling, found->gaps[i].center, found->gaps[i].radius / 8));
done:
    return status;
}

static fano_status add_wave(const fano_sampling *s, double wavelength, fano_wave **waves,
                            size_t *count)
{
    fano_wave *wave = fano_append(waves, count, sizeof *wave);
    if (!wave)
        return FANO_NO_MEMORY;
    *wave = (fano_wave){wavelength, s->angle};
    return FANO_OK;
}

static double step_at(const fano_sampling *s, double wavelength)
{
    double step = fmin(WIDEST_STEP * wavelength, (s->range[1] - s->range[0]) / FEWEST_STEPS);
    for (const fano_feature *f = s->features; f && f < s->features + s->feature_count; f++) {
        double past = wavelength - f->wavelength;
        double width = f->width > 0 ? f->width : THRESHOLD_WIDTH * wavelength;
        double share = f->width > 0 ? POLE_STEP : THRESHOLD_STEP;
        step = fmin(step, share * hypot(past > 0 ? past / (1 - share) : past, width));
    }
    return fmax(step, SHORTEST_STEP * wavelength);
}

double fano_sampling_steepness(const fano_sampling *sampling, double wavelength)
{
    double steepest = 0;
    for (size_t i = 0; i < sampling->feature_count; i++) {
        const fano_feature *f = &sampling->features[i];
        double distance = hypot(wavelength - f->wavelength, f->width);
        if (f->width > 0)
            steepest = fmax(steepest, wavelength * f->width / (distance * distance));
    }
    return steepest;
}

static bool spans_threshold(const fano_sampling *s, double from, double to)
{
    if (to - from > 4 * THRESHOLD_SIDE * to)
        return false;
    for (size_t i = 0; i < s->feature_count; i++)
        if (s->features[i].width == 0 && s->features[i].wavelength >= from &&
            s->features[i].wavelength <= to)
            return true;
    return false;
}

fano_status fano_sampling_start(const fano_sampling *sampling, fano_wave **waves, size_t *count)
{
    fano_status status = FANO_OK;
    const double *range = sampling->range;
    double *stops = NULL; /* the centres of lines, and both sides of thresholds */
    size_t stop_count = 0;
    FANO_HAVE(FANO_NEW(stops, 2 * sampling->feature_count + 1));
    for (size_t i = 0; i < 2 * sampling->feature_count; i++) {
        const fano_feature *f = &sampling->features[i / 2];
        double at = f->wavelength * (1 + (f->width > 0 ? 0 : i % 2 ? 1 : -1) * THRESHOLD_SIDE);
        if (at > range[0] && at < range[1])
            stops[stop_count++] = at;
    }
    qsort(stops, stop_count, sizeof *stops, fano_compare_doubles);
    stops[stop_count++] = range[1];
    double at = range[0];
    FANO_TRY(add_wave(sampling, at, waves, count));
    for (size_t i = 0; i < stop_count; i++) {
        bool last = i + 1 == stop_count;
        while (stops[i] - at > (last ? 0 : 4 * SHORTEST_STEP * at)) {
            double step = step_at(sampling, at), left = stops[i] - at;
            bool full = *count > FANO_MAX_SCAN_ENTRIES / 2;
            at = left <= step || full ? stops[i] : at + fmin(step, left / 2);
            FANO_TRY(add_wave(sampling, at, waves, count));
        }
    }
done:
    free(stops);
    return status;
}

/* How far the middle one of three values is from the straight line, at `share` of its length. */
static double off_line(double share, cplx first, cplx middle, cplx last)
{
    return cabs(middle - first - share * (last - first));
}

static double orders_off_line(double share, const fano_response *r, bool transmitted)
{
    double off = 0;
    const fano_efficiency *orders = transmitted ? r[1].transmitted : r[1].reflected;
    for (size_t i = 0; i < (transmitted ? r[1].transmitted_count : r[1].reflected_count); i++) {
        const fano_efficiency *first = fano_response_order(&r[0], transmitted, orders[i].order);
        const fano_efficiency *last = fano_response_order(&r[2], transmitted, orders[i].order);
        if (!first || !last)
            continue;
        off = fmax(off, off_line(share, first->value, orders[i].value, last->value));
        if (orders[i].order == 0 && !transmitted)
            off = fmax(off, AMPLITUDE_WEIGHT * off_line(share, first->amplitude,
                                                        orders[i].amplitude, last->amplitude));
    }
    return off;
}

/* The largest |f[a, b, c]| of three neighbours. */
static double bend(const fano_sampling *s, const fano_response *r)
{
    double a = r[0].wave.wavelength, b = r[1].wave.wavelength, c = r[2].wave.wavelength;
    if (spans_threshold(s, a, b) || spans_threshold(s, b, c) ||
        isnan(r[0].reflectance + r[1].reflectance + r[2].reflectance))
        return 0;
    double share = (b - a) / (c - a);
    double off = fmax(orders_off_line(share, r, false), orders_off_line(share, r, true));
    off = fmax(off, off_line(share, r[0].reflectance, r[1].reflectance, r[2].reflectance));
    off = fmax(off, off_line(share, r[0].transmittance, r[1].transmittance, r[2].transmittance));
    off = fmax(off, off_line(share, r[0].absorptance, r[1].absorptance, r[2].absorptance));
    off = fmax(off, off_line(share, r[0].far_side_power, r[1].far_side_power, r[2].far_side_power));
    for (size_t m = 0; m < s->material_count; m++)
        off = fmax(off, off_line(share, r[0].absorbed[m], r[1].absorbed[m], r[2].absorbed[m]));
    return off / ((b - a) * (c - b));
}

fano_status fano_sampling_refine(const fano_sampling *sampling, const fano_response *responses,
                                 size_t response_count, fano_wave **waves, size_t *count)
{
    fano_status status = FANO_OK;
    double after = 0;
    for (size_t i = 0; i + 1 < response_count; i++) {
        const fano_response *r = &responses[i];
        double before = after;
        after = i + 2 < response_count ? bend(sampling, r) : 0;
        double from = r[0].wave.wavelength, step = r[1].wave.wavelength - from;
        double error = step * step / 4 * fmax(before, after);
        if (error <= fmax(CHORD_ERROR, CHORD_NOISE * fmin(r[0].error, r[1].error)))
            continue;
        int parts = (int)fmin(fmin(ceil(sqrt(error / CHORD_AIM)), MOST_PARTS),
                              step / (SHORTEST_STEP * from));
        for (int part = 1; part < parts; part++)
            FANO_TRY(add_wave(sampling, from + step * part / parts, waves, count));
    }
done:
    return status;
}
