/* The best sum of a given number of oscillators for weighted samples of eps:
 *
 *     eps(k) = eps_inf + sum of (a + b (w^2 - i g k)) / (w^2 - k^2 - i g k).
 *
 * A term is passive exactly when a, b >= 0, which is a bound on linear unknowns. An absorption edge
 * is steeper than any sum of such terms; for it, only the sum is held to Im eps > 0, by a penalty
 * at guard frequencies. That is no proof, so the caller checks the result. */
#ifndef FANO_FIT_FIT_TERMS_H
#define FANO_FIT_FIT_TERMS_H

#include "fit/fit.h"

enum { FANO_FIT_SAMPLES = 400, FANO_FIT_ROWS = FANO_FIT_SAMPLES + 250 /* with guards */ };

typedef enum fano_fit_rule {
    FANO_FIT_ANY,
    FANO_FIT_EACH_PASSIVE,
    FANO_FIT_SUM_PASSIVE
} fano_fit_rule;

/* k is scaled so that the job's frequencies are near 1. */
typedef struct fano_fit_data {
    size_t count;
    double k[FANO_FIT_ROWS]; /* ascending */
    double complex eps[FANO_FIT_ROWS];
    double weight[FANO_FIT_ROWS][2]; /* of the real and the imaginary part */
    fano_fit_rule rule;
    double least_loss; /* the Im eps that guards ask for at k = 1; it falls off to either side */
    bool lossless;     /* every g and b is 0 */
    bool weak;         /* Im eps weighs so much that a strong term needs a g of almost 0 */
    double *work;      /* fano_fit_work_size() numbers */
} fano_fit_data;

/* No term has low < w < high, unless its g is at least `damping` and wide enough for the samples
 * around it to show. */
typedef struct fano_fit_zone {
    double low, high, damping;
} fano_fit_zone;

typedef struct fano_fit_model {
    size_t count;
    double shape[FANO_FIT_TERMS][2];       /* w, g */
    double linear[1 + 2 * FANO_FIT_TERMS]; /* eps_inf, then a and b of each term */
    double misfit;                         /* the weighted sum of squares */
} fano_fit_model;

size_t fano_fit_work_size(void);

/* Set `linear` and `misfit` for the model's shapes. */
void fano_fit_amplitudes(const fano_fit_data *data, fano_fit_model *model);

/* Add a term where it helps most, and move them all to a local optimum. */
void fano_fit_add_term(const fano_fit_data *data, const fano_fit_zone *zone, fano_fit_model *model);

/* Remove the term that is missed least, other than the newest, and move the rest likewise. */
void fano_fit_drop_term(const fano_fit_data *data, const fano_fit_zone *zone,
                        fano_fit_model *model);

/* Write the model's terms of non-zero strength, for a k that is `scale` times the data's. */
void fano_fit_export(const fano_fit_model *model, double scale, fano_fit *fit);

#endif
