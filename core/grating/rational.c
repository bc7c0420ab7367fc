/* The Ehrlich-Aberth iteration on the numerator f(k) prod (k - p). It needs only the numerator's
 * logarithmic derivative, f'/f + sum 1 / (k - p), so no polynomial is ever expanded. */
#include "grating/rational.h"

#include <math.h>

#include "grating/thresholds.h"
#include "model/tensor.h"

enum { MAX_SWEEPS = 300 };

fano_material fano_material_scaled(const fano_material *material, double period,
                                   fano_oscillator *room)
{
    fano_material scaled = *material;
    double d = period;
    scaled.oscillators = room;
    scaled.oscillator_count = 0;
    scaled.thickness /= d;
    for (size_t j = 0; j < material->oscillator_count; j++) {
        const fano_oscillator *o = &material->oscillators[j];
        if (o->strength != 0 || o->skew != 0)
            room[scaled.oscillator_count++] = (fano_oscillator){
                o->strength * d * d, o->frequency2 * d * d, o->damping * d, o->skew * d};
    }
    return scaled;
}

static size_t own_poles(const fano_material *material, cplx *poles)
{
    for (size_t j = 0; j < material->oscillator_count; j++) {
        const fano_oscillator *o = &material->oscillators[j];
        cplx root = csqrt(o->frequency2 - o->damping * o->damping / 4);
        poles[2 * j] = root - I * o->damping / 2;
        poles[2 * j + 1] = -root - I * o->damping / 2;
    }
    return 2 * material->oscillator_count;
}

size_t fano_material_poles(const fano_material *material, cplx *poles)
{
    if (!material->tensor)
        return own_poles(material, poles);
    size_t count = 0;
    for (int i = 0; i < FANO_BLOCK_ENTRIES; i++)
        if (fano_distinct_entry(material->tensor, i))
            count += own_poles(fano_tensor_entry(material->tensor, i), poles + count);
    return count;
}

/* Move zero `i`; returns by how much, relative to the scale. */
static double improve(const fano_rational *f, cplx *zeros, size_t count, size_t i)
{
    cplx k = zeros[i];
    cplx slope;
    cplx value = f->value(f->user, k, &slope);
    cplx pull = 0;
    for (size_t j = 0; j < f->pole_count; j++)
        pull += 1 / (k - f->poles[j]);
    for (size_t j = 0; j < count; j++)
        pull -= j == i ? 0 : 1 / (k - zeros[j]);
    cplx step = value / (slope + value * pull);
    if (!isfinite(fano_abs2(step)) || fano_abs2(k) > 1e60 * f->scale * f->scale)
        return 0;
    zeros[i] = k - step;
    return cabs(step) / (cabs(k) + 1e-6 * f->scale);
}

/* A pole that cancels or is listed twice is a zero of the numerator, and not of f. */
static bool is_zero(const fano_rational *f, cplx k)
{
    double size = cabs(k) + 1e-3 * f->scale;
    for (size_t j = 0; j < f->pole_count; j++)
        if (cabs(k - f->poles[j]) < CANCELLED_POLE * size)
            return false;
    cplx slope;
    cplx value = f->value(f->user, k, &slope);
    return cabs(value) <= ZERO_STEP * size * cabs(slope);
}

size_t fano_rational_zeros(const fano_rational *f, cplx *zeros)
{
    size_t count = f->pole_count + f->growth;
    for (size_t i = 0; i < count; i++) {
        cplx from = i < f->pole_count ? f->poles[i] : 0;
        zeros[i] = from + (0.1 * cabs(from) + f->scale) * cexp(I * (0.4 + 2.4 * (double)i));
    }
    for (int sweep = 0; sweep < MAX_SWEEPS; sweep++) {
        double moved = 0;
        for (size_t i = 0; i < count; i++)
            moved = fmax(moved, improve(f, zeros, count, i));
        if (moved < 1e-13)
            break;
    }
    size_t kept = 0;
    for (size_t i = 0; i < count; i++)
        if (is_zero(f, zeros[i]))
            zeros[kept++] = zeros[i];
    return kept;
}
