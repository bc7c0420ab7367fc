/* Where the matrices can have eigenvalues that are no modes, and what the fields of those look
 * like.
 *
 * Both kinds need a coefficient that changes sign. A sharp corner in its critical interval has a
 * continuous spectrum, which geometric layers turn into a line of eigenvalues. Corner elements
 * leave of it only a few beside each threshold. And where the ratio of eps across an interface is
 * near -1, triangles that are not mirrored across it carry waves of their own: A.-S. Bonnet-Ben
 * Dhia, C. Carvalho and P. Ciarlet Jr., "Mesh requirements for the finite element approximation of
 * problems with sign-changing coefficients", Numer. Math. 138 (2018) 801. */
#ifndef FANO_ADAPT_SPURIOUS_H
#define FANO_ADAPT_SPURIOUS_H

#include "adapt/level.h"

bool fano_can_be_spurious(const fano_level *level, cplx k);

/* FANO_CORNER_CONTINUUM if corner elements reflect the corner's wave there, or if the pair's field
 * has not died away in a corner's last layers; FANO_ROUGH_FIELD if it lives in the elements'
 * highest degree, and otherwise FANO_NO_REASON. */
fano_status fano_examine_field(const fano_level *level, const fano_pair *pair, cplx k,
                               fano_reason *reason);

#endif
