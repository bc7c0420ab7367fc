/* The nonlinear Arnoldi method. A Ritz pair (k, x) that fails on the full matrices adds G(s)^-1
 * G(k) x to the basis, with s the nearest shift that has been factored.
 *
 * H. Voss, "An Arnoldi method for nonlinear eigenvalue problems", BIT 44 (2004) 387. */
#ifndef FANO_ROM_ARNOLDI_H
#define FANO_ROM_ARNOLDI_H

#include "nep/pairs.h"
#include "rom/reduced.h"

/* How small the algebraic error of k must be: `relative` |k|, and also enough to resolve Im k,
 * though never below `floor` |k|. */
typedef struct fano_accuracy {
    double relative;
    double floor;
} fano_accuracy;

/* Iterate pairs and enrich the basis until they pass on the full matrices, or stop improving. Sets
 * what fano_reduced_assess does; a pair that was lost is left with `converged` false. `blur` is as
 * in fano_newton_from_points. Of the columns from `first` on, only what the pairs need is kept. */
fano_status fano_reduced_refine(fano_reduced *model, const fano_coefficients *coeffs,
                                fano_accuracy accuracy, double blur, size_t first,
                                fano_pairs *pairs);

#endif
