#include "adapt/level.h"

#include <math.h>

#include "adapt/corner_elements.h"
#include "adapt/corner_layers.h"
#include "adapt/solver.h"
#include "adapt/thresholds.h"
#include "base/check.h"
#include "base/threads.h"
#include "grating/bloch.h"
#include "grating/bulk_modes.h"
#include "grating/conical.h"
#include "model/bounds.h"

/* Not on a refined level: its skins are cut at the same depths, so only their full order lets its
 * step show their error. Nor where an absorber's own standing waves fill it to any depth. */
static bool may_lower_in_skins(const fano_level *level)
{
    const fano_grating *g = level->grating;
    const fano_schedule *schedule = &level->run->schedule;
    bool may =
        schedule->estimates_errors && level->plan->refinements == schedule->levels[0].refinements;
    cplx points[FANO_MAX_BULK_POINTS];
    for (size_t m = 0; m < g->material_count && may; m++)
        may = fano_bulk_mode_points(g, &g->materials[m], points) == 0;
    return may;
}

static fano_status build_space(fano_level *level)
{
    const fano_grating *g = level->grating;
    const fano_settings *settings = &g->settings;
    fano_cut_plan plan = {
        .refinements = level->plan->refinements,
        .skins = (const double(*)[2])g->skins,
        .order = level->plan->order,
        .inner_order = (level->plan->order + 4) / 4,
        .skin_k = may_lower_in_skins(level) ? g->reach : 0,
        .parted = g->sheets.count > 0 && g->equation->jumps_at_sheets,
    };
    for (size_t kind = 0; kind < g->kind_count; kind++)
        if (level->window->angles[kind] != 0)
            plan.inner_order = (level->plan->order + 1) / 2;
    if (settings->has_corner_layers)
        plan.inner_order = level->plan->order;
    double cells = ldexp((double)g->mesh->triangle_count, 2 * plan.refinements);
    for (size_t c = 0; c < g->mesh->corner_count; c++)
        cells += 4 * level->layers[g->kinds[c]];
    if ((double)fano_level_components(level) * cells * level->plan->order * level->plan->order / 2 >
        FANO_MAX_UNKNOWNS)
        return FANO_LIMIT;
    fano_corner_plan *corners;
    if (!FANO_NEW(corners, g->mesh->corner_count))
        return FANO_NO_MEMORY;
    for (size_t c = 0; c < g->mesh->corner_count; c++) {
        size_t kind = g->kinds[c];
        corners[c] = (fano_corner_plan){level->layers[kind], level->window->angles[kind],
                                        g->layered[kind] ? NULL : &level->powers[kind],
                                        fano_order_fall(level, kind)};
    }
    plan.corners = corners;
    fano_status status = fano_space_build(&level->space, g->mesh, &plan, g->equation->dirichlet);
    free(corners);
    fano_chain_request chains = {
        g->chains,        g->orders, plan.order, plan.refinements, g->equation->dirichlet,
        level->space.size};
    return status == FANO_OK ? fano_chains_build(&level->chains, &chains) : status;
}

static fano_status equilibrate(fano_level *level)
{
    fano_status status = FANO_OK;
    const fano_grating *g = level->grating;
    bool mesh_alone = g->use.driven && !g->conical;
    const fano_split_form *op = mesh_alone ? &level->system.op : fano_level_system(level);
    double *diagonal;
    FANO_HAVE(FANO_NEW(diagonal, op->size + op->terms));
    double *sizes = diagonal + op->size;
    fano_typical_weights(g, fano_window_frequencies(level->window), sizes);
    for (size_t i = 0; i < fano_level_components(level); i++) {
        if (i == FANO_ELECTRIC)
            fano_electric_typical_weights(g, fano_window_frequencies(level->window), sizes);
        fano_system_add_diagonal(&level->system, sizes, diagonal + i * level->chains.size);
        if (!mesh_alone)
            fano_stacked_add_diagonal(&level->stacked, sizes, diagonal + i * level->chains.size);
    }
    FANO_TRY(fano_equilibrated_init(&level->scaled, op, diagonal));
done:
    free(diagonal);
    return status;
}

static fano_status couple(fano_level *level)
{
    const fano_grating *g = level->grating;
    return fano_coupled_build(&level->coupled, &level->system, &level->stacked,
                              g->sides == 1 ? g->ends[1] : NAN, (const double(*)[2])g->viscosities,
                              level->run->solver->lu);
}

fano_status fano_level_new(const fano_run *run, const fano_window *window, const fano_level *below,
                           const cplx *ks, size_t count, fano_level **level)
{
    fano_status status = FANO_OK;
    const fano_grating *g = run->grating;
    FANO_HAVE(FANO_NEW(*level, 1));
    fano_level *own = *level;
    *own = (fano_level){
        .run = run,
        .grating = g,
        .window = window,
        .index = below ? below->index + 1 : 0,

        .began = fano_cpu_clock(),
        .has_spurious = below && below->has_spurious,
        .probes = below ? below->probes : 0,
    };
    own->plan = &run->schedule.levels[own->index];
    FANO_HAVE(FANO_NEW(own->layers, g->kind_count) && FANO_NEW(own->sequences, g->kind_count) &&
              FANO_NEW(own->taken, g->kind_count) && FANO_NEW(own->powers, g->kind_count));
    FANO_TRY(fano_choose_powers(own, below, ks, count));
    fano_choose_layers(own, below, ks, count);
    FANO_TRY(build_space(own));
    FANO_TRY(fano_system_build(&own->system, &own->space, g->terms, g->orders,
                               g->conical ? FANO_LU_NONE : run->solver->lu));
    own->system.factorizations = run->factorizations;
    FANO_TRY(fano_stacked_build(&own->stacked, &own->system.op, &own->chains,
                                g->sides * (2 * (size_t)g->orders + 1)));
    if (g->conical)
        FANO_TRY(couple(own));
    FANO_TRY(equilibrate(own));
    FANO_TRY(run->solver->start(own));
done:
    return status;
}

void fano_level_retire(fano_level *level)
{
    fano_reduced_clear(&level->model);
    fano_equilibrated_clear(&level->scaled);
    fano_coupled_clear(&level->coupled);
    fano_stacked_clear(&level->stacked);
    fano_system_clear(&level->system);
    free(level->emphasis);
    free(level->ties);
    level->emphasis = level->ties = NULL;
}

void fano_level_free(fano_level *level)
{
    if (!level)
        return;
    fano_level_retire(level);
    fano_space_clear(&level->space);
    fano_chains_clear(&level->chains);
    free(level->layers);
    free(level->sequences);
    free(level->taken);
    free(level->powers);
    free(level->face.points);
    free(level);
}

bool fano_level_goes_on(void *level)
{
    const fano_level *own = level;
    return !own->run->advance || own->run->advance(own->run->user, 0, NULL);
}

/* The first level alone gives no error, so it is never the last. */
void fano_level_check_time(fano_level *level)
{
    double deadline = level->run->deadline, now = deadline > 0 ? fano_cpu_clock() : 0;
    if (deadline > 0 && level->index > 0 && now + NEXT_LEVEL_TIME * (now - level->began) > deadline)
        level->out_of_time = true;
}

bool fano_level_is_last(const fano_level *level)
{
    const fano_schedule *schedule = &level->run->schedule;
    if (level->index + 1 == schedule->count || level->out_of_time)
        return true;
    /* A finer mesh only has more spurious eigenvalues, and does not lessen the error of a
     * black-hole wave (estimator.c). With either, the mesh is refined once at most. */
    bool futile = level->has_spurious;
    for (size_t kind = 0; kind < level->grating->kind_count; kind++)
        futile = futile || level->window->angles[kind] != 0;
    if (futile && level->plan->refinements > schedule->levels[0].refinements)
        return true;
    bool refined = schedule->levels[level->index + 1].refinements > level->plan->refinements;
    double size = (double)fano_level_size(level);
    return level->index > 0 &&
           (refined ? 4 * size > MOST_REFINED : ORDER_GROWTH * size > FANO_MAX_UNKNOWNS);
}

const fano_split_form *fano_level_operator(const fano_level *level)
{
    return level->run->solver->operator_of(level);
}

void fano_level_expand(const fano_level *level, const cplx *y, size_t rows, cplx *x, size_t count)
{
    level->run->solver->expand(level, y, rows, x, count);
    fano_equilibrated_to_inner(&level->scaled, x, count);
}

void fano_level_count(const fano_level *level, fano_stats *stats)
{
    if (level->model.basis.size > stats->basis)
        stats->basis = level->model.basis.size;
    if (fano_level_size(level) <= stats->unknowns)
        return;
    stats->unknowns = fano_level_size(level);
    stats->order = level->plan->order;
    stats->corner_layers = 0;
    for (size_t kind = 0; kind < level->grating->kind_count; kind++)
        if (level->layers[kind] > stats->corner_layers)
            stats->corner_layers = level->layers[kind];
}
