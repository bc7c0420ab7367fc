/* The integral of the density of loss over a real element, or over its part in a half-plane. */
#ifndef FANO_POST_LOSS_INTEGRAL_H
#define FANO_POST_LOSS_INTEGRAL_H

#include "fem/chains.h"
#include "post/loss_rule.h"

/* gradient |grad u|^2 + value |u|^2, where u is exp(i kappa x) times the field. */
typedef struct fano_loss_density {
    double kappa;
    double gradient, value;
    /* For a conical field u is Hz. It adds the same two terms in Ez, and `cross` times the real
     * part of conj(grad Ez) x grad Hz. Its coefficients follow those of Hz. */
    bool conical;
    double electric_gradient, electric_value, cross;
    /* A tensor adds stretch (|d_x u|^2 - |d_y u|^2) + Re(twist conj(d_x u) d_y u). */
    double stretch;
    cplx twist;
} fano_loss_density;

typedef struct fano_loss {
    double all;
    double inner[2]; /* of that, in a corner element's last two panels; in any other element, all */
} fano_loss;

/* For the element's own coefficients. */
fano_loss fano_loss_integral(const fano_loss_rule *rule, const cplx *coefficients,
                             fano_loss_density density);

/* Over the chains' elements of one material, within a half-plane. */
double fano_chains_loss(const fano_chains *chains, const cplx *coefficients, size_t material,
                        fano_loss_density density, fano_half_plane half);

#endif
