#include "adapt/spurious.h"

#include <math.h>

#include "adapt/corner_elements.h"
#include "adapt/thresholds.h"
#include "base/memory.h"
#include "grating/corner_scaling.h"
#include "grating/mildness.h"

/* The shape functions have gradients of one size, so past the vertices the squares of their
 * coefficients add up to something like the energy.  */
static void add_energies(const fano_space *space, const cplx *x, double *total, double *tip,
                         double *rough)
{
    for (size_t e = 0; e < space->element_count; e++) {
        const fano_element *element = &space->elements[e];
        const fano_fine_cell *cell = element->cell;
        cplx local[FANO_MAX_CORNER_FUNCTIONS];
        fano_element_gather(space, element, x, local);
        double own = (fano_abs2(local[1] - local[0]) + fano_abs2(local[2] - local[0])) / 2;
        for (size_t i = 3; i < element->count; i++) {
            own += fano_abs2(local[i]);
            if ((cell->depth == 0 || cell->order >= ROUGH_ORDER) &&
                fano_element_degree(element, i) == cell->order)
                *rough += fano_abs2(local[i]);
        }
        *total += own;
        *tip += cell->height >= 0 && cell->height <= TIP_LAYERS && cell->depth >= OUTER_LAYERS ? own
                                                                                               : 0;
    }
}

/* The share in the last layers that marks an eigenvector of a corner's continuum. */
static double tip_limit(const fano_level *level, cplx k)
{
    double limit = INFINITY;
    for (size_t kind = 0; kind < level->grating->kind_count; kind++) {
        double angle = level->window->angles[kind];
        if (!level->grating->layered[kind] || level->layers[kind] < LEAST_LAYERS ||
            (angle == 0 && !level->under_resolved))
            continue;
        if (fano_corner_need_at(level->grating, kind, angle, k, 1).rate * level->layers[kind] <
            LEAST_DAMPING)
            return FAINT_TIP_ENERGY;
        limit = level->grating->settings.has_corner_layers ? limit : TIP_ENERGY;
    }
    return limit;
}

bool fano_can_be_spurious(const fano_level *level, cplx k)
{
    return fano_is_indefinite(level->grating, k, SPURIOUS_CONTRAST) ||
           isfinite(tip_limit(level, k)) || fano_corners_reflect(level, k);
}

/* Modes can lie very close to a threshold too. So within the window an eigenvalue is first given
 * the levels on which the powers take in its own exponent (corner_elements.h). */
static bool is_reflection(const fano_level *level, cplx k)
{
    bool tried = level->index > LAST_SEARCH || fano_level_is_last(level) ||
                 fano_area_distance(&level->window->area, k) > 0;
    return tried && fano_corners_reflect(level, k);
}

fano_status fano_examine_field(const fano_level *level, const fano_pair *pair, cplx k,
                               fano_reason *reason)
{
    const fano_grating *g = level->grating;
    double limit = tip_limit(level, k);
    bool smooth = level->plan->order < ROUGH_ORDER ||
                  (isinf(limit) && !fano_is_indefinite(g, k, SPURIOUS_CONTRAST));
    *reason = is_reflection(level, k) ? FANO_CORNER_CONTINUUM : FANO_NO_REASON;
    if (*reason != FANO_NO_REASON || (isinf(limit) && smooth))
        return FANO_OK;
    cplx *x = fano_matrix(fano_level_size(level), 1);
    if (!x)
        return FANO_NO_MEMORY;
    fano_level_expand(level, pair->vector, pair->size, x, 1);
    fano_status status = FANO_OK;
    double total = 1e-300, tip = 0, rough = 0;
    for (size_t i = 0; i < fano_level_components(level) && status == FANO_OK; i++) {
        double beyond = 0; /* in the chains */
        status = fano_stacked_energy(&level->stacked, x + i * level->chains.size, &beyond);
        total += beyond;
        add_energies(&level->space, x + i * level->chains.size, &total, &tip, &rough);
    }
    tip /= total;
    rough /= total;
    if (tip > limit)
        *reason = FANO_CORNER_CONTINUUM;
    else if (!smooth && rough > ROUGH_ENERGY * pow((double)ROUGH_ORDER / level->plan->order, 2))
        *reason = FANO_ROUGH_FIELD;
    free(x);
    return status;
}
