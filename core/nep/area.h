/* Convex areas of the complex plane: a region, cut to a box and grown by a margin. */
#ifndef FANO_NEP_AREA_H
#define FANO_NEP_AREA_H

#include "fano/model.h"
#include "linalg/dense.h"

typedef struct fano_box {
    double re[2];
    double im[2];
} fano_box;

typedef struct fano_disk {
    cplx center;
    double radius;
} fano_disk;

typedef struct fano_area {
    fano_region region;
    fano_box box;
    double margin;
    /* Beyond a wall the operator means nothing, and may have many eigenvalues. So the margin ends
     * there. */
    bool walled;
    fano_box walls;
} fano_area;

fano_box fano_box_of_region(const fano_region *region);
fano_box fano_box_widened(fano_box box, double by);
fano_disk fano_box_disk(fano_box box); /* the smallest disk around it */

/* How far k is inside the box's nearest side; negative beyond it. */
double fano_box_depth(fano_box box, cplx k);

static inline bool fano_box_holds(fano_box box, cplx k)
{
    return fano_box_depth(box, k) >= 0;
}

/* Cut a box in two across its longer side. */
void fano_box_halve(fano_box box, fano_box halves[2]);

/* Add the four sides of a box to the area's walls. They may be infinitely far. */
void fano_area_wall(fano_area *area, fano_box walls);

/* The area's box with its margin. */
fano_box fano_area_outer_box(const fano_area *area);

/* A lower bound on the distance from k to the area without its margin; 0 exactly inside. */
double fano_area_distance(const fano_area *area, cplx k);

static inline bool fano_area_holds(const fano_area *area, cplx k)
{
    return fano_area_distance(area, k) <= area->margin &&
           fano_box_holds(fano_area_outer_box(area), k);
}

/* A lower bound on the distance from k to all that lies outside the area and its margin. */
double fano_area_depth(const fano_area *area, cplx k);

/* False only if the box and the area with its margin are apart. */
bool fano_area_meets(const fano_area *area, fano_box box);

/* A point near the area with its margin, on its edge if k lies outside, and otherwise k. */
cplx fano_area_clamp(const fano_area *area, cplx k);

#endif
