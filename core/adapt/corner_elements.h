/* The powers of each kind of corner element on a level, and what they leave unresolved. */
#ifndef FANO_ADAPT_CORNER_ELEMENTS_H
#define FANO_ADAPT_CORNER_ELEMENTS_H

#include "adapt/level.h"

/* Set the level's `sequences` and `powers`, and the `layers` around its corner elements. On the
 * first level they are chosen for the given k or, with none, for its window. On later ones the
 * given k add their own exponents, where those are missed. */
fano_status fano_choose_powers(fano_level *level, const fano_level *below, const cplx *ks,
                               size_t count);

/* By how many orders each layer around a kind's corner elements may be lower than the last. */
double fano_order_fall(const fano_level *level, size_t kind);

/* Whether some corner's elements send its wave back from the tip at k. */
bool fano_corners_reflect(const fano_level *level, cplx k);

/* The relative error at k that the step from the level below need not show, because it is what the
 * powers miss. */
double fano_unseen_corner_error(const fano_level *level, const fano_level *below, cplx k);

#endif
