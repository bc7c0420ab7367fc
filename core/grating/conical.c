#include "grating/conical.h"

#include <float.h>
#include <math.h>
#include <string.h>

#include "grating/thresholds.h"

static cplx transverse_square(cplx eps, cplx k, cplx kappa_z)
{
    cplx square = eps * k * k - kappa_z * kappa_z;
    double least = LEAST_TRANSVERSE * fano_abs2(kappa_z);
    return cabs(square) < least ? least : square;
}

fano_conical_terms fano_conical_terms_of(cplx eps, cplx k, cplx kappa_z)
{
    cplx share = k / transverse_square(eps, k, kappa_z);
    return (fano_conical_terms){{k * share, eps * k * share}, {1, eps}, kappa_z * share};
}

/* A material's terms at k, and their derivative along a variation. */
typedef struct varied {
    fano_conical_terms value, slope;
    cplx square_slope; /* of gamma^2 */
} varied;

static varied vary_material(const fano_bloch *bloch, size_t m, cplx k, const fano_variation *by)
{
    cplx dispersion, kappa_z = fano_bloch_kappa_z(bloch, k, NULL);
    cplx eps = fano_material_eps(&bloch->grating->materials[m], k, &dispersion);
    varied v = {.value = fano_conical_terms_of(eps, k, kappa_z)};
    if (!by)
        return v;
    cplx change = dispersion * by->k + (m == by->material ? by->eps : 0);
    cplx inverse = 1 / transverse_square(eps, k, kappa_z), a = v.value.a[FANO_MAGNETIC];
    v.square_slope = (change * k + 2 * eps * by->k) * k - 2 * kappa_z * by->kappa_z;
    cplx da = (2 * k * by->k - a * v.square_slope) * inverse;
    v.slope = (fano_conical_terms){
        {da, change * a + eps * da},
        {0, change},
        (by->k * kappa_z + k * by->kappa_z - v.value.c * v.square_slope) * inverse};
    return v;
}

/* Add one material's share of the terms' weights, or with `by` of their derivative. */
static void add_material(const fano_bloch *bloch, size_t m, cplx k, const fano_variation *by,
                         cplx *weights)
{
    size_t count = bloch->grating->material_count;
    cplx kappa = fano_bloch_kappa(bloch, k, NULL), drift = by ? by->kappa : 0;
    varied v = vary_material(bloch, m, k, by);
    const fano_conical_terms *t = by ? &v.slope : &v.value;
    for (size_t i = 0; i < FANO_COMPONENTS; i++) {
        cplx *own = weights + FANO_TERMS_PER_MATERIAL * (i * count + m);
        own[FANO_STIFFNESS] = t->a[i];
        own[FANO_BLOCH] = t->a[i] * kappa + v.value.a[i] * drift;
        own[FANO_MASS] = (t->a[i] * kappa + 2 * v.value.a[i] * drift) * kappa -
                         k * (k * t->b[i] + (by ? 2 * by->k * v.value.b[i] : 0));
    }
    cplx *contacts = weights + fano_contact_terms(count);
    bool last = m + 1 == count;
    for (size_t other = last ? 0 : m; other < (last ? m : m + 1); other++) {
        cplx *own = contacts + FANO_CONTACT_TERMS * other;
        double sign = last ? -1 : 1;
        own[FANO_COUPLING] += sign * t->c;
        own[FANO_BLOCH_COUPLING] += sign * (t->c * kappa + v.value.c * drift);
        own[FANO_VISCOSITY] += sign * bloch->viscosity * (t->a[FANO_ELECTRIC] - !by);
    }
}

/* The derivative of zeta comes from `tangent`, or with none from `by`. */
static void set_weights(const fano_bloch *bloch, const cplx *z, const fano_variation *by,
                        const cplx *tangent, cplx *weights)
{
    const fano_grating *g = bloch->grating;
    size_t terms = fano_conductor_term(g->material_count) + 1, rows = bloch->coeffs.roots;
    memset(weights, 0, terms * sizeof *weights);
    for (size_t m = 0; m < g->material_count; m++)
        add_material(bloch, m, z[0], by, weights);
    weights[terms - 1] = !by;
    for (size_t side = 0, row = 0; side < g->sides; side++) {
        varied v = vary_material(bloch, g->outside[side], z[0], by);
        for (int n = -g->orders; n <= g->orders; n++, row++) {
            cplx zeta = fano_order_zeta(bloch, z, row), slope = 0;
            if (tangent)
                slope = fano_order_scales(bloch, n)
                            ? tangent[0] * z[row + 1] + z[0] * tangent[row + 1]
                            : tangent[row + 1];
            else if (by)
                slope =
                    (v.square_slope / 2 - fano_order_kappa(bloch, z[0], row) * by->kappa) / zeta;
            for (size_t i = 0; i < FANO_COMPONENTS; i++)
                weights[terms + i * rows + row] =
                    -I * (by ? slope * v.value.a[i] + zeta * v.slope.a[i] : zeta * v.value.a[i]);
        }
    }
}

void fano_conical_weights(const fano_coefficients *coeffs, const cplx *z, const cplx *tangent,
                          cplx *weights)
{
    const fano_bloch *bloch = (const fano_bloch *)coeffs;
    fano_variation by = {0};
    if (tangent)
        by = fano_bloch_follow(bloch, z[0], (fano_variation){.k = tangent[0]});
    set_weights(bloch, z, tangent ? &by : NULL, tangent, weights);
}

void fano_conical_vary(const fano_bloch *bloch, const cplx *z, fano_variation by, cplx *weights)
{
    set_weights(bloch, z, &by, NULL, weights);
}

void fano_conical_weights_in(const fano_bloch *bloch, cplx k, size_t material, cplx *weights)
{
    memset(weights, 0, (fano_conductor_term(bloch->grating->material_count) + 1) * sizeof *weights);
    add_material(bloch, material, k, NULL, weights);
}

void fano_electric_typical_weights(const fano_grating *grating, const fano_area *area,
                                   double *sizes)
{
    double k = (fmax(area->box.re[0], 0) + area->box.re[1]) / 2;
    for (size_t m = 0; m < grating->material_count; m++) {
        double *own = sizes + FANO_TERMS_PER_MATERIAL * m;
        own[FANO_MASS] = fmin(k * k / own[FANO_STIFFNESS], DBL_MAX);
        own[FANO_STIFFNESS] = 1;
    }
}

fano_plane_wave fano_order_wave(const fano_bloch *bloch, const cplx *z, size_t row)
{
    const fano_grating *g = bloch->grating;
    size_t side = fano_order_side(g, row);
    return (fano_plane_wave){fano_material_eps(&g->materials[g->outside[side]], z[0], NULL),
                             z[0],
                             fano_order_kappa(bloch, z[0], row),
                             fano_bloch_kappa_z(bloch, z[0], NULL),
                             fano_order_zeta(bloch, z, row),
                             side ? -1 : 1};
}

double fano_plane_wave_cross_flux(const fano_plane_wave *wave, const cplx *amplitudes)
{
    cplx c = fano_conical_terms_of(wave->eps, wave->k, wave->kappa_z).c;
    return 2 * wave->outward * cimag(c * wave->kappa) *
           cimag(conj(amplitudes[FANO_ELECTRIC]) * amplitudes[FANO_MAGNETIC]);
}

cplx fano_plane_wave_flux(const fano_plane_wave *wave, const cplx *amplitudes)
{
    fano_conical_terms t = fano_conical_terms_of(wave->eps, wave->k, wave->kappa_z);
    return wave->zeta * (t.a[FANO_MAGNETIC] * fano_abs2(amplitudes[FANO_MAGNETIC]) +
                         t.a[FANO_ELECTRIC] * fano_abs2(amplitudes[FANO_ELECTRIC])) +
           fano_plane_wave_cross_flux(wave, amplitudes);
}

/* The z of the unit vectors of s and of p. With them, Ez = s s_z + p p_z and Hz = n (p s_z - s
 * p_z). */
static void axes_of(const fano_plane_wave *wave, const double normal[2], cplx axes[2])
{
    double own[2] = {-creal(wave->kappa_z), creal(wave->kappa)}, length = hypot(own[0], own[1]);
    double sign = own[0] * normal[0] + own[1] * normal[1] < 0 ? -1 : 1;
    for (int i = 0; i < 2; i++)
        own[i] = length > NORMAL_RAY * cabs(wave->k) ? sign * own[i] / length : normal[i];
    axes[0] = own[1];
    axes[1] = own[0] * wave->outward * wave->zeta / (csqrt(wave->eps) * wave->k);
}

void fano_plane_wave_components(const fano_plane_wave *wave, const double normal[2],
                                const cplx *jones, cplx *amplitudes)
{
    cplx axes[2];
    axes_of(wave, normal, axes);
    amplitudes[FANO_ELECTRIC] = jones[0] * axes[0] + jones[1] * axes[1];
    amplitudes[FANO_MAGNETIC] = csqrt(wave->eps) * (jones[1] * axes[0] - jones[0] * axes[1]);
}

void fano_plane_wave_jones(const fano_plane_wave *wave, const double normal[2],
                           const cplx *amplitudes, cplx *jones)
{
    cplx axes[2];
    axes_of(wave, normal, axes);
    cplx e = amplitudes[FANO_ELECTRIC], h = amplitudes[FANO_MAGNETIC] / csqrt(wave->eps);
    cplx determinant = axes[0] * axes[0] + axes[1] * axes[1];
    jones[0] = (e * axes[0] - h * axes[1]) / determinant;
    jones[1] = (e * axes[1] + h * axes[0]) / determinant;
}
