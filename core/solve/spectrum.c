/* fano_solve_spectrum. Spectra go through the same levels as modes. The waves of one window are
 * sorted and cut into runs, and a run takes each level together, so that most of its waves cost one
 * small dense solve. */
#include "fano/spectrum.h"

#include <math.h>

#include "adapt/bisection.h"
#include "adapt/estimator.h"
#include "adapt/solver.h"
#include "adapt/thresholds.h"
#include "base/check.h"
#include "base/threads.h"
#include "grating/singular_points.h"
#include "model/bounds.h"
#include "model/check.h"
#include "model/incidence.h"
#include "post/near_field.h"
#include "post/scattering.h"
#include "solve/messages.h"
#include "solve/progress.h"
#include "solve/thresholds.h"

enum { LARGEST_BASIS = 120, SHORTEST_RUN = 8 };

typedef struct entry {
    fano_response *response;
    double k;
    double step;        /* from the level below */
    double shares_step; /* likewise, of the shares of the loss */
    double energy;
    int levels;       /* that it has been solved on */
    int spare_levels; /* of those, where it had converged */
    bool finished;
} entry;

typedef struct run {
    const fano_window *window;
    entry *entries;
    size_t count;
} run;

typedef struct solver {
    fano_region region; /* the stretch of the real axis */
    fano_grating grating;
    fano_window *windows;
    size_t window_count;
    entry *entries;
    run *runs;
    size_t run_count;
    fano_progress progress;
    fano_spectrum *spectrum;
    bool *unsolved; /* by response */
} solver;

/* The error of a wave's numbers, given their algebraic error, on a level that has one below it. */
static double estimate(const fano_level *level, const fano_level *below, entry *e,
                       const fano_response *next, double energy)
{
    double swell = (energy - e->energy) / (energy + e->energy + 1e-300);
    double step =
        fmax(fano_response_distance(e->response, next), fmin(SWELL_WEIGHT * swell * swell, 1));
    double before = below->index ? e->step : NAN;
    e->step = step;
    return next->error + fano_level_error(level, below, e->k, step, before) + ROUNDING_ERROR;
}

/* Set the errors of the probes and of the shares of the loss. These converge more slowly than the
 * efficiencies, so a wave that has converged may take spare levels for them. Returns whether it
 * needs none. */
static bool settle(const fano_level *level, const fano_level *below, entry *e, fano_response *next)
{
    const fano_problem *problem = level->grating->problem;
    double tolerance = level->grating->settings.tolerance;
    double step = fano_shares_distance(e->response, next, problem->structure.material_count);
    double before = below->index ? e->shares_step : NAN;
    e->shares_step = step;
    next->absorbed_error += fmax(next->error, fano_level_error(level, below, e->k, step, before));
    double probes =
        fano_probes_compare(next->probes, e->response->probes, problem->probe_count, next->error);
    e->spare_levels += next->converged;
    return (probes <= PROBE_SHARE * sqrt(tolerance) || e->spare_levels > PROBE_LEVELS) &&
           (next->absorbed_error <= tolerance || e->spare_levels > SHARE_LEVELS ||
            level->plan->order == FANO_MAX_ORDER);
}

/* Solve one wave on a level. Where the matrices are singular it has no numbers, and the others go
 * on. */
static fano_status step(fano_level *level, const fano_level *below, fano_loss_plan *plan, entry *e)
{
    double tolerance = level->grating->settings.tolerance;
    fano_response next = {.index = e->response->index, .wave = e->response->wave};
    double energy = 0, algebraic = 0;
    fano_status status = fano_respond(level, plan, &next, &energy, &algebraic);
    if (status == FANO_CANCELLED) {
        fano_response_clear(&next);
        return status;
    }
    bool singular = status == FANO_NUMERIC, settled = true;
    if (singular) {
        fano_response_void(&next);
    } else if (status == FANO_OK && below) {
        next.error = estimate(level, below, e, &next, energy);
        next.converged = next.error <= tolerance;
        settled = settle(level, below, e, &next);
    } else {
        /* One level gives no estimate. But if its equations were not solved, that much is known. */
        next.error = next.absorbed_error = algebraic > tolerance ? algebraic : NAN;
    }
    if (level->grating->passive && next.error > 1)
        next.error = 1;
    e->energy = energy;
    e->levels++;
    e->finished = singular || (next.converged && settled) || fano_level_is_last(level);
    fano_response_clear(e->response);
    *e->response = next;
    return singular ? FANO_OK : status;
}

/* Take the waves from the ends inward. When the basis grows too large, start again on each half. */
/* NOLINTNEXTLINE(misc-no-recursion): the count halves */
static fano_status solve_level(const fano_run *job, fano_level *level, const fano_level *below,
                               fano_loss_plan *plan, entry **entries, size_t count, double share)
{
    fano_status status = FANO_OK;
    size_t *order = fano_bisection_order(count);
    FANO_HAVE(order);
    for (size_t i = 0; i < count; i++) {
        entry **e = &entries[order[i]];
        if (level->model.basis.size > LARGEST_BASIS && count > 2) {
            for (size_t half = 0; half < 2; half++) {
                FANO_TRY(job->solver->start(level));
                FANO_TRY(solve_level(job, level, below, plan, entries + half * (count / 2),
                                     half ? count - count / 2 : count / 2, share));
            }
            break;
        }
        if (!*e)
            continue;
        FANO_TRY(step(level, below, plan, *e));
        FANO_TRY(job->advance(job->user, (*e)->finished ? share : share / 3, "solving")
                     ? FANO_OK
                     : FANO_CANCELLED);
        *e = NULL;
    }
done:
    free(order);
    return status;
}

/* When the time has run out, a wave keeps its numbers only if they have an error. */
static void leave_unsolved(solver *s, const run *r)
{
    for (const entry *e = r->entries; e < r->entries + r->count; e++) {
        fano_response *own = e->response;
        if (e->finished || e->levels > 1)
            continue;
        fano_response_void(own);
        s->unsolved[own->index] = true;
    }
}

static fano_status run_task(void *context, size_t index, int thread)
{
    (void)thread;
    fano_status status = FANO_OK;
    solver *s = context;
    const run *r = &s->runs[index];
    fano_portion portion = {.progress = &s->progress};
    fano_run job = fano_run_of(&s->grating, &portion, s->run_count);
    job.schedule = fano_driven_schedule_of(&s->grating);
    job.kappa = &(const double){0};
    for (size_t i = 0; i < r->count; i++)
        job.kappa = r->entries[i].response->wave.angle == 0 ? job.kappa : NULL;
    fano_level *level = NULL;
    fano_level *below = NULL;
    fano_loss_plan plan = {0};
    fano_stats stats = {0};
    entry **open = fano_calloc(r->count, sizeof(entry *));
    cplx *ks = fano_matrix(r->count, 1);
    FANO_HAVE(open && ks);
    double weight = (double)r->count / (double)s->spectrum->response_count;
    FANO_TRY(fano_portion_begin(&portion, weight, "solving") ? FANO_OK : FANO_CANCELLED);
    for (int level_index = 0;; level_index++) {
        size_t count = 0;
        for (size_t i = 0; i < r->count; i++)
            if (!r->entries[i].finished) {
                ks[count] = r->entries[i].k;
                open[count++] = &r->entries[i];
            }
        if (count == 0)
            break;
        fano_loss_plan_clear(&plan);
        fano_level_free(below);
        below = level;
        if (below)
            fano_level_retire(below);
        FANO_TRY(fano_level_new(&job, r->window, below, ks, count, &level));
        fano_level_count(level, &stats);
        FANO_TRY(solve_level(&job, level, below, &plan, open, count,
                             pow(2 / 3.0, level_index) / (double)r->count));
        fano_level_count(level, &stats);
    }
done:
    if (status == FANO_CANCELLED && portion.expired) {
        leave_unsolved(s, r);
        status = FANO_OK;
    }
    pthread_mutex_lock(&s->progress.lock);
    fano_progress_count(&s->progress, &stats);
    pthread_mutex_unlock(&s->progress.lock);

    fano_loss_plan_clear(&plan);
    fano_level_free(level);
    fano_level_free(below);
    free(open);
    free(ks);
    return status;
}

static int by_wave(const void *a, const void *b)
{
    const entry *x = a;
    const entry *y = b;
    if (x->k != y->k)
        return x->k < y->k ? -1 : 1;
    if (x->response->wave.angle != y->response->wave.angle)
        return x->response->wave.angle < y->response->wave.angle ? -1 : 1;
    return (x->response > y->response) - (x->response < y->response);
}

static fano_status plan_runs(solver *s)
{
    size_t total = s->spectrum->response_count;
    size_t threads = (size_t)s->progress.control.threads;
    size_t shortest =
        fano_solver_of(s->grating.settings.operator_kind)->shares_work ? SHORTEST_RUN : 1;
    double runs = fano_runs_within_limit(s->grating.problem, &s->region, true, total);
    qsort(s->entries, total, sizeof *s->entries, by_wave);
    for (size_t w = 0, first = 0; w < s->window_count; w++) {
        size_t count = 0;
        while (first + count < total &&
               (w + 1 == s->window_count ||
                s->entries[first + count].k < s->windows[w].area.box.re[1]))
            count++;
        size_t parts = (count + shortest - 1) / shortest;
        size_t most = (size_t)fmin(
            fmax((double)threads, ceil(runs * (double)count / (double)total)), (double)total);
        parts = parts < most ? parts : most;
        for (size_t i = 0; i < parts; i++) {
            run *r = FANO_APPEND(s->runs, s->run_count);
            if (!r)
                return FANO_NO_MEMORY;
            *r = (run){&s->windows[w], s->entries + first + i * count / parts,
                       (i + 1) * count / parts - i * count / parts};
        }
        first += count;
    }
    return FANO_OK;
}

static fano_status solve(solver *s, const fano_wave *waves, size_t count)
{
    fano_status status = FANO_OK;
    FANO_HAVE(FANO_NEW(s->spectrum, 1) && FANO_NEW(s->spectrum->responses, count) &&
              FANO_NEW(s->entries, count) && FANO_NEW(s->unsolved, count));
    fano_spectrum *all = s->spectrum;
    all->response_count = count;
    for (size_t i = 0; i < count; i++) {
        all->responses[i] = (fano_response){.index = i, .wave = waves[i]};
        s->entries[i] =
            (entry){&all->responses[i], .k = 2 * M_PI * s->grating.period / waves[i].wavelength};
    }
    if (!s->grating.mesh) { /* there was no time for one */
        leave_unsolved(s, &(run){NULL, s->entries, count});
        return fano_spectrum_warn(all, s->unsolved);
    }
    FANO_TRY(fano_grating_warn(&s->grating, &all->warnings, &all->warning_count));
    FANO_TRY(fano_grating_exclude_singular_points(&s->grating));
    FANO_TRY(fano_windows_find(&s->grating, &s->windows, &s->window_count));
    FANO_TRY(fano_windows_part_plasmons(&s->grating, &s->windows, &s->window_count));
    FANO_TRY(plan_runs(s));
    s->progress.stats.setup_seconds = fano_clock() - s->progress.started;
    FANO_TRY(fano_parallel(s->progress.control.threads, s->run_count, run_task, s));
    all->stats = fano_progress_count(&s->progress, &all->stats);
    FANO_TRY(fano_spectrum_warn(all, s->unsolved));
    FANO_TRY(fano_grid_warn(s->grating.problem, all));
done:
    return status;
}

/* Check each wave, and find the stretch of the real axis that they cover. */
static fano_status check_waves(const fano_problem *problem, const fano_wave *waves, size_t count,
                               fano_region *region, fano_error *error)
{
    double wavelengths[2] = {INFINITY, 0};
    double angles[2] = {0};
    for (size_t i = 0; i < count; i++) {
        if (!isfinite(waves[i].wavelength + waves[i].angle))
            return FANO_FAIL(error, FANO_INVALID, "/spectrum", "wave %zu is not finite", i);
        wavelengths[0] = fmin(wavelengths[0], waves[i].wavelength);
        wavelengths[1] = fmax(wavelengths[1], waves[i].wavelength);
        angles[0] = fmin(angles[0], waves[i].angle * 180 / M_PI);
        angles[1] = fmax(angles[1], waves[i].angle * 180 / M_PI);
    }
    *region = (fano_region){.re = {2 * M_PI / wavelengths[1], 2 * M_PI / wavelengths[0]}};
    return fano_spectrum_check(problem, wavelengths, count ? 2 : 0, angles, 2, error);
}

static fano_use use_for(const fano_problem *problem, const fano_wave *waves, size_t count)
{
    const fano_structure *structure = &problem->structure;
    fano_use use = {.driven = true, .along_z = {INFINITY, 0}};
    for (const fano_wave *wave = waves; wave < waves + count; wave++) {
        fano_incidence incidence = fano_incidence_of(problem, wave->angle);
        cplx k = fano_incident_wavenumber(&incidence, 2 * M_PI / wave->wavelength, NULL, NULL);
        double kappa = creal(k) * sin(wave->angle) *
                       cos(fano_problem_azimuth(problem, (size_t)(wave - waves))) *
                       structure->period;
        use.widest_kappa = fmax(use.widest_kappa, fabs(remainder(kappa, 2 * M_PI)));
        double kappa_z = creal(k) * sin(wave->angle) *
                         sin(fano_problem_azimuth(problem, (size_t)(wave - waves)));
        fano_use_along_z(&use, fabs(kappa_z) * wave->wavelength / (2 * M_PI));
        /* The zone's edge, to its rounding, may count as in either zone. */
        use.highest_lit = (int)fmax(use.highest_lit, fabs(kappa) / (2 * M_PI) + 0.501);
    }
    return use;
}

fano_status fano_solve_spectrum(const fano_problem *problem, const fano_wave *waves, size_t count,
                                const fano_control *control, fano_spectrum **spectrum,
                                fano_error *error)
{
    fano_status status = FANO_OK;
    solver s = {0};
    fano_progress_start(&s.progress, control);
    FANO_TRY(check_waves(problem, waves, count, &s.region, error));
    FANO_TRY(fano_azimuths_check(problem, count, error));
    fano_progress_limit(&s.progress, problem->settings.max_seconds);
    FANO_TRY(fano_explain(fano_progress_add(&s.progress, 0, "meshing") ? FANO_OK : FANO_CANCELLED,
                          error));
    if (!fano_progress_is_late(&s.progress))
        FANO_TRY(fano_grating_build_for(&s.grating, problem, &s.region,
                                        use_for(problem, waves, count), error));
    FANO_TRY(fano_explain(solve(&s, waves, count), error));
    *spectrum = s.spectrum;
    s.spectrum = NULL;
done:
    fano_spectrum_free(s.spectrum);
    fano_windows_free(s.windows, s.window_count);
    fano_grating_clear(&s.grating);
    fano_progress_clear(&s.progress);
    free(s.entries);
    free(s.runs);
    free(s.unsolved);
    return status;
}

void fano_spectrum_free(fano_spectrum *spectrum)
{
    if (!spectrum)
        return;
    for (size_t i = 0; i < spectrum->response_count; i++)
        fano_response_clear(&spectrum->responses[i]);
    free(spectrum->responses);
    free(spectrum->warnings);
    free(spectrum);
}
