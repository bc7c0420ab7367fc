/* A line of half width g adds about g / (x - pole) to the complex amplitudes at a distance x. That
 * tail is far above their errors even when no entry shows the line, so a rational fit of some
 * neighbouring entries has the pole. Lines gather at the thresholds, so each fit is in a variable
 * that is smooth across the nearest two (chart.h), and stops at the others. */
#include "post/missed_lines.h"

#include <math.h>

#include "base/check.h"
#include "model/incidence.h"
#include "post/barycentric.h"
#include "post/chart.h"
#include "post/scattering.h"
#include "post/thresholds.h"

/* A fit answers for all but this many of its entries at either end, if it has a neighbour there. */
enum { OVERLAP = 4, FEWEST_ENTRIES = 6 };

typedef const fano_response *entry;

static const fano_efficiency *zeroth(entry e, size_t side)
{
    return fano_response_order(e, side == 1, 0);
}

static bool continues(const fano_problem *problem, entry a, entry b)
{
    return a->wave.angle == b->wave.angle &&
           fano_problem_azimuth(problem, a->index) == fano_problem_azimuth(problem, b->index) &&
           !zeroth(a, 1) == !zeroth(b, 1);
}

/* A fit of some entries, in (x - middle) / half for the chart's x. */
typedef struct window {
    const entry *entries;
    fano_chart chart;
    cplx middle;
    double half;
    double noise;
    fano_barycentric fit;
} window;

static cplx x_of(const window *w, double wavelength)
{
    return (fano_chart_x(&w->chart, wavelength) - w->middle) / w->half;
}

static cplx wavelength_of(const window *w, cplx x)
{
    return fano_chart_wavelength(&w->chart, w->middle + w->half * x);
}

static void fit_window(window *w, size_t samples)
{
    fano_barycentric *fit = &w->fit;
    cplx first = fano_chart_x(&w->chart, w->entries[0]->wave.wavelength);
    cplx last = fano_chart_x(&w->chart, w->entries[samples - 1]->wave.wavelength);
    w->middle = (first + last) / 2;
    w->half = cabs(last - first) / 2;
    w->noise = CLOSEST_FIT;
    *fit = (fano_barycentric){samples, zeroth(w->entries[0], 1) ? 2 : 1, .count = 0};
    for (size_t i = 0; i < samples; i++) {
        fit->x[i] = x_of(w, w->entries[i]->wave.wavelength);
        for (size_t side = 0; side < fit->functions; side++)
            fit->f[side][i] = zeroth(w->entries[i], side)->amplitude;
        w->noise = fmax(w->noise, w->entries[i]->error);
    }
    fano_barycentric_fit(fit, fmin(w->noise, LOOSEST_FIT));
}

/* Of a pole between the samples i and i + 1; 0 if the fit does not vouch for it. */
static double height_of(const window *w, size_t i, cplx pole)
{
    const fano_barycentric *fit = &w->fit;
    cplx centre = wavelength_of(w, pole);
    double from = w->entries[i]->wave.wavelength, step = w->entries[i + 1]->wave.wavelength - from;
    double width = fabs(cimag(centre)), height = 0;
    double least = MISSED_SIGNAL * fit->error * cabs(fit->x[i + 1] - fit->x[i]);
    for (size_t side = 0; side < fit->functions && 2 * width < MISSED_STEPS * step; side++) {
        if (!(cabs(fano_barycentric_residue(fit, side, pole)) > least))
            continue;
        const fano_efficiency *a = zeroth(w->entries[i], side),
                              *b = zeroth(w->entries[i + 1], side);
        double flux = (a->value + b->value) / (fano_abs2(a->amplitude) + fano_abs2(b->amplitude));
        for (int offset = -2; offset <= 2; offset++) {
            double at = creal(centre) + offset * width / 2, share = (at - from) / step;
            if (!(share > 0 && share < 1))
                continue;
            double value = flux * fano_abs2(fano_barycentric_value(fit, side, x_of(w, at)));
            height = fmax(height, fabs(value - a->value - share * (b->value - a->value)));
        }
    }
    return height;
}

static fano_missed_line describe(const window *w, size_t i, cplx pole, double height)
{
    const fano_barycentric *fit = &w->fit;
    cplx centre = wavelength_of(w, pole), k = 1 / centre;
    double residue = 0;
    for (size_t side = 0; side < fit->functions; side++)
        residue = fmax(residue, cabs(fano_barycentric_residue(fit, side, pole)));
    double shift = fmax(w->noise, fit->error) * fano_abs2(fit->x[i + 1] - fit->x[i]) / residue;
    return (fano_missed_line){{1 / creal(k), w->entries[i]->wave.angle},
                              creal(k) / (2 * fabs(cimag(k))),
                              height,
                              cabs(wavelength_of(w, pole + shift) - centre) / fabs(cimag(centre))};
}

/* Whether a pole in step i is there too without the sample at the window's far end. One that only
 * fits noise, or a threshold beyond the chart, is not. A short window has no sample to spare. */
static bool persists(const window *w, size_t i, cplx pole)
{
    size_t samples = w->fit.samples;
    if (samples <= FANO_FIT_SUPPORT)
        return true;
    window other = {w->entries + (2 * i >= samples), w->chart, .half = 0};
    fit_window(&other, samples - 1);
    cplx poles[FANO_FIT_SUPPORT], x = w->middle + w->half * pole;
    double reach = STEADY_POLE * w->half * cabs(w->fit.x[i + 1] - w->fit.x[i]);
    for (size_t p = fano_barycentric_poles(&other.fit, poles); p-- > 0;)
        if (cabs(other.middle + other.half * poles[p] - x) < reach)
            return true;
    return false;
}

/* Between the samples from `first` to `last`. */
static fano_status look(const window *w, size_t first, size_t last, fano_missed_line **lines,
                        size_t *count)
{
    cplx poles[FANO_FIT_SUPPORT];
    for (size_t p = fano_barycentric_poles(&w->fit, poles); p-- > 0;) {
        double centre = creal(wavelength_of(w, poles[p]));
        if (!fano_chart_is_physical(&w->chart, w->middle + w->half * poles[p]))
            continue;
        for (size_t i = first; i < last; i++) {
            bool between = centre >= w->entries[i]->wave.wavelength &&
                           centre < w->entries[i + 1]->wave.wavelength;
            double height = between ? height_of(w, i, poles[p]) : 0;
            if (!(height > MISSED_HEIGHT) || !persists(w, i, poles[p]))
                continue;
            fano_missed_line *line = fano_append(lines, count, sizeof *line);
            if (!line)
                return FANO_NO_MEMORY;
            *line = describe(w, i, poles[p], height);
        }
    }
    return FANO_OK;
}

/* The entries of one angle, ascending, and their thresholds. */
typedef struct curve {
    const entry *entries;
    size_t length;
    fano_branch_point *points;
    size_t point_count;
} curve;

static fano_chart chart_of_step(const curve *c, size_t i)
{
    return fano_chart_at(c->points, c->point_count,
                         (c->entries[i]->wave.wavelength + c->entries[i + 1]->wave.wavelength) / 2);
}

static bool same_chart(fano_chart a, fano_chart b)
{
    return a.points[0] == b.points[0] && a.points[1] == b.points[1];
}

/* Whether a step holds no threshold but the chart's. */
static bool is_smooth(const curve *c, fano_chart chart, size_t i)
{
    for (size_t p = 0; p < c->point_count; p++) {
        const fano_branch_point *point = &c->points[p];
        if (point != chart.points[0] && point != chart.points[1] &&
            creal(point->wavelength) > c->entries[i]->wave.wavelength &&
            creal(point->wavelength) <= c->entries[i + 1]->wave.wavelength)
            return false;
    }
    return true;
}

static fano_status look_along(const curve *c, fano_missed_line **lines, size_t *count)
{
    fano_status status = FANO_OK;
    for (size_t first = 0, last; status == FANO_OK && first + 1 < c->length; first = last) {
        fano_chart chart = chart_of_step(c, first);
        last = first + 1;
        if (!is_smooth(c, chart, first))
            continue;
        while (last + 1 < c->length && last - first + 1 < FANO_FIT_SAMPLES - 2 * OVERLAP &&
               same_chart(chart, chart_of_step(c, last)) && is_smooth(c, chart, last))
            last++;
        size_t low = first, high = last;
        for (int turn = 0; turn < 2 * FANO_FIT_SAMPLES && high - low + 1 < FANO_FIT_SAMPLES; turn++)
            if (turn % 2)
                high += high + 1 < c->length && is_smooth(c, chart, high);
            else
                low -= low > 0 && is_smooth(c, chart, low - 1);
        if (high - low + 1 < FEWEST_ENTRIES)
            continue;
        window w = {c->entries + low, chart, .half = 0};
        fit_window(&w, high - low + 1);
        status = look(&w, first - low, last - low, lines, count);
    }
    return status;
}

static int by_wave(const void *left, const void *right, void *problem)
{
    double azimuths[2] = {fano_problem_azimuth(problem, (*(const entry *)left)->index),
                          fano_problem_azimuth(problem, (*(const entry *)right)->index)};
    if (azimuths[0] != azimuths[1])
        return azimuths[0] < azimuths[1] ? -1 : 1;
    fano_wave a = (*(const entry *)left)->wave, b = (*(const entry *)right)->wave;
    if (a.angle != b.angle)
        return a.angle < b.angle ? -1 : 1;
    return (a.wavelength > b.wavelength) - (a.wavelength < b.wavelength);
}

static int by_height(const void *left, const void *right)
{
    const fano_missed_line *a = left, *b = right;
    return (a->height < b->height) - (a->height > b->height);
}

fano_status fano_find_missed_lines(const fano_problem *problem, const fano_spectrum *spectrum,
                                   fano_missed_line **lines, size_t *count)
{
    fano_status status = FANO_OK;
    size_t total = 0, distinct = 0;
    entry *entries = fano_calloc(spectrum->response_count, sizeof(entry));
    FANO_HAVE(entries);
    for (size_t i = 0; i < spectrum->response_count; i++)
        if (zeroth(&spectrum->responses[i], 0))
            entries[total++] = &spectrum->responses[i];
    qsort_r(entries, total, sizeof(entry), by_wave, (void *)problem);
    for (size_t i = 0; i < total; i++)
        if (distinct == 0 || by_wave(&entries[distinct - 1], &entries[i], (void *)problem) != 0)
            entries[distinct++] = entries[i];
    for (size_t first = 0, end = 1; first < distinct; first = end++) {
        while (end < distinct && continues(problem, entries[first], entries[end]))
            end++;
        if (end - first < FEWEST_ENTRIES)
            continue;
        curve c = {entries + first, end - first, NULL, 0};
        status = fano_branch_points(problem, c.entries, c.length, &c.points, &c.point_count);
        if (status == FANO_OK)
            status = look_along(&c, lines, count);
        free(c.points);
        FANO_TRY(status);
    }
    if (*lines)
        qsort(*lines, *count, sizeof **lines, by_height);
done:
    free(entries);
    return status;
}
