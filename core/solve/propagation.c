/* fano_solve_propagation. The wavelengths are sorted and cut into runs of neighbours. Each run is
 * one task (wave_run.h), which hands over its points together. */
#include "fano/propagation.h"

#include <math.h>

#include "adapt/solver.h"
#include "base/check.h"
#include "base/error.h"
#include "base/memory.h"
#include "base/threads.h"
#include "field/fields.h"
#include "model/check.h"
#include "model/estimate.h"
#include "model/sheets.h"
#include "model/tensor.h"
#include "solve/messages.h"
#include "solve/thresholds.h"
#include "solve/wave_point.h"
#include "solve/wave_run.h"

typedef struct solver {
    fano_problem problem; /* without its kappas and angles */
    fano_wave_run run;
    fano_wave_point *sorted; /* ascending in k; each moves into the result when it is finished */
    size_t *starts;          /* by run, and one more */
    fano_progress progress;
    fano_propagation *result; /* under the progress's lock, as is the next */
    fano_error failure;
} solver;

static int by_index(const void *a, const void *b)
{
    const fano_wave_point *x = a, *y = b;
    return (x->index > y->index) - (x->index < y->index);
}

static int by_frequency(const void *a, const void *b)
{
    const fano_wave_point *x = a, *y = b;
    if (x->wavelength != y->wavelength)
        return x->wavelength > y->wavelength ? -1 : 1;
    return by_index(a, b);
}

static fano_status gather_warnings(fano_propagation *all, const fano_propagation *part)
{
    fano_status status = FANO_OK;
    for (size_t i = 0; i < part->warning_count && status == FANO_OK; i++)
        status = fano_add_warning(&all->warnings, &all->warning_count, part->warnings[i].code,
                                  part->warnings[i].pointer, "%s", part->warnings[i].detail);
    for (size_t i = 0; i < part->point_count && status == FANO_OK; i++)
        status = fano_wave_point_warn(&part->points[i], &all->warnings, &all->warning_count);
    return status;
}

/* Show the caller a run's points, and move them into the result. Hold the lock. */
static fano_status hand_over(solver *s, const fano_propagation *part)
{
    fano_status status = FANO_OK;
    const fano_control *control = &s->progress.control;
    fano_propagation *all = s->result;
    qsort(part->points, part->point_count, sizeof *part->points, by_index);
    FANO_TRY(gather_warnings(all, part));
    if (s->progress.stats.setup_seconds == 0)
        s->progress.stats.setup_seconds = part->stats.setup_seconds;
    all->stats = fano_progress_count(&s->progress, &part->stats);
    fano_propagation shown = {part->points,       part->point_count, all->warnings,
                              all->warning_count, part->fields,      all->stats};
    if (!s->progress.stopped && s->run.request->finished)
        s->progress.stopped = !s->run.request->finished(control->user, &shown);
    FANO_TRY(s->progress.stopped ? FANO_CANCELLED : FANO_OK);
    size_t offset = fano_fields_count(all->fields);
    if (!control->drop_fields)
        FANO_TRY(fano_fields_take(all->fields, part->fields));
    for (fano_wave_point *point = part->points; point < part->points + part->point_count; point++) {
        for (size_t i = 0; i < point->wave_count; i++)
            point->waves[i].field += offset;
        all->points[point->index] = *point;
        *point = (fano_wave_point){0};
    }
done:
    return status;
}

static fano_status run_task(void *context, size_t index, int thread)
{
    (void)thread;
    solver *s = context;
    fano_error error = {0};
    fano_propagation part = {.points = s->sorted + s->starts[index],
                             .point_count = s->starts[index + 1] - s->starts[index]};
    fano_status status = fano_wave_run_solve(&s->run, &part, &error);
    pthread_mutex_lock(&s->progress.lock);
    if (status == FANO_OK)
        status = fano_explain(hand_over(s, &part), &error);
    if (status != FANO_OK && s->failure.status == FANO_OK)
        s->failure = error;
    pthread_mutex_unlock(&s->progress.lock);
    for (size_t i = 0; i < part.point_count; i++)
        fano_wave_point_clear(&part.points[i]);
    fano_fields_free(part.fields);
    free(part.warnings);
    return status;
}

/* Whether one mesh and one reduced basis suit both. */
static bool are_neighbours(const fano_problem *problem, double longer, double shorter)
{
    const fano_structure *structure = &problem->structure;
    bool alike = longer <= WIDEST_WAVE_RUN * shorter;
    for (size_t m = 0; m < structure->material_count && alike; m++) {
        const fano_material *material =
            fano_material_seen(&structure->materials[m], problem->polarization);
        if (material->perfect_conductor || fano_is_bare_conductivity(material))
            continue;
        cplx a = fano_material_eps(material, 2 * M_PI / longer, NULL);
        cplx b = fano_material_eps(material, 2 * M_PI / shorter, NULL);
        alike = cabs(a - b) < ALIKE_EPS * fmin(cabs(a), cabs(b));
        if (material->tensor)
            alike = alike && fano_is_hyperbolic(material->tensor, 2 * M_PI / longer) ==
                                 fano_is_hyperbolic(material->tensor, 2 * M_PI / shorter);
    }
    return alike;
}

/* The most wavelengths that a run may have, for the threads and a limit on time. */
static size_t longest_run(const solver *s)
{
    const fano_propagation_request *request = s->run.request;
    double count = (double)request->wavelength_count, limit = s->problem.settings.max_seconds;
    double runs = fmax(ceil(count / LONGEST_WAVE_RUN), s->progress.control.threads);
    if (limit > 0)
        runs = fmax(runs, RUNS_IN_LIMIT * fano_estimate_propagation(&s->problem, request).seconds /
                              limit);
    return fano_solver_of(s->problem.settings.operator_kind)->shares_work
               ? (size_t)fmax(ceil(count / runs), 1)
               : 1;
}

static fano_status plan_runs(solver *s)
{
    const fano_propagation_request *request = s->run.request;
    size_t count = request->wavelength_count, longest = longest_run(s);
    if (!FANO_NEW(s->sorted, count) || !FANO_NEW(s->starts, count + 1))
        return FANO_NO_MEMORY;
    for (size_t i = 0; i < count; i++)
        s->sorted[i] = (fano_wave_point){.index = i, .wavelength = request->wavelengths[i]};
    qsort(s->sorted, count, sizeof *s->sorted, by_frequency);
    for (size_t i = 1; i <= count; i++) {
        size_t first = s->starts[s->run.runs];
        if (i == count || i - first == longest ||
            !are_neighbours(&s->problem, s->sorted[first].wavelength, s->sorted[i].wavelength))
            s->starts[++s->run.runs] = i;
    }
    return FANO_OK;
}

fano_status fano_solve_propagation(const fano_problem *problem,
                                   const fano_propagation_request *request,
                                   const fano_control *control, fano_propagation **result,
                                   fano_error *error)
{
    fano_status status = FANO_OK;
    solver s = {.run = {&s.problem, request, &s.progress, 0}};
    fano_progress_start(&s.progress, control);
    FANO_TRY(fano_propagation_check(problem, request, error));
    s.problem = *problem;
    s.problem.kappas = s.problem.angles = NULL;
    s.problem.kappa_count = 0;
    fano_progress_limit(&s.progress, problem->settings.max_seconds);
    FANO_TRY(fano_explain(fano_progress_add(&s.progress, 0, "meshing") ? FANO_OK : FANO_CANCELLED,
                          error));
    size_t count = request->wavelength_count;
    FANO_NEED(FANO_NEW(s.result, 1) && FANO_NEW(s.result->points, count) &&
              (s.result->fields = fano_fields_new()) && plan_runs(&s) == FANO_OK);
    s.result->point_count = count;
    status = fano_parallel(s.progress.control.threads, s.run.runs, run_task, &s);
    if (s.failure.status != FANO_OK)
        FANO_TRY(FANO_FAIL(error, s.failure.status, s.failure.pointer, "%s", s.failure.message));
    FANO_TRY(fano_explain(status, error));
    FANO_TRY(fano_link_waves(s.result->points, count, count, error));
    s.result->stats = fano_progress_count(&s.progress, &s.result->stats);
    *result = s.result;
    s.result = NULL;
done:
    fano_propagation_free(s.result);
    fano_progress_clear(&s.progress);
    free(s.sorted);
    free(s.starts);
    return status;
}

void fano_propagation_free(fano_propagation *result)
{
    if (!result)
        return;
    for (size_t i = 0; i < result->point_count; i++)
        fano_wave_point_clear(&result->points[i]);
    fano_fields_free(result->fields);
    free(result->points);
    free(result->warnings);
    free(result);
}
