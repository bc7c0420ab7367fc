/* The parity of modes in the mirror lines of their structure. */
#ifndef FANO_POST_PARITY_H
#define FANO_POST_PARITY_H

#include "post/images.h"

/* The position in periods of the mirror line in x (axis 0) or y, or NaN if the structure or kappa
 * has none. */
double fano_mirror_at(const fano_bloch *bloch, int axis);

/* The images that the finished histories need. Clear them whatever happens. */
fano_status fano_parity_prepare(fano_images *images, const fano_level *level,
                                const fano_eigenbasis *eigenbasis, const fano_history *histories,
                                size_t count);

/* Set `parity` in the modes of a history's pairs. The vectors of pairs whose k agree within their
 * errors are first combined into even and odd ones. */
fano_status fano_parity_read(const fano_images *images, double splitting, fano_history *history,
                             fano_mode *modes);

#endif
