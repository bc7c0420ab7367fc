/* Following modes along one line of points: a row of kappas or angles, or a column of parameter
 * values. */
#ifndef FANO_POST_BAND_TRACKING_H
#define FANO_POST_BAND_TRACKING_H

#include "fano/solve.h"

/* Where a mode belongs on its line. Tracks are numbered from 0 as they first appear. */
typedef struct fano_link {
    size_t track;
    double complex phase;
} fano_link;

typedef struct fano_k_point {
    const fano_point *point;
    double position;  /* ascending along the line */
    fano_link *links; /* output, by mode */
} fano_k_point;

/* What the positions are: indices, kappas, which bound how fast k can move, or radians. */
typedef enum fano_band_axis { FANO_ALONG_SWEEP, FANO_ALONG_KAPPA, FANO_ALONG_ANGLE } fano_band_axis;

/* Sets *track_count; false if memory ran out. */
bool fano_track_bands(const fano_k_point *k_points, size_t count, fano_band_axis axis,
                      size_t *track_count);

#endif
