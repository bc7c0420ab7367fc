/* The solution for one plane wave on one level, as its outputs need it. */
#ifndef FANO_POST_LIT_WAVE_H
#define FANO_POST_LIT_WAVE_H

#include "adapt/level.h"
#include "grating/bloch.h"

typedef struct fano_lit_wave {
    fano_level *level;
    fano_bloch bloch;
    size_t lit, far;   /* the sides */
    double offsets[2]; /* by side: from the outermost interface to the face of the structure */
    size_t incident;   /* its row of the map. It has amplitude `light` at the line */
    double incoming;   /* its flux */
    cplx arrival;      /* its amplitude at the face */
    cplx *z;
    cplx *weights;
    cplx *amplitudes; /* of the outgoing orders, at the lines */
    cplx *x;          /* the triangles' part, in the coordinates of the level's operator */
    cplx *expanded;   /* see fano_lit_wave_expand */
    cplx *chains;     /* the chains' coefficients */
    /* A conical wave has two of each of the last four, for Hz and then Ez, and x is the whole
     * vector. */
    cplx light[FANO_COMPONENTS]; /* the incident amplitudes, by component; 1 for a scalar wave */
    cplx jones[2];               /* normalised */
    double normal[2];            /* the x and z of its s */
} fano_lit_wave;

/* Set x, `chains` and `amplitudes`, given all before them. *bound is the
 * algebraic error of an amplitude. FANO_NUMERIC if the matrices are singular. */
fano_status fano_lit_wave_solve(fano_lit_wave *wave, double *bound);

/* The triangles' coefficients, made at the first call. NULL when memory ran out. */
const cplx *fano_lit_wave_expand(fano_lit_wave *wave);

/* w^H T w over the whole cell, for the sum T of the terms with these weights. */
fano_status fano_lit_wave_product(const fano_lit_wave *wave, const cplx *weights, cplx *product);

#endif
