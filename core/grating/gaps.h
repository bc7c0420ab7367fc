/* Neighbouring singular points make one gap.
 *
 * A merged disk joins the excluded ones. Those inside it stay, since contours must still keep clear
 * of their centres, but are not listed. */
#ifndef FANO_GRATING_GAPS_H
#define FANO_GRATING_GAPS_H

#include "grating/grating.h"

/* Add the merged disks, and set the grating's short intervals and which branch points have cuts. */
fano_status fano_grating_merge_gaps(fano_grating *grating);

/* Whether an excluded disk lies within another. */
bool fano_gap_is_merged(const fano_grating *grating, size_t index);

#endif
