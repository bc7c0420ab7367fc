/* Rayleigh thresholds: the zeros of eps k^2 - kappa_n^2, with kappa_n = sine k n(k) + along. */
#ifndef FANO_GRATING_RAYLEIGH_H
#define FANO_GRATING_RAYLEIGH_H

#include "fano/model.h"
#include "linalg/dense.h"
#include "model/incidence.h"

typedef struct fano_rayleigh {
    const fano_material *side; /* its fano_threshold_eps */
    fano_incidence lit;        /* its n; unused if both sines are 0 */
    double sine, along;
    double sine_z; /* with kappa_z = sine_z k n(k). A fixed kappa_z belongs into `along` */
} fano_rayleigh;

/* That function of a fano_rayleigh, and its derivative; over k^2 where `along` is 0. */
cplx fano_rayleigh_radicand(const void *order, cplx k, cplx *slope);

/* All of them, but for the double one at k = 0 where `along` is 0. `scale` is a typical |k|. The
 * caller frees them; NULL if memory ran out. */
cplx *fano_rayleigh_thresholds(const fano_rayleigh *order, double scale, size_t *count);

#endif
