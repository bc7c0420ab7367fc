/* Diffraction of a plane wave. It comes through the lit half-space, which is `above` unless the
 * problem has `from_below`; the other is the far one. The structs here grow only under a new soname
 * (see fano.h). */
#ifndef FANO_SPECTRUM_H
#define FANO_SPECTRUM_H

#include "fano/solve.h"

/* One illumination. kappa = k n sin(angle) with the n of the lit side, and order n has
 * kappa_n = kappa + 2 pi n / period. */
typedef struct fano_wave {
    double wavelength; /* in vacuum */
    double angle;      /* radians from the normal */
} fano_wave;

typedef struct fano_efficiency {
    int order;
    double value; /* its flux at the face of the structure, over the incident flux */
    /* Of u. With s the distance from the structure's face on its side, the order is
     * amplitude exp(i kappa_n x + i zeta_n s), and the incident wave exp(i kappa x - i zeta_0 s).
     */
    double complex amplitude;
    /* The same for E, for an incident |E| of 1. s is its part along the normal to the plane of the
     * order's ray and y. For order 0 that normal is (-sin azimuth, 0, cos azimuth), and for others
     * it is the one nearer to that. p is the part along the normal x the ray's direction. With
     * FANO_CONICAL, `amplitude` is the part of these two in the incident polarisation. */
    double complex s, p;
} fano_efficiency;

/* The total field at a point. What is infinite there, on a sharp corner, is NaN. */
typedef struct fano_probe {
    fano_field_value value;
    double error; /* absolute, of each component of E and H; NaN on a fixed discretisation */
} fano_probe;

typedef struct fano_response {
    size_t index; /* into the waves */
    fano_wave wave;
    fano_efficiency *reflected; /* the orders that propagate, ascending */
    size_t reflected_count;
    fano_efficiency *transmitted;
    size_t transmitted_count;
    /* Where the equations are singular, or `max_seconds` ran out first, the three totals are NaN
     * and no order is listed. */
    double reflectance;
    double transmittance;
    /* From the field, not from 1 - R - T: the loss in the structure and its corners, and all
     * that enters the far side other than in a propagating order. */
    double absorptance;
    /* Absolute, of each number above. NaN on a fixed discretisation, unless the algebraic error
     * alone is above the tolerance. */
    double error;
    bool converged; /* the error meets the tolerance; false when it is NaN */
    /* All power that enters the far side, whether or not an order propagates there. */
    double far_side_power;
    /* Where the totals are NaN, so is that, and the rest are NULL. */
    double *absorbed;    /* the absorptance, by material of the structure */
    fano_probe *probes;  /* by probe of the problem */
    fano_fields *fields; /* with `keep_fields`: the total field, as field 0 */
    /* Absolute, of `absorbed` and `far_side_power`. It is at least `error`, and can miss the
     * tolerance where that meets it. */
    double absorbed_error;
} fano_response;

typedef struct fano_spectrum {
    fano_response *responses; /* in the order of the waves */
    size_t response_count;
    fano_warning *warnings;
    size_t warning_count;
    fano_stats stats;
} fano_spectrum;

/* Uses the problem's structure, polarization and settings, and the control's threads and progress.
 * The lit side must be lossless. The waves share their work, so pass many at once. On success the
 * caller frees *spectrum. */
fano_status fano_solve_spectrum(const fano_problem *problem, const fano_wave *waves, size_t count,
                                const fano_control *control, fano_spectrum **spectrum,
                                fano_error *error);

void fano_spectrum_free(fano_spectrum *spectrum);

#endif
