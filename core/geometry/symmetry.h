/* The mirror lines of a structure. */
#ifndef FANO_GEOMETRY_SYMMETRY_H
#define FANO_GEOMETRY_SYMMETRY_H

#include "fano/model.h"
#include "fano/status.h"

/* The lines x = mirrors[0] and y = mirrors[1], in periods; NaN where there is none. Of the lines in
 * x it is the nearest to the centre of the first slit, or with no slit of the first shape, or with
 * neither to 0; and of two that are equally near, that on the right. A spline's centre is its
 * highest point. */
fano_status fano_mirrors_find(const fano_structure *structure, double mirrors[2]);

#endif
