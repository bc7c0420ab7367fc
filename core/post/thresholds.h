/* The numbers by which modes are classified and linked into bands, and spectra are sampled. */
#ifndef FANO_POST_THRESHOLDS_H
#define FANO_POST_THRESHOLDS_H

/* A mode's kind (classification.c) */

/* A mode above a light line is a bound state in the continuum if its radiation is less than its
 * error could show, and no error counts as below LEAST_RADIATION |k|. Where Im k is resolved, the
 * radiation must also be below BIC_SHARE of it, so that absorption does not make a weakly leaky
 * mode a BIC. */
static const double LEAST_RADIATION = 1e-9, BIC_SHARE = 1e-4;

/* A mode's character (classification.c) */

/* In a cavity mode the mean of |u|^2 in the openings of the structure is more than CAVITY_RATIO
 * times that at its brighter face; a standing wave with its crests in the grooves gives only 2.
 * Any other is a surface mode if the openings hold at most SURFACE_RATIO times the integral of
 * |u|^2 that lies outside. */
static const double CAVITY_RATIO = 3, SURFACE_RATIO = 1;

/* The phase of a field (fingerprint.c) */

/* It is fixed at the first point whose |u|^2 is within this share of the highest, so that rounding
 * does not choose between the equal peaks of a symmetric mode. */
static const double NEAR_PEAK = 0.97;

/* Parity (images.c, parity.c) */

/* A kappa this near to 0 or the zone's edge, in inverse periods, is taken to be there. That allows
 * for pi typed to eight digits. */
static const double STANDING_KAPPA = 1e-7;

/* A field has a parity if less than this share of its |u|^2 has the other. The mesh mixes in up to
 * about so much of a mode that is DEGENERATE_ERRORS away, and far less of any farther one. */
static const double MOST_IMPURITY = 0.1;

/* A field is mixed if more than about LEAST_MIXING of its |u|^2 has the other parity. Two such are
 * combined if they are within MIXING_REACH |k|, as far as a very coarse mesh splits a double mode.
 */
static const double LEAST_MIXING = 1e-5, MIXING_REACH = 0.01;

/* Fields are compared at a point in every coarse triangle, and at more than LEAST_IMAGES in all.
 * If fewer than FEWEST_IMAGES have their images in the mesh, chance could decide a parity. */
enum { LEAST_IMAGES = 96, FEWEST_IMAGES = 16 };

/* The points keep this share of a triangle's height from its sides, and so from singular corners.
 */
static const double IMAGE_INSET = 0.1;

/* Newton's method has found an image in a triangle when its step is below IMAGE_STEP. */
static const double IMAGE_STEP = 1e-8;
enum { IMAGE_ITERATIONS = 8 };

/* Degenerate modes (parity.c, sensitivity.c) */

/* Modes closer than this many times their error may be any mixture of each other. They are
 * combined by parity, and get no sensitivities. */
static const double DEGENERATE_ERRORS = 3;

/* Bloch waves (waves.c) */

/* An Im kappa below this share of the larger of |kappa| and k is rounding, and is given as 0. */
static const double REAL_KAPPA = 1e-12;

/* Two waves that merge at the edge of a stop band move as the square root of any error, and turn by
 * a right angle there. So within MERGING_ERRORS of each other, either may be half their distance
 * off, in any direction. Their power is then far below STANDING_WAVE times that of a plane wave in
 * vacuum, which tells them from two waves that only cross. */
static const double MERGING_ERRORS = 20, STANDING_WAVE = 0.2;

/* A beam with less than this share of the power is the mesh's error in an order that the structure
 * does not excite, as in any but one of a flat guide. */
static const double FAINTEST_BEAM = 1e-9;

/* Band tracking (band_tracking.c) */

/* A band continues to a mode only if the overlap of their fields, less the penalties, is above
 * this. */
static const double LEAST_GAIN = 0.3;

/* The penalties: for missing the extrapolated k, for moving faster than light, and for resuming a
 * band that had ended. Each is below 1, so that the fields decide wherever they can. */
static const double MISS_WEIGHT = 0.2, EXCESS_WEIGHT = 0.5, RESUMING_COST = 0.5;

/* Modes within this share of |k| may have mixed fields. SPACE_WEIGHT of the overlap is then taken
 * with the space that they span, and the rest with the single field. */
static const double SAME_K = 1e-5, SPACE_WEIGHT = 0.7;

/* Loss beyond a face (loss_rule.c, losses.c) */

/* An element that crosses the face by less than this share of its height lies on one side. A
 * crossing is found to CROSSING_PRECISION of the height that is searched. */
static const double ON_THE_FACE = 1e-7, CROSSING_PRECISION = 1e-10;

/* The shares of the loss at a corner's tip go on drifting past the last panel, so their drift from
 * the panel before counts this many times in their error. */
static const double DRIFT_WEIGHT = 10;

/* Choosing wavelengths (sampling.c) */

/* The first wavelengths are at most this share apart, and cut the range into at least so many
 * steps. A line that is broader than the search finds spans ten of them. */
static const double WIDEST_STEP = 0.02, FEWEST_STEPS = 12;

/* A step toward a pole covers this share of the distance to it, and a step away from it is the
 * reverse of one. A square root, as at a threshold, is smoother and takes the second share. */
static const double POLE_STEP = 0.55, THRESHOLD_STEP = 0.75;

/* An efficiency may jump at a threshold, so an entry lies this share to either side, and none
 * between. The steps beside those are as if it were THRESHOLD_WIDTH off the axis. */
static const double THRESHOLD_SIDE = 1e-11, THRESHOLD_WIDTH = 1e-8;

/* No step is below this share, where a wavelength has few digits left. */
static const double SHORTEST_STEP = 1e-14;

/* Straight lines must be right to 1e-3. A step is cut where second differences give more than the
 * first number, into parts for which they give the second; but not for less than CHORD_NOISE times
 * the entries' errors. */
static const double CHORD_ERROR = 6e-4, CHORD_AIM = 4e-4, CHORD_NOISE = 2;

/* The complex r of order 0 counts this much, so that a line that only turns its phase is drawn. */
static const double AMPLITUDE_WEIGHT = 0.1;

/* Lines that a grid steps over (chart.c, missed_lines.c) */

/* A pole of the fit counts if its full width is below MISSED_STEPS steps, its tail at one step is
 * MISSED_SIGNAL times the fit's error, and the curve there is off the straight line by
 * MISSED_HEIGHT. A pole that only fits noise has a tail as small as that noise. */
static const double MISSED_STEPS = 2, MISSED_SIGNAL = 10, MISSED_HEIGHT = 0.05;

/* A true pole moves by less than this share of a step when the fit loses a distant sample. */
static const double STEADY_POLE = 0.03;

/* A lossy half-space has its thresholds off the real axis. Beyond this share of k they are too
 * smooth to hinder a fit. Two within SAME_THRESHOLD of each other are one. */
static const double SHARP_THRESHOLD = 0.1, SAME_THRESHOLD = 1e-9;

/* The fit is as good as the entries' errors, but aims no higher and no lower than these. */
static const double LOOSEST_FIT = 1e-6, CLOSEST_FIT = 1e-8;

#endif
