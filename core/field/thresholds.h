/* The numbers by which a cell is stored or dropped, and a point is found in it or not. */
#ifndef FANO_FIELD_THRESHOLDS_H
#define FANO_FIELD_THRESHOLDS_H

/* No picture shows a corner layer smaller than this share of its coarse triangle, and single
 * precision could not place a point in it. So it is not stored. */
static const double SMALLEST_CELL = 1e-7;

/* A corner element is stored as at most CORNER_LAYERS layers around one linear cell. They end
 * sooner where that cell is right to CORNER_BEND of the field's largest value, or where the field
 * has grown to CORNER_GROWTH times that value, as it does without bound if Re lambda < 0. */
enum { CORNER_LAYERS = 6 };
static const double CORNER_BEND = 1e-4, CORNER_GROWTH = 3;

/* Newton's method inverts a triangle's map, in reference coordinates. It has converged when its
 * step is below NEWTON_STEP, and the point is then inside if it is less than ON_TRIANGLE beyond a
 * side. An iterate more than FAR_OUTSIDE beyond one ends it, since the map may fold out there. */
static const double NEWTON_STEP = 1e-9, ON_TRIANGLE = 1e-8, FAR_OUTSIDE = 0.6;

/* A cell can be far smaller than its triangle, which magnifies the error of that inversion. So a
 * point may lie this share of a cell beyond it. */
static const double ON_CELL = 1e-4;

#endif
