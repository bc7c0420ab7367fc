#include "post/barycentric.h"

#include <float.h>
#include <math.h>

#include "grating/rational.h"

enum { ROWS = FANO_FIT_SAMPLES * FANO_FIT_FUNCTIONS, SPARE_ROWS = 4, INVERSE_STEPS = 3 };

static cplx numerator(const fano_barycentric *fit, size_t function, cplx x)
{
    cplx sum = 0;
    for (size_t j = 0; j < fit->count; j++)
        sum += fit->weights[j] * fit->f[function][fit->support[j]] / (x - fit->x[fit->support[j]]);
    return sum;
}

static cplx denominator(const fano_barycentric *fit, cplx x, cplx *slope)
{
    cplx sum = 0;
    *slope = 0;
    for (size_t j = 0; j < fit->count; j++) {
        cplx inverse = 1 / (x - fit->x[fit->support[j]]);
        sum += fit->weights[j] * inverse;
        *slope -= fit->weights[j] * inverse * inverse;
    }
    return sum;
}

cplx fano_barycentric_value(const fano_barycentric *fit, size_t function, cplx x)
{
    cplx slope;
    return numerator(fit, function, x) / denominator(fit, x, &slope);
}

cplx fano_barycentric_residue(const fano_barycentric *fit, size_t function, cplx pole)
{
    cplx slope;
    denominator(fit, pole, &slope);
    return numerator(fit, function, pole) / slope;
}

/* R of the Loewner matrix, by Gram-Schmidt. It is too small to gain from LAPACK. */
static void triangulate(const fano_barycentric *fit, const bool *used, cplx r[][FANO_FIT_SUPPORT])
{
    cplx q[FANO_FIT_SUPPORT][ROWS];
    for (size_t j = 0; j < fit->count; j++) {
        size_t rows = 0, own = fit->support[j];
        for (size_t i = 0; i < fit->samples; i++)
            for (size_t c = 0; !used[i] && c < fit->functions; c++)
                q[j][rows++] = (fit->f[c][i] - fit->f[c][own]) / (fit->x[i] - fit->x[own]);
        for (size_t l = 0; l <= j; l++) {
            cplx dot = 0;
            for (size_t i = 0; i < rows; i++)
                dot += conj(q[l][i]) * q[j][i];
            r[l][j] = l < j ? dot : fmax(sqrt(creal(dot)), DBL_EPSILON);
            for (size_t i = 0; i < rows; i++)
                q[j][i] = l < j ? q[j][i] - dot * q[l][i] : q[j][i] / creal(r[j][j]);
        }
    }
}

/* Its least singular vector, by inverse iteration. */
static void choose_weights(fano_barycentric *fit, const bool *used)
{
    cplx r[FANO_FIT_SUPPORT][FANO_FIT_SUPPORT], *w = fit->weights;
    size_t n = fit->count;
    triangulate(fit, used, r);
    for (size_t j = 0; j < n; j++)
        w[j] = j + 1 == n;
    for (int step = 0; step < INVERSE_STEPS; step++) {
        double square = 0;
        for (size_t j = 0; j < n; j++) {
            for (size_t l = 0; l < j; l++)
                w[j] -= conj(r[l][j]) * w[l];
            w[j] /= creal(r[j][j]);
        }
        for (size_t j = n; j-- > 0;) {
            for (size_t l = j + 1; l < n; l++)
                w[j] -= r[j][l] * w[l];
            w[j] /= creal(r[j][j]);
            square += fano_abs2(w[j]);
        }
        for (size_t j = 0; j < n; j++)
            w[j] /= sqrt(square);
    }
}

void fano_barycentric_fit(fano_barycentric *fit, double tolerance)
{
    bool used[FANO_FIT_SAMPLES] = {0};
    size_t worst = fit->samples / 2;
    fit->count = 0;
    fit->error = INFINITY;
    while (fit->error > tolerance && fit->count < FANO_FIT_SUPPORT &&
           fit->functions * (fit->samples - fit->count - 1) >= fit->count + SPARE_ROWS) {
        used[fit->support[fit->count++] = worst] = true;
        choose_weights(fit, used);
        double largest = -1;
        for (size_t i = 0; i < fit->samples; i++)
            for (size_t c = 0; !used[i] && c < fit->functions; c++) {
                double miss = fano_abs2(fano_barycentric_value(fit, c, fit->x[i]) - fit->f[c][i]);
                if (!(miss <= largest)) {
                    largest = isnan(miss) ? INFINITY : miss;
                    worst = i;
                }
            }
        fit->error = sqrt(largest);
    }
}

/* The denominator times x - x_0, which tends to a constant. */
static cplx levelled(const void *user, cplx x, cplx *slope)
{
    const fano_barycentric *fit = user;
    cplx value = denominator(fit, x, slope), factor = x - fit->x[fit->support[0]];
    *slope = *slope * factor + value;
    return value * factor;
}

size_t fano_barycentric_poles(const fano_barycentric *fit, cplx poles[FANO_FIT_SUPPORT])
{
    cplx others[FANO_FIT_SUPPORT];
    if (fit->count < 2)
        return 0;
    for (size_t j = 1; j < fit->count; j++)
        others[j - 1] = fit->x[fit->support[j]];
    return fano_rational_zeros(&(fano_rational){levelled, fit, others, fit->count - 1, 0, 1},
                               poles);
}
