/* What path.c asks of an arc of a profile, which is the graph of a cosine or of a cubic. */
#ifndef FANO_GEOMETRY_PROFILE_ARC_H
#define FANO_GEOMETRY_PROFILE_ARC_H

#include "geometry/path.h"

/* The n-th derivative of the point by the phase t, for n from 0 to 3. */
fano_vec2 fano_profile_arc_derivative(const fano_path *arc, double t, int n);

/* The t at which the arc's curve passes x. */
double fano_profile_arc_phase(const fano_path *arc, double x);

/* The parameters, ascending, where the arc is level (n = 1) or has an inflection (n = 2). */
int fano_profile_arc_zeros(const fano_path *arc, int n, double s[FANO_MAX_HITS]);

/* Between the arc and its chord; positive where it runs to the right of that. */
double fano_profile_arc_area(const fano_path *arc);

/* As fano_path_feet and fano_path_crossings. The points lie on `other`, which is any path. */
int fano_profile_arc_feet(const fano_path *arc, fano_vec2 point, double feet[FANO_MAX_HITS]);
int fano_profile_arc_crossings(const fano_path *arc, const fano_path *other, double tolerance,
                               fano_vec2 points[FANO_MAX_HITS]);

#endif
