/* Reciprocity. G(k, -kappa) is the transpose of G(k, kappa), unless a tensor is gyrotropic, so the
 * two have the same eigenvalues. The partner at -kappa takes over the search and the error
 * estimates of the original at kappa. Only its fields are solved for, on the last level, starting
 * from the conjugates of the original's. */
#ifndef FANO_ADAPT_RECIPROCAL_H
#define FANO_ADAPT_RECIPROCAL_H

#include "adapt/history.h"

bool fano_kappas_are_reciprocal(double a, double b);

/* Finish the partners whose originals are finished. Until then they count as finished, with no
 * pairs. A partner that loses an eigenpair becomes `independent`. */
fano_status fano_solve_partners(fano_level *level, fano_history *partners, size_t count);

#endif
