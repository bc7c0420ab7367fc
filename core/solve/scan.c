/* fano_solve_scan. A search finds the lines, and then rounds of fano_solve_spectrum fill in the
 * wavelengths that are still wanted. Each call has both ends of the range among its waves, so that
 * all share one mesh. */
#include "fano/scan.h"

#include <math.h>
#include <string.h>

#include "base/check.h"
#include "base/threads.h"
#include "grating/thresholds.h"
#include "model/bounds.h"
#include "model/check.h"
#include "model/incidence.h"
#include "model/tolerance.h"
#include "post/sampling.h"
#include "post/scattering.h"
#include "solve/lines.h"
#include "solve/messages.h"
#include "solve/point.h"
#include "solve/progress.h"
#include "solve/thresholds.h"

typedef struct scanner {
    fano_progress progress;
    fano_control inner; /* for the calls that it makes */
    double share;       /* of the progress, for the call at hand */
    double reported;    /* of that call */
    double search_deadline;
    double tolerance;
    fano_sampling sampling;
    fano_scan *scan;
    fano_warning *warnings; /* of the rounds */
    size_t warning_count;
    bool late; /* a round ran out of time */
} scanner;

static bool relay(void *user, double fraction, const char *phase)
{
    scanner *s = user;
    double gain = fmax(fraction - s->reported, 0);
    s->reported += gain;
    return fano_progress_add(&s->progress, gain * s->share, phase);
}

/* The problem for a call that takes this share of the progress that is left. */
static fano_problem begin_call(scanner *s, const fano_problem *problem, double share,
                               double deadline)
{
    fano_problem call = *problem;
    s->share = share * (1 - s->progress.fraction);
    s->reported = 0;
    if (deadline > 0)
        call.settings.max_seconds = fmax(deadline - fano_cpu_clock(), 1e-9);
    return call;
}

static void count(scanner *s, const fano_stats *stats)
{
    atomic_fetch_add(&s->progress.factorizations, stats->factorizations);
    s->progress.stats.setup_seconds += stats->setup_seconds;
    fano_progress_count(&s->progress, stats);
}

static fano_status search(void *user, const fano_problem *problem, fano_point *found,
                          fano_error *error)
{
    scanner *s = user;
    bool first = problem->region.type == FANO_WEDGE;
    fano_problem call = begin_call(s, problem, first ? SEARCH_SHARE : 0.02, s->search_deadline);
    fano_result *result = NULL;
    fano_status status = fano_solve(&call, &s->inner, &result, error);
    if (status != FANO_OK)
        return status;
    count(s, &result->stats);
    *found = result->points[0];
    result->points[0] = (fano_point){0};
    fano_result_free(result);
    return FANO_OK;
}

static int by_wavelength(const void *a, const void *b)
{
    double x = ((const fano_response *)a)->wave.wavelength;
    double y = ((const fano_response *)b)->wave.wavelength;
    return (x > y) - (x < y);
}

/* Move a call's first `count` responses into the scan. Unless they are of the `first` round, those
 * with no numbers are left out. */
static fano_status take(scanner *s, fano_spectrum *part, size_t count, bool first)
{
    fano_status status = FANO_OK;
    fano_spectrum *all = &s->scan->spectrum;
    for (const fano_warning *w = part->warnings; w && w < part->warnings + part->warning_count;
         w++) {
        s->late |= strcmp(w->code, "work_limit") == 0;
        if (strcmp(w->code, "missed_line") != 0 && first)
            FANO_TRY(fano_add_warning(&s->warnings, &s->warning_count, w->code, w->pointer, "%s",
                                      w->detail));
    }
    for (size_t i = 0; i < count; i++) {
        if (!first && isnan(part->responses[i].reflectance))
            continue;
        fano_response *response = FANO_APPEND(all->responses, all->response_count);
        FANO_HAVE(response);
        *response = part->responses[i];
        response->converged = response->converged && response->error <= s->tolerance;
        part->responses[i] = (fano_response){0};
    }
done:
    return status;
}

/* Across a very narrow line, rounding alone may be above the tolerance, and the finest levels would
 * be solved in vain. This is by how many powers of ten the tolerance gives way: one more than
 * that rounding needs. */
static int leniency(const scanner *s, const fano_wave *wave)
{
    double noise = LINE_ROUNDING * fano_sampling_steepness(&s->sampling, wave->wavelength);
    double powers = log10(noise / s->tolerance);
    return powers > 0 ? (int)fmin(ceil(powers) + 1, log10(FANO_MAX_TOLERANCE / s->tolerance)) : 0;
}

/* One call for the waves of each leniency. */
static fano_status solve_round(scanner *s, const fano_problem *problem, const fano_wave *waves,
                               size_t total, fano_error *error)
{
    fano_status status = FANO_OK;
    fano_spectrum *all = &s->scan->spectrum, *part = NULL;
    bool first = all->response_count == 0;
    fano_wave *own;
    double *azimuths = NULL;
    FANO_NEED(FANO_NEW(own, total + 2) && FANO_NEW(azimuths, total + 2));
    for (size_t i = 0; i < total + 2; i++)
        azimuths[i] = fano_problem_azimuth(problem, 0);
    for (size_t power = 0, left = total; left > 0; power++) {
        size_t fresh = 0;
        for (size_t i = 0; i < total; i++)
            if (leniency(s, &waves[i]) == (int)power)
                own[fresh++] = waves[i];
        if (fresh == 0)
            continue;
        size_t length = fresh;
        for (int end = 0; end < 2; end++)
            if (own[end ? fresh - 1 : 0].wavelength != s->sampling.range[end])
                own[length++] = (fano_wave){s->sampling.range[end], s->sampling.angle};
        fano_problem call =
            begin_call(s, problem, 0.5 * (double)fresh / (double)total, s->progress.deadline);
        call.settings.tolerance = fmin(s->tolerance * pow(10, (double)power), FANO_MAX_TOLERANCE);
        call.azimuths = azimuths;
        FANO_TRY(fano_solve_spectrum(&call, own, length, &s->inner, &part, error));
        count(s, &part->stats);
        FANO_NEED(take(s, part, fresh, first) == FANO_OK);
        fano_spectrum_free(part);
        part = NULL;
        left -= fresh;
    }
    qsort(all->responses, all->response_count, sizeof *all->responses, by_wavelength);
done:
    fano_spectrum_free(part);
    free(own);
    free(azimuths);
    return status;
}

/* *wanted is a wavelength near which the curve is still too coarse at the end, or 0. */
static fano_status sample(scanner *s, const fano_problem *problem, double *wanted,
                          fano_error *error)
{
    fano_status status = FANO_OK;
    const fano_spectrum *all = &s->scan->spectrum;
    fano_wave *waves = NULL;
    size_t total = 0;
    FANO_NEED(fano_sampling_start(&s->sampling, &waves, &total) == FANO_OK);
    for (int round = 0; total > 0 && round < MOST_ROUNDS && !s->late; round++) {
        if (round > 0 && all->response_count + total > FANO_MAX_SCAN_ENTRIES)
            break;
        FANO_TRY(solve_round(s, problem, waves, total, error));
        free(waves);
        waves = NULL;
        total = 0;
        FANO_NEED(fano_sampling_refine(&s->sampling, all->responses, all->response_count, &waves,
                                       &total) == FANO_OK);
    }
    *wanted = total > 0 ? waves[0].wavelength : 0;
done:
    free(waves);
    return status;
}

/* Where a fixed discretisation may have drawn the curve wrongly, or 0. It is not quite the same in
 * the search and in each round, and nothing tells by how much. */
static double unsteady_at(const scanner *s, double wanted)
{
    const fano_point *lines = &s->scan->lines;
    for (size_t i = 0; i < lines->mode_count; i++)
        if (2 * FIXED_ORDER_Q * fabs(cimag(lines->modes[i].k)) < creal(lines->modes[i].k))
            return 2 * M_PI / creal(lines->modes[i].k);
    return s->late ? 0 : wanted;
}

static fano_status warn(scanner *s, const fano_problem *problem, double wanted)
{
    fano_status status = FANO_OK;
    fano_spectrum *all = &s->scan->spectrum;
    const fano_gap *gap = fano_lines_doubt(&s->scan->lines);
    bool *unsolved;
    FANO_HAVE(FANO_NEW(unsolved, all->response_count));
    for (size_t i = 0; i < all->response_count; i++) {
        all->responses[i].index = i;
        unsolved[i] = s->late && isnan(all->responses[i].reflectance);
    }
    FANO_TRY(fano_spectrum_warn(all, unsolved));
    for (const fano_warning *w = s->warnings; w && w < s->warnings + s->warning_count; w++)
        FANO_TRY(fano_add_warning(&all->warnings, &all->warning_count, w->code, w->pointer, "%s",
                                  w->detail));
    if (gap)
        FANO_TRY(fano_add_warning(
            &all->warnings, &all->warning_count, "incomplete_search", "/spectrum/wavelengths",
            "The search for lines has a gap around the wavelength %.6g (%s), where a narrow one "
            "may be missed; see `unsearched` in `lines`.",
            2 * M_PI / creal(gap->center), gap->reason));
    double unsteady = problem->settings.order ? unsteady_at(s, wanted) : 0;
    if (unsteady > 0)
        FANO_TRY(fano_add_warning(
            &all->warnings, &all->warning_count, "coarse_spectrum", "/solver/order",
            "The line near the wavelength %.9g may be missed or drawn wrongly: with a fixed order, "
            "its error may be more than its width. Leave out `order`.",
            unsteady));
    if (wanted > 0)
        FANO_TRY(fano_add_warning(
            &all->warnings, &all->warning_count, "coarse_spectrum",
            s->late ? "/solver/max_seconds" : "/spectrum/wavelengths",
            "Straight lines between the entries may be off by more than 1e-3, first near the "
            "wavelength %.9g: %s.",
            wanted,
            s->late ? "max_seconds ran out" : "the curve needs too many; give a narrower range"));
done:
    free(unsolved);
    return status;
}

fano_status fano_solve_scan(const fano_problem *problem, const double wavelengths[2], double angle,
                            const fano_control *control, fano_scan **scan, fano_error *error)
{
    fano_status status = FANO_OK;
    scanner s = {0};
    fano_progress_start(&s.progress, control);
    s.inner = (fano_control){s.progress.control.threads, &s, relay, .drop_fields = true};
    FANO_TRY(fano_scan_check(problem, wavelengths, angle * 180 / M_PI, error));
    FANO_TRY(fano_azimuths_check(problem, 1, error));
    fano_progress_limit(&s.progress, problem->settings.max_seconds);
    s.search_deadline = s.progress.deadline - (1 - SEARCH_SHARE) * problem->settings.max_seconds;
    s.tolerance = fano_tolerance_of(problem);
    s.sampling = (fano_sampling){
        {fmin(wavelengths[0], wavelengths[1]), fmax(wavelengths[0], wavelengths[1])},
        .angle = angle};
    FANO_NEED(FANO_NEW(s.scan, 1));
    fano_point *lines = &s.scan->lines;
    FANO_TRY(fano_lines_find(problem, s.sampling.range, angle, search, &s, lines, error));
    FANO_NEED(fano_sampling_survey(&s.sampling, problem, lines) == FANO_OK);
    fano_lines_trim(lines, s.sampling.range);
    double wanted = 0;
    FANO_TRY(sample(&s, problem, &wanted, error));
    FANO_NEED(warn(&s, problem, wanted) == FANO_OK);
    s.scan->spectrum.stats = fano_progress_count(&s.progress, &(fano_stats){0});
    *scan = s.scan;
    s.scan = NULL;
done:
    fano_scan_free(s.scan);
    fano_progress_clear(&s.progress);
    free(s.sampling.features);
    free(s.warnings);
    return status;
}

void fano_scan_free(fano_scan *scan)
{
    if (!scan)
        return;
    for (size_t i = 0; i < scan->spectrum.response_count; i++)
        fano_response_clear(&scan->spectrum.responses[i]);
    free(scan->spectrum.responses);
    free(scan->spectrum.warnings);
    fano_point_clear(&scan->lines);
    free(scan);
}
