/* One plane wave on one rung. */
#ifndef FANO_GRATING_RESPONSE_H
#define FANO_GRATING_RESPONSE_H

#include "fano/spectrum.h"
#include "grating/level.h"

/* Fill a response, of which only `wave` is set. Its `error` is the algebraic one. Clear it whatever
 * happens. *energy is the integral of |u|^2. */
fano_status fano_respond(fano_level *level, fano_response *response, double *energy);
void fano_response_clear(fano_response *response);

/* The largest difference between two responses to one wave. */
double fano_response_distance(const fano_response *a, const fano_response *b);

#endif
