/* The first vectors of a basis, from eigenpairs of a coarser discretisation.
 *
 * Each is improved by residual inverse iteration, x <- x - G(s)^-1 G(k) x, and close ones share the
 * shift s. A step shrinks the error by about |k - s| / |k|, but for its part in the eigenvectors
 * near s. The projection takes care of that part, since those join the basis too.
 *
 * A. Neumaier, "Residual inverse iteration for the nonlinear eigenvalue problem", SIAM J. Numer.
 * Anal. 22 (1985) 914. */
#ifndef FANO_ROM_SEED_H
#define FANO_ROM_SEED_H

#include "rom/reduced.h"

/* Enrich the basis from rough full eigenvectors (destroyed), one for each point. With `apart`, each
 * eigenvalue gets a shift of its own. */
fano_status fano_reduced_seed(fano_reduced *model, const fano_coefficients *coeffs,
                              const cplx *const *zs, bool apart, cplx *vectors, size_t count);

#endif
