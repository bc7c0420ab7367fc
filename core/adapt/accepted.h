/* The modes of one kappa that have met the tolerance while others have not. They are post-processed
 * on the level at hand, so that the next has only the others to solve. */
#ifndef FANO_ADAPT_ACCEPTED_H
#define FANO_ADAPT_ACCEPTED_H

#include "adapt/history.h"

typedef struct fano_accepted {
    fano_pairs points; /* their eigenvalues, without vectors */
    fano_account all;  /* their modes */
    fano_account last; /* those of the level at hand */
} fano_accepted;

/* Move such pairs from an unfinished history into `early`, which is empty and becomes a finished
 * history for the post-processing. A pair stays if it lies close to one that does. */
fano_status fano_accepted_take(fano_accepted *accepted, fano_history *history, fano_history *early);

/* After the post-processing: keep the modes of `early`, and empty it. Once the history has
 * finished, add all that were kept to its account. */
fano_status fano_accepted_keep(fano_accepted *accepted, fano_history *history, fano_history *early);

/* Drop from `found` the eigenvalues that a later search has found again. */
fano_status fano_accepted_drop(const fano_accepted *accepted, const fano_level *level,
                               const fano_coefficients *coeffs, fano_pairs *found);

void fano_accepted_clear(fano_accepted *accepted);

#endif
