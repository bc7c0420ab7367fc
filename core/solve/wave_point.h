/* One wavelength's public result, put together from the accounts of its windows of kappa. */
#ifndef FANO_SOLVE_WAVE_POINT_H
#define FANO_SOLVE_WAVE_POINT_H

#include "adapt/account.h"
#include "grating/fixed_frequency.h"
#include "post/waves.h"

/* What a wavelength has so far, as values of kappa in inverse periods. */
typedef struct fano_wave_account {
    double k;
    fano_box rectangle; /* its own; its neighbours' may make the search wider */
    fano_account account;
    fano_wave_point *point; /* borrowed */
} fano_wave_account;

/* Add what was found in one window, with the thresholds there. Clear `part` whatever happens. */
fano_status fano_wave_account_add(fano_wave_account *whole, fano_account *part,
                                  const fano_bloch *bloch, const fano_kappa_window *window);

/* List the whole rectangle as a gap. */
fano_status fano_wave_account_give_up(fano_wave_account *whole, fano_reason reason);

/* Fill the point in the problem's units, with waves that leave the store. The grating needs only
 * its problem and period, unless the account has suspects. Clear all whatever happens. */
fano_status fano_wave_point_fill(fano_wave_account *whole, fano_wave_store *store,
                                 const fano_grating *grating);

/* The warnings that a finished point calls for. */
fano_status fano_wave_point_warn(const fano_wave_point *point, fano_warning **warnings,
                                 size_t *count);

void fano_wave_point_clear(fano_wave_point *point);

#endif
