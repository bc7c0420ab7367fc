/* How one eigenvalue has moved from level to level, and the error that follows. */
#ifndef FANO_ADAPT_CONVERGENCE_H
#define FANO_ADAPT_CONVERGENCE_H

#include "adapt/level.h"

typedef struct fano_convergence {
    int steps;         /* from level to level */
    int stalls;        /* steps that were long, and not half the one before */
    double step;       /* the last */
    double earlier[2]; /* the two before that; infinite if there were none */
    double error_re, error_im;
    bool sheet_unknown; /* some root still moves by about its distance from the cut */
    bool accepted;      /* as a resonance, on the level at hand */
    bool field_failed;  /* its field looked false on some level */
} fano_convergence;

/* Of a pair that this level is the first to have. */
fano_convergence fano_convergence_first(const fano_level *level, const fano_pair *pair);

/* After one more step, from the point `before` on the level below to the pair on this one. */
fano_convergence fano_convergence_step(fano_convergence past, const fano_level *level,
                                       const fano_level *below, const fano_coefficients *coeffs,
                                       const cplx *before, const fano_pair *pair);

#endif
