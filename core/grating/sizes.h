/* From the waves that the region allows to the coarse mesh's sizes, the skin depths, the padding
 * and the orders of the Dirichlet-to-Neumann map. */
#ifndef FANO_GRATING_SIZES_H
#define FANO_GRATING_SIZES_H

#include "grating/grating.h"

/* Set the grating's mesh, chains, padding and orders. */
fano_status fano_grating_mesh(fano_grating *grating, fano_error *error);

/* Whether a wave in the material dies within a few radians. */
bool fano_is_skin(const fano_material *material, cplx k);

/* The same, given its eps. */
bool fano_is_damped(cplx eps);

/* Of the wave along an interface between two eps, for Hz; 0 if there is none. */
double fano_plasmon_wavenumber(cplx a, cplx b, cplx k);

/* The least and greatest skin depth of a material over the area, or 0 if waves cross it. */
void fano_grating_skin(const fano_grating *grating, const fano_material *material, double skin[2]);

#endif
