/* What the three kinds of plot share: the data, and the page that holds their panels. */
#ifndef FANO_WORKER_PLOT_DIAGRAM_H
#define FANO_WORKER_PLOT_DIAGRAM_H

#include "worker/job/light_lines.h"
#include "worker/plot/plot.h"
#include "worker/plot/svg.h"

typedef enum fano_mark_type {
    FANO_MARK_MODE,
    FANO_MARK_SUSPECT,
    FANO_MARK_THRESHOLD,
    FANO_MARK_LIGHT_LINE
} fano_mark_type;

typedef struct fano_mark {
    double k; /* the real part */
    float q;  /* NaN when it is not resolved */
    int line; /* a mode's band; else 4 times the order, plus 2 if it runs back, plus 1 if below */
    fano_mark_type type;
    bool bic;
    double im; /* of a Bloch wave, whose `k` is Re kappa */
} fano_mark;

typedef struct fano_sample {
    size_t first_mark;
    size_t first_entry; /* with chosen wavelengths */
    double along;       /* of a spectrum: its own value in the longest dimension */
    float power[3];     /* reflectance, transmittance, absorptance */
    float far_side_power;
    float phases[2]; /* of r and t in order 0, in degrees */
    bool complete;
} fano_sample;

/* One direction of the job's grid of points. */
typedef struct fano_dimension {
    const double *values;
    size_t count;
    size_t stride; /* between the indices of its points */
    const char *name;
    const char *unit; /* or "" */
    size_t *order;    /* indices in ascending order of value */
    bool moves;       /* the sweep changes its values, and `values` are only those of variant 0 */
} fano_dimension;

enum { FANO_DIMENSIONS = 4 };

struct fano_plot {
    const fano_work *work;
    fano_sample *samples; /* by point, and one more that ends the marks */
    fano_sample *entries; /* with chosen wavelengths: those of all points */
    size_t entry_count;
    fano_mark *marks;
    size_t mark_count;
    bool unconverged; /* some point missed the tolerance */
    bool transmits,
        far_side_absorbs; /* at some point T is above 0; the far side gets more than T */
    size_t incomplete;    /* points whose search is not complete */
    json_t *only;         /* the entry of a job with one point */
    fano_dimension dimensions[FANO_DIMENSIONS]; /* the longest first, or the chosen wavelengths;
                                     unused ones have one value */
    char swept[FANO_WORDS_LENGTH];              /* the name of the sweep's dimension */
    double log_q[2];         /* the range of the colours; NaN if no Q is resolved */
    double complex jones[2]; /* the incident weights of the point that is being added */
};

enum { FANO_MOST_PANELS = 6 };

typedef struct fano_page {
    FILE *stream;
    size_t columns;
    double panel[2]; /* width and height */
    double gap;      /* between panels in a row */
    double top;      /* of the first panel */
    double right;    /* where a colour bar may start */
    double legend;   /* the baseline under the panels */
} fano_page;

/* An item of a legend. `symbol` is markup around the origin. */
typedef struct fano_key {
    bool wanted;
    const char *symbol, *text;
} fano_key;

/* Makes small text legible over lines. */
#define FANO_HALO                                                                                  \
    "paint-order=\"stroke\" stroke=\"#fff\" stroke-width=\"3\" stroke-linejoin=\"round\""

#define FANO_BIC_SYMBOL "<circle r=\"8\" fill=\"none\" stroke=\"#c51b7d\" stroke-width=\"1.6\"/>"
#define FANO_SUSPECT_SYMBOL                                                                        \
    "<path d=\"M-4 -4l8 8m0 -8l-8 8\" stroke=\"#d95f02\" stroke-width=\"1.6\"/>"

/* Start the file. The top and right of a panel get room for an axis if `second` is that side. */
fano_page fano_page_begin(const fano_plot *plot, FILE *stream, size_t panels, fano_side second,
                          bool colour_bar, const char *subtitle);
fano_frame fano_page_panel(const fano_page *page, size_t panel);
void fano_page_legend(const fano_page *page, const fano_key *keys, size_t count);

/* The index of the i-th of at most `most` values, spread evenly in ascending order. */
size_t fano_dimension_pick(const fano_dimension *dimension, size_t i, size_t most);
size_t fano_dimension_picks(const fano_dimension *dimension, size_t most);

/* Set a range and its axis to the whole of a dimension. */
void fano_dimension_span(const fano_dimension *dimension, double range[2], fano_axis *axis);

/* Append "NAME = VALUE UNIT" to a caption. */
void fano_dimension_describe(const fano_dimension *dimension, size_t index, char *text,
                             size_t size);

/* After the description of its first value: that the others are not drawn. */
void fano_dimension_note_rest(const fano_dimension *dimension, char *text, size_t size);

/* Axes for Re k: one in k, eV or THz, and one in wavelength or d / lambda. A period of NaN varies.
 */
void fano_frequency_axes(const fano_plot *plot, double largest_k, double period, fano_axis *main,
                         fano_axis *second);

uint32_t fano_q_colour(const fano_plot *plot, double q);

#endif
