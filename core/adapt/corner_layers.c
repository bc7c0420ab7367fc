#include "adapt/corner_layers.h"

#include <math.h>

#include "adapt/thresholds.h"
#include "grating/corner_scaling.h"

/* More layers draw the continuum's eigenvalues together, and uncover the modes beside it. */
static const double DEEPER = 1.7;

/* Values of k within this share of each other need the same layers. */
static const double ALIKE = 0.004;

enum { WINDOW_SAMPLES = 9 };

static int layers_for(fano_level *level, size_t kind, const cplx *ks, size_t count)
{
    double most = 0;
    cplx seen[64];
    size_t seen_count = 0;
    for (size_t i = 0; i < count; i++) {
        size_t j = 0;
        while (j < seen_count && cabs(seen[j] - ks[i]) > ALIKE * cabs(ks[i]))
            j++;
        if (j < seen_count)
            continue;
        seen[seen_count < 64 ? seen_count++ : i % 64] = ks[i];
        fano_corner_need need = fano_corner_need_at(
            level->grating, kind, level->window->angles[kind], ks[i], level->plan->corner_error);
        most = fmax(most, need.layers);
        level->under_resolved =
            level->under_resolved || need.rate < SLOW_RATE || need.layers > MAX_LAYERS;
    }
    return (int)ceil(fmin(most, MAX_LAYERS));
}

void fano_choose_layers(fano_level *level, const fano_level *below, const cplx *ks, size_t count)
{
    const fano_schedule *schedule = &level->run->schedule;
    const double *re = fano_window_frequencies(level->window)->box.re;
    cplx samples[WINDOW_SAMPLES];
    double low = fmax(re[0], 1e-3 * re[1]);
    for (int i = 0; i < WINDOW_SAMPLES; i++)
        samples[i] = low + (re[1] - low) * i / (WINDOW_SAMPLES - 1);
    for (size_t kind = 0; kind < level->grating->kind_count; kind++) {
        if (!level->grating->layered[kind])
            continue;
        int layers = count ? layers_for(level, kind, ks, count)
                           : layers_for(level, kind, samples, WINDOW_SAMPLES);
        layers = (int)fmin(fmax(layers, schedule->least_layers), schedule->most_layers);
        if (below && below->has_continuum && level->window->angles[kind] != 0)
            layers = (int)fmax(layers, fmin(DEEPER * below->layers[kind], MAX_LAYERS));
        if (below && layers > 0 && layers <= below->layers[kind])
            layers = below->layers[kind] + 1;
        level->layers[kind] = layers;
    }
}
