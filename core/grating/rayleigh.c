/* With w = (sine k n)^2, which is rational in k, and e = eps k^2 - w - along^2, the radicand is
 * e - 2 along sqrt(w). That is rational too unless n is dispersive. Then its zeros are among those
 * of e^2 - 4 along^2 w, its product with the radicand of the opposite order. */
#include "grating/rayleigh.h"

#include <math.h>

#include "grating/rational.h"
#include "grating/tensor_points.h"
#include "grating/thresholds.h"
#include "model/incidence.h"

enum { NEWTON_STEPS = 30 };

static const fano_tensor_variation BY_K = {.k = 1};

static cplx lit_eps(const fano_rayleigh *o, cplx k, cplx *slope)
{
    return fano_eps_along(o->lit.material, o->lit.direction, k, slope ? &BY_K : NULL, slope);
}

cplx fano_rayleigh_radicand(const void *order, cplx k, cplx *slope)
{
    const fano_rayleigh *o = order;
    cplx eps = fano_threshold_eps(o->side, k, slope);
    cplx drift = 0;
    if (o->sine_z != 0) {
        eps -= o->sine_z * o->sine_z * lit_eps(o, k, &drift);
        *slope -= o->sine_z * o->sine_z * drift;
    }
    if (o->along == 0) {
        cplx lit = o->sine == 0 ? 0 : lit_eps(o, k, &drift);
        *slope -= o->sine * o->sine * drift;
        return eps - o->sine * o->sine * lit;
    }
    cplx kappa = o->along +
                 (o->sine == 0 ? 0 : o->sine * fano_incident_wavenumber(&o->lit, k, &BY_K, &drift));
    *slope = (*slope * k + 2 * eps) * k - 2 * kappa * o->sine * drift;
    return eps * k * k - kappa * kappa;
}

static cplx product(const void *user, cplx k, cplx *slope)
{
    fano_rayleigh opposite = *(const fano_rayleigh *)user;
    opposite.along = -opposite.along;
    cplx slopes[2];
    cplx own = fano_rayleigh_radicand(user, k, &slopes[0]),
         other = fano_rayleigh_radicand(&opposite, k, &slopes[1]);
    *slope = slopes[0] * other + own * slopes[1];
    return own * other;
}

/* Keep the zeros of the product that lead to one of the order's own, each once. */
static size_t keep_own(const fano_rayleigh *order, cplx *zeros, size_t count)
{
    size_t kept = 0;
    for (size_t i = 0; i < count; i++) {
        cplx k = zeros[i], step = 0, slope;
        for (int round = 0; round < NEWTON_STEPS; round++) {
            cplx value = fano_rayleigh_radicand(order, k, &slope);
            k -= step = value / slope;
        }
        bool own = cabs(step) <= ZERO_STEP * cabs(k);
        for (size_t j = 0; j < kept; j++)
            own = own && cabs(zeros[j] - k) > ZERO_STEP * cabs(k);
        if (own)
            zeros[kept++] = k;
    }
    return kept;
}

static size_t in_closed_form(const fano_rayleigh *o, cplx *zeros)
{
    size_t count = 0;
    cplx trace = o->sine == 0 ? 0 : o->sine * csqrt(lit_eps(o, 1, NULL));
    cplx eps = fano_threshold_eps(o->side, 1, NULL) -
               (o->sine_z == 0 ? 0 : o->sine_z * o->sine_z * lit_eps(o, 1, NULL));
    for (int sign = 1; sign >= -1 && o->along != 0; sign -= 2) {
        cplx rate = sign * csqrt(eps) - trace;
        if (rate != 0)
            zeros[count++] = o->along / rate;
    }
    return count;
}

static size_t oscillators_of(const fano_material *material)
{
    return material->tensor ? fano_block_oscillators(material->tensor) : material->oscillator_count;
}

/* Those of the side's eps, and of the lit side's. At most six for each oscillator. */
static size_t list_poles(const fano_rayleigh *o, bool of_lit, double scale, cplx *poles)
{
    const fano_material *lit = o->lit.material;
    size_t count = fano_material_poles(o->side, poles);
    if (o->side->tensor && (o->side->tensor->xy || o->side->tensor->yx))
        count += fano_block_zeros(o->side, FANO_SYMMETRIC_DETERMINANT, NULL, scale, poles + count);
    if (of_lit && (lit != o->side || lit->tensor))
        count += fano_material_poles(lit, poles + count);
    if (of_lit && lit->tensor)
        count +=
            fano_block_zeros(lit, FANO_ALONG_DIRECTION, o->lit.direction, scale, poles + count);
    return count;
}

cplx *fano_rayleigh_thresholds(const fano_rayleigh *order, double scale, size_t *count)
{
    size_t lit = order->sine == 0 && order->sine_z == 0 ? 0 : oscillators_of(order->lit.material);
    size_t most = 12 * (oscillators_of(order->side) + lit + 1);
    cplx *zeros = fano_matrix(most, 2);
    if (!zeros)
        return NULL;
    if (oscillators_of(order->side) + lit == 0) {
        *count = in_closed_form(order, zeros);
        return zeros;
    }
    bool squared = lit > 0 && order->sine != 0 && order->along != 0;
    cplx *poles = zeros + most;
    fano_rational f = {squared ? product : fano_rayleigh_radicand, order, poles,
                       .scale = scale + fabs(order->along)};
    for (int factor = 0; factor <= squared; factor++) {
        f.growth += order->along == 0 ? 0 : 2;
        f.pole_count += list_poles(order, lit > 0, scale, poles + f.pole_count);
    }
    *count = fano_rational_zeros(&f, zeros);
    if (squared)
        *count = keep_own(order, zeros, *count);
    return zeros;
}
