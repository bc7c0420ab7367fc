#include "nep/area.h"

#include <math.h>

fano_box fano_box_of_region(const fano_region *region)
{
    fano_box box = {{region->re[0], region->re[1]}, {region->im[0], region->im[1]}};
    if (region->type == FANO_DISK) {
        double re = creal(region->center);
        double im = cimag(region->center);
        return fano_box_widened((fano_box){{re, re}, {im, im}}, region->radius);
    }
    if (region->type == FANO_WEDGE) {
        box.im[0] = -region->re[1] / (2 * region->min_q);
        box.im[1] = fmax(region->im[1], 0);
    }
    return box;
}

fano_box fano_box_widened(fano_box box, double by)
{
    return (fano_box){{box.re[0] - by, box.re[1] + by}, {box.im[0] - by, box.im[1] + by}};
}

fano_disk fano_box_disk(fano_box box)
{
    return (fano_disk){(box.re[0] + box.re[1]) / 2 + I * (box.im[0] + box.im[1]) / 2,
                       hypot(box.re[1] - box.re[0], box.im[1] - box.im[0]) / 2};
}

double fano_box_depth(fano_box box, cplx k)
{
    return fmin(fmin(creal(k) - box.re[0], box.re[1] - creal(k)),
                fmin(cimag(k) - box.im[0], box.im[1] - cimag(k)));
}

void fano_box_halve(fano_box box, fano_box halves[2])
{
    halves[0] = halves[1] = box;
    if (box.re[1] - box.re[0] >= box.im[1] - box.im[0])
        halves[0].re[1] = halves[1].re[0] = (box.re[0] + box.re[1]) / 2;
    else
        halves[0].im[1] = halves[1].im[0] = (box.im[0] + box.im[1]) / 2;
}

static fano_box overlap(fano_box a, fano_box b)
{
    return (fano_box){{fmax(a.re[0], b.re[0]), fmin(a.re[1], b.re[1])},
                      {fmax(a.im[0], b.im[0]), fmin(a.im[1], b.im[1])}};
}

void fano_area_wall(fano_area *area, fano_box walls)
{
    area->walls = area->walled ? overlap(area->walls, walls) : walls;
    area->walled = true;
}

fano_box fano_area_outer_box(const fano_area *area)
{
    fano_box box = fano_box_widened(area->box, area->margin);
    return area->walled ? overlap(box, area->walls) : box;
}

static cplx box_clamp(fano_box box, cplx k)
{
    return fmin(fmax(creal(k), box.re[0]), box.re[1]) +
           I * fmin(fmax(cimag(k), box.im[0]), box.im[1]);
}

/* How far k lies beyond the wedge's sloping side. One with im[1] > 0 is mirrored in the axis. */
static double below_wedge(const fano_region *region, cplx k)
{
    double slope = 1 / (2 * region->min_q);
    double depth = region->im[1] > 0 ? fabs(cimag(k)) : -cimag(k);
    return (depth - slope * creal(k)) / hypot(1, slope);
}

double fano_area_distance(const fano_area *area, cplx k)
{
    const fano_region *region = &area->region;
    double distance = cabs(k - box_clamp(area->box, k));
    if (region->type == FANO_DISK)
        return fmax(distance, cabs(k - region->center) - region->radius);
    distance = fmax(distance, cabs(k - box_clamp(fano_box_of_region(region), k)));
    return region->type == FANO_WEDGE ? fmax(distance, below_wedge(region, k)) : distance;
}

double fano_area_depth(const fano_area *area, cplx k)
{
    const fano_region *region = &area->region;
    double depth = fano_box_depth(area->box, k);
    if (region->type == FANO_DISK)
        depth = fmin(depth, region->radius - cabs(k - region->center));
    if (region->type == FANO_WEDGE)
        depth = fmin(depth, -below_wedge(region, k));
    depth = area->margin + (depth > 0 ? depth : -fano_area_distance(area, k));
    fano_box outer = fano_area_outer_box(area);
    return fmax(fmin(depth, fano_box_depth(outer, k)), 0);
}

bool fano_area_meets(const fano_area *area, fano_box box)
{
    const fano_region *region = &area->region;
    fano_box own = fano_area_outer_box(area);
    if (box.re[0] > own.re[1] || box.re[1] < own.re[0] || box.im[0] > own.im[1] ||
        box.im[1] < own.im[0])
        return false;
    if (region->type == FANO_DISK)
        return cabs(box_clamp(box, region->center) - region->center) <=
               region->radius + area->margin;
    if (region->type == FANO_WEDGE)
        return below_wedge(region, box_clamp(box, box.re[1])) <= area->margin;
    return true;
}

cplx fano_area_clamp(const fano_area *area, cplx k)
{
    const fano_region *region = &area->region;
    fano_box box = fano_area_outer_box(area);
    k = box_clamp(box, k);
    if (region->type == FANO_DISK) {
        double excess = cabs(k - region->center) / (region->radius + area->margin);
        if (excess > 1)
            k = region->center + (k - region->center) / excess;
    } else if (region->type == FANO_WEDGE) {
        double depth = creal(k) / (2 * region->min_q) + area->margin;
        k = creal(k) + I * fmax(fmin(cimag(k), depth), -depth);
    }
    return box_clamp(box, k);
}
