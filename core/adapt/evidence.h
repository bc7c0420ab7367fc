/* Gathering what verdict.h needs to know of one eigenvalue. */
#ifndef FANO_ADAPT_EVIDENCE_H
#define FANO_ADAPT_EVIDENCE_H

#include "adapt/account.h"
#include "adapt/convergence.h"
#include "adapt/verdict.h"

/* All of it but `chance`. The field is read only if the pair is present and its convergence has not
 * yet spoken for it. */
fano_status fano_evidence_of(const fano_level *level, const fano_coefficients *coeffs,
                             const fano_pair *pair, const fano_convergence *past,
                             fano_presence presence, fano_evidence *evidence);

/* The evidence's `chance`, from the false eigenvalues around k. */
double fano_chance_among(const fano_remarks *suspects, const fano_convergence *past, cplx k);

/* The radius within which an eigenvalue is followed. */
double fano_followed_radius(const fano_convergence *past);

/* Whether k lies outside the excluded disks, and within the window's walls. */
bool fano_is_searched(const fano_level *level, const fano_coefficients *coeffs, cplx k);

/* Whether k lies in the window's part of the region, and on its side of any corner's cut, give or
 * take `re` and `im`. */
bool fano_window_holds(const fano_level *level, cplx k, double re, double im);

#endif
