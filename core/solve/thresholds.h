/* The numbers by which windows are joined or given up, and a spectrum is judged. */
#ifndef FANO_SOLVE_THRESHOLDS_H
#define FANO_SOLVE_THRESHOLDS_H

/* Joining windows (point.c) */

/* Neighbouring windows overlap, and both find a mode at their seam. Two modes are the same if they
 * are within SAME_MODE_ERRORS times their errors, or within SAME_MODE_FLOOR of |k|. */
static const double SAME_MODE_ERRORS = 3, SAME_MODE_FLOOR = 1e-8;

/* On a fixed discretisation the windows' corner layers differ, and no error is known. Modes are
 * then the same if they are within this share of |k|, and their fields overlap by this much. */
static const double SAME_MODE_DISTANCE = 1e-3, SAME_MODE_OVERLAP = 0.99;

/* A threshold this close to the region, over its largest |k|, is in it; and so far it may reach Re
 * k < 0 with no gap. */
static const double EDGE_ROUNDING = 1e-12;

/* Giving up (cover.c) */

/* A slice whose reduced basis overflows is halved. It becomes a gap instead when its radius is
 * below this share of |k|, or after this many overflows and two more for each kappa. */
static const double SMALLEST_WINDOW = 0.003;
enum { MAX_OVERFLOWS = 10 };

/* Under a limit on time, a run is expected to take at most one part in this many of it. */
static const double RUNS_IN_LIMIT = 6;

/* A slice that is given up is listed as at most this many disks. */
enum { MOST_GAP_DISKS = 4 };

/* Runs of wavelengths in a search for kappa (propagation.c) */

/* A run shares a mesh and its reduced bases. Its wavelengths are within this ratio, and no eps
 * changes across it by more than the second share. It is handed over whole, so it has at most
 * LONGEST_WAVE_RUN points. */
static const double WIDEST_WAVE_RUN = 1.25, ALIKE_EPS = 0.75, LONGEST_WAVE_RUN = 64;

/* Spectra (spectrum.c) */

/* Two levels can both miss a narrow line and agree, but the field's energy swells as they near it.
 * So a relative change s of that energy counts as a step of at least SWELL_WEIGHT s^2. */
static const double SWELL_WEIGHT = 100;

/* The error of a field at a point is about the square root of that of an efficiency. So a wave that
 * has converged takes up to PROBE_LEVELS more levels, until its probes move by less than
 * PROBE_SHARE times the square root of the tolerance. Beside a corner they may never do so. */
static const double PROBE_SHARE = 0.1;
enum { PROBE_LEVELS = 2 };

/* The shares of the loss take up to this many more, but never a finer mesh. Where a corner absorbs
 * at its very tip, that would cost fifty times as much and gain little. */
enum { SHARE_LEVELS = 1 };

/* The transmittance is said to jump if the zeroth order propagates at some waves, and at another
 * does not although this share of the power enters the far side. A plot would show that much. */
static const double VISIBLE_JUMP = 1e-3;

/* The Q of a line that a grid steps over is named if it is known to this share, and otherwise only
 * a bound. */
static const double SHARP_LINE = 0.1;

/* The lines of a spectrum (lines.c, scan.c) */

/* The search reaches this share beyond either end, where a line's tail would still be steep. */
static const double LINE_MARGIN = 2e-3;

/* A line whose error is above this share of its half width is found again with a tolerance of that
 * much, but of no less than FINEST_LINE. Below DARK_LINE of |k|, Im k is rounding. */
static const double LINE_ERROR = 0.1, FINEST_LINE = 1e-11, DARK_LINE = 1e-13;

/* A pole that sends less than this share of its decay into order 0 makes no line: it changes no
 * amplitude by more than about twice the square root of that. */
static const double DARK_SHARE = 1e-8;

/* Rounding moves a pole by about this share of |k|, on any level. */
static const double LINE_ROUNDING = 3e-14;

/* A gap that stays this share of |k| off the real axis hides no line that the first wavelengths
 * could step over. */
static const double HARMLESS_GAP = 0.02;

/* The search's share of the progress, and of a limit on time. */
static const double SEARCH_SHARE = 0.4;

/* On a fixed discretisation of order 2, the search and the spectrum place a line about 1e-5 apart.
 * A line with a higher Q than this draws a warning. */
static const double FIXED_ORDER_Q = 1e5;

/* Refinement gains a factor of up to 12 in each round; a curve that needs more has a jump. */
enum { MOST_ROUNDS = 8 };

#endif
