/* Which eigenvalue of one level continues which of another. */
#ifndef FANO_ADAPT_MATCHING_H
#define FANO_ADAPT_MATCHING_H

#include "nep/pairs.h"

/* Pair off the closest first, up to `limit` apart. By pair of `found`, predecessors holds an index
 * into `old`, or SIZE_MAX; only those entries that are SIZE_MAX on entry are filled. `taken`, by
 * pair of `old`, is set for each that is matched. */
void fano_match(const fano_coefficients *coeffs, const fano_pairs *old, const fano_pairs *found,
                double limit, size_t *predecessors, bool *taken);

typedef struct fano_matching {
    size_t *predecessors;
    bool *taken;
} fano_matching;

/* The same with no pair matched before. Clear the matching whatever happens. */
fano_status fano_matching_of(const fano_coefficients *coeffs, const fano_pairs *old,
                             const fano_pairs *found, double limit, fano_matching *matching);
void fano_matching_clear(fano_matching *matching);

#endif
