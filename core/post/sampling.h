/* Where to put the wavelengths of a spectrum, so that straight lines between them are right. */
#ifndef FANO_POST_SAMPLING_H
#define FANO_POST_SAMPLING_H

#include "fano/spectrum.h"

/* A place where the spectrum may change quickly: a singular point near the real axis. */
typedef struct fano_feature {
    double wavelength;
    double width; /* its distance from that axis; 0 for a threshold */
} fano_feature;

typedef struct fano_sampling {
    double range[2]; /* ascending */
    double angle;
    fano_feature *features; /* free() them */
    size_t feature_count;
    size_t material_count;
} fano_sampling;

/* Add the wavelengths at which an order begins or ceases to propagate, the poles of the
 * permittivities, and what a search for lines has found. */
fano_status fano_sampling_survey(fano_sampling *sampling, const fano_problem *problem,
                                 const fano_point *found);

/* About the most that an efficiency changes there, for a relative shift of a line. */
double fano_sampling_steepness(const fano_sampling *sampling, double wavelength);

/* Append the first waves, ascending, from one end of the range to the other. */
fano_status fano_sampling_start(const fano_sampling *sampling, fano_wave **waves, size_t *count);

/* Append the waves that are still wanted between these responses, which ascend. */
fano_status fano_sampling_refine(const fano_sampling *sampling, const fano_response *responses,
                                 size_t response_count, fano_wave **waves, size_t *count);

#endif
