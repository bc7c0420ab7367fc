#include "solve/progress.h"

#include <math.h>

#include "adapt/solver.h"
#include "base/threads.h"
#include "model/estimate.h"
#include "solve/thresholds.h"

static const double CREEP = 0.15, CREEP_START = 2; /* seconds */

void fano_progress_start(fano_progress *progress, const fano_control *control)
{
    *progress = (fano_progress){.lock = PTHREAD_MUTEX_INITIALIZER, .started = fano_clock()};
    if (control)
        progress->control = *control;
    if (!fano_blas_prepare() || progress->control.threads < 1)
        progress->control.threads = 1;
}

void fano_progress_clear(fano_progress *progress)
{
    pthread_mutex_destroy(&progress->lock);
}

bool fano_progress_add(fano_progress *progress, double fraction, const char *phase)
{
    const fano_control *control = &progress->control;
    pthread_mutex_lock(&progress->lock);
    progress->fraction = fmin(progress->fraction + fraction, 1);
    if (!progress->stopped && control->progress)
        progress->stopped = !control->progress(control->user, progress->fraction, phase);
    bool going = !progress->stopped;
    pthread_mutex_unlock(&progress->lock);
    return going;
}

void fano_progress_limit(fano_progress *progress, double seconds)
{
    progress->deadline = seconds > 0 ? fano_cpu_clock() + seconds : 0;
}

bool fano_progress_is_late(const fano_progress *progress)
{
    return progress->deadline > 0 && fano_cpu_clock() >= progress->deadline;
}

double fano_runs_within_limit(const fano_problem *problem, const fano_region *region, bool spectrum,
                              size_t points)
{
    if (!(problem->settings.max_seconds > 0))
        return 1;

    double seconds =
        fano_estimate_cost(problem, fano_region_span(region), spectrum, points).seconds;
    return ceil(RUNS_IN_LIMIT * seconds / problem->settings.max_seconds);
}

static bool in_time(fano_portion *portion)
{
    portion->expired = fano_progress_is_late(portion->progress);
    return !portion->expired;
}

bool fano_portion_begin(fano_portion *portion, double weight, const char *phase)
{
    double now = fano_clock();
    *portion = (fano_portion){portion->progress, weight, .began = now, .now = now, .phase = phase};
    return in_time(portion);
}

/* A search cannot know how much of it is left. So between its reports the fraction creeps on, by
 * CREEP of what is left each time the work has lasted e times as long. */
static bool advance(void *user, double share, const char *phase)
{
    fano_portion *portion = user;
    double now = fano_clock(), before = portion->shown;
    double longer =
        log((now - portion->began + CREEP_START) / (portion->now - portion->began + CREEP_START));
    portion->now = now;
    portion->phase = phase ? phase : portion->phase;
    portion->done += share * portion->weight;
    portion->shown =
        fmin(fmax(portion->done, before - (portion->weight - before) * expm1(-CREEP * longer)),
             portion->weight);
    return fano_progress_add(portion->progress, portion->shown - before, portion->phase) &&
           in_time(portion);
}

fano_run fano_run_of(const fano_grating *grating, fano_portion *portion, size_t tasks)
{
    size_t each = (size_t)portion->progress->control.threads / tasks;
    return (fano_run){grating,
                      fano_schedule_of(grating),
                      fano_solver_of(grating->settings.operator_kind),
                      each ? (int)each : 1,
                      &portion->progress->factorizations,
                      advance,
                      portion,
                      .deadline = portion->progress->deadline};
}

fano_stats fano_progress_count(fano_progress *progress, const fano_stats *task)
{
    fano_stats *all = &progress->stats;
    all->basis = task->basis > all->basis ? task->basis : all->basis;
    if (task->unknowns > all->unknowns) {
        all->unknowns = task->unknowns;
        all->order = task->order;
        all->corner_layers = task->corner_layers;
    }
    all->factorizations = atomic_load(&progress->factorizations);
    all->seconds = fano_clock() - progress->started;
    return *all;
}
