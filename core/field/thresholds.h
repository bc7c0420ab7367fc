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

/* A point on an interface counts as this far above it, in periods, and half as far to the right. */
static const double NUDGE = 1e-11;

/* Within this share of its element, a point is on a corner: rounding and the nudge would decide the
 * gradient. That is infinite there if the element has a power of r below BOUNDED_GRADIENT. */
static const double ON_CORNER = 1e-7, BOUNDED_GRADIENT = 0.999;

/* An order that has decayed by more than this many e-foldings is below rounding. */
static const double DECAYED = 40;

/* A view follows an evanescent tail until |u| is TAIL_END of its largest value, and the structure
 * must stay visible, so for at most LONGEST_TAIL periods. On the lit side it shows one fringe of
 * the standing wave, for at most STANDING_WAVE_REACH periods. */
static const double TAIL_END = 0.1, LONGEST_TAIL = 10, STANDING_WAVE_REACH = 1;

/* The outline has a sharp corner where the sine of the angle between its tangents is above this. */
static const double SHARP_TURN = 0.01;

/* The largest |E| is sought no nearer to a sharp corner than CLEARANCE periods, or than
 * CLEARANCE_SHARE of the least distance between two corners, so that a narrow gap is not left out.
 */
static const double CLEARANCE = 0.01, CLEARANCE_SHARE = 0.25;

/* In periods: a field's mesh is cut no finer than this. */
static const double FINE = 0.02;

/* In plain layers it has this many columns for each wave along x, of any order that is above the
 * share FAINT_ORDER of the field. A side with very many bands gets the fewest rows in each. */
static const double COLUMNS_PER_WAVE = 16, FAINT_ORDER = 3e-3;
enum { MOST_COLUMNS = 2048, MANY_BANDS = 1000, COARSE_BAND_ROWS = 4 };

#endif
