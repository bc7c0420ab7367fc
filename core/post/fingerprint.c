#include "post/fingerprint.h"

#include <math.h>

#include "base/memory.h"
#include "post/thresholds.h"

enum { HARMONICS = 9, HEIGHTS = FANO_SIGNATURE_LENGTH / HARMONICS };

/* y, from 0 to 1. The structure takes the middle, so that its thickness may be swept. */
static double height_of(const fano_samples *s, double y)
{
    const fano_grating *g = s->grating;
    if (y <= s->bottom)
        return 0.15 * (y - g->ends[1]) / g->padding[1];
    if (y >= s->top)
        return 1 - 0.15 * (g->ends[0] - y) / g->padding[0];
    return 0.15 + 0.7 * (y - s->bottom) / (s->top - s->bottom);
}

fano_status fano_fingerprint_init(fano_fingerprint *fingerprint, const fano_samples *samples)
{
    size_t count = samples->count;
    *fingerprint =
        (fano_fingerprint){samples, fano_matrix(count, 1), NULL, fano_matrix(count, HARMONICS)};
    if (!fingerprint->turns || !fingerprint->work ||
        !FANO_NEW(fingerprint->heights, count * (HEIGHTS + 1)))
        return FANO_NO_MEMORY;
    for (size_t i = 0; i < count; i++) {
        const fano_sample_point *point = &samples->points[i];
        double height = height_of(samples, point->y);
        fingerprint->turns[i] = cexp(-2 * M_PI * I * point->x);
        for (size_t n = 0; n < HEIGHTS; n++)
            fingerprint->heights[n * count + i] =
                point->area * cos(M_PI * (double)n * height) * (n ? 1 : M_SQRT1_2);
    }
    return FANO_OK;
}

void fano_fingerprint_clear(fano_fingerprint *fingerprint)
{
    free(fingerprint->turns);
    free(fingerprint->heights);
    free(fingerprint->work);
    *fingerprint = (fano_fingerprint){0};
}

static cplx phase_of(const fano_samples *samples, double kappa)
{
    const cplx *w = samples->field;
    double highest = 0;
    for (size_t i = 0; i < samples->count; i++)
        highest = fmax(highest, fano_abs2(w[i]));
    size_t peak = 0;
    while (fano_abs2(w[peak]) < NEAR_PEAK * highest)
        peak++;
    return cexp(-I * (carg(w[peak]) + kappa * samples->points[peak].x));
}

/* The moments are of exp(-i kappa x) u, with kappa as it was given, so that they are continuous in
 * it. */
cplx fano_fingerprint_take(fano_fingerprint *fingerprint, const fano_bloch *bloch, fano_mode *mode)
{
    const fano_samples *samples = fingerprint->samples;
    cplx phase = phase_of(samples, creal(fano_bloch_kappa(bloch, mode->k, NULL)));
    cplx *waves = fingerprint->work;
    for (size_t i = 0; i < samples->count; i++) {
        cplx turn = fingerprint->turns[i];
        cplx back = conj(turn * turn);
        cplx wave = samples->field[i] * phase * back * back;
        if (bloch->zone)
            wave *= cexp(-2 * M_PI * I * bloch->zone * samples->points[i].x);
        for (size_t n = 0; n < HARMONICS; n++) {
            waves[i * HARMONICS + n] = wave;
            wave *= turn;
        }
    }
    cplx moments[FANO_SIGNATURE_LENGTH + HARMONICS + 4];
    fano_gemm_real(HARMONICS, HEIGHTS, samples->count, waves, HARMONICS, fingerprint->heights,
                   samples->count, 0, moments, HARMONICS);
    fano_normalize(FANO_SIGNATURE_LENGTH, moments);
    for (size_t i = 0; i < FANO_SIGNATURE_LENGTH; i++)
        mode->signature[i] = (float complex)moments[i];
    return phase;
}
