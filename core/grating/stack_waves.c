/* An order varies across a layer as exp(+-gamma y), with gamma^2 = kappa_n^2 - eps k^2. If it
 * decays in every layer, and no a changes sign, it has no mode. Otherwise its modes are the poles
 * of the stack's reflection, which goes from interface to interface as
 *
 *   R = (r + R' exp(-2 gamma t)) / (1 + r R' exp(-2 gamma t)),   r = (Y - Y') / (Y + Y'),
 *
 * with Y = a gamma. Past the poles of each r, there is none while |r R' exp(-2 gamma t)| < 1. */
#include "grating/stack_waves.h"

#include <math.h>

#include "base/check.h"
#include "grating/rational.h"
#include "grating/sizes.h"
#include "grating/thresholds.h"
#include "model/incidence.h"

enum { LONG_SIDE = 24, HALF_RIM = FANO_RIM_POINTS / 2 };

static cplx rim_point(const fano_area *area, int index)
{
    fano_box box = fano_area_outer_box(area);
    bool back = index >= HALF_RIM;
    int step = index % HALF_RIM;
    double across = fmin((double)step / LONG_SIDE, 1);
    double down = fmax((double)(step - LONG_SIDE) / (HALF_RIM - LONG_SIDE), 0);
    return fano_area_clamp(area, CMPLX(box.re[back] + across * (box.re[!back] - box.re[back]),
                                       box.im[!back] + down * (box.im[back] - box.im[!back])));
}

static cplx square_at(const fano_rim *rim, size_t material, int i)
{
    return rim->eps[material][i] * rim->k[i] * rim->k[i];
}

/* At a fixed angle kappa is in the first zone at the highest k, and moves with k into the complex
 * plane (bloch.h). */
static double kappa_spread(const fano_rim *rim)
{
    const fano_grating *g = rim->grating;
    const fano_problem *problem = g->problem;
    double sine = 0, drift = 0;
    for (size_t i = 0; problem->angles && i < problem->kappa_count; i++)
        sine = fmax(sine, fabs(sin(problem->angles[i])));
    const fano_material *lit = &g->materials[g->outside[problem->from_below]];
    for (int i = 0; i < 2 * FANO_RIM_POINTS && sine > 0; i++) {
        fano_incidence wave = fano_incidence_in(lit, i % 2 ? -sine : sine, problem->from_below);
        cplx highest = fano_incident_wavenumber(&wave, g->area.box.re[1], NULL, NULL);
        drift = fmax(drift, cabs(fano_incident_wavenumber(&wave, rim->k[i / 2], NULL, NULL) -
                                 creal(highest)));
    }
    return g->use.widest_kappa + g->use.attenuation + M_SQRT2 * sine * drift;
}

fano_status fano_rim_init(fano_rim *rim, const fano_grating *grating)
{
    const fano_grating *g = grating;
    *rim = (fano_rim){.grating = g};
    if (!FANO_NEW(rim->eps, g->material_count) || !FANO_NEW(rim->guided, g->material_count))
        return FANO_NO_MEMORY;
    for (int i = 0; i < FANO_RIM_POINTS; i++) {
        cplx k = rim_point(&g->area, i);
        rim->k[i] = CMPLX(fmax(creal(k), ORIGIN_RADIUS * g->reach), cimag(k));
    }
    rim->spread = kappa_spread(rim);
    for (size_t m = 0; m < g->material_count; m++)
        for (int i = 0; i < FANO_RIM_POINTS && !g->materials[m].perfect_conductor; i++) {
            cplx eps = fano_material_eps(&g->materials[m], rim->k[i], NULL);
            rim->eps[m][i] = isfinite(fano_abs2(eps)) ? eps : 1;
            /* An absorber's shorter waves lie in gaps (bulk_modes.h). */
            cplx square = square_at(rim, m, i);
            rim->guided[m] =
                fmax(rim->guided[m], fano_is_damped(rim->eps[m][i])
                                         ? fmin(sqrt(fmax(creal(square), 0)), g->resolved[m])
                                         : sqrt(cabs(square)));
        }
    return FANO_OK;
}

void fano_rim_clear(fano_rim *rim)
{
    free(rim->eps);
    free(rim->guided);
    *rim = (fano_rim){0};
}

void fano_rim_rates(const fano_rim *rim, size_t material, const double along[2], double *slowest,
                    double *fastest)
{
    double largest = 0, guided = GUIDED_MARGIN * rim->guided[material];
    *slowest = INFINITY;
    for (int i = 0; i < FANO_RIM_POINTS; i++) {
        cplx square = square_at(rim, material, i);
        cplx next = square_at(rim, material, (i + 1) % FANO_RIM_POINTS);
        for (int end = 0; end < 2; end++)
            largest = fmax(largest, fano_abs2(along[end] * along[end] - square));
        *slowest = fmin(*slowest, creal(csqrt(along[0] * along[0] - square)));
        if (cimag(square) * cimag(next) <= 0 && creal(square) > along[0] * along[0] &&
            creal(square) < guided * guided)
            *slowest = 0;
    }
    double decay = rim->grating->use.attenuation; /* along x, at the cost of that across */
    if (decay > 0)
        *slowest = sqrt(fmax(*slowest * *slowest - decay * decay, 0));
    *fastest = sqrt(sqrt(largest));
}

bool fano_rim_is_plasmonic(const fano_rim *rim, size_t a, size_t b)
{
    for (int i = 0; i < FANO_RIM_POINTS && rim->grating->equation->sign_changing && a != b; i++)
        if (fano_is_damped(rim->eps[a][i]) || fano_is_damped(rim->eps[b][i]))
            return true;
    return false;
}

static bool has_pole(const fano_grating *g, size_t material)
{
    cplx poles[2 * FANO_MAX_OSCILLATORS];
    for (size_t i = fano_material_poles(&g->materials[material], poles); i-- > 0;)
        if (fano_area_distance(&g->area, poles[i]) <= g->area.margin + NEAR_POLE * cabs(poles[i]))
            return true;
    return false;
}

/* Whether eps_a + eps_b comes near 0 on the rim, turns too fast to tell, or goes around 0. */
static bool has_plasmon_limit(const fano_rim *rim, size_t a, size_t b)
{
    double winding = 0;
    for (int i = 0; i < FANO_RIM_POINTS; i++) {
        int next = (i + 1) % FANO_RIM_POINTS;
        cplx sum = rim->eps[a][i] + rim->eps[b][i];
        double turn = carg((rim->eps[a][next] + rim->eps[b][next]) * conj(sum));
        if (cabs(sum) < LEAST_DETUNING * fmin(cabs(rim->eps[a][i]), cabs(rim->eps[b][i])) ||
            fabs(turn) > FASTEST_TURN)
            return true;
        winding += turn;
    }
    return fabs(winding) > M_PI;
}

size_t fano_crowded_layers(const fano_rim *rim, const fano_plain_layer *layers, size_t count)
{
    for (size_t i = count; i-- > 0;) {
        size_t own = layers[i].material, next = layers[i + 1 < count ? i + 1 : i].material;
        if (has_pole(rim->grating, own) ||
            (fano_rim_is_plasmonic(rim, own, next) && has_plasmon_limit(rim, own, next)))
            return i + 1;
    }
    return 0;
}

/* The largest |R| for |R' exp(-2 gamma t)| <= echo; infinite if it may have a pole. */
static double reflection(cplx own, cplx beyond, double echo)
{
    cplx r = (own - beyond) / (own + beyond);
    double room = 1 - fano_abs2(r) * echo * echo;
    return room > 0
               ? (sqrt(fano_abs2(r - conj(r) * echo * echo)) + echo * sqrt(fano_abs2(1 - r * r))) /
                     room
               : INFINITY;
}

/* The cut counts as a mirror, which it is for orders that the mesh or the chains lack. As kappa_n
 * grows, each r tends to that of a alone. */
static bool is_modeless(const fano_rim *rim, const fano_stack *stack, size_t count, bool open,
                        int point, double along)
{
    cplx a[FANO_MAX_MATERIALS], gamma[FANO_MAX_MATERIALS];
    for (size_t m = 0; m < rim->grating->material_count; m++) {
        a[m] = rim->grating->equation->terms(rim->eps[m][point]).a;
        gamma[m] = csqrt(along * along - square_at(rim, m, point));
    }
    double echo = !open;
    for (size_t i = count; i-- > 0;) {
        size_t own = stack->layers[i].material;
        double thickness = stack->layers[i].thickness, rate = 2 * creal(gamma[own]);
        if (i == stack->cut_layer) {
            if (!(echo * exp(-rate * (thickness - stack->inset)) < 1))
                return false;
            echo = 1;
            thickness = stack->inset;
        }
        if (i == 0)
            break;
        size_t nearer = stack->layers[i - 1].material;
        echo *= exp(-rate * thickness);
        echo = fmax(reflection(a[nearer] * gamma[nearer], a[own] * gamma[own], echo),
                    reflection(a[nearer], a[own], echo));
        if (!isfinite(echo))
            return false;
    }
    return true;
}

double fano_plasmon_bound(const fano_rim *rim, const fano_stack *stack, size_t count, bool open,
                          double most)
{
    const fano_plain_layer *layers = stack->layers;
    double along = rim->guided[layers->material];
    bool plasmonic = false;
    for (size_t j = 1; j < count; j++) {
        size_t a = layers[j - 1].material, b = layers[j].material;
        along = fmax(along, rim->guided[b]);
        if (!fano_rim_is_plasmonic(rim, a, b))
            continue;
        plasmonic = true;
        for (int i = 0; i < FANO_RIM_POINTS; i++)
            along = fmax(along, fano_plasmon_wavenumber(rim->eps[a][i], rim->eps[b][i], rim->k[i]));
    }
    if (!plasmonic)
        return 0;
    along = PLASMON_STEP * fmax(along, 1);
    for (int i = 0; i < FANO_RIM_POINTS; i++)
        while (along <= most && !is_modeless(rim, stack, count, open, i, along))
            along *= PLASMON_STEP;
    return along <= most ? PLASMON_STEP * along : INFINITY;
}
