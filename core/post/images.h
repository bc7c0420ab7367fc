/* The values of an eigenvector basis at points all over the cell, and at their mirror images. */
#ifndef FANO_POST_IMAGES_H
#define FANO_POST_IMAGES_H

#include "adapt/eigenbasis.h"

typedef struct fano_images {
    size_t count; /* of points */
    size_t rows;  /* of each matrix, of which the first `count` are used */
    size_t rank;
    /* rows x rank: the periodic parts, times the root of the area that each point stands for. */
    cplx *values;
    cplx *mirrored[2]; /* the same at the images in x and in y; NULL if not wanted */
    double *shifts;    /* by point: how far its image in x lies to the right */
} fano_images;

/* `mirrors` are the lines' positions, or NaN. Clear the images whatever happens. */
fano_status fano_images_init(fano_images *images, const fano_level *level,
                             const fano_eigenbasis *eigenbasis, const double mirrors[2]);
void fano_images_clear(fano_images *images);

#endif
