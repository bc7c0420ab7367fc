#include "post/classification.h"

#include <math.h>

#include "model/bounds.h"
#include "post/thresholds.h"

typedef struct mean {
    double sum, weight;
} mean;

static double mean_of(mean m)
{
    return m.weight > 0 ? m.sum / m.weight : 0;
}

/* The field outside is taken close to each face, and counted to a depth of 1/|k|. A mean over the
 * whole mesh would depend on its padding and include the dark side of a film, and beside it even
 * the grooves under a plain surface plasmon look bright. Lengths are in periods. */
static fano_mode_character character_of(const fano_samples *samples, const cplx *eps, double k)
{
    mean openings = {0};
    mean faces[2] = {0};
    for (size_t i = 0; i < samples->count; i++) {
        const fano_sample_point *p = &samples->points[i];
        if (creal(eps[p->material]) <= 0)
            continue;
        double distance = fmax(fmax(p->y - samples->top, samples->bottom - p->y), 0);
        double weight = p->area * exp(-k * distance);
        mean *part = p->inside ? &openings : &faces[p->y < samples->top];
        part->sum += weight * fano_abs2(samples->field[i]);
        part->weight += weight;
    }
    double above = mean_of(faces[0]), below = mean_of(faces[1]);
    if (mean_of(openings) > CAVITY_RATIO * fmax(above, below))
        return FANO_CAVITY;
    return openings.sum <= SURFACE_RATIO * (above + below) / k ? FANO_SURFACE : FANO_MIXED;
}

fano_energy fano_energy_of(const fano_samples *samples, cplx k)
{
    const fano_grating *g = samples->grating;
    cplx eps[FANO_MAX_MATERIALS];
    double weights[FANO_MAX_MATERIALS];
    for (size_t m = 0; m < g->material_count; m++) {
        eps[m] = fano_material_eps(&g->materials[m], k, NULL);
        weights[m] = fmax(creal(g->equation->terms(eps[m]).b), 1);
    }
    fano_energy energy = {1e-300, character_of(samples, eps, cabs(k))};
    for (size_t i = 0; i < samples->count; i++) {
        const fano_sample_point *p = &samples->points[i];
        energy.total += p->area * fano_abs2(samples->field[i]) * weights[p->material];
    }
    return energy;
}

fano_mode_kind fano_kind_of(cplx k, double error_re, double error_im, double radiation)
{
    if (isnan(radiation))
        return FANO_GUIDED;
    double unseen = fmax(error_re, LEAST_RADIATION * cabs(k));
    if (fabs(cimag(k)) > error_im)
        unseen = fmin(unseen, BIC_SHARE * fabs(cimag(k)));
    else
        unseen = fmax(unseen, error_im);
    return radiation <= unseen ? FANO_BIC : FANO_LEAKY;
}
