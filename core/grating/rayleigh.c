/* With w = (sine k n)^2, which is rational in k, and e = eps k^2 - w - along^2, the radicand is
 * e - 2 along sqrt(w). That is rational too unless n is dispersive. Then its zeros are among those
 * of e^2 - 4 along^2 w, its product with the radicand of the opposite order. */
#include "grating/rayleigh.h"

#include <math.h>

#include "grating/rational.h"
#include "grating/thresholds.h"
#include "model/incidence.h"

enum { NEWTON_STEPS = 30 };

cplx fano_rayleigh_radicand(const void *order, cplx k, cplx *slope)
{
    const fano_rayleigh *o = order;
    cplx eps = fano_material_eps(o->side, k, slope);
    cplx drift = 0;
    if (o->sine_z != 0) {
        eps -= o->sine_z * o->sine_z * fano_material_eps(o->lit, k, &drift);
        *slope -= o->sine_z * o->sine_z * drift;
    }
    if (o->along == 0) {
        cplx lit = o->sine == 0 ? 0 : fano_material_eps(o->lit, k, &drift);
        *slope -= o->sine * o->sine * drift;
        return eps - o->sine * o->sine * lit;
    }
    cplx kappa = o->along + (o->sine == 0 ? 0 : o->sine * fano_wavenumber_in(o->lit, k, &drift));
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
    cplx trace = o->sine == 0 ? 0 : o->sine * csqrt(o->lit->eps_inf);
    cplx eps = o->side->eps_inf - (o->sine_z == 0 ? 0 : o->sine_z * o->sine_z * o->lit->eps_inf);
    for (int sign = 1; sign >= -1 && o->along != 0; sign -= 2) {
        cplx rate = sign * csqrt(eps) - trace;
        if (rate != 0)
            zeros[count++] = o->along / rate;
    }
    return count;
}

cplx *fano_rayleigh_thresholds(const fano_rayleigh *order, double scale, size_t *count)
{
    size_t lit = order->sine == 0 && order->sine_z == 0 ? 0 : order->lit->oscillator_count;
    size_t most = 4 * (order->side->oscillator_count + lit + 1);
    cplx *zeros = fano_matrix(most, 2);
    if (!zeros)
        return NULL;
    if (order->side->oscillator_count + lit == 0) {
        *count = in_closed_form(order, zeros);
        return zeros;
    }
    bool squared = lit > 0 && order->sine != 0 && order->along != 0;
    cplx *poles = zeros + most;
    fano_rational f = {squared ? product : fano_rayleigh_radicand, order, poles,
                       .scale = scale + fabs(order->along)};
    for (int factor = 0; factor <= squared; factor++) {
        f.growth += order->along == 0 ? 0 : 2;
        f.pole_count += fano_material_poles(order->side, poles + f.pole_count);
        if (lit > 0 && order->lit != order->side)
            f.pole_count += fano_material_poles(order->lit, poles + f.pole_count);
    }
    *count = fano_rational_zeros(&f, zeros);
    if (squared)
        *count = keep_own(order, zeros, *count);
    return zeros;
}
