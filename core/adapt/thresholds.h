/* The numbers by which an eigenvalue of the matrices is accepted as a resonance, shown to be false,
 * or left unresolved, and by which its error is estimated. verdict.h has the rule that uses them. A
 * step is the change of an eigenvalue from one level to the next, over |k|. */
#ifndef FANO_ADAPT_THRESHOLDS_H
#define FANO_ADAPT_THRESHOLDS_H

/* The verdict (verdict.c) */

/* A mode's steps halve from level to level at least until they are this short. A longer step that
 * does not is a stall. One stall is forgiven, because a spurious eigenvalue near a mode perturbs it
 * on one level only: it moves with the mesh. */
static const double LONG_STEP = 3e-5;

/* An eigenvalue has settled after a step shorter than this. Its field then counts for less than its
 * convergence. A stall longer than this is too large to be a perturbation of a mode. */
static const double SETTLED_STEP = 1e-3;

/* On the last level, a mode's step is at most LAST_STEP, or LAST_STEP_TOLERANCES times the
 * tolerance. After a stall it must be back below RECOVERED_STEP or the tolerance. Otherwise its
 * error is unknown. */
static const double LAST_STEP = 3e-3, LAST_STEP_TOLERANCES = 30, RECOVERED_STEP = 3e-6;

/* A mode needs no further level once its error is this share of the tolerance. The rest is for the
 * diffraction orders that are left out, whose error is added afterwards. */
static const double ACCEPTED_SHARE = 0.9;

/* An eigenvalue whose error is a larger share of |k| than this is not known to be a mode. */
static const double LARGEST_ERROR = 0.02;

/* Among many false eigenvalues, one can land beside another of the level below. An eigenvalue is
 * not accepted while the chance of steps as short as its own is above this. */
static const double CHANCE = 1e-4;

/* An eigenvalue whose sheet is still unknown after this many steps is the threshold itself, if it
 * is within THRESHOLD_DISTANCE of |k| from it. Within the second distance it is so at once. */
enum { THRESHOLD_STEPS = 2 };
static const double THRESHOLD_DISTANCE = 1e-9, ON_THRESHOLD = 5e-15;

/* The place of an eigenvalue (evidence.c, convergence.c) */

/* No eigenvalue is known to better than this share of |k|. So one that lies on the region's edge by
 * symmetry, such as a real mode at Im k = 0, is inside. */
static const double K_NOISE = 1e-13;

/* An eigenvalue is followed while it is within this many times its error of the region. It is
 * listed if it ends within its error. */
static const double FOLLOWED_ERRORS = 5;

/* An eigenvalue that was seen once, more than this share of the margin outside the region, and that
 * the next count lacks, has crossed the edge of the search. */
static const double LEFT_SEARCH = 0.5;

/* Windows overlap by this share of the search's margin, so that a mode on a seam is in both. */
static const double SEAM_OVERLAP = 0.25;

/* The sheet is known once each root zeta_n is this many times its last step from the edge of the
 * physical sheet. Beside a threshold the roots tell the sheets apart where k cannot. */
static const double SHEET_STEPS = 3;

/* Following eigenvalues (history.c, refinement.c, level_search.c, reciprocal.c) */

/* Eigenvalues of two levels are matched, nearest first, up to this many search margins apart. */
static const double MATCHED_MARGINS = 5;

/* The search's margin holds only while modes move much less than it. A step above this share of the
 * margin, or a new eigenvalue, has every kappa of the run searched again on the next level. */
static const double TRUSTED_STEP = 0.05;

/* Up to this level, a lost eigenvalue has its whole window searched again. Above it only a disk
 * around that value is counted, whose radius is the search's margin. It also serves the lost values
 * within RECOUNTED of that radius. And once false eigenvalues have been met, a new one above this
 * level starts no further search, since they never end. */
enum { LAST_SEARCH = 1 };
static const double RECOUNTED = 0.1;

/* An eigenvalue has jumped if it moves by more than LONG_STEP and this many times its error.
 * Newton's method may then have left a mode for a false neighbour. */
static const double JUMP_ERRORS = 10;

/* An accepted mode skips the further levels only if it is this share of |k| from each eigenvalue
 * that needs them, so that neither can be taken for the other. It is known again within half of
 * that. */
static const double ACCEPTED_APART = 1e-3;

/* Two kappas are reciprocal if they cancel to this share, as the ends of a range from -a to a
 * do. */
static const double OPPOSITE_KAPPAS = 1e-13;

/* Suspects closer than this share of |k| are listed once. */
static const double SAME_SUSPECT = 1e-4;

/* The field of an eigenvalue (spurious.c). Each limit is a share of the field's energy. */

/* A mode has died away before the last layers of a corner, while an eigenvector of the corner's
 * continuum keeps about 0.02 there. So more than TIP_ENERGY marks the continuum. Where the layers
 * damp the corner's wave by less than exp(-LEAST_DAMPING), the continuum is close, and
 * FAINT_TIP_ENERGY is enough. Fewer than LEAST_LAYERS cannot show a decay, and are not judged. */
static const double TIP_ENERGY = 5e-3, FAINT_TIP_ENERGY = 1e-3, LEAST_DAMPING = 1.2;
enum { LEAST_LAYERS = 6 };

/* The last layers are those within TIP_LAYERS of the tip, if at least OUTER_LAYERS lie outside
 * them. */
enum { TIP_LAYERS = 2, OUTER_LAYERS = 4 };

/* Corner elements that reflect this share of a corner's wave back from the tip have eigenvalues of
 * their own. That happens only right beside a threshold, or beyond its cut. */
static const double CORNER_REFLECTION = 0.2;

/* At order 4 a mode has at most about 0.04 in the highest degree, and a wave that the elements
 * themselves carry along a metal has 0.3 or more. The limit falls with the square of the order,
 * which is slower than the first and faster than the second. Lower orders are not judged. */
static const double ROUGH_ENERGY = 0.15;
enum { ROUGH_ORDER = 4 };

/* Elements carry such waves only between materials whose eps are of opposite sign and within this
 * ratio. They have been seen up to a ratio of 3. */
static const double SPURIOUS_CONTRAST = 5;

/* The error estimate (estimator.c) */

/* A step is nearly all the error of the lower level, which two orders make 20 to 50 times that of
 * the upper. So the estimate is the whole step. It is FAST_SHARE of the step if that spans three
 * orders, which gain another factor of five; or if it is FAST_FALL times shorter than the one
 * before, so that the fall has been seen. */
static const double FAST_FALL = 12, FAST_SHARE = 1 / 3.0;

/* Errors of both signs can cancel in a step. So no estimate is BEST_GAIN times below the step
 * before, and a first estimate is at least FIRST_FLOOR times the least error that its order
 * gives. */
static const double BEST_GAIN = 300, FIRST_FLOOR = 40;

/* Layers whose error falls by less than exp(-2 SLOW_RATE) each are under-resolved. The step then
 * shows only a part of their error, and the estimate adds the rest of the geometric series. */
static const double SLOW_RATE = 0.15;

/* Where an error hardly falls, that series would be endless. The fall counts as at least the first
 * share for added layers, and the second for a refined mesh. */
static const double LEAST_LAYER_FALL = 1e-3, LEAST_REFINED_FALL = 0.02;

/* In a hyperbolic material each corner sends out rays along which the field is nearly singular, and
 * the error falls only by a fifth or so from level to level. It counts as this many steps. */
static const double HYPERBOLIC_TAIL = 4;

/* Rays that are damped less than this cross the structure many times, and are narrower than any
 * mesh. The numbers then wander from level to level, and two levels may agree by chance. So only
 * the last level has an estimate, from the longer of its two steps. */
static const double UNDAMPED_RAYS = 0.01;

/* The error of a line's width is in proportion to that width. So the error of Im k is taken as
 * WIDTH_ERROR |Im k| / |k| times that of k, up to WIDEST_SHARE of it, or as its own step if that is
 * more. */
static const double WIDTH_ERROR = 10, WIDEST_SHARE = 0.8;

/* Rounding adds this much to every relative error. */
static const double ROUNDING_ERROR = 1e-14;

/* The levels (schedule.c) */

/* Order 5 gives k to about 2e-6. From the first of these tolerances up, its whole step to order 7
 * therefore passes. Below the second not even a share of a step from it does. */
static const double LOOSE_TOLERANCE = 5e-6, TIGHT_TOLERANCE = 5e-7;

/* The corners of a level that could meet the tolerance are chosen for this share of it. */
static const double CORNER_SHARE = 0.3;

/* Modes move by less than the search's margin after the first level, and by less than this share of
 * it after any other. */
static const double LATER_DRIFT = 0.1;

/* Each level resolves its corners at least this much better than the last, or a step would not show
 * their error. */
static const double CORNER_GAIN = 20;

/* Corner elements get no more powers once they miss less than this share of the tolerance. What
 * they miss is then added to the error, as if the fan answered for all of k. */
static const double NEGLIGIBLE_MISS = 0.1;

/* The viscosity of a conical field (fem/coupled.h) spoils the last two powers, so what the powers
 * miss costs this many times more. */
static const double VISCOUS_MISS = 500;

/* Below this many, each level adds a power all the same, so that its step tests that estimate. */
enum { CHEAP_POWERS = 12 };

/* So many eigenvalues may add their own exponent to a kind's powers. */
enum { MOST_OWN_POWERS = 4 };

/* Where the powers are CORNER_GAIN times better than those of the level below, the step shows most
 * of their error. But that gain is of the worst term, and another may have gained nothing. So this
 * share of what they miss is still added. */
static const double SEEN_MISS = 0.2;

/* With a given order nothing moves, so the search reaches beyond the physical sheet only by
 * rounding: this share of the region's largest |k|. */
static const double FIXED_SHEET_MARGIN = 1e-12;

/* An unsymmetric mesh splits a double mode. Beyond the error estimate, the first share of |k| is
 * allowed for that; with a given order, where the estimate is only algebraic, the second. */
static const double SPLITTING = 1e-9, FIXED_SPLITTING = 1e-6;

/* The end of the levels (level.c) */

/* The mesh is not refined to more unknowns than this. The order is raised at any size, as far as
 * the limit on unknowns leaves room for ORDER_GROWTH times as many. */
static const double MOST_REFINED = 5e5, ORDER_GROWTH = 3;

/* A level is expected to take this many times as long as the one below. */
static const double NEXT_LEVEL_TIME = 2;

/* A corner gets no more layers than this, unless the settings give more. */
enum { MAX_LAYERS = 120 };

#endif
