#include "solve/wave_run.h"

#include <math.h>

#include "base/check.h"
#include "base/memory.h"
#include "base/threads.h"
#include "field/fields.h"
#include "grating/sheet_gaps.h"
#include "grating/singular_points.h"
#include "model/bounds.h"
#include "model/sheets.h"
#include "model/tensor.h"
#include "solve/cover.h"
#include "solve/messages.h"
#include "solve/wave_point.h"

typedef struct search {
    const fano_wave_run *run;
    fano_propagation *part;
    fano_wave_account *wholes; /* by point */
    fano_kappa_window *kappas;
    size_t kappa_count;
    fano_grating grating;
    fano_wave_store store;
} search;

/* Some of the points, whose corners one set of matrices serves. */
typedef struct group {
    const fano_window *window;
    fano_wave_account *wholes;
    size_t count;
} group;

static fano_status search_window(search *s, group points, const fano_kappa_window *kappas)
{
    fano_status status = FANO_OK;
    /* The levels take their margin and their tolerance from the grating. */
    fano_grating g = s->grating;
    g.area.margin = kappas->area.margin;
    g.settings.tolerance = fmax(kappas->share * g.settings.tolerance, FANO_MIN_TOLERANCE / 10);
    fano_portion portion = {.progress = s->run->progress};
    fano_run run = fano_run_of(&g, &portion, s->run->runs);
    fano_slice slice = {{kappas->area, points.window->angles, &points.window->area}, .work = 1};
    fano_bloch *blochs = fano_calloc(points.count, sizeof *blochs);
    fano_fixed_frequency *fixed = fano_calloc(points.count, sizeof *fixed);
    fano_account *accounts = fano_calloc(points.count, sizeof *accounts);
    FANO_HAVE(blochs && fixed && accounts);
    for (size_t i = 0; i < points.count; i++)
        FANO_TRY(fano_bloch_at_frequency(&blochs[i], &fixed[i], &g, points.wholes[i].k, kappas));
    fano_cover cover = {
        &run,   &portion, points.count,
        blochs, accounts, {fano_post_process_waves, &s->store, .stats = &s->part->stats}};
    double all = (double)s->run->request->wavelength_count * (double)s->kappa_count;
    FANO_TRY(fano_cover_slices(&cover, &slice, 1, (double)points.count / all));
    for (size_t i = 0; i < points.count; i++)
        FANO_TRY(fano_wave_account_add(&points.wholes[i], &accounts[i], &blochs[i], kappas));
done:
    for (size_t i = 0; blochs && fixed && accounts && i < points.count; i++) {
        fano_bloch_clear(&blochs[i]);
        fano_fixed_frequency_clear(&fixed[i]);
        fano_account_clear(&accounts[i]);
    }
    free(blochs);
    free(fixed);
    free(accounts);
    return status;
}

/* The frequencies are cut into windows as a spectrum's are. */
static fano_status search_all(search *s)
{
    fano_status status = FANO_OK;
    fano_grating *g = &s->grating;
    fano_propagation *part = s->part;
    fano_window *windows = NULL;
    size_t window_count = 0;
    FANO_TRY(fano_grating_warn(g, &part->warnings, &part->warning_count));
    FANO_TRY(fano_grating_exclude_singular_points(g));
    FANO_TRY(fano_windows_find(g, &windows, &window_count));
    FANO_TRY(fano_windows_part_plasmons(g, &windows, &window_count));
    s->store.tolerance = g->settings.tolerance;
    part->stats.setup_seconds = fano_clock() - s->run->progress->started;
    for (size_t w = 0, first = 0; w < window_count; w++) {
        group points = {&windows[w], s->wholes + first, 0};
        for (; first < part->point_count &&
               (w + 1 == window_count || s->wholes[first].k < windows[w].area.box.re[1]);
             first++)
            points.count++;
        for (size_t i = 0; i < s->kappa_count && points.count > 0; i++)
            FANO_TRY(search_window(s, points, &s->kappas[i]));
    }
    for (size_t i = 0; i < part->point_count; i++)
        if (fano_plasmon_is_unresolved(g, s->wholes[i].k))
            FANO_TRY(fano_wave_account_give_up(&s->wholes[i], FANO_SURFACE_PLASMON_LIMIT));
        else if (fano_is_in_sheet_gap(g, s->wholes[i].k))
            FANO_TRY(fano_wave_account_give_up(&s->wholes[i], FANO_SHEET_WAVE_LIMIT));
done:
    fano_windows_free(windows, window_count);
    return status;
}

/* Why the run cannot be searched at all. A wavelength where an eps is singular has a run to itself.
 */
static fano_reason obstacle(const search *s, double k)
{
    const fano_structure *structure = &s->run->problem->structure;
    for (size_t m = 0; m < structure->material_count; m++) {
        const fano_material *material =
            fano_material_seen(&structure->materials[m], s->run->problem->polarization);
        double size = material->perfect_conductor || fano_is_bare_conductivity(material)
                          ? 1
                          : cabs(fano_material_eps(material, k, NULL));
        if (!(size <= FANO_MAX_EPS))
            return FANO_PERMITTIVITY_POLE;
        if (size < FANO_MIN_EPS)
            return FANO_PERMITTIVITY_ZERO;
        if (material->tensor && fano_is_hyperbolic(material->tensor, k))
            return FANO_HYPERBOLIC;
    }
    return fano_progress_is_late(s->run->progress) ? FANO_TIME_LIMIT : FANO_NO_REASON;
}

/* Give each point its rectangle, and cut the one around them all into windows. */
static fano_status lay_out(search *s)
{
    const fano_propagation_request *request = s->run->request;
    fano_box all = {{INFINITY, -INFINITY}, {INFINITY, -INFINITY}};
    if (!FANO_NEW(s->wholes, s->part->point_count))
        return FANO_NO_MEMORY;
    for (size_t i = 0; i < s->part->point_count; i++) {
        fano_wave_point *point = &s->part->points[i];
        double k = 2 * M_PI / point->wavelength * s->grating.period;
        double unit = request->relative ? k : s->grating.period;
        fano_box own = {{unit * request->re[0], unit * request->re[1]},
                        {unit * request->im[0], unit * request->im[1]}};
        s->wholes[i] = (fano_wave_account){k, own, .point = point};
        all = (fano_box){{fmin(all.re[0], own.re[0]), fmax(all.re[1], own.re[1])},
                         {fmin(all.im[0], own.im[0]), fmax(all.im[1], own.im[1])}};
    }
    return fano_kappa_windows_find(all, s->wholes->k, &s->kappas, &s->kappa_count);
}

static fano_status finish(search *s, fano_reason reason)
{
    fano_status status = reason ? FANO_OK : search_all(s);
    for (size_t i = 0; i < s->part->point_count && status == FANO_OK; i++) {
        if (reason)
            FANO_TRY(fano_wave_account_give_up(&s->wholes[i], reason));
        status = fano_wave_point_fill(&s->wholes[i], &s->store, &s->grating);
    }
done:
    return status;
}

fano_status fano_wave_run_solve(const fano_wave_run *run, fano_propagation *part, fano_error *error)
{
    fano_status status = FANO_OK;
    const fano_problem *problem = run->problem;
    search s = {run, part, .grating = {.problem = problem, .period = problem->structure.period}};
    fano_region region = {.re = {2 * M_PI / part->points->wavelength,
                                 2 * M_PI / part->points[part->point_count - 1].wavelength}};
    s.store.fields = part->fields = fano_fields_new();
    FANO_TRY(fano_explain(part->fields ? lay_out(&s) : FANO_NO_MEMORY, error));
    fano_reason reason = obstacle(&s, region.re[0]);
    if (!reason)
        FANO_TRY(fano_grating_build_for(&s.grating, problem, &region,
                                        fano_use_for_kappas(s.kappas, s.kappa_count), error));
    FANO_TRY(fano_explain(finish(&s, reason), error));
done:
    for (size_t i = 0; s.wholes && i < part->point_count; i++)
        fano_account_clear(&s.wholes[i].account);
    fano_wave_store_clear(&s.store);
    fano_grating_clear(&s.grating);
    free(s.wholes);
    free(s.kappas);
    return status;
}
