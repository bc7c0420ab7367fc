/* Sharing a fixed number of places among users, so that a few of them cannot take all. */
#ifndef FANO_SERVICE_SHARE_H
#define FANO_SERVICE_SHARE_H

#include <stdbool.h>
#include <stdint.h>

enum { SHARE_FEW = 4 };

/* Whether a user who holds `own` places may have one more, when `taken` of `places` are in use.
 * Nobody gets more than remain free, and the last quarter is for those with less than SHARE_FEW. */
bool share_allows(int64_t own, int64_t taken, int64_t places);

#endif
