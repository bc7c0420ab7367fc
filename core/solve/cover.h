/* The search of all slices, for one run of neighbouring kappas, within bounded work.
 *
 * The easy slices go first. One whose reduced basis overflows all the same is halved, in its kappas
 * or in its area, and the halves wait until all else has been tried. What is left when the halvings
 * or the time are used up is a gap. */
#ifndef FANO_SOLVE_COVER_H
#define FANO_SOLVE_COVER_H

#include "adapt/account.h"
#include "adapt/refinement.h"
#include "grating/bloch.h"
#include "grating/slices.h"
#include "solve/progress.h"

typedef struct fano_cover {
    const fano_run *run;   /* borrowed, as is all else */
    fano_portion *portion; /* the run's */
    size_t count;
    const fano_bloch *blochs;
    fano_account *accounts; /* by kappa; added to */
    fano_output output;     /* gets the accepted pairs and the counts */
} fano_cover;

/* `weight` is the run's share of the whole solve. */
fano_status fano_cover_slices(const fano_cover *cover, const fano_slice *slices, size_t slice_count,
                              double weight);

#endif
