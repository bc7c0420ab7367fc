/* Which interfaces of a conical field need the viscosity of fem/coupled.h.
 *
 * Along an interface, a short wave that the elements on one side make stiffer by a factor t solves
 * the equations if, with s = (kappa_z / k)^2, a = eps_a - s and b = eps_b - s,
 *
 *   eps_a b^2 t^2 + (eps_a + eps_b) a b t + eps_b a^2 - s (a - b)^2 = 0.
 *
 * A mesh has waves with any t > 1. So there are false eigenvalues wherever a root is real and above
 * 1: between the light lines of two dielectrics, and on one side of a dielectric's light line at a
 * metal. */
#ifndef FANO_GRATING_VISCOSITY_H
#define FANO_GRATING_VISCOSITY_H

#include "grating/grating.h"

/* Of a point of a search, as the use's `along_z` has it. */
double fano_size_along_z(const fano_problem *problem, size_t index);

/* Set the grating's `viscosities`, if it needs any. */
fano_status fano_grating_plan_viscosity(fano_grating *grating);

/* Whether a material has an interface with viscosity. */
bool fano_is_viscous(const fano_grating *grating, size_t material);

/* D has the weight kappa_z^2 / gamma^2 times these. In a search at a fixed kappa_z it is a gain,
 * which lifts the false eigenvalues. Otherwise there are none to lift, and a loss keeps G regular.
 * A point or a wave that has no false waves gets 0, whatever the others need: across a light line
 * from them, their loss would be its gain. */
cplx fano_viscosity_of_point(const fano_grating *grating, size_t index);
cplx fano_viscosity_of_wave(const fano_grating *grating, double k, double kappa_z);

#endif
