#include "fem/radial.h"

#include <math.h>
#include <string.h>

#include "base/memory.h"
#include "linalg/dense.h"

enum { TAYLOR_TERMS = 16 };
static const double LARGEST_T = 40; /* r is below rounding error there */

/* out = A phi. */
static void differentiate(const fano_radial *radial, const cplx *phi, cplx *out)
{
    cplx earlier = 0;
    for (size_t j = 0; j + 1 < radial->count; j++) {
        cplx own = phi[j];
        out[j] = -radial->powers->exponents[j] * own - radial->beta[j] * earlier;
        earlier += radial->beta[j] * own;
    }
}

/* phi = exp(A t) phi, for t up to the step. */
static void advance(const fano_radial *radial, double t, cplx *phi)
{
    size_t n = radial->count - 1;
    cplx term[FANO_MAX_POWERS];
    memcpy(term, phi, n * sizeof *phi);
    for (int i = 1; i <= TAYLOR_TERMS; i++) {
        differentiate(radial, term, term);
        for (size_t j = 0; j < n; j++) {
            term[j] *= t / i;
            phi[j] += term[j];
        }
    }
}

fano_status fano_radial_init(fano_radial *radial, const fano_powers *powers)
{
    size_t n = powers->count;
    *radial = (fano_radial){.powers = powers, .count = n + 1};
    double norm = 0, before = 0;
    for (size_t j = 0; j < n; j++) {
        double size = cabs(powers->exponents[j]);
        double energy = (1 + size * size) / (2 * size);
        radial->beta[j] = csqrt(2 * powers->exponents[j]);
        radial->scales[j] = 1 / sqrt(energy + before);
        before = energy;
        norm += 2 * size;
    }
    radial->step = 0.5 / norm;
    radial->doublings = 1 + (size_t)log2(LARGEST_T / radial->step);

    cplx *e = radial->propagators = fano_matrix(n * n, radial->doublings);
    if (!e)
        return FANO_NO_MEMORY;
    for (size_t j = 0; j < n; j++) {
        e[j * n + j] = 1;
        advance(radial, radial->step, e + j * n);
    }
    for (size_t i = 1; i < radial->doublings; i++, e += n * n)
        fano_gemm('N', 'N', n, n, n, 1, e, n, e, n, 0, e + n * n, n);
    return FANO_OK;
}

void fano_radial_clear(fano_radial *radial)
{
    free(radial->propagators);
    *radial = (fano_radial){0};
}

/* Turn f = (1, phi), or any linear image of it, into g. Its entries are `stride` apart. */
static void combine(const fano_radial *radial, cplx *f, size_t stride)
{
    for (size_t j = 1; j < radial->count; j++)
        f[j * stride] /= radial->beta[j - 1];
    for (size_t j = radial->count - 1; j > 1; j--)
        f[j * stride] = radial->scales[j - 1] * (f[j * stride] - f[(j - 1) * stride]);
    f[0] -= f[stride];
}

void fano_radial_evaluate(const fano_radial *radial, double r, cplx *values, cplx *slopes)
{
    size_t n = radial->count - 1;
    cplx *phi = values + 1;
    memset(values, 0, radial->count * sizeof *values);
    values[0] = 1;
    if (!(r > 0))
        return;

    double t = fmin(fmax(-log(r), 0), LARGEST_T);
    size_t steps = (size_t)(t / radial->step);
    memcpy(phi, radial->beta, n * sizeof *phi);
    advance(radial, t - (double)steps * radial->step, phi);
    for (const cplx *e = radial->propagators; steps > 0; steps /= 2, e += n * n)
        for (size_t i = n; steps % 2 && i-- > 0;) {
            cplx sum = 0;
            for (size_t j = 0; j <= i; j++)
                sum += e[j * n + i] * phi[j];
            phi[i] = sum;
        }
    if (slopes) {
        slopes[0] = 0;
        differentiate(radial, phi, slopes + 1);
        for (size_t j = 1; j <= n; j++)
            slopes[j] = -slopes[j];
        combine(radial, slopes, 1);
    }
    combine(radial, values, 1);
}

/* X, the integral of r^m f f^T. Its block for phi solves (A - m/2) X + X (A - m/2)^T = -beta
 * beta^T, by substitution since A is triangular. */
static void solve_lyapunov(const fano_radial *radial, int m, cplx *x)
{
    size_t n = radial->count;
    const cplx *mu = radial->powers->exponents, *beta = radial->beta;
    cplx along_rows[FANO_MAX_POWERS] = {0};
    cplx along_first = 0;
    x[0] = m ? 1.0 / m : 0;
    for (size_t j = 0; j + 1 < n; j++) {
        x[j + 1] = x[(j + 1) * n] = beta[j] * (1 - along_first) / (mu[j] + m);
        along_first += beta[j] * x[j + 1];

        cplx along_column = 0;
        for (size_t i = 0; i + 1 < n; i++) {
            cplx entry = i == j;
            if (m > 0)
                entry = (beta[i] * (beta[j] - along_column) - beta[j] * along_rows[i]) /
                        (mu[i] + mu[j] + m);
            x[(j + 1) * n + i + 1] = entry;
            along_column += beta[i] * entry;
            along_rows[i] += beta[j] * entry;
        }
    }
}

/* Apply r d/dr, which takes f to (0, -A phi), to each column. */
static void take_slopes(const fano_radial *radial, const cplx *x, cplx *out)
{
    size_t n = radial->count;
    for (size_t j = 0; j < n; j++) {
        differentiate(radial, x + j * n + 1, out + j * n + 1);
        out[j * n] = 0;
        for (size_t i = 1; i < n; i++)
            out[j * n + i] = -out[j * n + i];
    }
}

void fano_radial_integrals(const fano_radial *radial, int m, cplx *integrals)
{
    size_t n = radial->count, size = n * n;
    cplx *slope_value = integrals + FANO_SLOPE_VALUE * size;
    cplx *value_slope = integrals + FANO_VALUE_SLOPE * size;
    solve_lyapunov(radial, m, integrals);
    take_slopes(radial, integrals, slope_value);
    for (size_t i = 0; i < size; i++)
        value_slope[i] = slope_value[i % n * n + i / n];
    take_slopes(radial, value_slope, integrals + FANO_SLOPES * size);

    for (cplx *x = integrals; x < integrals + FANO_RADIAL_PRODUCTS * size; x += size) {
        for (size_t j = 0; j < n; j++)
            combine(radial, x + j * n, 1);
        for (size_t i = 0; i < n; i++)
            combine(radial, x + i, n);
    }
}
