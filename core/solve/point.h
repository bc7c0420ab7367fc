/* One kappa's public result, put together from the accounts of its windows. */
#ifndef FANO_SOLVE_POINT_H
#define FANO_SOLVE_POINT_H

#include "adapt/account.h"
#include "grating/bloch.h"

/* Add one window's account to the whole, but for the modes that an earlier window found too. Clear
 * `part` whatever happens. */
fano_status fano_account_join(fano_account *whole, fano_account *part);

/* Fill the point from the account, in the problem's units, with the thresholds and the excluded
 * disks. It is complete if no gap meets the region. Clear both whatever happens. */
fano_status fano_point_fill(fano_point *point, fano_account *account, const fano_bloch *bloch);

/* A remark in the problem's units, and in words. */
fano_gap fano_gap_of(fano_remark remark, const fano_grating *grating);
fano_suspect fano_suspect_of(fano_remark remark, const fano_grating *grating);

/* Ascending in Re k, where k is the first member of each record. */
void fano_sort_by_k(void *records, size_t count, size_t size);

/* The point with nothing found yet. */
fano_point fano_point_of(const fano_problem *problem, size_t index);
void fano_point_clear(fano_point *point);

#endif
