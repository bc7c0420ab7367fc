/* The numbers by which the mesher accepts or rejects a triangle, a point or a whole mesh. Lengths
 * are in periods and angles in radians. */
#ifndef FANO_MESH_THRESHOLDS_H
#define FANO_MESH_THRESHOLDS_H

#include <math.h>
#include <stdbool.h>

/* Attempts (build.c) */

/* A feature about as small as the merging tolerance can be merged in one place and not in another,
 * which a later stage notices. So each further attempt has another tolerance and another place for
 * the cell's edge, and is cautious with its fans. Every tolerance is below FANO_MIN_FEATURE, and
 * none is a round number that a user might draw. */
static const struct fano_mesh_attempt {
    double tolerance;     /* points closer than this are one */
    double edge_fraction; /* of the gap in which the cell's edge lies */
    bool cautious;
} ATTEMPTS[] = {{4.3e-8, 0.5, false}, {1.7e-7, 0.47, true}, {7e-9, 0.56, true}, {6e-7, 0.41, true}};

/* So many of the attempts are first made with mirrored interfaces, if any needs it. */
enum { MIRRORED_ATTEMPTS = 2 };

/* The padding must exceed every tolerance, or the frame would merge with the structure. */
static const double LEAST_PADDING = 1e-6;

/* These bound the memory and the time of an attempt, whatever limit the request has. */
enum { MAX_TRIANGLES = 2000000, MAX_ROUNDS = 200 };

/* A good triangle (quality.c) */

/* The error of interpolation grows without bound as an angle nears pi, while a small angle does no
 * harm (Babuska and Aziz, 1976). So only the largest angle is bounded, by about 136 degrees. */
static const double LARGEST_ANGLE = 2.37;

/* A curved element converges slowly if its map is close to folding. So its least Jacobian must be
 * this share of its greatest. */
static const double LEAST_JACOBIAN_RATIO = 0.3;

/* Each measure of a flaw is 1 at its limit. A triangle that was made to fit a limit exactly must
 * not fail it by rounding. */
static const double ACCEPTABLE_FLAW = 1 + 1e-6;

/* One length or angle beats another only by this fraction. Ties then go to the first, so that a
 * shifted or mirrored structure gets the same mesh. */
static const double TIE = 1e-9;

/* Two sides are the walls of a thin shell if their chords differ by less than SHELL_MISMATCH of
 * their length, and by less than SHELL_MISMATCH_PER_SWEEP times the arc's sweep. */
static const double SHELL_MISMATCH = 0.3, SHELL_MISMATCH_PER_SWEEP = 1.5;

/* Sizes (sizing.c) */

/* No side spans the cell, so no triangle touches its own periodic image. */
static const double LONGEST_SIDE = 0.75;

/* Along an edge, each step is this many times as far from a source as the one before. */
static const double GRADING = 2.5;

/* Polynomials converge on a side ab at a rate set by the largest ellipse with foci a and b that
 * holds no singularity. So every source c must have |ca| + |cb| >= CLEARANCE |ab|. */
static const double CLEARANCE = 1.41;

/* A surface wave decays away from its interface, so a side that leaves the interface may be this
 * many times as long as one along it. */
static const double SURFACE_LEEWAY = 1.3;

/* Two interfaces guide a wave between them only if they are roughly parallel. So they form a strip
 * if the normal of one meets the other at an angle whose sine is above this. */
static const double STRIP_SINE = 0.8;

/* Steps along the graph's edges (subdivision.c) */

/* A step that subtends more than this at a vertex is cut at the vertex's foot. It is a little below
 * LARGEST_ANGLE, so that their triangle is good. Such a vertex lies within STEP_REACH lengths of
 * the step, which is cot(STEP_VIEW / 2) / 2 rounded up. */
static const double STEP_VIEW = 2.3, STEP_REACH = 0.23;

/* A curved step turns by at most this, which leaves its triangle room for a good Jacobian. */
static const double STEP_BEND = M_PI / 4;

/* A step that matches one across a thin gap is left whole though it is this many times too long for
 * its grading, or too bent. To cut it would cut the other too. */
static const double GRADING_SLACK = 1.17, BEND_SLACK = 1.05;

/* Triangulation (delaunay.c) and new points (refine.c) */

/* Inserting n points in their given order can take n^2 flips. From this many on, they are sorted.
 */
enum { MANY_POINTS = 2000 };

/* Two diagonals are equally good if the angles that face one sum to within this of pi. Points on
 * one circle are common, and rounding must not choose between their diagonals. */
static const double COCIRCULAR = 1e-10;

/* A new point encroaches on a segment that it sees under a larger angle than this, and is rejected.
 * Their triangle would be too close to LARGEST_ANGLE. */
static const double ENCROACHMENT_ANGLE = 2.05;

/* A new point is rejected if a vertex is nearer than this share of the side that it is to mend.
 * Sides then cannot shrink without end. */
static const double LEAST_SPACING = 0.27;

/* A segment in the way of a new point is halved only if it has this share of the length of the side
 * at fault. To halve a shorter one would not make room. */
static const double LEAST_OBSTACLE = 0.45;

/* An arc is not halved beside an angle whose flaw is above this, since that only leaves a flatter
 * one. A triangle that folds is the exception. */
static const double FLAT_FLAW = 2;

/* Fans (fans.c) */

/* An interface is smooth at a node, and has no corner there, if its direction changes by less than
 * SMOOTH_KINK and its curvature by less than SMOOTH_CURVATURE, as a fraction or, at an inflection,
 * outright. Both are rounding. So the knots of a spline are no corners. */
static const double SMOOTH_KINK = 1e-7, SMOOTH_CURVATURE = 1e-6;

/* The angles below are a degree off a round number, so that no common wedge lies on a limit.
 *
 * Each triangle of a fan is cut into many layers, so it is as wide at the corner as a right angle
 * and a little more. A black-hole wave oscillates with the angle too, and halves this. */
static const double FAN_ANGLE = 101 * M_PI / 180;

/* A wedge thinner than THIN_WEDGE gets no mirror image, which would be two more slivers. Nor does
 * one whose images would leave less than LEAST_REMAINDER between them. */
static const double THIN_WEDGE = 19 * M_PI / 180, LEAST_REMAINDER = 29 * (M_PI / 180);

/* A fan's triangles cannot be refined later, so their limits on bending and on the Jacobian are
 * stricter than those of other triangles. A fan shrinks until it meets them. */
static const double SPOKE_BEND = 31 * M_PI / 180, FAN_JACOBIAN_RATIO = 0.4;

/* A fan that would have to shrink by less than this factor is accepted. One that is still not good
 * after FAN_TRIES sizes fails the attempt. */
static const double FAN_FITS = 0.999;
enum { FAN_TRIES = 40 };

/* The tips of two fans become one vertex if they are within this many radii, since the gap between
 * them would need tiny triangles. */
static const double TIP_JOINING = 0.3;

/* A wedge that is within this fraction of one flank or of two is left as that. To mirror it exactly
 * would cost two more triangles at each vertex of a polygon that is nearly smooth. */
static const double FLANK_SLACK = 0.035;

/* The mirrored layer (mirror*.c, room.c, kept.c) */

/* The layer is planned this many steps ahead, which is enough to meet a fan or another layer. Each
 * step surveys all segments, so the time grows as the square of their number, and is bounded. */
enum { LOOK_AHEAD = 2, MAX_MIRRORED_STEPS = 4000 };

/* Other ways to lay the layers are tried if two triangles differ by more than this, beyond what
 * their bending explains: it allows false eigenvalues for ratios of eps from -1.1 to -0.9. That
 * takes up to five times as long, so it is not done for more than MAX_RETRIED_STEPS steps. */
static const double GOOD_DISTORTION = 0.1;
enum { MAX_RETRIED_STEPS = 400 };

/* New vertices are tried at these depths, in steps. No vertex is tried that is further than
 * LAYER_REACH steps from its breakpoint, since the grading would not allow that side. */
static const double SITE_DEPTHS[] = {0.85, 0.6, 0.42, 0.28, 0.14}, LAYER_REACH = 2.9;

/* A vertex stands in for a site if it is nearer than this share of the site's depth or step, since
 * the gap between them would need tiny triangles. */
static const double SITE_JOINING = 0.23;

/* A vertex has an image only if it lies on a normal of the edge, to within this cosine, and if the
 * circle of curvature is at most IMAGE_SCALE times as large or as small as the one through it. */
static const double FOOT_COSINE = 0.9, IMAGE_SCALE = 2.6;

/* The midline between two edges is found to this share of its depth, well within SITE_JOINING. */
static const double MIDLINE_PRECISION = 0.005;

/* A smaller sweep or stretch than this is left out, since a straight side is cheaper to assemble.
 */
static const double LEAST_SWEEP = 0.02;

/* Costs, in new vertices. Distortion is what makes false eigenvalues, so a tenth of it (as the log
 * of a dilatation) is worth two vertices. A step with no layer costs more than the distortion of
 * an ordinary mesh. An angle costs by its square beyond a right angle, a side by its excess over
 * the size limits. Costs within COST_TIE are equal, so that rounding does not choose. */
static const double DISTORTION_COST = 20, GAP_COST = 90, OBTUSE_COST = 3, OVERSIZE_COST = 10,
                    COST_TIE = 1e-6;

/* A wave as long as a step reaches through a shallower layer than LAYER_DEPTH steps, to triangles
 * that are not mirrored. That costs by the log of the shortfall. */
static const double LAYER_DEPTH = 0.5, SHALLOW_COST = 14;

/* On the cell's edge the layer is SEAM_DEPTH steps deep, unless the next vertex is within
 * SEAM_CLEARANCE times that. Two depths whose ratio is below SEAM_MATCH count as equal. */
static const double SEAM_DEPTH = 0.6, SEAM_CLEARANCE = 1.45, SEAM_MATCH = 1.03;

/* An interface counts as level there if the cell's edge is within this angle of its own image. */
static const double SEAM_WEDGE = 7 * M_PI / 180;

/* Kept triangles cannot be split, so they and their neighbours may have flaws up to this, which is
 * an angle of 146 degrees. Beside a worse one they are given up, at most MAX_RELEASES times. */
static const double KEPT_FLAW = 1.3;
enum { MAX_RELEASES = 12 };

/* Layers in a metal's skin (skin.c) */

/* The first cut lies SKIN_STEP skin depths deep, and each further one SKIN_STEP times deeper. They
 * end at SKIN_END skin depths, where the field has fallen to 6e-6. */
static const double SKIN_STEP = 3.5, SKIN_END = 12;

/* An edge is cut only if it reaches this many times as deep as the cut, so no sliver is left. */
static const double SKIN_REACH = 1.8;

/* The field's energy falls by a factor of 7.4 with each skin depth, and an order gains five to ten.
 * So a deep cell may lose ORDERS_PER_SKIN_DEPTH for each, up to MOST_LOWERED. A metal holds about
 * |k| times its skin depth of the energy; for each tenfold of that above SMALL_SKIN, the cell loses
 * one order less. */
static const double ORDERS_PER_SKIN_DEPTH = 0.6, MOST_LOWERED = 4, SMALL_SKIN = 1e-3;

/* A valid mesh (valid.c) */

/* These allow for rounding alone: in a height, in the sum of a corner's angles, in the coefficients
 * of a curve that two triangles share, and in the length of an open line. */
static const double HEIGHT_ROUNDING = 1e-12, ANGLE_ROUNDING = 1e-9, CURVE_ROUNDING = 1e-14,
                    LENGTH_ROUNDING = 1e-10;

#endif
