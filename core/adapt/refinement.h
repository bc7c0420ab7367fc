/* From the search to the accepted eigenpairs, for some neighbouring kappas in one window.
 *
 * Every kappa is searched, with a count, on the first level, and on the second too if that search
 * left a doubt. After that its eigenvalues are only prolonged, and counted again where one is lost.
 * If a level finds an eigenvalue that the one
 * below lacked or misplaced, at any kappa, all are searched on the next. history.h acts on the
 * verdict on each eigenvalue.
 *
 * The kappas take each level together, so that they share its reduced basis, and only one level's
 * matrices exist at a time. */
#ifndef FANO_ADAPT_REFINEMENT_H
#define FANO_ADAPT_REFINEMENT_H

#include "adapt/history.h"

typedef struct fano_output {
    /* Turn the pairs of the finished histories into the modes of their accounts. Called on each
     * level, while its matrices exist. */
    fano_status (*process)(void *user, const fano_level *level, fano_history *histories,
                           size_t count);
    void *user;
    fano_stats *stats; /* borrowed; added to */
    /* Set when FANO_LIMIT came from the reduced basis, so that fewer kappas or a smaller window may
     * do. */
    bool overflow;
    bool overflow_alone; /* one kappa was enough for that */
} fano_output;

/* Fill the empty `accounts`, one for each kappa. A kappa that follows its negative is solved as the
 * reciprocal partner of that. */
fano_status fano_refine(const fano_run *run, const fano_window *window, const fano_bloch *blochs,
                        fano_account *accounts, size_t count, fano_output *output);

#endif
