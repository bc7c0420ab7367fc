/* A line of half width g adds about g / (x - pole) to the complex amplitudes at a distance x. That
 * tail is far above their errors even when no entry shows the line, so a rational fit of some
 * neighbouring entries has the pole. Fits do not reach across a threshold. */
#include "post/missed_lines.h"

#include <math.h>

#include "base/check.h"
#include "post/barycentric.h"
#include "post/scattering.h"
#include "post/thresholds.h"

/* A fit answers for all but this many of its entries at either end, if it has a neighbour there. */
enum { OVERLAP = 4, FEWEST_ENTRIES = 6 };

typedef const fano_response *entry;

static const fano_efficiency *zeroth(entry e, size_t side)
{
    return fano_response_order(e, side == 1, 0);
}

static bool continues(entry a, entry b)
{
    return a->wave.angle == b->wave.angle && a->reflected_count == b->reflected_count &&
           a->transmitted_count == b->transmitted_count &&
           a->reflected[0].order == b->reflected[0].order &&
           (!a->transmitted_count || a->transmitted[0].order == b->transmitted[0].order);
}

/* Of a pole between the samples i and i + 1; 0 if the fit does not vouch for it. */
static double height_of(const fano_barycentric *fit, const entry *entries, size_t i, cplx pole)
{
    double step = fit->x[i + 1] - fit->x[i], width = fabs(cimag(pole)), height = 0;
    for (size_t side = 0; side < fit->functions && 2 * width < MISSED_STEPS * step; side++) {
        if (!(cabs(fano_barycentric_residue(fit, side, pole)) > MISSED_SIGNAL * fit->error * step))
            continue;
        const fano_efficiency *a = zeroth(entries[i], side), *b = zeroth(entries[i + 1], side);
        double flux = (a->value + b->value) / (fano_abs2(a->amplitude) + fano_abs2(b->amplitude));
        for (int offset = -2; offset <= 2; offset++) {
            double x = creal(pole) + offset * width / 2, share = (x - fit->x[i]) / step;
            if (share > 0 && share < 1)
                height = fmax(height, fabs(flux * fano_abs2(fano_barycentric_value(fit, side, x)) -
                                           a->value - share * (b->value - a->value)));
        }
    }
    return height;
}

/* Fit `samples` entries, and look between those of them from `first` to `last`. */
static fano_status look(const entry *entries, size_t samples, size_t first, size_t last,
                        fano_missed_line **lines, size_t *count)
{
    fano_barycentric fit = {samples, zeroth(entries[0], 1) ? 2 : 1, .count = 0};
    double half = (entries[samples - 1]->wave.wavelength - entries[0]->wave.wavelength) / 2;
    double middle = entries[0]->wave.wavelength + half, noise = CLOSEST_FIT;
    for (size_t i = 0; i < samples; i++) {
        fit.x[i] = (entries[i]->wave.wavelength - middle) / half;
        for (size_t side = 0; side < fit.functions; side++)
            fit.f[side][i] = zeroth(entries[i], side)->amplitude;
        noise = fmax(noise, entries[i]->error);
    }
    fano_barycentric_fit(&fit, fmin(noise, LOOSEST_FIT));
    cplx poles[FANO_FIT_SUPPORT];
    for (size_t p = fano_barycentric_poles(&fit, poles); p-- > 0;)
        for (size_t i = first; i < last; i++) {
            bool between = creal(poles[p]) >= fit.x[i] && creal(poles[p]) < fit.x[i + 1];
            double height = between ? height_of(&fit, entries, i, poles[p]) : 0;
            if (!(height > MISSED_HEIGHT))
                continue;
            fano_missed_line *line = fano_append(lines, count, sizeof *line);
            if (!line)
                return FANO_NO_MEMORY;
            cplx k = 1 / (middle + half * poles[p]);
            double step = fit.x[i + 1] - fit.x[i], residue = 0;
            for (size_t side = 0; side < fit.functions; side++)
                residue = fmax(residue, cabs(fano_barycentric_residue(&fit, side, poles[p])));
            double blur = fmax(noise, fit.error) * step * step / residue / fabs(cimag(poles[p]));
            *line = (fano_missed_line){{1 / creal(k), entries[i]->wave.angle},
                                       creal(k) / (2 * fabs(cimag(k))),
                                       height,
                                       blur};
        }
    return FANO_OK;
}

static fano_status look_along(const entry *entries, size_t length, fano_missed_line **lines,
                              size_t *count)
{
    fano_status status = FANO_OK;
    size_t samples = length < FANO_FIT_SAMPLES ? length : FANO_FIT_SAMPLES;
    for (size_t first = 0; status == FANO_OK && length >= FEWEST_ENTRIES && first + 1 < length;) {
        size_t start = first < OVERLAP ? 0 : first - OVERLAP;
        start = start + samples > length ? length - samples : start;
        size_t last = start + samples - 1 - (start + samples < length ? OVERLAP : 0);
        status = look(entries + start, samples, first - start, last - start, lines, count);
        first = last;
    }
    return status;
}

static int by_wave(const void *left, const void *right)
{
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

fano_status fano_find_missed_lines(const fano_spectrum *spectrum, fano_missed_line **lines,
                                   size_t *count)
{
    fano_status status = FANO_OK;
    size_t total = 0, distinct = 0;
    entry *entries = fano_calloc(spectrum->response_count, sizeof(entry));
    FANO_HAVE(entries);
    for (size_t i = 0; i < spectrum->response_count; i++)
        if (zeroth(&spectrum->responses[i], 0))
            entries[total++] = &spectrum->responses[i];
    qsort(entries, total, sizeof(entry), by_wave);
    for (size_t i = 0; i < total; i++)
        if (distinct == 0 || by_wave(&entries[distinct - 1], &entries[i]) != 0)
            entries[distinct++] = entries[i];
    for (size_t first = 0, end = 1; first < distinct; first = end++) {
        while (end < distinct && continues(entries[first], entries[end]))
            end++;
        FANO_TRY(look_along(entries + first, end - first, lines, count));
    }
    if (*lines)
        qsort(*lines, *count, sizeof **lines, by_height);
done:
    free(entries);
    return status;
}
