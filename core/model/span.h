/* The extent of a job: the frequencies that it touches, what the materials do there, and the size
 * of its structure. */
#ifndef FANO_MODEL_SPAN_H
#define FANO_MODEL_SPAN_H

#include "fano/model.h"

typedef struct fano_span {
    double low, high; /* 0 <= low <= Re k <= high */
    double depth;     /* the largest -Im k, or 0 */
    double reach;     /* the largest |k| */
} fano_span;

fano_span fano_region_span(const fano_region *region);
fano_span fano_wavelength_span(const double *wavelengths, size_t count);
fano_span fano_span_union(fano_span a, fano_span b);

/* The largest -Im k of the region at that Re k, or 0. */
double fano_region_depth(const fano_region *region, double re);

/* Whether k lies in the region, or within about `slack` of it. */
bool fano_region_holds(const fano_region *region, double complex k, double slack);

/* eps at the real k of the span where its real part is the median: a typical value, which a pole
 * in the span does not spoil. Not for a perfect conductor. */
double complex fano_typical_eps(const fano_material *material, fano_span span);

/* The refractive index that waves inside the material have; 0 in a metal, which they do not
 * cross. */
double fano_wave_index(const fano_material *material, fano_span span);

/* The x and y that a shape covers before it is wrapped: box[axis] = {least, greatest}. A profile
 * covers the cell. */
void fano_shape_box(const fano_shape *shape, double period, double box[2][2]);

/* From the lowest to the highest interface. */
double fano_structure_height(const fano_structure *structure);

#endif
