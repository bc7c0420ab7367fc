/* Bloch waves at real wavelengths: structure in, complex kappa out.
 *
 * A wave obeys u(x + d) = exp(i kappa d) u(x), so one that decays toward +x has Im kappa > 0. With
 * kappa, every kappa + 2 pi n / d is a wave too, and has the same field. The diffraction orders are
 * on the same sheet as for resonances. Calls on different data may run at the same time. */
#ifndef FANO_PROPAGATION_H
#define FANO_PROPAGATION_H

#include "fano/solve.h"

/* A diffraction order that carries power away. */
typedef struct fano_beam {
    bool below;
    int order;    /* it has the wavenumber kappa + 2 pi order / d along x */
    double angle; /* radians from the normal, toward +x */
    double share; /* of the power of all the wave's beams */
} fano_beam;

/* Numbers that are not known are NaN. */
typedef struct fano_bloch_wave {
    double complex kappa;
    double error_re, error_im; /* against the exact problem; NaN on a fixed discretisation */
    bool converged;            /* the error is within the tolerance times max(|kappa|, k) */
    double residual;           /* algebraic backward error on the full matrices */
    double decay_length;       /* of power; NaN when the error cannot tell Im kappa from 0 */
    int direction;             /* 1 if it decays, or else carries its power, toward +x; or -1 */
    fano_beam *beams;          /* none if it radiates less than its error could show */
    size_t beam_count;
    size_t field; /* index into the result's fields; for its E and H, k is 2 pi / wavelength */
    int band;     /* -1 until fano_link_waves has run */
    double complex phase;                           /* as in fano_mode, and so is the next */
    float complex signature[FANO_SIGNATURE_LENGTH]; /* for linking bands */
    double complex dkappa_dk;     /* with sensitivities; its real part is the group index */
    double complex *dkappa_dn;    /* likewise: by material, NaN unless constant; else NULL */
    const char *no_sensitivities; /* why the derivatives are NaN, as a snake_case word, or NULL */
} fano_bloch_wave;

/* All that was found at one wavelength. The `k` and `center` of its records are values of kappa. */
typedef struct fano_wave_point {
    size_t index; /* into the request's wavelengths */
    double wavelength;
    bool complete;
    fano_bloch_wave *waves; /* ascending in Re kappa */
    size_t wave_count;
    fano_suspect *suspects;
    size_t suspect_count;
    fano_gap *gaps;
    size_t gap_count;
    fano_threshold *thresholds;
    size_t threshold_count;
    fano_indicator *indicators;
    size_t indicator_count;
} fano_wave_point;

typedef struct fano_propagation {
    fano_wave_point *points; /* ascending in index */
    size_t point_count;
    fano_warning *warnings;
    size_t warning_count;
    fano_fields *fields;
    fano_stats stats;
} fano_propagation;

typedef struct fano_propagation_request {
    const double *wavelengths; /* in vacuum, in any order */
    size_t wavelength_count;
    double re[2], im[2]; /* the closed rectangle of kappa; one of its sides may have no length */
    bool relative;       /* the rectangle is of kappa / k, the effective index */
    /* In place of the control's `finished`, and with its `user`. May be NULL. */
    bool (*finished)(void *user, const fano_propagation *part);
} fano_propagation_request;

/* Find every kappa in the rectangle at each wavelength, and link the bands. The problem's kappas,
 * angles and region are ignored. `control` may be NULL. On success the caller frees *result. */
fano_status fano_solve_propagation(const fano_problem *problem,
                                   const fano_propagation_request *request,
                                   const fano_control *control, fano_propagation **result,
                                   fano_error *error);

void fano_propagation_free(fano_propagation *result);

/* As fano_link_bands, from each wave's `kappa` and `signature` and each point's `wavelength`. */
fano_status fano_link_waves(fano_wave_point *points, size_t count, size_t row_length,
                            fano_error *error);

#endif
