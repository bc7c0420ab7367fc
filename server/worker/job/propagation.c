/* The task "propagation": one batch through fano_solve_propagation. */
#include "worker/job/propagation.h"

#include <math.h>
#include <string.h>

#include "base/error.h"
#include "base/memory.h"
#include "worker/job/entry.h"
#include "worker/job/probes.h"
#include "worker/job/schedule.h"
#include "worker/job/wave_entry.h"

/* One call of the solver, for some of a batch's points. */
typedef struct call {
    fano_batch *batch;
    const fano_variant *variant; /* the batch's, or that at the call's only wavelength */
    size_t first, count;         /* within batch->missing */
    const fano_propagation *part;
} call;

static fano_status store_point(const call *c, const fano_wave_point *point, fano_error *error)
{
    fano_status status = FANO_OK;
    const fano_work *work = c->batch->work;
    size_t index = c->batch->start + c->batch->missing[c->first + point->index];
    fano_point modes = {.kappa = NAN, .mode_count = point->wave_count};
    json_t *entry = fano_wave_point_json(c->variant, point);
    FANO_NEED(entry && fano_point_link(entry, work, index, NULL) &&
              FANO_NEW(modes.modes, modes.mode_count));
    for (size_t i = 0; i < point->wave_count; i++) {
        fano_mode *mode = &modes.modes[i];
        *mode = (fano_mode){.k = 2 * M_PI / point->wavelength, .field = point->waves[i].field};
        memcpy(mode->signature, point->waves[i].signature, sizeof mode->signature);
    }
    FANO_TRY(fano_add_mode_probes(entry, &c->variant->problem, &modes, c->part->fields, error));
    FANO_TRY(fano_journal_add_point(work->journal, index, entry, &modes, error));
done:
    json_decref(entry);
    free(modes.modes);
    return status;
}

static fano_status store_points(const fano_batch *batch, const void *points, fano_error *error)
{
    const call *c = points;
    fano_status status = FANO_OK;
    json_t *legend = fano_legend_json(batch->work->info, c->variant);
    FANO_NEED(legend);
    FANO_TRY(fano_journal_add_fields(batch->work->journal, legend, c->part->fields, error));
    for (size_t i = 0; i < c->part->point_count; i++)
        FANO_TRY(store_point(c, &c->part->points[i], error));
done:
    json_decref(legend);
    return status;
}

static bool deliver(call *c, const fano_propagation *part, size_t point_count)
{
    c->part = part;
    return fano_batch_deliver(c->batch,
                              &(fano_delivery){part->warnings, part->warning_count, &part->stats,
                                               point_count, store_points, c, point_count == 0});
}

static bool finished(void *user, const fano_propagation *part)
{
    return deliver(user, part, part->point_count);
}

static bool progress(void *user, double fraction, const char *phase)
{
    const call *c = user;
    double done = (double)c->first + fraction * (double)c->count;
    return fano_batch_progress(c->batch, done / (double)c->batch->count, phase);
}

static fano_status solve(call *c, const double *wavelengths, fano_error *error)
{
    fano_problem problem = fano_batch_problem(c->batch);
    problem.structure = c->variant->problem.structure;
    fano_propagation_request request = c->variant->propagation;
    request.wavelengths = wavelengths + c->first;
    request.wavelength_count = c->count;
    request.finished = finished;
    fano_control control = {
        .threads = c->batch->threads, .user = c, .progress = progress, .drop_fields = true};
    fano_propagation *result = NULL;
    fano_status status = fano_solve_propagation(&problem, &request, &control, &result, error);
    if (status == FANO_OK)
        deliver(c, result, 0);
    fano_propagation_free(result);
    return status;
}

/* No one model has a table's own eps at every wavelength, so each gets its own materials. */
static fano_status solve_each(fano_batch *batch, const double *wavelengths, fano_error *error)
{
    fano_status status = FANO_OK;
    size_t index = batch->start / fano_work_row_length(batch->work);
    for (size_t i = 0; i < batch->count && status == FANO_OK; i++) {
        fano_variant *variant = fano_spec_variant_at(batch->work->spec, index, wavelengths[i]);
        status = variant ? solve(&(call){batch, variant, i, 1, NULL}, wavelengths, error)
                         : FANO_OUT_OF_MEMORY(error);
        fano_variant_free(variant);
    }
    return status;
}

fano_status fano_batch_propagation(fano_batch *batch, fano_error *error)
{
    double *wavelengths = NULL;
    if (!FANO_NEW(wavelengths, batch->count))
        return FANO_OUT_OF_MEMORY(error);
    for (size_t i = 0; i < batch->count; i++)
        wavelengths[i] = batch->variant->wavelengths[batch->missing[i]];
    fano_status status =
        batch->work->info->has_tables
            ? solve_each(batch, wavelengths, error)
            : solve(&(call){batch, batch->variant, 0, batch->count, NULL}, wavelengths, error);
    free(wavelengths);
    return status;
}

/* The kappas are in the point's entry. */
static fano_status load_waves(const fano_work *work, const fano_point *modes,
                              fano_wave_point *point, fano_error *error)
{
    fano_status status = FANO_OK;
    json_t *entry = NULL;
    FANO_TRY(fano_journal_entry(work->journal, modes->index, &entry, error));
    *point = (fano_wave_point){.wavelength = fano_number_at(entry, "wavelength"),
                               .wave_count = modes->mode_count};
    FANO_NEED(FANO_NEW(point->waves, point->wave_count));
    for (size_t i = 0; i < point->wave_count; i++) {
        fano_bloch_wave *wave = &point->waves[i];
        wave->kappa = fano_complex_at(json_array_get(fano_entry_modes(entry), i), "kappa");
        memcpy(wave->signature, modes->modes[i].signature, sizeof wave->signature);
    }
done:
    json_decref(entry);
    return status;
}

fano_status fano_link_stored_waves(const fano_work *work, fano_point *points, fano_error *error)
{
    fano_status status = FANO_OK;
    size_t count = work->info->point_count;
    fano_wave_point *waves = NULL;
    FANO_NEED(FANO_NEW(waves, count));
    for (size_t p = 0; p < count; p++)
        FANO_TRY(load_waves(work, &points[p], &waves[p], error));
    FANO_TRY(fano_link_waves(waves, count, fano_work_row_length(work), error));
    for (size_t p = 0; p < count; p++)
        for (size_t i = 0; i < points[p].mode_count; i++) {
            points[p].modes[i].band = waves[p].waves[i].band;
            points[p].modes[i].phase = waves[p].waves[i].phase;
        }
done:
    for (size_t p = 0; waves && p < count; p++)
        free(waves[p].waves);
    free(waves);
    return status;
}
