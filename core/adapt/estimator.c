#include "adapt/estimator.h"

#include <math.h>

#include "adapt/corner_elements.h"
#include "adapt/thresholds.h"
#include "grating/corner_exponents.h"
#include "grating/corner_scaling.h"
#include "grating/hyperbolic.h"

/* The error of under-resolved layers, in steps. Errors that fall by a factor f from level to level
 * leave f / (1 - f) of the last step, and twice that is allowed for. */
static double layer_tail(const fano_level *level, const fano_level *below, cplx k)
{
    double tail = 0;
    for (size_t kind = 0; level->under_resolved && kind < level->grating->kind_count; kind++) {
        if (!level->grating->layered[kind])
            continue;
        fano_corner_need need = fano_corner_need_at(
            level->grating, kind, level->window->angles[kind], k, level->plan->corner_error);
        int added = level->layers[kind] - below->layers[kind];
        if (need.layers > level->layers[kind] || need.rate < SLOW_RATE)
            tail = fmax(tail, 2 / fmax(expm1(2 * need.rate * added), LEAST_LAYER_FALL));
    }
    return tail;
}

/* The same after a uniform refinement. Halving the triangles leaves a fan of layers as coarse in
 * angle as it was, and only multiplies its error by f = 2^(-2 lambda). For a black-hole wave that
 * turns the error's phase, and does not lessen it. */
static double refinement_tail(const fano_level *level, cplx k)
{
    double tail = 0;
    for (size_t kind = 0; kind < level->grating->kind_count; kind++) {
        if (!level->grating->layered[kind])
            continue;
        cplx exponents[FANO_MAX_EXPONENTS];
        fano_wedge wedge = fano_wedge_of(level->grating, kind, k);
        for (size_t i = fano_wedge_exponents(&wedge, exponents); i-- > 0;)
            tail =
                fmax(tail, 2 / fmax(cabs(cexp(2 * M_LN2 * exponents[i]) - 1), LEAST_REFINED_FALL));
    }
    return tail;
}

static double from_steps(const fano_level *level, const fano_level *below, cplx k, double step,
                         double before)
{
    double tail = layer_tail(level, below, k);
    if (fano_is_hyperbolic_at(level->grating, k))
        tail = fmax(tail, HYPERBOLIC_TAIL);
    if (fano_corner_ray_damping(level->grating, k) < UNDAMPED_RAYS)
        step = fano_level_is_last(level) && !isnan(before) ? fmax(step, before) : 1;
    if (level->plan->order == below->plan->order)
        tail = fmax(fmax(tail, 1), refinement_tail(level, k));
    double share = level->plan->order - below->plan->order > 2 ? FAST_SHARE : 1;
    if (isnan(before))
        return fmax(fmax(tail, share) * step,
                    fmax(tail, 1) *
                        fmax(level->plan->corner_error, FIRST_FLOOR * level->plan->least_error));
    return fmax(fmax(tail, step < before / FAST_FALL ? FAST_SHARE : share) * step,
                before / BEST_GAIN);
}

double fano_level_error(const fano_level *level, const fano_level *below, cplx k, double step,
                        double before)
{
    return from_steps(level, below, k, step, before) + fano_unseen_corner_error(level, below, k);
}
