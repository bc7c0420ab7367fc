/* A rectangle of complex kappa, cut into windows that are each searched by themselves.
 *
 * The mesh resolves the periodic part of a field only while kappa is near the first zone. So each
 * window is moved there by a whole number of zones. No window ends on the centre or the edge of a
 * zone, where the waves of a stop band lie. */
#ifndef FANO_GRATING_KAPPA_WINDOWS_H
#define FANO_GRATING_KAPPA_WINDOWS_H

#include "grating/grating.h"

typedef struct fano_kappa_window {
    fano_area area; /* of kappa + offset, in inverse periods */
    int zone;
    double offset; /* keeps the area from 0 */
    double share;  /* max(|kappa|, k) is at least this share of |kappa + offset| */
} fano_kappa_window;

/* Ascending in Re kappa, for this k or a higher one. The caller frees them whatever happens. */
fano_status fano_kappa_windows_find(fano_box rectangle, double k, fano_kappa_window **windows,
                                    size_t *count);

/* What a search of them asks of the grating. */
fano_use fano_use_for_kappas(const fano_kappa_window *windows, size_t count);

/* Whether some interface may have a plasmon in the rectangle that is too short for the mesh. */
bool fano_plasmon_is_unresolved(const fano_grating *grating, double k);

#endif
