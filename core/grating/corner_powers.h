/* Which powers of r the elements of a corner carry in one window.
 *
 * Elements with the exponents mu_j miss a term r^nu by the square of the Blaschke product of (nu -
 * mu_j) / (nu + mu_j), as a share of its energy. The terms are the corner's exponents over the
 * window, those plus 1 and 2, and the powers of a smooth field, each with a weight for its energy.
 * Each next mu is the term that is then missed most. The product is analytic in k, so the window's
 * edge is all that has to be sampled. */
#ifndef FANO_GRATING_CORNER_POWERS_H
#define FANO_GRATING_CORNER_POWERS_H

#include "grating/grating.h"
#include "mesh/layers.h"

typedef struct fano_power_sequence {
    fano_powers powers;                 /* a level takes the first few */
    double misses[FANO_MAX_POWERS + 1]; /* by how many are taken: the worst, with its weight */
    double least_exponent;              /* the least Re lambda, or 2 */

} fano_power_sequence;

/* For the window `area` or, if there are any, for the given real k, in ascending order. */
fano_status fano_power_sequence_of(const fano_grating *grating, size_t kind, const fano_area *area,
                                   const cplx *ks, size_t count, fano_power_sequence *sequence);

/* The fewest powers, from `least` on, that miss no more than is wanted; or else those that miss
 * least. */
size_t fano_powers_for(const fano_power_sequence *sequence, double wanted, size_t least);

typedef struct fano_corner_miss {
    double weighted;   /* as in the sequence */
    cplx exponent;     /* the one that is missed so much */
    double reflection; /* the largest product, with no weight */
    double noise;      /* the relative error left by rounding in a lambda that is nearly 0 */
} fano_corner_miss;

/* What the powers miss of the corner's exponents at k, on the sheet of that window. */
fano_corner_miss fano_corner_miss_at(const fano_grating *grating, size_t kind,
                                     const fano_area *area, const fano_powers *powers, cplx k);

#endif
