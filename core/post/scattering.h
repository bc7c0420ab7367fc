/* One plane wave on one level. */
#ifndef FANO_POST_SCATTERING_H
#define FANO_POST_SCATTERING_H

#include "adapt/level.h"
#include "fano/spectrum.h"
#include "post/losses.h"

/* Fill a response, of which only `wave` is set. Clear it whatever happens. Its `error` is all that
 * one level can know: *algebraic, which the residual gives, and that of the orders left out.
 * With a fixed order, the first includes the power that a conical field's viscosity takes.
 * *energy is the integral of |u|^2. FANO_NUMERIC if the matrices are singular. `plan` is the
 * level's own. */
fano_status fano_respond(fano_level *level, fano_loss_plan *plan, fano_response *response,
                         double *energy, double *algebraic);
void fano_response_clear(fano_response *response);

/* Clear it, and make its numbers NaN. */
void fano_response_void(fano_response *response);

/* NULL if it does not propagate. */
const fano_efficiency *fano_response_order(const fano_response *response, bool transmitted,
                                           int order);

/* The largest difference between two responses to one wave. */
double fano_response_distance(const fano_response *a, const fano_response *b);

/* The same for `absorbed` and `far_side_power`, which that leaves out. */
double fano_shares_distance(const fano_response *a, const fano_response *b, size_t materials);

#endif
