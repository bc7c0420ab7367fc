/* The light lines of a conical field, eps k^2 = kappa_z^2.
 *
 * Its equations (conical.h) have a pole on that of each material. Beyond that of a dielectric,
 * where the field cannot cross it, they need the viscosity of fem/coupled.h. The false eigenvalues
 * then rise from each light line, and arch over the real axis. */
#ifndef FANO_GRATING_LIGHT_LINES_H
#define FANO_GRATING_LIGHT_LINES_H

#include "grating/bloch.h"

/* At a real k, in the structure's own units. */
bool fano_is_beyond_light_line(const fano_structure *structure, double k, double kappa_z);

/* The same anywhere in or near the region, at any point of the problem. */
bool fano_search_passes_light_line(const fano_problem *problem);

/* Keep an area's margin out of those false eigenvalues. */
void fano_wall_under_false_eigenvalues(const fano_grating *grating, fano_area *area);

/* The Re k at which to cut the region, so that one reduced basis need not hold those of several
 * light lines. The caller frees *seams. */
fano_status fano_light_line_seams(const fano_grating *grating, double **seams, size_t *count);

/* Give the coefficients an excluded disk around each light line, after the grating's disks. */
fano_status fano_exclude_light_lines(fano_bloch *bloch);

#endif
