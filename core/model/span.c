#include "model/span.h"

#include <math.h>

#include "model/bounds.h"
#include "model/profile.h"
#include "model/tensor.h"

enum { TYPICAL_SAMPLES = 9 };

fano_span fano_region_span(const fano_region *region)
{
    if (region->type == FANO_DISK) {
        double re = creal(region->center), radius = region->radius;
        return (fano_span){fmax(re - radius, 0), re + radius,
                           fmax(radius - cimag(region->center), 0), cabs(region->center) + radius};
    }
    fano_span span = {.low = fmax(region->re[0], 0), .high = region->re[1]};
    double widest = fmax(fabs(region->re[0]), fabs(region->re[1]));
    if (region->type == FANO_WEDGE) {
        span.depth = span.high / (2 * region->min_q);
        span.reach = hypot(widest, span.depth);
    } else {
        span.depth = fmax(-region->im[0], 0);
        span.reach = hypot(widest, fmax(fabs(region->im[0]), fabs(region->im[1])));
    }
    return span;
}

double fano_region_depth(const fano_region *region, double re)
{
    if (region->type == FANO_DISK) {
        double off = re - creal(region->center);
        double half_chord = sqrt(fmax(region->radius * region->radius - off * off, 0));
        return fmax(half_chord - cimag(region->center), 0);
    }
    return fmax(region->type == FANO_WEDGE ? re / (2 * region->min_q) : -region->im[0], 0);
}

bool fano_region_holds(const fano_region *region, double complex k, double slack)
{
    if (region->type == FANO_DISK)
        return cabs(k - region->center) <= region->radius + slack;
    bool wedge = region->type == FANO_WEDGE;
    double bottom = wedge ? -creal(k) / (2 * region->min_q) : region->im[0];
    return creal(k) >= region->re[0] - slack && creal(k) <= region->re[1] + slack &&
           cimag(k) >= bottom - slack && cimag(k) <= (wedge ? 0 : region->im[1]) + slack;
}

fano_span fano_wavelength_span(const double *wavelengths, size_t count)
{
    double shortest = INFINITY, longest = 0;
    for (size_t i = 0; i < count; i++) {
        shortest = wavelengths[i] < shortest ? wavelengths[i] : shortest;
        longest = wavelengths[i] > longest ? wavelengths[i] : longest;
    }
    return (fano_span){2 * M_PI / longest, 2 * M_PI / shortest, 0, 2 * M_PI / shortest};
}

fano_span fano_span_union(fano_span a, fano_span b)
{
    return (fano_span){fmin(a.low, b.low), fmax(a.high, b.high), fmax(a.depth, b.depth),
                       fmax(a.reach, b.reach)};
}

double complex fano_typical_eps(const fano_material *material, fano_span span)
{
    if (material->oscillator_count == 0 && !material->tensor)
        return material->eps_inf;
    double complex sorted[TYPICAL_SAMPLES];
    int count = 0;
    for (int i = 0; i < TYPICAL_SAMPLES; i++) {
        double k = span.low + (span.high - span.low) * (i + 0.5) / TYPICAL_SAMPLES;
        double complex eps = fano_wave_eps(material, k);
        if (!isfinite(creal(eps)) || !isfinite(cimag(eps)))
            continue;
        int at = count++;
        for (; at > 0 && creal(sorted[at - 1]) > creal(eps); at--)
            sorted[at] = sorted[at - 1];
        sorted[at] = eps;
    }
    return count ? sorted[count / 2] : material->eps_inf;
}

double fano_wave_index(const fano_material *material, fano_span span)
{
    if (material->perfect_conductor || material->sheet)
        return 0;
    double complex index = csqrt(fano_typical_eps(material, span));
    return creal(index) > FANO_TRANSPARENT_RATIO * fabs(cimag(index)) ? creal(index) : 0;
}

void fano_shape_box(const fano_shape *shape, double period, double box[2][2])
{
    if (shape->type == FANO_PROFILE) {
        box[0][0] = 0;
        box[0][1] = period;
        fano_profile_range(shape, period, box[1]);
        box[1][0] = shape->thickness > 0 ? box[1][0] - shape->thickness : 0;
        box[1][1] = fmax(box[1][0], box[1][1]);
        return;
    }
    for (int axis = 0; axis < 2; axis++) {
        if (shape->type == FANO_ELLIPSE) {
            double half = hypot(shape->semi_axes[axis] * cos(shape->angle),
                                shape->semi_axes[1 - axis] * sin(shape->angle));
            box[axis][0] = shape->center[axis] - half;
            box[axis][1] = shape->center[axis] + half;
            continue;
        }
        box[axis][0] = INFINITY;
        box[axis][1] = -INFINITY;
        for (size_t i = 0; i < shape->vertex_count; i++) {
            box[axis][0] = fmin(box[axis][0], shape->vertices[i][axis]);
            box[axis][1] = fmax(box[axis][1], shape->vertices[i][axis]);
        }
    }
}

double fano_structure_height(const fano_structure *structure)
{
    double bottom = INFINITY, top = -INFINITY;
    if (structure->layer_count > 0 || structure->above != structure->below) {
        bottom = top = 0;
        for (size_t i = 0; i < structure->layer_count; i++)
            top += structure->layers[i].thickness;
    }
    for (size_t i = 0; i < structure->shape_count; i++) {
        double box[2][2];
        fano_shape_box(&structure->shapes[i], structure->period, box);
        bottom = fmin(bottom, box[1][0]);
        top = fmax(top, box[1][1]);
    }
    for (size_t i = 0; i < structure->sheet_count; i++) {
        bottom = fmin(bottom, structure->sheets[i].y);
        top = fmax(top, structure->sheets[i].y);
    }
    return top > bottom ? top - bottom : 0;
}
