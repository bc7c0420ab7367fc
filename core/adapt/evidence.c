#include "adapt/evidence.h"

#include <math.h>

#include "adapt/corner_elements.h"
#include "adapt/spurious.h"
#include "adapt/thresholds.h"
#include "base/memory.h"
#include "grating/corner_sheet.h"

bool fano_window_holds(const fano_level *level, cplx k, double re, double im)
{
    const fano_grating *g = level->grating;
    const fano_area *window = &level->window->area;
    if (fano_area_distance(window, k) > fmax(hypot(re, im), SEAM_OVERLAP * window->margin))
        return false;
    if (!level->window->frequencies &&
        fano_cut_parts(g, creal(fano_box_disk(window->box).center), k, re))
        return false;

    fano_area exact = {g->area.region, g->area.box, .margin = 0};
    if (level->window->frequencies)
        exact = (fano_area){window->region, fano_box_of_region(&window->region), .margin = 0};
    else if (g->decaying)
        k = CMPLX(creal(k), fmin(cimag(k), 0));
    cplx off = k - fano_area_clamp(&exact, k);
    double rounding = K_NOISE * cabs(k);
    return fabs(creal(off)) <= re + rounding && fabs(cimag(off)) <= im + rounding;
}

bool fano_is_searched(const fano_level *level, const fano_coefficients *coeffs, cplx k)
{
    const fano_area *window = &level->window->area;
    for (size_t i = 0; i < coeffs->excluded_count; i++)
        if (cabs(k - coeffs->excluded[i].center) < coeffs->excluded[i].radius)
            return false;
    return !window->walled || fano_box_holds(window->walls, k);
}

/* An error that no step has tested is the level's drift, which is generous already. */
static double followed_errors(const fano_convergence *past)
{
    return past->steps ? FOLLOWED_ERRORS : 1;
}

double fano_followed_radius(const fano_convergence *past)
{
    return followed_errors(past) * hypot(past->error_re, past->error_im);
}

/* From the roots, which keep the digits that k - k_0 has lost. `work` holds 2 roots numbers. */
static double threshold_distance(const fano_coefficients *coeffs, const cplx *z, cplx *work)
{
    cplx *slopes = work + coeffs->roots;
    coeffs->radicands(coeffs, z[0], work, slopes);
    double distance = INFINITY;
    for (size_t j = 0; j < coeffs->roots; j++)
        distance = fmin(distance, fano_abs2(z[j + 1]) / cabs(slopes[j] * z[0]));
    return distance;
}

fano_status fano_evidence_of(const fano_level *level, const fano_coefficients *coeffs,
                             const fano_pair *pair, const fano_convergence *past,
                             fano_presence presence, fano_evidence *evidence)
{
    cplx *work = fano_matrix(coeffs->roots, 2);
    if (!work)
        return FANO_NO_MEMORY;
    cplx k = pair->z[0];
    double error = hypot(past->error_re, past->error_im);
    double slack =
        presence == FANO_ABSENT && past->steps == 0 ? LEFT_SEARCH : followed_errors(past);
    double off_sheet = fano_distance_to_sheet(coeffs, pair->z, work);
    if (off_sheet > 0 && !past->sheet_unknown)
        off_sheet = INFINITY;
    *evidence = (fano_evidence){
        .presence = presence,
        .near_region = off_sheet <= slack * error &&
                       fano_window_holds(level, k, slack * past->error_re, slack * past->error_im),
        .in_region =
            off_sheet <= error && fano_window_holds(level, k, past->error_re, past->error_im),
        .threshold_distance = threshold_distance(coeffs, pair->z, work),
        .sheet_unknown = past->sheet_unknown,
        .steps = past->steps,
        .stalls = past->stalls,
        .step = past->step / cabs(k),
        .error = error / cabs(k),
        .tolerance = level->grating->settings.tolerance,
        .can_be_spurious = fano_can_be_spurious(level, fano_frequency_at(coeffs, k)),
        .field_failed_before = past->field_failed,
        .last_level = fano_level_is_last(level),
        .only_level = !level->run->schedule.estimates_errors,
    };
    free(work);
    if (presence != FANO_PRESENT && !fano_is_searched(level, coeffs, k))
        evidence->near_region = false;
    evidence->in_region = evidence->in_region && evidence->near_region;
    bool trusted = past->steps > 0 && evidence->step <= SETTLED_STEP && !level->has_spurious &&
                   !fano_corners_reflect(level, k);
    if (presence != FANO_PRESENT || trusted || !evidence->can_be_spurious || !evidence->near_region)
        return FANO_OK;
    return fano_examine_field(level, pair, fano_frequency_at(coeffs, k), &evidence->field);
}

/* Each step's chance is about twice its length over the spacing of the false eigenvalues, which is
 * taken as the distance to the second nearest. */
double fano_chance_among(const fano_remarks *suspects, const fano_convergence *past, cplx k)
{
    double nearest[2] = {INFINITY, INFINITY};
    for (size_t i = 0; i < suspects->count; i++) {
        double distance = cabs(suspects->items[i].disk.center - k);
        if (suspects->items[i].reason == FANO_AT_THRESHOLD)
            continue;
        nearest[1] = fmin(nearest[1], fmax(nearest[0], distance));
        nearest[0] = fmin(nearest[0], distance);
    }
    if (isinf(nearest[1]) || past->steps == 0)
        return 0;
    return fmin(2 * past->step / nearest[1], 1) * fmin(2 * past->earlier[0] / nearest[1], 1) *
           fmin(2 * past->earlier[1] / nearest[1], 1);
}
