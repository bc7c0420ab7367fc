#include "adapt/schedule.h"

#include <limits.h>
#include <math.h>

#include "adapt/thresholds.h"
#include "grating/mildness.h"

/* By order, about the least relative error that it gives. */
static const double LEAST_ERRORS[FANO_MAX_ORDER + 1] = {
    [4] = 1e-6, [5] = 2e-7, [6] = 3e-8, [7] = 3e-9, [8] = 3e-10, [10] = 1e-11};
/* The same on the levels that follow the highest order, each with a mesh twice as fine. */
static const double LEAST_REFINED_ERRORS[] = {1e-13, 1e-14};
enum { REFINED_LEVELS = sizeof LEAST_REFINED_ERRORS / sizeof *LEAST_REFINED_ERRORS };

/* The first level's corners are at least this good, whatever the tolerance. */
static const double COARSEST_CORNER_ERROR = 5e-5;
/* Its eigenvalues only serve for a step, and their algebraic error is about a hundredth of its
 * bound. So that bound may be this many tolerances, up to COARSEST_ACCURACY. */
static const double FIRST_TOLERANCES = 20, COARSEST_ACCURACY = 3e-5;

/* A wider range of kappa, in inverse periods, needs a basis so large that two runs are quicker. */
static const double WIDEST_RUN = 1.6;

/* The algebraic error gets a tenth of the tolerance, and no more than `most`. */
static fano_accuracy accuracy_for(double tolerance, double most)
{
    double relative = fmin(0.1 * tolerance, most);
    return (fano_accuracy){relative, fmin(relative, 1e-12)};
}

static fano_schedule fixed(const fano_grating *g)
{
    const fano_settings *settings = &g->settings;
    return (fano_schedule){
        .count = 1,
        .levels = {{.order = settings->order,
                    .refinements = settings->refinements,
                    .corner_error = pow(10, -1.0 - settings->order),
                    .accuracy = accuracy_for(settings->tolerance, 2e-8),
                    .driven_accuracy = 1e-9}},
        .least_layers = settings->has_corner_layers ? settings->corner_layers : 0,
        .most_layers = settings->has_corner_layers ? settings->corner_layers : INT_MAX,
        .sheet_margin = FIXED_SHEET_MARGIN * g->reach,
        .splitting = FIXED_SPLITTING,
        /* Nearly all the work is the search's basis, which gains most from being shared. */
        .widest_run = 2 * WIDEST_RUN,
    };
}

/* `orders` ends with the highest, and `first_corner_error` is that of the first level. */
static fano_schedule adaptive(const fano_grating *g, const int *orders, double first_corner_error)
{
    const fano_settings *settings = &g->settings;
    fano_schedule s = {
        .estimates_errors = true,
        .least_layers = settings->has_corner_layers ? settings->corner_layers : 0,
        .most_layers = INT_MAX,
        .sheet_margin = g->area.margin,
        .splitting = SPLITTING,
        .widest_run = WIDEST_RUN,
    };
    do {
        int order = orders[s.count];
        s.levels[s.count] = (fano_level_plan){order, .least_error = LEAST_ERRORS[order]};
    } while (orders[s.count++] < FANO_MAX_ORDER);
    for (int i = 0; i < REFINED_LEVELS; i++)
        s.levels[s.count++] =
            (fano_level_plan){FANO_MAX_ORDER, i + 1, .least_error = LEAST_REFINED_ERRORS[i]};

    /* A level that could meet the tolerance gets the corners for it; the others get less. */
    for (fano_level_plan *plan = s.levels; plan < s.levels + s.count; plan++) {
        bool first = plan == s.levels;
        double wanted = fmax(CORNER_SHARE * settings->tolerance, plan->least_error);
        plan->refinements += settings->refinements;
        plan->corner_error =
            first ? fmin(fmax(first_corner_error, plan->least_error), COARSEST_CORNER_ERROR)
                  : fmin(plan[-1].corner_error / CORNER_GAIN, wanted);
        plan->accuracy = accuracy_for(settings->tolerance, 1e-6);
        if (first)
            plan->accuracy.relative =
                fmin(FIRST_TOLERANCES * settings->tolerance, COARSEST_ACCURACY);
        plan->driven_accuracy =
            fmax(0.1 * settings->tolerance, first ? plan->accuracy.relative : 0);
        plan->drift = (first ? 1 : LATER_DRIFT) * g->area.margin;
    }
    return s;
}

fano_schedule fano_schedule_of(const fano_grating *grating)
{
    return fano_schedule_in(grating, &grating->area);
}

/* At order 5 a wave twice as short as the mesh expects still moves its mode by less than the
 * search's margin. Only in a mild area can the mesh be trusted that far. */
fano_schedule fano_schedule_in(const fano_grating *grating, const fano_area *area)
{
    static const int cautious[] = {6, 8, 10}, usual[] = {5, 8, 10}, loose[] = {5, 7, 10};
    double tolerance = grating->settings.tolerance;
    if (grating->settings.order)
        return fixed(grating);
    const int *orders = tolerance >= LOOSE_TOLERANCE ? loose : usual;
    if (tolerance < TIGHT_TOLERANCE || grating->viscosities || !fano_area_is_mild(grating, area))
        orders = cautious;
    return adaptive(grating, orders, CORNER_SHARE * tolerance);
}

/* An amplitude's error is about ten times an eigenvalue's, so its estimate needs three levels. */
fano_schedule fano_driven_schedule_of(const fano_grating *grating)
{
    static const int orders[] = {4, 6, 8, 10};
    if (grating->settings.order)
        return fixed(grating);
    double wanted = CORNER_SHARE * grating->settings.tolerance;
    return adaptive(grating, orders,
                    wanted > LEAST_ERRORS[orders[0]] ? wanted : COARSEST_CORNER_ERROR);
}
