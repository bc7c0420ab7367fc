/* The coefficient functions of a grating at one real k, with kappa as the eigenvalue.
 *
 * At a fixed k, each weight of bloch.h is a quadratic in kappa, and an order's adds a multiple of
 * that order's root. The radicands are quadratics too, so each order has two branch points. All
 * these polynomials are read off the functions of bloch.h, and so hold whatever those do.
 *
 * The search measures every error against the size of its eigenvalue, and kappa may be 0. So the
 * eigenvalue is kappa plus the real `offset` of a window (kappa_windows.h). */
#ifndef FANO_GRATING_FIXED_FREQUENCY_H
#define FANO_GRATING_FIXED_FREQUENCY_H

#include "grating/bloch.h"
#include "grating/kappa_windows.h"

typedef struct fano_fixed_frequency {
    double offset;
    size_t terms;
    /* By the power of kappa - 2 pi zone: the weights where all roots are 0, and the radicands. */
    cplx *weights[3], *radicands[3];
    cplx *by_root; /* the slope of each order's weight in its root */
} fano_fixed_frequency;

/* The functions at k, in inverse periods, with their branch points. `bloch` borrows `fixed`. Clear
 * both whatever happens. */
fano_status fano_bloch_at_frequency(fano_bloch *bloch, fano_fixed_frequency *fixed,
                                    const fano_grating *grating, double k,
                                    const fano_kappa_window *window);
void fano_fixed_frequency_clear(fano_fixed_frequency *fixed);

/* The functions of k that agree with `bloch` at its point z, which becomes their point. Those that
 * are of k already stay as they are. The result needs no clearing. */
fano_bloch fano_bloch_in_k(const fano_bloch *bloch, cplx *z);

#endif
