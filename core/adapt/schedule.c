#include "adapt/schedule.h"

#include <limits.h>
#include <math.h>

#include "adapt/thresholds.h"

static const fano_level_plan LEVELS[FANO_LEVELS] = {
    {.order = 4, .least_error = 1e-6},
    {.order = 6, .least_error = 3e-8},
    {.order = 8, .least_error = 3e-10},
    {.order = 10, .least_error = 1e-11},
    {.order = 10, .refinements = 1, .least_error = 1e-13},
    {.order = 10, .refinements = 2, .least_error = 1e-14},
};

/* The first level only has to place each mode well within the search's margin. */
static const double SEARCH_CORNER_ERROR = 5e-5;
static const fano_accuracy SEARCH_ACCURACY = {1e-5, 1e-9};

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
                    .accuracy = accuracy_for(settings->tolerance, 2e-8)}},
        .least_layers = settings->has_corner_layers ? settings->corner_layers : 0,
        .most_layers = settings->has_corner_layers ? settings->corner_layers : INT_MAX,
        .sheet_margin = FIXED_SHEET_MARGIN * g->reach,
        .driven_accuracy = 1e-9,
        .splitting = FIXED_SPLITTING,
        /* Nearly all the work is the search's basis, which gains most from being shared. */
        .widest_run = 2 * WIDEST_RUN,
    };
}

static fano_schedule adaptive(const fano_grating *g)
{
    const fano_settings *settings = &g->settings;
    fano_schedule s = {
        .count = FANO_LEVELS,
        .estimates_errors = true,
        .least_layers = settings->has_corner_layers ? settings->corner_layers : 0,
        .most_layers = INT_MAX,
        .sheet_margin = g->area.margin,
        .driven_accuracy = 0.1 * settings->tolerance,
        .splitting = SPLITTING,
        .widest_run = WIDEST_RUN,
    };
    /* A level that could meet the tolerance gets the corners for it; the others get less. */
    double wanted = 0.3 * settings->tolerance;
    for (int i = 0; i < FANO_LEVELS; i++) {
        fano_level_plan *plan = &s.levels[i];
        *plan = LEVELS[i];
        plan->refinements += settings->refinements;
        if (i == 0) {
            plan->corner_error = wanted > plan->least_error ? fmin(wanted, SEARCH_CORNER_ERROR)
                                                            : SEARCH_CORNER_ERROR;
            plan->accuracy = SEARCH_ACCURACY;
            plan->drift = g->area.margin;
        } else {
            plan->corner_error =
                fmin(s.levels[i - 1].corner_error / CORNER_GAIN, fmax(wanted, plan->least_error));
            plan->accuracy = accuracy_for(settings->tolerance, 1e-6);
            plan->drift = LATER_DRIFT * g->area.margin;
        }
    }
    return s;
}

fano_schedule fano_schedule_of(const fano_grating *grating)
{
    return grating->settings.order ? fixed(grating) : adaptive(grating);
}
