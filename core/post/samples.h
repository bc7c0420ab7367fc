/* The values of fields at three points of each coarse triangle, and on a grid in the plain
 * layers beyond. The points are the same on every
 * level and for every kappa. */
#ifndef FANO_POST_SAMPLES_H
#define FANO_POST_SAMPLES_H

#include "adapt/eigenbasis.h"

typedef struct fano_sample_point {
    double x, y;
    double area;
    int material;
    bool inside; /* between the lowest and the highest interface */
} fano_sample_point;

typedef struct fano_samples {
    const fano_grating *grating;
    size_t count;
    fano_sample_point *points;
    double bottom, top; /* the lowest and the highest interface */
    size_t rank;
    cplx *values; /* count x rank: those of an eigenvector basis */
    cplx *chains; /* likewise, its coefficients in the chains */
    cplx *field;  /* by point: the periodic part of the field that was last read */
} fano_samples;

/* Clear the samples whatever happens. */
fano_status fano_samples_init(fano_samples *samples, const fano_level *level,
                              const fano_eigenbasis *eigenbasis);
void fano_samples_clear(fano_samples *samples);

/* Set `field` from a pair's coordinates in that basis. */
void fano_samples_read(fano_samples *samples, const fano_pair *pair);

#endif
