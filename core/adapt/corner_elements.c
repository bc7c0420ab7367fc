#include "adapt/corner_elements.h"

#include <math.h>
#include <string.h>

#include "adapt/thresholds.h"
#include "base/check.h"
#include "grating/sheets.h"
#include "grating/thresholds.h"

/* A metal's skin falls exponentially, which powers of r cannot follow far. So real layers lead down
 * to the size of the skin, and likewise to that of a sheet's wave. */
static int skin_layers(const fano_grating *g, size_t kind)
{
    const fano_mesh_corner *corner = &g->mesh->corners[g->exemplars[kind]];
    double phase = fmax(LARGEST_FAN_PHASE, fano_sheet_fan_phase(g, kind));
    for (int s = 0; s < corner->sector_count; s++)
        if (corner->material[s] >= 0 && g->skins[corner->material[s]][0] > 0)
            phase = fmax(phase, g->fan_radii[kind] / g->skins[corner->material[s]][0]);
    return (int)ceil(log(LARGEST_FAN_PHASE / phase) / log(creal(fano_layer_ratio(0))));
}

/* An order gains about a factor of ten, and a layer's energy falls as r^(2 lambda). Outside its
 * skin a metal has the corner of a perfect conductor, whose exponent may be as low as 1/2. */
double fano_order_fall(const fano_level *level, size_t kind)
{
    double exponent = fmin(fmax(level->sequences[kind].least_exponent, 0), 0.5);
    return -2 * exponent * log10(creal(fano_layer_ratio(0)));
}

/* What a miss of the powers costs: the share of the fan's energy that is left inside its layers,
 * and more with viscosity. */
static double depth_share(const fano_level *level, size_t kind)
{
    return pow(10, -fano_order_fall(level, kind) * level->layers[kind]) *
           (level->grating->viscosities ? VISCOUS_MISS : 1);
}

/* That of the level's plan, but no less than the tolerance needs. */
static double wanted_miss(const fano_level *level, size_t kind)
{
    double wanted = level->plan->corner_error / FAN_SHARE;
    if (level->run->schedule.estimates_errors)
        wanted = fmax(wanted, NEGLIGIBLE_MISS * level->grating->settings.tolerance);
    return wanted / depth_share(level, kind);
}

static bool is_negligible(const fano_level *level, size_t kind, size_t count)
{
    return level->sequences[kind].misses[count] * depth_share(level, kind) <=
           NEGLIGIBLE_MISS * level->grating->settings.tolerance;
}

/* Whether the powers may miss more at some k than the sequence says, or reflect the corner's wave.
 */
static bool needs_a_look(const fano_level *level, size_t kind)
{
    const fano_power_sequence *s = &level->sequences[kind];
    return s->least_exponent < SLOW_EXPONENT ||
           s->misses[level->taken[kind]] > wanted_miss(level, kind);
}

static fano_corner_miss miss_at(const fano_level *level, size_t kind, cplx k)
{
    return fano_corner_miss_at(level->grating, kind, fano_window_frequencies(level->window),
                               &level->powers[kind], k);
}

/* The sequence stops short of a threshold. An eigenvalue closer to it gets its own exponent, and
 * then either converges or, if the elements' reflection made it, is gone. */
static void add_missed(fano_level *level, size_t kind, const cplx *ks, size_t count)
{
    fano_powers *powers = &level->powers[kind];
    double allowed =
        fmax(wanted_miss(level, kind), level->sequences[kind].misses[level->taken[kind]]);
    for (size_t i = 0; i < count && powers->count < FANO_MAX_POWERS &&
                       powers->count < level->taken[kind] + MOST_OWN_POWERS;
         i++) {
        fano_corner_miss miss = miss_at(level, kind, ks[i]);
        if (miss.weighted > allowed &&
            fano_area_distance(fano_window_frequencies(level->window), ks[i]) == 0)
            powers->exponents[powers->count++] = miss.exponent;
    }
}

fano_status fano_choose_powers(fano_level *level, const fano_level *below, const cplx *ks,
                               size_t count)
{
    fano_status status = FANO_OK;
    const fano_grating *g = level->grating;
    for (size_t kind = 0; kind < g->kind_count; kind++) {
        fano_power_sequence *sequence = &level->sequences[kind];
        if (g->layered[kind])
            continue;
        if (below)
            *sequence = below->sequences[kind];
        else
            FANO_TRY(fano_power_sequence_of(g, kind, fano_window_frequencies(level->window), ks,
                                            count, sequence));

        level->layers[kind] = skin_layers(g, kind);
        double wanted = wanted_miss(level, kind);
        size_t least = below ? below->taken[kind] : 2;
        if (below && !is_negligible(level, kind, least)) {
            /* Or the step from that level would not show what its powers miss. */
            double enough = NEGLIGIBLE_MISS * g->settings.tolerance / depth_share(level, kind);
            double better = fmax(sequence->misses[least] / CORNER_GAIN, enough);
            /* With no eigenvalue to refine, the level only counts again. */
            wanted = count ? fmin(wanted, better) : better;
        }
        least += below && least < CHEAP_POWERS;
        level->powers[kind] = sequence->powers;
        level->powers[kind].count = level->taken[kind] = fano_powers_for(sequence, wanted, least);
        if (below && needs_a_look(level, kind))
            add_missed(level, kind, ks, count);
    }
done:
    return status;
}

/* At a fixed k, what a corner reflects is an error of every wave, and makes no eigenvalues. */
bool fano_corners_reflect(const fano_level *level, cplx k)
{
    if (level->window->frequencies)
        return false;
    for (size_t kind = 0; kind < level->grating->kind_count; kind++)
        if (!level->grating->layered[kind] && needs_a_look(level, kind) &&
            miss_at(level, kind, k).reflection > CORNER_REFLECTION)
            return true;
    return false;
}

double fano_unseen_corner_error(const fano_level *level, const fano_level *below, cplx k)
{
    /* An eigenvalue in the margin belongs to another window or to none, and must not be drawn in by
     * an error that it only has out there. */
    const fano_area *area = fano_window_frequencies(level->window);
    k = fano_area_clamp(&(fano_area){area->region, area->box, .margin = 0}, k);
    double most = 0;
    for (size_t kind = 0; kind < level->grating->kind_count; kind++) {
        if (level->grating->layered[kind])
            continue;
        const double *misses = level->sequences[kind].misses;
        double planned = misses[level->taken[kind]];
        double miss =
            planned * CORNER_GAIN <= misses[below->taken[kind]] ? SEEN_MISS * planned : planned;
        if (needs_a_look(level, kind)) {
            fano_corner_miss own = miss_at(level, kind, k);
            miss = (own.weighted > planned ? own.weighted : miss) + own.noise;
        }
        most = fmax(most, miss * depth_share(level, kind));
    }
    return fmin(most, 1);
}
