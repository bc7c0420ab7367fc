/* The light lines of a conical field, eps k^2 = kappa_z^2.
 *
 * Its equations (conical.h) have a pole on that of each material. Where an interface has viscosity
 * (viscosity.h), false eigenvalues rise from the light lines of its two sides, and arch over the
 * real axis. */
#ifndef FANO_GRATING_LIGHT_LINES_H
#define FANO_GRATING_LIGHT_LINES_H

#include "grating/bloch.h"

/* Keep an area's margin out of those false eigenvalues. */
void fano_wall_under_false_eigenvalues(const fano_grating *grating, fano_area *area);

/* The Re k at which to cut the region, so that one reduced basis need not hold those of several
 * light lines. The caller frees *seams. */
fano_status fano_light_line_seams(const fano_grating *grating, double **seams, size_t *count);

/* Give the coefficients an excluded disk around each light line, after the grating's disks. */
fano_status fano_exclude_light_lines(fano_bloch *bloch);

#endif
