/* A causal model for a table of permittivities, which can be continued to complex k. */
#ifndef FANO_FIT_FIT_H
#define FANO_FIT_FIT_H

#include "fano/status.h"
#include "model/span.h"

typedef struct fano_eps_samples {
    const double *k; /* positive and strictly ascending */
    const double complex *eps;
    size_t count; /* at least 2 */
} fano_eps_samples;

enum { FANO_FIT_TERMS = 10 };

typedef struct fano_fit {
    double complex eps_inf;
    fano_oscillator terms[FANO_FIT_TERMS];
    size_t count;
    /* Against the rows in the span and the one on either side, as fractions of |eps|. */
    double max_error, rms_error;
    double worst_k;
    /* The largest error of Im eps, as a fraction of the greater of the row's and the model's. */
    double loss_error, worst_loss_k;
    /* The largest error of Im eps / |eps| at a row whose loss is weak and is missed by a good part
     * of itself, or 0. A mode inside the material has that error in 1 / Q. */
    double weak_error, worst_weak_k;
    double low, high; /* the k of the first and last of those rows */
    size_t samples;
} fano_fit;

/* It borrows the fit's terms. */
fano_material fano_fit_material(const fano_fit *fit);

/* The first and last of the fewest rows, at least two, that enclose the span. */
void fano_samples_bracket(const fano_eps_samples *samples, fano_span span, size_t rows[2]);

/* Fit the table over the span with few oscillators. With `passive`, Im eps >= 0 for all k > 0. A
 * table with no loss gives a model with none. The same input gives the same fit. */
fano_status fano_fit_table(const fano_eps_samples *samples, fano_span span, bool passive,
                           fano_fit *fit, fano_error *error);

/* Fill in the errors of a model that is already in `fit`. */
void fano_fit_measure(const fano_eps_samples *samples, fano_span span, fano_fit *fit);

/* Whether the rows that enclose the span have no loss, or none that any Q could show. */
bool fano_samples_are_clear(const fano_eps_samples *samples, fano_span span);

/* Whether the model has a pole within the span's frequencies and depth, and that pole. */
bool fano_fit_pole_in_span(const fano_fit *fit, fano_span span, double complex *pole);

#endif
