#include "grating/corner_scaling.h"

#include <math.h>

#include "grating/corner_exponents.h"
#include "grating/sizes.h"
#include "grating/thresholds.h"
#include "mesh/layers.h"

static const double SCALING_ANGLE = 0.7;
static const double FAN_RADIUS = 0.25; /* in periods; no fan is much larger */

/* The critical interval of two media ends at a ratio of (2 pi - angle) / angle. */
static bool is_far_from_critical(const fano_wedge *w)
{
    if (!w->opposed || w->count != 2 || w->has_tensor)
        return !w->opposed;
    double end = fabs(log(w->angle[0] / w->angle[1]));
    return fabs(log(cabs(w->a[0] / w->a[1]))) > end + FAR_FROM_CRITICAL;
}

bool fano_corner_has_black_hole_wave(const fano_grating *grating, const fano_mesh_corner *corner,
                                     cplx k)
{
    fano_wedge w = fano_wedge_at(grating, corner, k);
    if (is_far_from_critical(&w))
        return false;
    bool acute = false;
    for (int i = 0; i < w.count; i++)
        acute = acute || w.angle[i] < ACUTE;
    cplx lambda = fano_wedge_leading_exponent(&w);
    return fabs(cimag(lambda)) > CLINGING_WAVE || (acute && creal(lambda) < SLOW_EXPONENT);
}

double fano_corner_angle(const fano_grating *grating, size_t kind, double re, double im)
{
    int steps = (int)fmin(ceil(-im / (0.02 * re)), 12);
    bool slow = false;
    for (int i = 0; i <= steps && !slow && !grating->settings.real_corner_layers; i++) {
        fano_wedge w = fano_wedge_of(grating, kind, CMPLX(re, i ? im * i / steps : 1e-6 * re));
        slow = !is_far_from_critical(&w) && creal(fano_wedge_leading_exponent(&w)) < SLOW_EXPONENT;
    }
    if (!slow)
        return 0;
    fano_wedge w = fano_wedge_of(grating, kind, CMPLX(re, 1e-6 * re));
    return copysign(SCALING_ANGLE, cimag(fano_wedge_leading_exponent(&w)));
}

static fano_corner_need need_of(const fano_wedge *w, double angle, double error)
{
    cplx exponents[FANO_MAX_EXPONENTS + 1];
    size_t count = fano_wedge_exponents(w, exponents);
    exponents[count++] = 2; /* r^2 log r, from a jump in curvature or in eps k^2 */
    fano_corner_need need = {INFINITY, 0};
    double real_step = -log(creal(fano_layer_ratio(0)));
    cplx step = -clog(fano_layer_ratio(angle));
    for (size_t i = 0; i < count; i++) {
        cplx lambda = exponents[i];
        /* A term close to a polynomial is nearly held by the elements. */
        double off = cabs(lambda - fmax(round(creal(lambda)), 1));
        double strength = i + 1 < count ? fmin(9 * off * off, 1) : 1e-3;
        double fall = log(FAN_SHARE * strength / error) / 2;
        double rate = fabs(creal(lambda * step));
        double layers = fall / fmax(real_step * creal(lambda), LEAST_RATE);
        if (angle != 0 && layers > FANO_REAL_LAYERS)
            layers = FANO_REAL_LAYERS +
                     (fall - FANO_REAL_LAYERS * real_step * creal(lambda)) / fmax(rate, LEAST_RATE);
        need.rate = fmin(need.rate, rate);
        need.layers = fmax(need.layers, layers);
    }
    return need;
}

/* From farther away than its skin depth, a good conductor acts as a perfect one, whose corner may
 * be singular where its own is not. Returns the layers that follow that singularity, as far as the
 * error asks or down into the skin. */
static double layers_outside_skin(const fano_grating *g, size_t kind, cplx k, double error)
{
    fano_mesh_corner outer = g->mesh->corners[g->exemplars[kind]];
    double skin = THIN_SKIN;
    for (int s = 0; s < outer.sector_count; s++) {
        const fano_material *material =
            outer.material[s] < 0 ? NULL : &g->materials[outer.material[s]];
        if (!material || !fano_is_skin(material, k))
            continue;
        double depth = 1 / (cabs(k) * sqrt(cabs(fano_material_eps(material, k, NULL))));
        if (depth < THIN_SKIN) {
            skin = fmin(skin, depth);
            outer.material[s] = -1;
        }
    }
    if (skin == THIN_SKIN)
        return 0;
    fano_wedge w = fano_wedge_at(g, &outer, k);
    double to_skin = log(skin / FAN_RADIUS) / log(creal(fano_layer_ratio(0)));
    return fmin(need_of(&w, 0, error).layers, to_skin + 1);
}

fano_corner_need fano_corner_need_at(const fano_grating *grating, size_t kind, double angle, cplx k,
                                     double error)
{
    fano_wedge w = fano_wedge_of(grating, kind, k);
    fano_corner_need need = need_of(&w, angle, error);
    need.layers = fmax(need.layers, layers_outside_skin(grating, kind, k, error));
    return need;
}
