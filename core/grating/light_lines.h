/* The singular points that a conical field adds to the grating's own. Its equations (conical.h)
 * have a pole on each material's light line, eps k^2 = kappa_z^2. */
#ifndef FANO_GRATING_LIGHT_LINES_H
#define FANO_GRATING_LIGHT_LINES_H

#include "grating/bloch.h"

/* Give the coefficients an excluded disk around each, after the grating's disks. */
fano_status fano_exclude_light_lines(fano_bloch *bloch);

#endif
