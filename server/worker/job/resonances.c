/* The task "resonances": one batch through fano_solve. */
#include "worker/job/resonances.h"

#include "base/error.h"
#include "base/memory.h"
#include "worker/job/entry.h"
#include "worker/job/light_lines.h"
#include "worker/job/probes.h"
#include "worker/job/schedule.h"

static fano_status store_points(const fano_batch *batch, const void *points, fano_error *error)
{
    const fano_result *part = points;
    const fano_work *work = batch->work;
    fano_status status = FANO_OK;
    json_t *entry = NULL;
    json_t *legend = fano_legend_json(work->info, batch->variant);
    FANO_NEED(legend);
    FANO_TRY(fano_journal_add_fields(work->journal, legend, part->fields, error));
    for (size_t i = 0; i < part->point_count; i++) {
        const fano_point *point = &part->points[i];
        size_t index = batch->start + batch->missing[point->index];
        json_decref(entry);
        entry = fano_point_json(work->info, batch->variant, batch->missing[point->index], point);
        FANO_NEED(entry && fano_point_link(entry, work, index, NULL));
        json_t *lines = fano_light_lines_json(batch->variant, batch->missing[point->index]);
        FANO_NEED(json_object_set_new(entry, "light_lines", lines) == 0);
        FANO_TRY(fano_add_mode_probes(entry, &batch->variant->problem, point, part->fields, error));
        FANO_TRY(fano_journal_add_point(work->journal, index, entry, point, error));
    }
done:
    json_decref(entry);
    json_decref(legend);
    return status;
}

static bool deliver(fano_batch *batch, const fano_result *result, size_t point_count)
{
    return fano_batch_deliver(batch, &(fano_delivery){result->warnings, result->warning_count,
                                                      &result->stats, point_count, store_points,
                                                      result, point_count == 0});
}

static bool finished(void *batch, const fano_result *part)
{
    return part->point_count == 0 || deliver(batch, part, part->point_count);
}

fano_status fano_batch_resonances(fano_batch *batch, fano_error *error)
{
    fano_problem problem = fano_batch_problem(batch);
    double *kappas = NULL;
    if (!FANO_NEW(kappas, 2 * batch->count))
        return FANO_OUT_OF_MEMORY(error);
    const double **given = problem.angles ? &problem.angles : &problem.kappas;
    const double **conical = problem.angles ? &problem.azimuths : &problem.kappa_zs;
    for (size_t i = 0; i < batch->count; i++) {
        kappas[i] = (*given)[batch->missing[i]];
        kappas[batch->count + i] = *conical ? (*conical)[batch->missing[i]] : 0;
    }
    *given = kappas;
    *conical = kappas + batch->count;
    problem.kappa_count = batch->count;
    fano_control control = {.threads = batch->threads,
                            .user = batch,
                            .progress = fano_batch_progress,
                            .finished = finished,
                            .drop_fields = true};
    fano_result *result = NULL;
    fano_status status = fano_solve(&problem, &control, &result, error);
    if (status == FANO_OK) {
        deliver(batch, result, 0);
        fano_result_free(result);
    }
    free(kappas);
    return status;
}
