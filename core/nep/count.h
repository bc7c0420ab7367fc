/* The count of eigenvalues by the argument principle, without unwrapping a phase.
 *
 * Divide det G by (t - t_i) for the known eigenvalues. If no other lies inside the circle, the
 * logarithm of what is left is analytic there, so its phase is the Hilbert transform of its log
 * modulus. Each eigenvalue that was missed or invented adds a full turn to the difference between
 * the two. The phase of a large determinant turns many times between nodes, which would defeat
 * plain phase tracking; here only the modulus has to be resolved.
 *
 * Counting zeros by contour integrals: L. M. Delves and J. N. Lyness, Math. Comp. 21 (1967) 543.
 * The discrete Hilbert transform on a circle: P. Henrici, "Fast Fourier methods in computational
 * complex analysis", SIAM Rev. 21 (1979) 481. */
#ifndef FANO_NEP_COUNT_H
#define FANO_NEP_COUNT_H

#include "nep/contour.h"
#include "nep/pairs.h"

/* Whether the `t` of these pairs are all the eigenvalues inside the contour. Include those just
 * outside, where known. The phase may be off by `allowed` radians. */
fano_status fano_contour_count_agrees(const fano_contour *contour, const fano_pairs *pairs,
                                      double allowed, bool *agrees);

#endif
