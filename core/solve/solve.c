/* fano_solve. The kappas are sorted and cut into runs of neighbours. Each run is one task, which
 * goes through the levels once for each slice of the region and hands over its points together. */
#include "fano/solve.h"

#include <math.h>

#include "adapt/reciprocal.h"
#include "adapt/solver.h"
#include "base/check.h"
#include "base/threads.h"
#include "field/fields.h"
#include "geometry/symmetry.h"
#include "grating/singular_points.h"
#include "model/bounds.h"
#include "model/check.h"
#include "model/estimate.h"
#include "model/tensor.h"
#include "post/modes.h"
#include "solve/cover.h"
#include "solve/messages.h"
#include "solve/point.h"
#include "solve/progress.h"
#include "solve/thresholds.h"

/* A longer run needs a larger basis, and a shorter one pays for its own. */
enum { LONGEST_RUN = 256, SHORTEST_RUN = 3 };
/* A run's points are handed over together. So a long diagram is cut into this many runs at least,
 * as long as each keeps enough kappas to pay for its basis and its stored fields. */
enum { INSTALMENTS = 8, PAYING_RUN = 32 };
/* With more unknowns the sparse work outweighs the dense, and half of the zone is best as one run.
 */
static const double MANY_UNKNOWNS = 12000;

typedef struct entry {
    double kappa; /* in the first zone; for a reciprocal partner, that of its original */
    bool partner;
    size_t index;
    double kappa_z; /* its size */
} entry;

typedef struct solver {
    fano_grating grating;
    fano_window *windows;
    size_t window_count;
    fano_slice *slices;
    size_t slice_count;
    entry *entries;
    size_t task_count;
    fano_progress progress;
    fano_result *result; /* under the progress's lock */
} solver;

typedef struct task {
    fano_portion portion;
    fano_run run;
    fano_bloch *blochs;
    fano_account *accounts;
    fano_result part;
} task;

static int by_index(const void *a, const void *b)
{
    size_t x = ((const fano_point *)a)->index;
    size_t y = ((const fano_point *)b)->index;
    return (x > y) - (x < y);
}

/* Show the caller a task's points, and move them into the result. Hold the lock. */
static fano_status hand_over(solver *s, fano_result *part)
{
    fano_status status = FANO_OK;
    const fano_control *control = &s->progress.control;
    fano_result *all = s->result;
    qsort(part->points, part->point_count, sizeof *part->points, by_index);
    for (size_t i = 0; i < part->point_count; i++)
        FANO_TRY(
            fano_point_warn(&part->points[i], &s->grating, &all->warnings, &all->warning_count));
    part->stats = all->stats = fano_progress_count(&s->progress, &part->stats);
    part->warnings = all->warnings;
    part->warning_count = all->warning_count;
    if (!s->progress.stopped && control->finished)
        s->progress.stopped = !control->finished(control->user, part);
    FANO_TRY(s->progress.stopped ? FANO_CANCELLED : FANO_OK);
    size_t offset = fano_fields_count(all->fields);
    if (!control->drop_fields)
        FANO_TRY(fano_fields_take(all->fields, part->fields));
    for (size_t i = 0; i < part->point_count; i++) {
        fano_point *point = &part->points[i];
        for (size_t m = 0; m < point->mode_count; m++)
            point->modes[m].field += offset;
        all->points[point->index] = *point;
        *point = (fano_point){0};
    }
done:
    return status;
}

static size_t start_of(const solver *s, size_t task_index)
{
    size_t total = s->grating.problem->kappa_count;
    size_t first = (task_index * total + s->task_count - 1) / s->task_count;
    return first + (first < total && s->entries[first].partner);
}

static fano_status run_task(void *context, size_t index, int thread)
{
    (void)thread;
    fano_status status = FANO_OK;
    solver *s = context;
    const fano_grating *g = &s->grating;
    size_t total = g->problem->kappa_count;
    size_t first = start_of(s, index);
    size_t count = start_of(s, index + 1) - first;
    if (count == 0)
        return FANO_OK;
    task t = {.portion.progress = &s->progress};
    t.run = fano_run_of(g, &t.portion, s->task_count);
    FANO_HAVE(FANO_NEW(t.blochs, count) && FANO_NEW(t.accounts, count) &&
              FANO_NEW(t.part.points, count) && (t.part.fields = fano_fields_new()));
    t.part.point_count = count;
    for (size_t i = 0; i < count; i++) {
        fano_point *point = &t.part.points[i];
        *point = fano_point_of(g->problem, s->entries[first + i].index);
        t.blochs[i] = fano_bloch_of_point(g, point->index);
        FANO_TRY(fano_bloch_find_branches(&t.blochs[i]));
    }
    fano_output output = {fano_post_process, t.part.fields, .stats = &t.part.stats};
    fano_cover cover = {&t.run, &t.portion, count, t.blochs, t.accounts, output};
    FANO_TRY(fano_cover_slices(&cover, s->slices, s->slice_count, (double)count / (double)total));
    for (size_t i = 0; i < count; i++)
        FANO_TRY(fano_point_fill(&t.part.points[i], &t.accounts[i], &t.blochs[i]));
    pthread_mutex_lock(&s->progress.lock);
    status = hand_over(s, &t.part);
    pthread_mutex_unlock(&s->progress.lock);
done:
    for (size_t i = 0; i < t.part.point_count; i++) {
        fano_bloch_clear(&t.blochs[i]);
        fano_account_clear(&t.accounts[i]);
        fano_point_clear(&t.part.points[i]);
    }
    fano_fields_free(t.part.fields);
    free(t.part.points);
    free(t.accounts);
    free(t.blochs);
    return status;
}

static int by_kappa(const void *a, const void *b)
{
    const entry *x = a;
    const entry *y = b;
    if (x->kappa_z != y->kappa_z)
        return x->kappa_z < y->kappa_z ? -1 : 1;
    if (x->kappa != y->kappa)
        return x->kappa < y->kappa ? -1 : 1;
    if (x->partner != y->partner)
        return x->partner ? 1 : -1;
    return x->index < y->index ? -1 : 1;
}

/* Move each negative kappa whose opposite is there to just after that. */
static void pair_partners(entry *entries, size_t count)
{
    for (size_t i = 0, j = count - 1; i < j && entries[i].kappa < 0; i++) {
        while (j > i && entries[j].kappa > -entries[i].kappa &&
               !fano_kappas_are_reciprocal(entries[i].kappa, entries[j].kappa))
            j--;
        if (fano_kappas_are_reciprocal(entries[i].kappa, entries[j].kappa))
            entries[i] = (entry){entries[j].kappa, true, entries[i].index, entries[i].kappa_z};
    }
    qsort(entries, count, sizeof *entries, by_kappa);
}

static fano_status plan_tasks(solver *s)
{
    const fano_grating *g = &s->grating;
    size_t count = g->problem->kappa_count;
    if (!FANO_NEW(s->entries, count))
        return FANO_NO_MEMORY;
    for (size_t i = 0; i < count; i++) {
        fano_bloch bloch = fano_bloch_of_point(g, i);
        s->entries[i] = (entry){bloch.position, false, i, fabs(cimag(bloch.coeffs.parameter))};
    }
    qsort(s->entries, count, sizeof *s->entries, by_kappa);
    double width = s->entries[count - 1].kappa_z - s->entries[0].kappa_z;
    for (size_t first = 0, end = 1; first < count; first = end++) {
        while (end < count && s->entries[end].kappa_z == s->entries[first].kappa_z)
            end++;
        if (!g->gyrotropic)
            pair_partners(s->entries + first, end - first);
        width += s->entries[end - 1].kappa - s->entries[first].kappa;
    }
    double threads = s->progress.control.threads;
    double widest = fano_schedule_of(g).widest_run;
    if (count > SHORTEST_RUN &&
        fano_estimate_cost(g->problem, fano_region_span(&g->problem->region), false, 1).unknowns >
            MANY_UNKNOWNS)
        widest = fmax(widest, M_PI);
    double tasks = fmax(ceil((double)count / LONGEST_RUN), ceil(width / widest));
    tasks = fmax(tasks, fmin(floor((double)count / PAYING_RUN), INSTALMENTS));
    tasks = fmax(tasks, fano_runs_within_limit(g->problem, &g->problem->region, false, count));
    tasks = fmin(ceil(fmax(tasks, 1) / threads) * threads, floor((double)count / SHORTEST_RUN));
    s->task_count =
        fano_solver_of(g->settings.operator_kind)->shares_work ? (size_t)fmax(tasks, 1) : count;
    return FANO_OK;
}

static fano_status solve(solver *s)
{
    fano_status status = FANO_OK;
    fano_result *result = s->result;
    size_t count = result->point_count;
    FANO_TRY(fano_grating_warn(&s->grating, &result->warnings, &result->warning_count));
    const fano_problem *problem = s->grating.problem;
    fano_material materials[FANO_MAX_MATERIALS];
    fano_structure seen =
        fano_structure_seen(&problem->structure, problem->polarization, materials);
    FANO_TRY(fano_mirrors_find(&seen, s->grating.mirrors));
    FANO_TRY(fano_grating_exclude_singular_points(&s->grating));
    if (s->grating.area.box.re[1] > 0)
        FANO_TRY(fano_windows_find(&s->grating, &s->windows, &s->window_count));
    FANO_TRY(
        fano_slices_plan(&s->grating, s->windows, s->window_count, &s->slices, &s->slice_count));
    FANO_TRY(plan_tasks(s));
    s->progress.stats.setup_seconds = fano_clock() - s->progress.started;
    FANO_TRY(fano_parallel(s->progress.control.threads, s->task_count, run_task, s));
    FANO_TRY(fano_link_bands(result->points, count, count, NULL));
    result->stats = fano_progress_count(&s->progress, &result->stats);
done:
    return status;
}

/* With no time left even for a mesh, the whole region is one gap at each kappa. */
static fano_status list_unsearched(solver *s, const fano_problem *problem)
{
    fano_status status = FANO_OK;
    size_t count = problem->kappa_count;
    fano_disk disk = fano_box_disk(fano_box_of_region(&problem->region));
    fano_result part = {.fields = fano_fields_new()};
    FANO_HAVE(part.fields && FANO_NEW(part.points, count));
    for (; part.point_count < count; part.point_count++) {
        fano_point *point = &part.points[part.point_count];
        *point = fano_point_of(problem, part.point_count);
        FANO_HAVE(FANO_APPEND(point->gaps, point->gap_count));
        point->gaps[0] = (fano_gap){disk.center, disk.radius * (1 + EDGE_ROUNDING),
                                    fano_reason_word(FANO_TIME_LIMIT), ""};
        fano_reason_detail(FANO_TIME_LIMIT, &s->grating, point->gaps[0].detail);
    }
    FANO_TRY(hand_over(s, &part));
done:
    for (size_t i = 0; i < part.point_count; i++)
        fano_point_clear(&part.points[i]);
    fano_fields_free(part.fields);
    free(part.points);
    return status;
}

fano_status fano_solve(const fano_problem *problem, const fano_control *control,
                       fano_result **result, fano_error *error)
{
    fano_status status = FANO_OK;
    solver s = {0};
    fano_progress_start(&s.progress, control);
    FANO_TRY(fano_problem_check(problem, error));
    fano_progress_limit(&s.progress, problem->settings.max_seconds);
    FANO_TRY(fano_explain(fano_progress_add(&s.progress, 0, "meshing") ? FANO_OK : FANO_CANCELLED,
                          error));
    FANO_NEED(FANO_NEW(s.result, 1) && FANO_NEW(s.result->points, problem->kappa_count) &&
              (s.result->fields = fano_fields_new()));
    s.result->point_count = problem->kappa_count;
    bool late = fano_progress_is_late(&s.progress);
    if (!late)
        FANO_TRY(fano_grating_build_for(&s.grating, problem, &problem->region,
                                        fano_use_for_search(problem), error));
    FANO_TRY(fano_explain(late ? list_unsearched(&s, problem) : solve(&s), error));
    *result = s.result;
    s.result = NULL;
done:
    fano_result_free(s.result);
    fano_windows_free(s.windows, s.window_count);
    fano_grating_clear(&s.grating);
    fano_progress_clear(&s.progress);
    free(s.slices);
    free(s.entries);
    return status;
}

void fano_result_free(fano_result *result)
{
    if (!result)
        return;
    for (size_t i = 0; i < result->point_count; i++)
        fano_point_clear(&result->points[i]);
    fano_fields_free(result->fields);
    free(result->points);
    free(result->warnings);
    free(result);
}
