/* Solving the points that the journal lacks.
 *
 * Threads go to several values of the sweep at once, unless the values are few and each has enough
 * points to share out. One mutex guards the journal, the progress, the budget and the first
 * failure. */
#include "worker/job/schedule.h"

#include <math.h>
#include <pthread.h>

#include "base/error.h"
#include "base/memory.h"
#include "base/threads.h"
#include "worker/job/budget.h"
#include "worker/job/notes.h"
#include "worker/job/process.h"
#include "worker/job/propagation.h"
#include "worker/job/resonances.h"
#include "worker/job/scan.h"
#include "worker/job/spectrum.h"

static const double REPORT_SECONDS = 0.1;
static const double NOTE_SECONDS = 1;
enum { POINTS_FOR_A_THREAD = 8 };

typedef struct fano_job_schedule {
    fano_work *work;
    size_t first, end; /* points */
    pthread_mutex_t lock;
    size_t threads, lanes; /* a lane solves one value of the sweep at a time */
    size_t next_variant;
    size_t open_variants; /* being solved, or still to come */
    fano_job_budget budget;
    double advanced; /* points, with the shares of the batches under way */
    fano_job_progress progress;
    double reported_at, noted_at;
    fano_error error; /* the first failure */
} fano_job_schedule;

static void report(fano_job_schedule *s, bool force)
{
    double now = fano_clock();
    if (!s->work->report || (!force && now - s->reported_at < REPORT_SECONDS))
        return;
    s->reported_at = now;
    s->progress.fraction = fmin(1, s->advanced / fmax(1, (double)s->progress.total));
    s->work->report(s->work->user, &s->progress);
}

static void advance(fano_batch *batch, double fraction)
{
    if (fraction > batch->fraction && fraction <= 1) {
        batch->schedule->advanced += (fraction - batch->fraction) * (double)batch->count;
        batch->fraction = fraction;
    }
}

bool fano_batch_progress(void *batch, double fraction, const char *phase)
{
    fano_job_schedule *s = ((fano_batch *)batch)->schedule;
    pthread_mutex_lock(&s->lock);
    advance(batch, fraction);
    s->progress.phase = phase ? phase : "solving";
    report(s, false);
    s->progress.phase = "solving"; /* `phase` is only borrowed */
    bool going = s->error.status == FANO_OK;
    pthread_mutex_unlock(&s->lock);
    return going;
}

fano_problem fano_batch_problem(const fano_batch *batch)
{
    fano_job_schedule *s = batch->schedule;
    fano_problem problem = batch->variant->problem;
    pthread_mutex_lock(&s->lock);
    size_t calls = s->open_variants < s->lanes ? s->open_variants : s->lanes;
    problem.settings.max_seconds = fano_budget_allowance(&s->budget, fano_process_seconds(), calls);
    pthread_mutex_unlock(&s->lock);
    return problem;
}

/* Notes hold increments of the counts and times, so that those of all runs add up. */
static fano_status note(fano_batch *batch, const fano_delivery *delivery, fano_error *error)
{
    fano_job_schedule *s = batch->schedule;
    double now = fano_clock();
    bool final = delivery->final;
    bool news = delivery->warning_count != batch->warnings || batch->stored == 0;
    if (!final && !news && now - s->noted_at < NOTE_SECONDS)
        return FANO_OK;
    fano_stats stats = *delivery->stats;
    stats.factorizations -=
        stats.factorizations > batch->factorizations ? batch->factorizations : stats.factorizations;
    stats.seconds = now - s->noted_at;
    stats.setup_seconds = final ? stats.setup_seconds : 0;
    batch->factorizations = final ? 0 : batch->factorizations + stats.factorizations;
    batch->warnings = delivery->warning_count;
    s->noted_at = now;
    json_t *value = fano_note_json(&stats, delivery->warnings, delivery->warning_count,
                                   fano_budget_note(&s->budget, fano_process_seconds()));
    fano_status status = fano_journal_add_note(s->work->journal, value, error);
    json_decref(value);
    return status;
}

/* The note goes first, so that no point is ever finished without its warnings. */
static fano_status store(fano_batch *batch, const fano_delivery *delivery, fano_error *error)
{
    fano_job_schedule *s = batch->schedule;
    fano_status status = note(batch, delivery, error);
    if (status == FANO_OK && delivery->point_count > 0)
        status = delivery->store(batch, delivery->points, error);
    if (status == FANO_OK)
        status = fano_journal_publish(s->work->journal, false, error);
    if (status != FANO_OK)
        return status;
    batch->stored += delivery->point_count;
    s->progress.finished += delivery->point_count;
    advance(batch, (double)batch->stored / (double)batch->count);
    report(s, false);
    return FANO_OK;
}

bool fano_batch_deliver(fano_batch *batch, const fano_delivery *delivery)
{
    fano_job_schedule *s = batch->schedule;
    pthread_mutex_lock(&s->lock);
    bool going = s->error.status == FANO_OK && store(batch, delivery, &s->error) == FANO_OK;
    pthread_mutex_unlock(&s->lock);
    return going;
}

static void fail(fano_job_schedule *s, const fano_error *error, const fano_variant *variant)
{
    pthread_mutex_lock(&s->lock);
    bool first = s->error.status == FANO_OK;
    if (first && variant && s->work->info->sweep_pointer)
        fano_error_set(&s->error, error->status, error->pointer, "with %s = %.12g: %s",
                       s->work->info->sweep_pointer, variant->parameter, error->message);
    else if (first)
        s->error = *error;
    pthread_mutex_unlock(&s->lock);
}

/* List the missing points of the next variant that has any. Returns their count. */
static size_t claim(fano_job_schedule *s, size_t *variant, size_t *missing)
{
    size_t length = fano_work_row_length(s->work);
    size_t count = 0;
    pthread_mutex_lock(&s->lock);
    while (count == 0 && s->next_variant * length < s->end && s->error.status == FANO_OK) {
        *variant = s->next_variant++;
        for (size_t i = 0; i < length; i++) {
            size_t p = *variant * length + i;
            if (p >= s->first && p < s->end && !fano_journal_has(s->work->journal, p))
                missing[count++] = i;
        }
    }
    pthread_mutex_unlock(&s->lock);
    return count;
}

static void solve_batch(fano_batch *batch, size_t index)
{
    fano_error error = {0};
    fano_variant *variant = fano_spec_variant(batch->work->spec, index);
    batch->variant = variant;
    batch->start = index * fano_work_row_length(batch->work);
    if (!variant)
        error.status = FANO_OUT_OF_MEMORY(&error);
    else if (batch->work->info->scans)
        error.status = fano_batch_scans(batch, &error);
    else if (batch->work->info->task == FANO_TASK_SPECTRUM)
        error.status = fano_batch_spectrum(batch, &error);
    else if (batch->work->info->task == FANO_TASK_PROPAGATION)
        error.status = fano_batch_propagation(batch, &error);
    else
        error.status = fano_batch_resonances(batch, &error);
    if (error.status != FANO_OK)
        fail(batch->schedule, &error, variant);
    fano_variant_free(variant);
}

static fano_status drive_lane(void *schedule, size_t lane, int thread)
{
    (void)thread;
    fano_job_schedule *s = schedule;
    size_t *missing = NULL;
    if (!FANO_NEW(missing, fano_work_row_length(s->work)))
        return FANO_NO_MEMORY;
    size_t index = 0;
    for (size_t count = claim(s, &index, missing); count > 0; count = claim(s, &index, missing)) {
        fano_batch batch = {.work = s->work,
                            .missing = missing,
                            .count = count,
                            .threads = (int)((s->threads + lane) / s->lanes),
                            .schedule = s};
        solve_batch(&batch, index);
        pthread_mutex_lock(&s->lock);
        s->open_variants--;
        pthread_mutex_unlock(&s->lock);
    }
    free(missing);
    return FANO_OK;
}

/* How many values of the sweep to solve at once, given how many are left. */
static size_t count_lanes(const fano_work *work, size_t threads, size_t variants)
{
    size_t each = fano_work_row_length(work) / POINTS_FOR_A_THREAD;
    size_t lanes = variants >= 2 * threads || each < 1 ? threads : (threads + each - 1) / each;
    lanes = lanes < variants ? lanes : variants;
    return lanes > 0 ? lanes : 1;
}

fano_status fano_work_compute(fano_work *work, size_t first, size_t end, fano_error *error)
{
    size_t length = fano_work_row_length(work);
    fano_job_schedule s = {.work = work,
                           .first = first,
                           .end = end,
                           .lock = PTHREAD_MUTEX_INITIALIZER,
                           .next_variant = first / length,
                           .progress = {.phase = "starting", .total = end - first},
                           .noted_at = fano_clock()};
    double limit = work->first->problem.settings.max_seconds;
    double spent = 0;
    fano_status status = limit > 0 ? fano_notes_spent(work->journal, &spent, error) : FANO_OK;
    if (status != FANO_OK)
        return status;
    s.budget =
        fano_budget_start(limit, (double)(end - first) / (double)work->info->point_count, spent);
    size_t last_variant = SIZE_MAX;
    for (size_t p = first; p < end; p++) {
        bool finished = fano_journal_has(work->journal, p);
        s.progress.finished += finished;
        s.open_variants += !finished && p / length != last_variant;
        last_variant = finished ? last_variant : p / length;
    }
    s.advanced = (double)s.progress.finished;
    report(&s, true);

    s.threads = (size_t)fano_usable_threads(work->threads);
    s.lanes = count_lanes(work, s.threads, s.open_variants);
    if (fano_parallel((int)s.lanes, s.lanes, drive_lane, &s) != FANO_OK)
        return FANO_OUT_OF_MEMORY(error);
    if (s.error.status != FANO_OK) {
        *error = s.error;
        return s.error.status;
    }
    s.progress.phase = "writing";
    report(&s, true);
    return fano_journal_publish(work->journal, true, error);
}
