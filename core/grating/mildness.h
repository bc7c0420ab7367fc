/* Where a search has neither false eigenvalues nor unboundedly short waves to fear. */
#ifndef FANO_GRATING_MILDNESS_H
#define FANO_GRATING_MILDNESS_H

#include "grating/grating.h"

/* Whether two eps have opposite signs, and sizes within this ratio. */
bool fano_is_indefinite(const fano_grating *grating, cplx k, double contrast);

/* Whether the area keeps clear of every gap and of every corner's critical interval, and no corner
 * has geometric layers. The grating must have its excluded disks. */
bool fano_area_is_mild(const fano_grating *grating, const fano_area *area);

#endif
