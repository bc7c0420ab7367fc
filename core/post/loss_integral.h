/* The integral of the density of loss over a real element, or over its part in a half-plane. */
#ifndef FANO_POST_LOSS_INTEGRAL_H
#define FANO_POST_LOSS_INTEGRAL_H

#include "fem/chains.h"
#include "fem/local_field.h"

/* gradient |grad u|^2 + value |u|^2, where u is exp(i kappa x) times the field. */
typedef struct fano_loss_density {
    double kappa;
    double gradient, value;
} fano_loss_density;

typedef struct fano_half_plane {
    double y;
    double side; /* 1 above it, -1 below */
} fano_half_plane;

typedef enum fano_overlap { FANO_NONE_OF_IT, FANO_PART_OF_IT, FANO_ALL_OF_IT } fano_overlap;

fano_overlap fano_overlap_of(const fano_mesh *mesh, const fano_fine_cell *cell,
                             fano_half_plane half);

typedef struct fano_loss {
    double all;
    double inner[2]; /* of that, in a corner element's last two panels; in any other element, all */
} fano_loss;

/* Over the whole element if `half` is NULL. */
fano_loss fano_loss_integral(fano_local_field *field, fano_loss_density density,
                             const fano_half_plane *half);

/* Over the chains' elements of one material, within a half-plane. */
double fano_chains_loss(const fano_chains *chains, const cplx *coefficients, size_t material,
                        fano_loss_density density, fano_half_plane half);

#endif
