#include "post/components.h"

#include <math.h>
#include <string.h>

#include "fem/coupled.h"
#include "linalg/dense.h"
#include "model/bounds.h"

static void read(const fano_components *c, fano_samples *samples, size_t component)
{
    fano_samples_read(samples, &(fano_pair){.vector = c->coordinates + component * samples->rank});
}

/* The integral of |Hz|^2, or of eps |Ez|^2. */
static double energy_in(const fano_samples *samples, size_t component, cplx k)
{
    const fano_grating *g = samples->grating;
    double weights[FANO_MAX_MATERIALS], sum = 0;
    for (size_t m = 0; m < g->material_count; m++)
        weights[m] = component == FANO_ELECTRIC
                         ? fmax(creal(fano_material_eps(&g->materials[m], k, NULL)), 1)
                         : 1;
    for (size_t i = 0; i < samples->count; i++)
        sum += samples->points[i].area * weights[samples->points[i].material] *
               fano_abs2(samples->field[i]);
    return sum;
}

/* The moments of Ez go in reverse order. Those of a smooth field fall quickly, so the two
 * components then hardly overlap. */
static void read_conical(fano_components *c, fano_samples *samples, fano_fingerprint *fingerprint,
                         const fano_bloch *bloch, fano_mode *mode)
{
    double energies[FANO_COMPONENTS];
    cplx phases[FANO_COMPONENTS] = {1, 1}, sum[FANO_SIGNATURE_LENGTH + 4] = {0};
    fano_mode parts[FANO_COMPONENTS] = {{.k = mode->k}, {.k = mode->k}};
    for (size_t i = 0; i < FANO_COMPONENTS; i++) {
        read(c, samples, i);
        energies[i] = energy_in(samples, i, mode->k);
        if (energies[i] > 0)
            phases[i] = fano_fingerprint_take(fingerprint, bloch, &parts[i]);
    }
    c->own = energies[FANO_ELECTRIC] > energies[FANO_MAGNETIC] ? FANO_ELECTRIC : FANO_MAGNETIC;
    c->phase = phases[c->own];
    for (size_t i = 0; i < FANO_COMPONENTS; i++)
        for (size_t j = 0; j < FANO_SIGNATURE_LENGTH; j++)
            sum[i == FANO_ELECTRIC ? FANO_SIGNATURE_LENGTH - 1 - j : j] +=
                sqrt(energies[i]) * c->phase / phases[i] * parts[i].signature[j];
    fano_normalize(FANO_SIGNATURE_LENGTH, sum);
    for (size_t j = 0; j < FANO_SIGNATURE_LENGTH; j++)
        mode->signature[j] = (float complex)sum[j];
    read(c, samples, c->own);
    c->energy = fano_energy_of(samples, mode->k);
    c->energy.total = energies[FANO_MAGNETIC] + energies[FANO_ELECTRIC];
    mode->electric_share = energies[FANO_ELECTRIC] / c->energy.total;
    /* A mirror that keeps Hz reverses Ez. */
    for (int axis = 0; axis < 2 && c->own == FANO_ELECTRIC; axis++)
        if (mode->parity[axis] != FANO_NO_PARITY)
            mode->parity[axis] = mode->parity[axis] == FANO_EVEN ? FANO_ODD : FANO_EVEN;
}

void fano_components_read(fano_components *components, fano_samples *samples,
                          fano_fingerprint *fingerprint, const fano_bloch *bloch,
                          const fano_pair *pair, fano_mode *mode)
{
    size_t count = samples->rank / pair->size;
    memset(components->coordinates, 0, count * samples->rank * sizeof(cplx));
    for (size_t i = 0; i < count; i++)
        for (size_t j = 0; j < pair->size; j++)
            components->coordinates[i * samples->rank + j * count + i] = pair->vector[j];
    if (count == FANO_COMPONENTS) {
        read_conical(components, samples, fingerprint, bloch, mode);
        return;
    }
    read(components, samples, 0);
    components->own = 0;
    components->phase = fano_fingerprint_take(fingerprint, bloch, mode);
    components->energy = fano_energy_of(samples, mode->k);
}
