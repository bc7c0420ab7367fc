/* The poles of a permittivity, and the zeros of rational functions of permittivities. */
#ifndef FANO_GRATING_RATIONAL_H
#define FANO_GRATING_RATIONAL_H

#include "fano/model.h"
#include "linalg/dense.h"

/* A copy in units of the period. Those of its oscillators that have any strength go to `room`. */
fano_material fano_material_scaled(const fano_material *material, double period,
                                   fano_oscillator *room);

/* Two for each oscillator, of a tensor those of its xy block; returns how many. */
size_t fano_material_poles(const fano_material *material, cplx *poles);

typedef struct fano_rational {
    cplx (*value)(const void *user, cplx k, cplx *slope);
    const void *user;
    const cplx *poles; /* each as often as its order; too many do no harm */
    size_t pole_count;
    size_t growth; /* it grows as this power of k */
    double scale;  /* of the zeros that the growth adds */
} fano_rational;

/* `zeros` holds pole_count + growth numbers; returns how many zeros there are. */
size_t fano_rational_zeros(const fano_rational *f, cplx *zeros);

#endif
