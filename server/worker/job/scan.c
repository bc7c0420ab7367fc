#include "worker/job/scan.h"

#include "fano/scan.h"

#include <math.h>

#include "base/error.h"
#include "model/incidence.h"
#include "worker/job/entry.h"
#include "worker/job/response.h"
#include "worker/job/schedule.h"

typedef struct step {
    fano_batch *batch;
    size_t index;          /* within batch->missing */
    double angle, azimuth; /* in radians */
    fano_scan *scan;
} step;

static json_t *record_json(const step *s)
{
    const fano_spectrum *spectrum = &s->scan->spectrum;
    const fano_spec_info *info = s->batch->work->info;
    size_t direction = s->batch->missing[s->index];
    fano_variant one = *s->batch->variant;
    double azimuth = fano_variant_azimuth(&one, direction);
    one.angles += direction;
    one.conical = one.conical ? &azimuth : NULL;
    one.angle_count = one.conical_count = 1;
    one.problem.angles = &s->angle;
    one.problem.azimuths = &s->azimuth;
    json_t *record = fano_point_json(info, &one, 0, &s->scan->lines);
    bool ok = json_object_set_new(record, "spectrum", json_array()) == 0;
    json_object_del(record, "kappa");
    json_object_del(record, "indicators");

    for (size_t i = 0; ok && i < spectrum->response_count; i++) {

        ok = json_array_append_new(json_object_get(record, "spectrum"),
                                   fano_response_json(info, &one, 0, &spectrum->responses[i])) == 0;
    }
    if (!ok)
        json_decref(record);
    return ok ? record : NULL;
}

static fano_status store(const fano_batch *batch, const void *points, fano_error *error)
{
    const step *s = points;
    json_t *record = record_json(s);
    fano_status status =
        fano_journal_add_point(batch->work->journal, batch->start + batch->missing[s->index],
                               record, &s->scan->lines, error);
    json_decref(record);
    return status;
}

static bool progress(void *user, double fraction, const char *phase)
{
    const step *s = user;
    return fano_batch_progress(s->batch, ((double)s->index + fraction) / (double)s->batch->count,
                               phase);
}

fano_status fano_batch_scans(fano_batch *batch, fano_error *error)
{
    const fano_variant *variant = batch->variant;
    for (size_t i = 0; i < batch->count; i++) {
        step s = {batch, i, variant->angles[batch->missing[i]] * M_PI / 180,
                  fano_problem_azimuth(&variant->problem, batch->missing[i]), NULL};
        fano_control control = {.threads = batch->threads, .user = &s, .progress = progress};
        fano_problem problem = fano_batch_problem(batch);
        problem.azimuths = &s.azimuth;
        fano_status status =
            fano_solve_scan(&problem, variant->wavelengths, s.angle, &control, &s.scan, error);
        if (status != FANO_OK)
            return status;
        const fano_spectrum *found = &s.scan->spectrum;
        bool going =
            fano_batch_deliver(batch, &(fano_delivery){found->warnings, found->warning_count,
                                                       &found->stats, 1, store, &s, true});
        fano_scan_free(s.scan);
        if (!going)
            return FANO_FAIL(error, FANO_CANCELLED, "", "the job has failed");
    }
    return FANO_OK;
}
