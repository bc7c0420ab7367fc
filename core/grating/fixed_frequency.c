#include "grating/fixed_frequency.h"

#include <math.h>

#include "base/check.h"
#include "base/memory.h"
#include "fem/terms.h"
#include "linalg/dense.h"

/* At a kappa of exactly 0, bloch.h gives one order another root. This stands in for it. */
static const double NEARLY_ZERO = 1e-100;

/* About how much more a step in k changes the operator than the same step in kappa. */
static const double FREQUENCY_WEIGHT = 5;

static cplx folded_kappa(const fano_bloch *bloch, cplx eigenvalue)
{
    return eigenvalue - bloch->fixed->offset - 2 * M_PI * bloch->zone;
}

static cplx value_of(cplx *const c[3], size_t j, cplx kappa)
{
    return c[0][j] + kappa * (c[1][j] + kappa * c[2][j]);
}

static cplx slope_of(cplx *const c[3], size_t j, cplx kappa)
{
    return c[1][j] + 2 * kappa * c[2][j];
}

static void radicands(const fano_coefficients *coeffs, cplx eigenvalue, cplx *values, cplx *slopes)
{
    const fano_bloch *bloch = (const fano_bloch *)coeffs;
    cplx kappa = folded_kappa(bloch, eigenvalue);
    for (size_t j = 0; j < coeffs->roots; j++) {
        values[j] = value_of(bloch->fixed->radicands, j, kappa);
        if (slopes)
            slopes[j] = slope_of(bloch->fixed->radicands, j, kappa);
    }
}

static void weights_at(const fano_coefficients *coeffs, const cplx *z, const cplx *tangent,
                       cplx *weights)
{
    const fano_bloch *bloch = (const fano_bloch *)coeffs;
    const fano_fixed_frequency *fixed = bloch->fixed;
    cplx kappa = folded_kappa(bloch, z[0]);
    for (size_t j = 0; j < fixed->terms + coeffs->roots; j++)
        weights[j] = tangent ? tangent[0] * slope_of(fixed->weights, j, kappa)
                             : value_of(fixed->weights, j, kappa);
    for (size_t j = 0; j < coeffs->roots; j++)
        weights[fixed->terms + j] += fixed->by_root[j] * (tangent ? tangent : z)[j + 1];
}

/* From a quadratic's values at 0, 1 and -1 to its coefficients. */
static void interpolate(cplx *const c[3], size_t count)
{
    for (size_t j = 0; j < count; j++) {
        cplx ahead = c[1][j], behind = c[2][j];
        c[1][j] = (ahead - behind) / 2;
        c[2][j] = (ahead + behind) / 2 - c[0][j];
    }
}

static fano_status read_polynomials(fano_fixed_frequency *fixed, fano_bloch plain, double k)
{
    const double kappas[3] = {NEARLY_ZERO, 1, -1};
    size_t roots = plain.coeffs.roots, count = fixed->terms + roots;
    cplx *next = fixed->weights[0] = fano_matrix(4 * (count + roots) + 1, 1);
    if (!next)
        return FANO_NO_MEMORY;
    cplx *with_roots = next + 3 * (count + roots), *z = with_roots + count;
    z[0] = k;
    for (int i = 0; i < 3; i++, next += count + roots) {
        plain.kappa = kappas[i];
        plain.coeffs.weights(&plain.coeffs, z, NULL, fixed->weights[i] = next);
        plain.coeffs.radicands(&plain.coeffs, k, fixed->radicands[i] = next + count, NULL);
    }
    for (size_t j = 0; j < roots; j++)
        z[j + 1] = 1;
    plain.kappa = kappas[0];
    plain.coeffs.weights(&plain.coeffs, z, NULL, with_roots);
    fixed->by_root = with_roots + fixed->terms;
    for (size_t j = 0; j < roots; j++)
        fixed->by_root[j] -= fixed->weights[0][fixed->terms + j];
    interpolate(fixed->weights, count);
    interpolate(fixed->radicands, roots);
    return FANO_OK;
}

static fano_status find_branches(fano_bloch *bloch)
{
    cplx *const *c = bloch->fixed->radicands;
    size_t count = 2 * bloch->coeffs.roots;
    if (!FANO_NEW(bloch->branches, count))
        return FANO_NO_MEMORY;
    for (size_t i = 0; i < count; i++) {
        size_t j = i / 2;
        cplx middle = -c[1][j] / (2 * c[2][j]), half = csqrt(middle * middle - c[0][j] / c[2][j]);
        cplx kappa = middle + (i % 2 ? half : -half);
        bloch->branches[i] =
            (fano_branch){kappa + 2 * M_PI * bloch->zone + bloch->fixed->offset, j};
    }
    bloch->coeffs.branches = bloch->branches;
    bloch->coeffs.branch_count = count;
    return FANO_OK;
}

fano_status fano_bloch_at_frequency(fano_bloch *bloch, fano_fixed_frequency *fixed,
                                    const fano_grating *grating, double k,
                                    const fano_kappa_window *window)
{
    fano_bloch plain = fano_bloch_of(grating, 0);
    *fixed =
        (fano_fixed_frequency){.offset = window->offset, .terms = fano_term_count(&grating->terms)};
    *bloch = (fano_bloch){.coeffs = {.roots = plain.coeffs.roots,
                                     .radicands = radicands,
                                     .weights = weights_at,
                                     .parameter = FREQUENCY_WEIGHT * k,
                                     .frequency = k},
                          .grating = grating,
                          .kappa = NAN,
                          .position = k,
                          .zone = window->zone,
                          .fixed = fixed};
    fano_status status = read_polynomials(fixed, plain, k);
    return status == FANO_OK ? find_branches(bloch) : status;
}

void fano_fixed_frequency_clear(fano_fixed_frequency *fixed)
{
    free(fixed->weights[0]);
    *fixed = (fano_fixed_frequency){0};
}

fano_bloch fano_bloch_in_k(const fano_bloch *bloch, cplx *z)
{
    if (!bloch->fixed)
        return *bloch;
    cplx kappa = folded_kappa(bloch, z[0]);
    fano_bloch own = fano_bloch_of(bloch->grating, 0);
    own.kappa = creal(kappa) == 0 ? NEARLY_ZERO : creal(kappa);
    own.attenuation = cimag(kappa);
    own.zone = bloch->zone;
    z[0] = bloch->coeffs.frequency;
    return own;
}
