/* The stated limits on a problem. They are well above real use, and bound the work that a
 * mistyped number can cause. The numbers that classify a material are here too. */
#ifndef FANO_MODEL_BOUNDS_H
#define FANO_MODEL_BOUNDS_H

enum {
    FANO_MAX_MATERIALS = 256,
    FANO_MAX_OSCILLATORS = 64,
    FANO_MAX_LAYERS = 500,
    FANO_MAX_SLITS = 100, /* in a layer */
    FANO_MAX_SHAPES = 500,
    FANO_MAX_SHEETS = 500,
    FANO_MAX_POLYGON_VERTICES = 2000,
    FANO_MAX_VERTICES = 10000, /* of all polygons, profiles and slits */
    FANO_MAX_KAPPAS = 10000,
    FANO_MAX_WAVELENGTHS = 100000,
    FANO_MAX_ANGLES = 10000,
    FANO_MAX_PROBES = 1000,
    FANO_MAX_UNKNOWNS = 5000000,
    FANO_MAX_WAVES_PER_PERIOD = 50,
    FANO_MAX_WAVES_PER_HEIGHT = 200, /* of the patterned part */
    FANO_MAX_WAVES_IN_LAYERS = 5000, /* with the plain layers above and below it */
    FANO_MAX_ORDER = 10,
    FANO_MAX_CORNER_LAYERS = 200,
    FANO_MAX_REFINEMENTS = 12,
    FANO_MAX_DTN_ORDERS = 1000,
    FANO_MIN_CONTOUR_NODES = 8,
    FANO_MAX_CONTOUR_NODES = 1024,
    FANO_MAX_DISKS = 10000,
    /* A rectangle of complex kappa: how many zones it spans and lies out, and its |Im kappa| d. */
    FANO_MAX_SEARCHED_ZONES = 20,
    FANO_MAX_WAVE_ZONES = 200,
    FANO_MAX_ATTENUATION = 13
};

/* In periods. */
#define FANO_SAME_POINT 1e-9 /* closer points differ only by rounding */
#define FANO_MIN_FEATURE 1e-6
#define FANO_MAX_HEIGHT 1e3
#define FANO_MAX_SHAPE_WIDTH 32.0
#define FANO_MAX_OFFSET 1e4 /* of any x from the cell */
#define FANO_MIN_PADDING 1e-3
#define FANO_MAX_PADDING 1e2

#define FANO_MIN_WAVES_PER_PERIOD 1e-5

/* A refusal for size blames the units only outside these. Gratings have 0.003 to 3 vacuum
 * wavelengths in a period, and a wrong unit moves that by a factor of 1000 or more. */
#define FANO_FEWEST_PLAUSIBLE_WAVES 3e-6
#define FANO_MOST_PLAUSIBLE_WAVES 300.0
#define FANO_SHORTEST_PLAUSIBLE_WAVELENGTH 1e-8 /* metres */
#define FANO_THICKEST_PLAUSIBLE 1e5             /* periods: a substrate of some centimetres */

#define FANO_MAX_ZONES 1e5 /* |kappa| d / 2 pi */

/* Chosen wavelengths: the least Q of the lines that are searched for, the narrowest range over its
 * wavelength, and the most entries of one spectrum. */
#define FANO_LINE_MIN_Q 5.0
#define FANO_MIN_SCAN_WIDTH 1e-12
#define FANO_MAX_SCAN_ENTRIES 20000

#define FANO_MAX_EPS 1e15
#define FANO_MIN_EPS 1e-12
#define FANO_DEFAULT_TOLERANCE 1e-6
#define FANO_MIN_TOLERANCE 1e-12
#define FANO_MAX_TOLERANCE 1e-1

/* A material has gain if Im eps is below minus this fraction of the sum of its terms' sizes. Less
 * than that is rounding. */
#define FANO_GAIN_ROUNDING 1e-9

/* Waves cross a material if Re n is above this many times |Im n|. Otherwise they die within a few
 * radians and live in a skin, whatever the sign of Re eps. */
#define FANO_TRANSPARENT_RATIO 2

/* The waves of sheets, by their wavenumbers in inverse periods. Where they pile up, a small gap
 * leaves out those above the first number, about 20 modes on a whole sheet. A gap that would be
 * larger, or reach into the region from outside, leaves out only those above the second. */
#define FANO_RESOLVED_SHEET_WAVES ((const double[]){60, 150})

/* Both count from the least wavenumber in the region, since longer waves have no modes there; but
 * from no more than this. */
#define FANO_MOST_UNCOUNTED_SHEET_WAVE 500.0

/* A spectrum's mesh resolves none that is shorter than this, nor one that falls by so many e-folds
 * from the sheet to all that could launch it. */
#define FANO_SHORTEST_DRIVEN_SHEET_WAVE 2000.0
#define FANO_UNLAUNCHED_DECAY 14.0

/* A search in kappa finds a wave of any length in some zone. It needs one that nothing launches
 * only while its wavenumber times the sheet's loss angle is within this many times the largest
 * |Im kappa|. That product is Im kappa itself, or twice it if the wave is screened. */
#define FANO_FOLLOWED_SHEET_DECAY 6.0

/* A sheet's wave runs if Re beta is above this share of |beta|. Modes lie only where it is near 1.
 * Any other dies within a wavelength of a tip, where layers of elements resolve it. */
#define FANO_RUNNING_WAVE 0.64

/* Of the period in its own unit, so that no square overflows. */
#define FANO_MIN_PERIOD 1e-30
#define FANO_MAX_PERIOD 1e30

#endif
