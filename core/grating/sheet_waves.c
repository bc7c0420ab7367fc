/* With gamma^2 = beta^2 - eps k^2 in each slab, a wave runs along a sheet of weight w where
 *
 *   Hz:   1 = -w (Y_above + Y_below),   Y = eps / gamma in a half-space,
 *   Ez:   1 = -w / (gamma_above + gamma_below).
 *
 * Both right sides fall to 0 as beta grows, so beta is lowered from there until one reaches 1. For
 * Hz, whatever ends a side counts as a perfect conductor, and another sheet as in opposite phase:
 * either shortens the wave most. For Ez it is sheets in phase that do. */
#include "grating/sheet_waves.h"

#include <math.h>
#include <stdlib.h>

#include "base/memory.h"
#include "grating/sheet_gaps.h"
#include "grating/sheets.h"
#include "grating/sizes.h"
#include "grating/thresholds.h"
#include "model/sheets.h"
#include "model/tensor.h"

struct fano_known_wave {
    fano_surroundings around;
    double beta;
};

/* The surroundings at one k. */
typedef struct column {
    const fano_surroundings *around;
    cplx k, weight;
    cplx eps[2][FANO_MAX_SLABS];
    double thicknesses[2][FANO_MAX_SLABS]; /* a tensor's is stretched to make it isotropic */
    cplx weights[2][FANO_MAX_SLABS];       /* of the sheets on the slabs' far faces */
    double lowest, highest;                /* the wave lies between these, if anywhere */
} column;

static cplx rate_in(const column *c, int side, int slab, double beta)
{
    return csqrt(beta * beta - c->eps[side][slab] * c->k * c->k);
}

static cplx admittance(const column *c, int side, double beta)
{
    const fano_slab *slabs = c->around->slabs[side];
    int last = 0;
    while (last + 1 < c->around->counts[side] && !slabs[last].sheet)
        last++;
    cplx voltage = 0, current = 1, far_current = slabs[last].sheet > 0;
    for (int i = last; i >= 0; i--) {
        cplx gamma = rate_in(c, side, i, beta), own = c->eps[side][i] / gamma;
        cplx fall = cexp(-gamma * c->thicknesses[side][i]), sum = 1 + fall * fall;
        cplx slope = (2 - sum) / sum, next = voltage + current * slope / own;
        current += voltage * own * slope;
        voltage = next;
        far_current *= 2 * fall / sum;
    }
    return (current + far_current) / voltage;
}

static cplx right_side(const fano_grating *g, const column *c, double beta)
{
    if (g->equation->jumps_at_sheets)
        return -c->weight * (admittance(c, 0, beta) + admittance(c, 1, beta));
    cplx sum = fano_sheet_wave_runs(-c->weight) ? -c->weight : 0;
    for (int side = 0; side < 2; side++) {
        double distance = 0;
        for (int i = 0; i < c->around->counts[side]; i++) {
            distance += c->around->slabs[side][i].thickness;
            if (fano_sheet_wave_runs(-c->weights[side][i]))
                sum -= c->weights[side][i] * exp(-beta * distance);
        }
    }
    return sum / (rate_in(c, 0, 0, beta) + rate_in(c, 1, 0, beta));
}

static double stretch_of(const fano_material *material, cplx k)
{
    if (!material->tensor)
        return 1;
    fano_plane_tensor a = fano_tensor_coefficient(material->tensor, k, NULL, NULL);
    return cabs(fano_mean_coefficient(a) / a.yy);
}

/* `hand` is the wave's direction, 1 or -1, which matters beside a gyrotropic material. */
static column column_at(const fano_grating *g, const fano_surroundings *around, cplx k, int hand)
{
    column c = {around, k, fano_sheet_weight(g, &g->materials[around->sheet - 1], k),
                .lowest = M_PI};
    double unscreened = 0;
    for (int side = 0; side < 2; side++)
        for (int i = 0; i < around->counts[side]; i++) {
            const fano_slab *slab = &around->slabs[side][i];
            const fano_material *material = &g->materials[slab->material];
            cplx eps = c.eps[side][i] = fano_face_eps(material, k, side ? -hand : hand);
            c.thicknesses[side][i] = slab->thickness * stretch_of(material, k);
            if (slab->sheet)
                c.weights[side][i] = fano_sheet_weight(g, &g->materials[slab->sheet - 1], k);
            if (i == 0 && !fano_is_damped(eps))
                c.lowest = fmax(c.lowest, sqrt(cabs(eps)) * cabs(k));
            unscreened += cabs(fano_sheet_wave_share(g, c.weight, eps));
            unscreened += g->equation->jumps_at_sheets ? 0 : cabs(c.weights[side][i]);
        }
    double nearest = fmin(c.thicknesses[0][0], c.thicknesses[1][0]);
    c.highest = SHEET_SCAN_REACH * (c.lowest + unscreened + sqrt(unscreened / nearest));
    return c;
}

/* Whether the wave at beta comes this far from where light launches it. The right side goes as a
 * power of beta, so its phase over that power is about the wave's. */
static bool arrives(const fano_grating *g, const column *c, double beta, double height)
{
    cplx value = right_side(g, c, beta / SHEET_SCAN_STEP);
    double power = fmax(log(cabs(value / right_side(g, c, beta))) / log(SHEET_SCAN_STEP), 1);
    return beta * height < FANO_UNLAUNCHED_DECAY &&
           beta * c->around->room * sin(fabs(carg(value)) / power) < fano_sheet_reach(g->problem);
}

/* Whether a search in kappa can do without a wave at beta, given the right side there. */
static bool is_out_of_reach(const fano_grating *g, double beta, cplx value, double height)
{
    return g->use.attenuation > 0 && beta * height > FANO_UNLAUNCHED_DECAY &&
           beta * fabs(carg(value)) > FANO_FOLLOWED_SHEET_DECAY * g->use.attenuation;
}

static double find_wavenumber(const fano_grating *g, const fano_surroundings *around)
{
    double most = 0;
    double distance =
        fano_launch_distance(&g->problem->structure, around->y * g->period) / g->period;
    size_t hands = 1;
    for (size_t m = 0; m < g->material_count; m++)
        hands = g->materials[m].tensor ? 2 : hands;
    for (size_t i = 0; i < hands * g->sheets.sample_count; i++) {
        cplx k = g->sheets.samples[i / hands];
        column c = column_at(g, around, g->use.attenuation > 0 ? creal(k) : k, i % hands ? -1 : 1);
        double beta = c.highest, least = fmax(most, c.lowest * SHEET_SCAN_STEP);
        while (isfinite(beta) && beta > least) {
            cplx value = right_side(g, &c, beta / SHEET_SCAN_STEP);
            if (cabs(value) >= 1 && fano_sheet_wave_runs(value) &&
                !is_out_of_reach(g, beta / SHEET_SCAN_STEP, value, distance))
                break;
            beta /= SHEET_SCAN_STEP;
        }
        if (isfinite(beta) && beta > least && (!g->use.driven || arrives(g, &c, beta, distance)))
            most = beta;
    }
    return g->use.driven ? fano_driven_sheet_wave(g->problem, most) : most;
}

static bool are_alike(const fano_surroundings *a, const fano_surroundings *b)
{
    bool alike = a->sheet == b->sheet && a->room == b->room && fabs(a->y - b->y) < FANO_SAME_POINT;
    for (int side = 0; side < 2; side++) {
        alike = alike && a->counts[side] == b->counts[side];
        for (int i = 0; alike && i < a->counts[side]; i++) {
            const fano_slab *x = &a->slabs[side][i], *y = &b->slabs[side][i];
            alike = x->material == y->material && x->sheet == y->sheet &&
                    fabs(x->thickness - y->thickness) < ALIKE_SLABS * x->thickness;
        }
    }
    return alike;
}

double fano_sheet_wavenumber(fano_sheet_waves *waves, const fano_surroundings *given)
{
    /* The room is that of the middle of an edge, whose end may have half of it. */
    fano_surroundings own = *given;
    const fano_surroundings *around = &own;
    own.room = waves->grating->use.driven ? exp2(floor(log2(fmin(own.room, 1)) - 0.5)) : 0;
    for (size_t i = waves->count; i-- > 0;)
        if (are_alike(&waves->known[i].around, around))
            return waves->known[i].beta;
    double beta = find_wavenumber(waves->grating, around);
    waves->largest = fmax(waves->largest, beta);
    struct fano_known_wave *known = FANO_APPEND(waves->known, waves->count);
    if (known) /* otherwise it is only found again */
        *known = (struct fano_known_wave){*around, beta};
    return beta;
}

void fano_sheet_waves_clear(fano_sheet_waves *waves)
{
    free(waves->known);
    *waves = (fano_sheet_waves){0};
}
