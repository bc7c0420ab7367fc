/* Corners with the same sectors, in any rotation or reflection, are of one kind. */
#ifndef FANO_GRATING_CORNER_KINDS_H
#define FANO_GRATING_CORNER_KINDS_H

#include "grating/grating.h"

/* Set the grating's `kinds`, and all that it has by kind. */
fano_status fano_grating_sort_corners(fano_grating *grating);

#endif
