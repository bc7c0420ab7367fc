/* Which waves a stack of plain layers can carry, anywhere in the area and at any kappa of the job.
 */
#ifndef FANO_GRATING_STACK_WAVES_H
#define FANO_GRATING_STACK_WAVES_H

#include "grating/grating.h"
#include "model/stack.h"

enum { FANO_RIM_POINTS = 64 };

/* eps is analytic in the area, so its extremes are on the rim, which these go around. */
typedef struct fano_rim {
    const fano_grating *grating; /* borrowed, before its materials are renumbered */
    cplx k[FANO_RIM_POINTS];
    cplx (*eps)[FANO_RIM_POINTS]; /* by material */
    double *guided;               /* by material: the largest wavenumber of a wave within it */
    double spread;                /* kappa_n is within this of 2 pi n */
} fano_rim;

/* Clear the rim whatever happens. */
fano_status fano_rim_init(fano_rim *rim, const fano_grating *grating);
void fano_rim_clear(fano_rim *rim);

/* The least rate at which an order decays across a material, and the largest at which it varies,
 * while its |kappa_n| is between the two of `along`. */
void fano_rim_rates(const fano_rim *rim, size_t material, const double along[2], double *slowest,
                    double *fastest);

/* Whether plasmons may run between two materials. */
bool fano_rim_is_plasmonic(const fano_rim *rim, size_t a, size_t b);

/* How many of these layers come before the last in which modes pile up in the area, with that one.
 * They do at a pole of eps, and at eps_a + eps_b = 0. Only triangles leave gaps there. */
size_t fano_crowded_layers(const fano_rim *rim, const fano_plain_layer *layers, size_t count);

/* A bound on the wavenumber of the plasmons of a cut stack with `count` layers, the half-space
 * among them if it is open. 0 if there are none, and infinite above `most`. */
double fano_plasmon_bound(const fano_rim *rim, const fano_stack *stack, size_t count, bool open,
                          double most);

#endif
