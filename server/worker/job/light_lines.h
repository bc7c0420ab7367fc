/* Where the light lines cross one point of a band diagram. Every plot draws them from this. */
#ifndef FANO_WORKER_JOB_LIGHT_LINES_H
#define FANO_WORKER_JOB_LIGHT_LINES_H

#include "spec/spec.h"

/* The member `light_lines` of the variant's point `index`. NULL when memory ran out. */
json_t *fano_light_lines_json(const fano_variant *variant, size_t index);

/* The region's bounding box. */
void fano_region_box(const fano_region *region, double re[2], double im[2]);

/* The refractive index of a half-space at real k, or NaN where it carries no light. In a tensor it
 * is that of the wave which grazes the structure. */
double complex fano_half_space_index(const fano_problem *problem, bool below, double k);

/* That of the incident wave, whose angle is in radians. */
double fano_incident_index(const fano_problem *problem, double angle, double k);

#endif
