/* A rational fit of a few functions with shared poles, by the AAA algorithm:
 *
 *     f(x) ~ sum_j w_j f(x_j) / (x - x_j)  /  sum_j w_j / (x - x_j)
 *
 * The sample that is missed most joins the support points x_j, and w makes the linearised error at
 * the other samples least. */
#ifndef FANO_POST_BARYCENTRIC_H
#define FANO_POST_BARYCENTRIC_H

#include "linalg/dense.h"

enum { FANO_FIT_SAMPLES = 24, FANO_FIT_FUNCTIONS = 2, FANO_FIT_SUPPORT = 13 };

typedef struct fano_barycentric {
    /* Set by the caller. The x are distinct, and of about unit size. */
    size_t samples, functions;
    cplx x[FANO_FIT_SAMPLES];
    cplx f[FANO_FIT_FUNCTIONS][FANO_FIT_SAMPLES];

    size_t count;
    size_t support[FANO_FIT_SUPPORT]; /* indices of samples */
    cplx weights[FANO_FIT_SUPPORT];
    double error; /* the largest, at the samples */
} fano_barycentric;

/* Fit to the tolerance, or as far as leaves some samples to judge it by. */
void fano_barycentric_fit(fano_barycentric *fit, double tolerance);

/* Not at a support point. */
cplx fano_barycentric_value(const fano_barycentric *fit, size_t function, cplx x);

/* Returns how many there are. */
size_t fano_barycentric_poles(const fano_barycentric *fit, cplx poles[FANO_FIT_SUPPORT]);

/* At one of those poles. */
cplx fano_barycentric_residue(const fano_barycentric *fit, size_t function, cplx pole);

#endif
