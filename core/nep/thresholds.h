/* The numbers by which the contour search accepts or rejects a candidate, a count or a disk.
 * Lengths in t are in units of the contour's radius. */
#ifndef FANO_NEP_THRESHOLDS_H
#define FANO_NEP_THRESHOLDS_H

/* The indicator (contour.c) */

/* A disk whose indicator is below this is taken as empty, if the count agrees. It is the value of
 * Xi, Lin and Sun. */
static const double DEFAULT_INDICATOR = 0.2;

/* In an empty disk both sums of the indicator can fall to rounding error, where their ratio is 1
 * again. So moments below this share of the integrand count as 0. */
static const double MOMENT_NOISE = 1e-9;

/* Beyn's method (beyn.c) */

/* Singular values below this share of the integrand are rounding error, and give no candidate. */
static const double RANK_FLOOR = 1e-10;

/* The quadrature damps an eigenvalue at t by |t|^-nodes, so a candidate farther out is noise. */
static const double FARTHEST_CANDIDATE = 1.6;

/* Newton's method (newton.c) */

/* A start from Beyn's method converges in a few steps. One that needs more than this has not. */
enum { MAX_NEWTON_STEPS = 16 };

/* The iteration has converged after a step this short in t. The error left is about its square. */
static const double NEWTON_TOLERANCE = 1e-7;

/* In a tiny disk k cannot resolve such a step, so this share of |k| is the least that is asked, up
 * to LOOSEST_TOLERANCE in t. */
static const double K_ROUNDING = 1e-12, LOOSEST_TOLERANCE = 1e-2;

/* Rounding can keep the steps from shrinking. That is accepted up to this many tolerances. */
static const double NEWTON_NOISE = 300;

/* An iterate beyond this |t| is given up: the nearest singular point may lie at 1 / CLEARANCE. */
static const double NEWTON_REACH = 1.35;

/* Rounding splits a defective eigenvalue into two. They are known by an overlap above this. */
static const double PARALLEL = 0.999;

/* The count (count.c) */

/* The count agrees if the determinant's phase is nowhere off by more than this, in radians. A
 * missed eigenvalue shows as 1.5 or more. */
static const double MAX_PHASE_MISMATCH = 0.5;

/* With half of the nodes it shows as 1.1 or more, and as 0.5 where others lie just outside. */
static const double HALVED_PHASE_MISMATCH = 0.25;

/* Equal points and equal eigenpairs (coefficients.c, pairs.c) */

/* Branch points or cuts closer than this share of |k| count as one, since no contour fits between
 * them. */
static const double SAME_BRANCH_POINT = 1e-10;

/* A root below this share of |k| has no sign that rounding would leave alone. */
static const double ROOT_NOISE = 1e-9;

/* Two converged eigenvalues may be the same if they differ by less than their errors and this share
 * of |k|. */
static const double SAME_EIGENVALUE = 1e-7;

/* They are the same if also less than this is left of one unit vector outside the span of the
 * others. In forming that span, directions below SAME_DIRECTION are dropped as error. */
static const double IN_SPAN = 0.05, SAME_DIRECTION = 1e-4;

/* The cover (coefficients.c, search.c) */

/* A contour keeps within this share of the distance to a singular point. The trapezoid rule's error
 * then falls by that factor with each node. */
static const double CLEARANCE = 0.72;

/* A contour may cut into an excluded disk as far as this share of its radius, so that finitely many
 * contours cover all that lies outside it. */
static const double EXCLUDED_CORE = 0.7;

/* A contour is this much larger than the disk that it answers for, so that no eigenvalue of the
 * disk lies on it. */
static const double INFLATION = 1.1;

/* Candidates within the first |t| are iterated, and kept if they end within the second. Those
 * farther out cannot be inside, and only serve to flatten the determinant for the count. */
static const double ITERATED_WITHIN = 1.03, KEPT_WITHIN = 1.04;

/* Candidates closer than this in t may be one multiple eigenvalue, and are iterated as a block. */
static const double CLUSTER_WIDTH = 1e-3;

/* A disk becomes a gap when its count has failed this often, halved each time; when the search has
 * used this many contours; or when its radius is below this share of |k|. */
enum { MAX_FAILURES = 12, MAX_CONTOURS = 4000 };
static const double SMALLEST_DISK = 1e-13;

#endif
