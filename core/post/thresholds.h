/* The numbers by which modes are classified and linked into bands. */
#ifndef FANO_POST_THRESHOLDS_H
#define FANO_POST_THRESHOLDS_H

/* A mode's kind (classification.c) */

/* A mode above a light line is a bound state in the continuum if its radiation is less than its
 * error could show, and no error counts as below LEAST_RADIATION |k|. Where Im k is resolved, the
 * radiation must also be below BIC_SHARE of it, so that absorption does not make a weakly leaky
 * mode a BIC. */
static const double LEAST_RADIATION = 1e-9, BIC_SHARE = 1e-4;

/* A mode's character (classification.c) */

/* The mean of |u|^2 in the openings of the structure, over that outside it, is above the first for
 * a cavity mode and at most the second for a surface mode. */
static const double CAVITY_RATIO = 3, SURFACE_RATIO = 1;

/* The phase of a field (fingerprint.c) */

/* It is fixed at the first point whose |u|^2 is within this share of the highest, so that rounding
 * does not choose between the equal peaks of a symmetric mode. */
static const double NEAR_PEAK = 0.97;

/* Sensitivities (sensitivity.c) */

/* Modes closer than this many times their error may be any mixture of each other, and get none. */
static const double DEGENERATE_ERRORS = 3;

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

/* Loss beyond a face (loss_integral.c) */

/* An element that crosses the face by less than this share of its height lies on one side. A
 * crossing is found to CROSSING_PRECISION of the height that is searched. */
static const double ON_THE_FACE = 1e-7, CROSSING_PRECISION = 1e-10;

#endif
