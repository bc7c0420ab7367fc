/* The task "spectrum": one batch through fano_solve_spectrum.
 *
 * The solver returns its waves all at once, so a long batch is cut into blocks: each is long enough
 * to pay for its own reduced model, and is all that an interruption can lose. */
#include "worker/job/spectrum.h"

#include "fano/spectrum.h"

#include <math.h>

#include "base/error.h"
#include "base/memory.h"
#include "model/incidence.h"
#include "worker/job/response.h"
#include "worker/job/schedule.h"

enum { MOST_IN_A_BLOCK = 2000 };

typedef struct block {
    fano_batch *batch;
    size_t first, count; /* within batch->missing */
    fano_spectrum *spectrum;
} block;

static fano_status store_responses(const fano_batch *batch, const void *points, fano_error *error)
{
    const block *b = points;
    fano_status status = FANO_OK;
    for (size_t i = 0; status == FANO_OK && i < b->spectrum->response_count; i++) {
        const fano_response *response = &b->spectrum->responses[i];
        size_t index = batch->missing[b->first + response->index];
        json_t *entry = fano_response_json(batch->work->info, batch->variant,
                                           index / batch->variant->wavelength_count, response);
        status =
            fano_journal_add_point(batch->work->journal, batch->start + index, entry, NULL, error);
        json_decref(entry);
    }
    return status;
}

static bool progress(void *user, double fraction, const char *phase)
{
    const block *b = user;
    double done = (double)b->first + fraction * (double)b->count;
    return fano_batch_progress(b->batch, done / (double)b->batch->count, phase);
}

static fano_status solve_block(block *b, fano_wave *waves, double *azimuths, fano_error *error)
{
    const fano_variant *variant = b->batch->variant;
    for (size_t i = 0; i < b->count; i++) {
        size_t index = b->batch->missing[b->first + i];
        waves[i] = (fano_wave){variant->wavelengths[index % variant->wavelength_count],
                               variant->angles[index / variant->wavelength_count] * M_PI / 180};
        azimuths[i] = fano_problem_azimuth(&variant->problem, index / variant->wavelength_count);
    }
    fano_control control = {.threads = b->batch->threads, .user = b, .progress = progress};
    fano_problem problem = fano_batch_problem(b->batch);
    problem.azimuths = azimuths;
    fano_status status =
        fano_solve_spectrum(&problem, waves, b->count, &control, &b->spectrum, error);
    if (status != FANO_OK)
        return status;
    const fano_spectrum *s = b->spectrum;
    fano_delivery delivery = {
        s->warnings, s->warning_count, &s->stats, s->response_count, store_responses, b, true};
    bool going = fano_batch_deliver(b->batch, &delivery);
    fano_spectrum_free(b->spectrum);
    return going ? FANO_OK : FANO_FAIL(error, FANO_CANCELLED, "", "the job has failed");
}

fano_status fano_batch_spectrum(fano_batch *batch, fano_error *error)
{
    size_t blocks = (batch->count + MOST_IN_A_BLOCK - 1) / MOST_IN_A_BLOCK;
    fano_wave *waves = NULL;
    double *azimuths = NULL;
    bool room = FANO_NEW(waves, MOST_IN_A_BLOCK) && FANO_NEW(azimuths, MOST_IN_A_BLOCK);
    fano_status status = room ? FANO_OK : FANO_OUT_OF_MEMORY(error);
    for (size_t i = 0; status == FANO_OK && i < blocks; i++) {
        size_t first = i * batch->count / blocks;
        block b = {batch, first, (i + 1) * batch->count / blocks - first, NULL};
        status = solve_block(&b, waves, azimuths, error);
    }
    free(waves);
    free(azimuths);
    return status;
}
