/* The angle of the triangles that flank the mirrored interfaces of a fan. */
#ifndef FANO_MESH_FLANKS_H
#define FANO_MESH_FLANKS_H

#include <stddef.h>

/* The angle between two interfaces at a corner, and how many of the two are mirrored. */
typedef struct fano_fan_wedge {
    double angle;
    int mirrored;
} fano_fan_wedge;

/* The flanks' angle, at most `most`, that gives the fan the fewest triangles. 0 if none fits. */
double fano_flank_angle(const fano_fan_wedge *wedges, size_t count, double most);

/* The angle that is left of a wedge between its flanks: 0 if it is one flank or two, and negative
 * if they do not fit. */
double fano_flank_remainder(const fano_fan_wedge *wedge, double flank);

#endif
