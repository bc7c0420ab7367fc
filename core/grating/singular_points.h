/* The points that no contour may hold, and the disks that are left out around them:
 *
 *   - k = 0, and the poles of each eps;
 *   - an absorber's own standing waves, where the mesh does not resolve them (bulk_modes.h);
 *   - where the waves of sheets pile up (sheet_gaps.h);
 *   - for Hz, the zeros of each eps, and eps_a + eps_b = 0 across an interface;
 *   - for Hz, the ends of the critical interval of a corner that has geometric layers. With corner
 *     elements they are branch points (corner_sheet.h), and nothing is left out.
 *
 * tensor_points.h has those of tensors.
 *
 * At such an end the corner's exponent passes through 0, which is where the sum of angle * eps or
 * of angle / eps over its sectors vanishes. */
#ifndef FANO_GRATING_SINGULAR_POINTS_H
#define FANO_GRATING_SINGULAR_POINTS_H

#include "grating/grating.h"

/* Set the grating's excluded disks, and the branch points of its corners. */
fano_status fano_grating_exclude_singular_points(fano_grating *grating);

#endif
