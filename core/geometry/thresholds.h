/* The numbers by which the geometry decides that two things are one. Most are multiples of the
 * graph's merging tolerance, which the mesher chooses. Lengths are in periods. */
#ifndef FANO_GEOMETRY_THRESHOLDS_H
#define FANO_GEOMETRY_THRESHOLDS_H

/* A polygon that turns by less than this many radians at a vertex is straight there. A fillet would
 * be shorter than the smallest feature. */
static const double STRAIGHT_TURN = 1e-6;

/* A point that was placed one tolerance from a path must not be rejected by rounding. */
static const double ON_PATH = 1.01;

/* Points within this many tolerances in both x and y become one node. It is above ON_PATH, so that
 * a point which touches a path merges with its foot there. */
static const double NODE_REACH = 1.5;

/* Merging may move each of two things by NODE_REACH. So two arcs are one ellipse, and two nodes on
 * opposite sides of the cell are periodic images, if they agree to this many tolerances. */
static const double MERGED_MISMATCH = 3;

/* A piece of a path that stays within this many tolerances of a point is that point. It is a little
 * above MERGED_MISMATCH, so that what merging has left over is dropped. */
static const double POINT_SIZE = 4;

/* Two arcs of profiles are one curve only if their heights agree to rounding. The pieces of a
 * spline through many points are closer than a tolerance, and to join them would leave kinks. */
static const double SAME_HEIGHT = 1e-14;

/* A profile that dips less than this below y = 0 touches it. It is twice FANO_SAME_POINT, within
 * which a crossing is not told from a tangency. */
static const double GRAZING_DEPTH = 2e-9;

/* The roots along a profile's arc are looked for in LEAST_ROOT_CELLS cells, and in one more for
 * each ROOT_CELL radians of its sweep. The functions have at most two waves in a period, and a
 * cubic's second derivatives at most four roots, so a cell holds two of those only if they nearly
 * cancel. */
enum { LEAST_ROOT_CELLS = 5 };
static const double ROOT_CELL = 0.4;

/* A profile makes the sharper wedges with the cell's edge the steeper it is, so its slope adds to
 * its penalty. A crest adds CREST_PENALTY, only so that rounding does not choose between it and a
 * trough. */
static const double CREST_PENALTY = 0.01;

/* The cell's edge should not cut a sloping or curved interface, where it makes sharp wedges. So a
 * gap with one counts as 1 + CROSSING_PENALTY times narrower. */
static const double CROSSING_PENALTY = 2.7;

/* Interfaces that part at less than this many radians, one of them curved, make a cusp. A circle
 * that dips into a plane by 5e-5 of its radius meets it at this angle. */
static const double CUSP_OPENING = 0.01;

/* The search for cusps merges points as the mesher's first attempt does. */
static const double CUSP_TOLERANCE = 4.3e-8;

/* So does the search for mirror lines, and if that fails, as its second. An interface may then miss
 * its image by MERGED_MISMATCH tolerances, which is far below the smallest feature. */
static const double MIRROR_TOLERANCES[2] = {4.3e-8, 1.7e-7};

/* Materials are alike if their eps differ by less than this share: by rounding, as n^2 and eps. */
static const double SAME_EPS = 1e-12;

/* These bound the memory that overlapping shapes and their periodic copies can take. */
enum { MAX_PATHS = 1000000, MAX_POINTS = 2000000 };

#endif
