/* Newton's method on approximate eigenpairs, as block inverse iteration with a moving shift s. Near
 * an eigenpair,
 *
 *   G(s) x = (s - t) G'(s) x + O((s - t)^2),
 *
 * so an eigenvalue theta of G(s)^-1 G'(s) gives t = s - 1 / theta. Close pairs move as one
 * orthonormal block until their values are told apart, so that two of them never fall into the same
 * eigenvector, and a multiple eigenvalue keeps independent vectors.
 *
 * A. Ruhe, "Algorithms for the nonlinear eigenvalue problem", SIAM J. Numer. Anal. 10 (1973) 674:
 * the method of successive linear problems. */
#ifndef FANO_NEP_NEWTON_H
#define FANO_NEP_NEWTON_H

#include "nep/local_variable.h"
#include "nep/pairs.h"
#include "nep/split_form.h"

typedef struct fano_newton_options {
    double blur;     /* how far off the starts may be: pairs closer than this move as a block */
    bool left;       /* find the left eigenvectors too */
    size_t *cluster; /* counts up, to name the clusters */
    double enough;   /* a lone pair may stop after a step this short, relative to |k| */
    int threads;     /* that share the blocks; 0 is as 1 */
} fano_newton_options;

/* Iterate pairs from their `t` and `vector` in one local variable; `blur` is in t. Sets `converged`
 * on those that converged, which need not be distinct. */
fano_status fano_newton(const fano_split_form *op, const fano_local_variable *variable,
                        const fano_newton_options *options, fano_pair **pairs, size_t count);

/* The same from their `z` and `vector`, for the pairs that have not yet converged and those close
 * to them; `blur` is relative to |k|. */
fano_status fano_newton_from_points(const fano_split_form *op, const fano_coefficients *coeffs,
                                    const fano_newton_options *options, fano_pairs *pairs);

#endif
