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
    size_t incident;   /* its row of the map. It has amplitude 1 at the line */
    double incoming;   /* its flux */
    cplx arrival;      /* its amplitude at the face */
    cplx *z;
    cplx *weights;
    cplx *amplitudes; /* of the outgoing orders, at the lines */
    cplx *x;          /* in the coordinates of the level's operator */
    cplx *expanded;   /* see fano_lit_wave_expand */
    cplx *chains;     /* the chains' coefficients; the tail of `expanded` */
} fano_lit_wave;

/* The finite element coefficients, made at the first call. NULL when memory ran out. */
static inline const cplx *fano_lit_wave_expand(fano_lit_wave *wave)
{
    const fano_level *level = wave->level;
    size_t size = fano_level_size(level);
    if (wave->expanded || !(wave->expanded = fano_matrix(size + level->chains.coefficients, 1)))
        return wave->expanded;
    fano_level_expand(level, wave->x, fano_level_operator(level)->size, wave->expanded, 1);
    wave->chains = wave->expanded + size;
    bool read = fano_stacked_read(&level->stacked, wave->expanded, wave->chains) == FANO_OK;
    return read ? wave->expanded : NULL;
}

#endif
