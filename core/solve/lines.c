#include "solve/lines.h"

#include <math.h>
#include <stdio.h>

#include "base/check.h"
#include "grating/thresholds.h"
#include "model/bounds.h"
#include "model/check.h"
#include "model/tolerance.h"
#include "solve/messages.h"
#include "solve/point.h"
#include "solve/thresholds.h"

static fano_region wedge_over(const double range[2], double margin)
{
    return (fano_region){
        FANO_WEDGE, .re = {2 * M_PI / range[1] * (1 - margin), 2 * M_PI / range[0] * (1 + margin)},
        .min_q = FANO_LINE_MIN_Q};
}

static double error_of(const fano_mode *mode)
{
    return hypot(mode->error_re, mode->error_im);
}

static bool is_blurred(const fano_mode *mode)
{
    double width = fabs(cimag(mode->k)), size = cabs(mode->k);
    return width > DARK_LINE * size &&
           error_of(mode) > fmax(LINE_ERROR * width, FINEST_LINE * size);
}

/* Put the modes that `sharp` has in a box in place of those that `lines` has there. */
static fano_status replace(fano_point *lines, const fano_point *sharp, fano_box box)
{
    fano_mode *modes;
    size_t count = 0;
    if (!FANO_NEW(modes, lines->mode_count + sharp->mode_count))
        return FANO_NO_MEMORY;
    for (size_t i = 0; i < lines->mode_count; i++)
        if (!fano_box_holds(box, lines->modes[i].k))
            modes[count++] = lines->modes[i];
    for (size_t i = 0; i < sharp->mode_count; i++)
        if (fano_box_holds(box, sharp->modes[i].k))
            modes[count++] = sharp->modes[i];
    fano_sort_by_k(modes, count, sizeof *modes);
    free(lines->modes);
    lines->modes = modes;
    lines->mode_count = count;
    return FANO_OK;
}

/* Search a box again, with the tolerance that its narrowest blurred line needs. */
static fano_status sharpen(fano_problem problem, fano_box box, fano_line_search *search, void *user,
                           fano_point *lines)
{
    double asked = fano_tolerance_of(&problem);
    double tolerance = asked;
    for (const fano_mode *m = lines->modes; m < lines->modes + lines->mode_count; m++)
        if (is_blurred(m) && fano_box_holds(box, m->k))
            tolerance = fmin(tolerance, LINE_ERROR * fabs(cimag(m->k)) / cabs(m->k));
    problem.settings.tolerance = fmin(fmax(tolerance, FINEST_LINE), asked);
    problem.region =
        (fano_region){FANO_RECTANGLE, .re = {box.re[0], box.re[1]}, .im = {box.im[0], box.im[1]}};
    fano_point again = {0};
    fano_status status = search(user, &problem, &again, NULL);
    for (size_t i = 0; i < again.mode_count; i++)
        again.modes[i].converged = error_of(&again.modes[i]) <= asked * cabs(again.modes[i].k);
    if (again.complete)
        status = replace(lines, &again, box);
    fano_point_clear(&again);
    return status == FANO_CANCELLED || status == FANO_NO_MEMORY ? status : FANO_OK;
}

/* The first one beyond that Re k, or NULL. */
static const fano_mode *next_blurred(const fano_point *lines, double beyond)
{
    for (size_t i = 0; i < lines->mode_count; i++)
        if (creal(lines->modes[i].k) > beyond && is_blurred(&lines->modes[i]))
            return &lines->modes[i];
    return NULL;
}

static fano_status give_up(const fano_problem *problem, const char *why, fano_point *lines)
{
    *lines = fano_point_of(problem, 0);
    fano_gap *gap = FANO_APPEND(lines->gaps, lines->gap_count);
    if (!gap)
        return FANO_NO_MEMORY;
    fano_disk disk = fano_box_disk(fano_box_of_region(&problem->region));
    *gap = (fano_gap){disk.center, disk.radius, fano_reason_word(FANO_WORK_LIMIT), ""};
    (void)snprintf(gap->detail, sizeof gap->detail, "The search failed: %.200s.", why);
    return FANO_OK;
}

fano_status fano_lines_find(const fano_problem *problem, const double range[2], double angle,
                            fano_line_search *search, void *user, fano_point *lines,
                            fano_error *error)
{
    fano_problem wedge = *problem;
    wedge.angles = &angle;
    wedge.kappa_count = 1;
    wedge.sensitivities = false;
    wedge.probe_count = 0;
    wedge.region = wedge_over(range, LINE_MARGIN);
    if (fano_problem_check(&wedge, NULL) != FANO_OK)
        wedge.region = wedge_over(range, 0);
    fano_error failure = {0};
    fano_status status = search(user, &wedge, lines, &failure);
    if (status != FANO_OK && status != FANO_CANCELLED && status != FANO_NO_MEMORY)
        status = give_up(&wedge, failure.message, lines);
    for (const fano_mode *m = next_blurred(lines, 0); m && status == FANO_OK;) {
        double re = creal(m->k);
        fano_box box = fano_box_widened((fano_box){{re, re}, {0, 0}}, LINE_MARGIN * re);
        status = sharpen(wedge, box, search, user, lines);
        m = next_blurred(lines, box.re[1]);
    }
    return fano_explain(status, error);
}

static bool lies_in(const double range[2], cplx k)
{
    return creal(k) * range[0] <= 2 * M_PI && creal(k) * range[1] >= 2 * M_PI;
}

/* A symmetry may keep a pole from the incident wave though it radiates into other orders: a mirror
 * at normal incidence, or a shift by less than the period, as in a flat stack. */
static bool is_dark(const fano_point *lines, const fano_mode *mode)
{
    return mode->kind == FANO_BIC || mode->zeroth_share < DARK_SHARE ||
           (lines->angle == 0 && mode->parity[0] == FANO_ODD);
}

void fano_lines_trim(fano_point *lines, const double range[2])
{
    size_t kept = 0;
    for (size_t i = 0; i < lines->mode_count; i++)
        if (!is_dark(lines, &lines->modes[i]) && lies_in(range, lines->modes[i].k)) {
            lines->modes[kept] = lines->modes[i];
            lines->modes[kept++].band = -1;
        }
    lines->mode_count = kept;
    kept = 0;
    for (size_t i = 0; i < lines->threshold_count; i++)
        if (lies_in(range, lines->thresholds[i].k))
            lines->thresholds[kept++] = lines->thresholds[i];
    lines->threshold_count = kept;
}

const fano_gap *fano_lines_doubt(const fano_point *lines)
{
    for (const fano_gap *gap = lines->gaps; gap && gap < lines->gaps + lines->gap_count; gap++)
        if (fabs(cimag(gap->center)) - gap->radius < HARMLESS_GAP * creal(gap->center))
            return gap;
    return NULL;
}
