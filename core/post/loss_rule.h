/* A quadrature rule for a real element, or for its part in a half-plane, with the element's
 * functions at its points. It serves every wave on a level. */
#ifndef FANO_POST_LOSS_RULE_H
#define FANO_POST_LOSS_RULE_H

#include "fem/space.h"

typedef struct fano_half_plane {
    double y;
    double side; /* 1 above it, -1 below */
} fano_half_plane;

typedef enum fano_overlap { FANO_NONE_OF_IT, FANO_PART_OF_IT, FANO_ALL_OF_IT } fano_overlap;

fano_overlap fano_overlap_of(const fano_mesh *mesh, const fano_fine_cell *cell,
                             fano_half_plane half);

typedef struct fano_rule_point {
    double weight;
    /* From the derivatives in xi and eta to those in x and y; in a corner element, from r d/dr and
     * d/ds. */
    double to_plane[2][2];
} fano_rule_point;

/* The points of one r. */
typedef struct fano_rule_ring {
    bool inner[2]; /* it lies in a corner element's last panel but one, or its last */
    /* By point: the shape functions and their two derivatives; in a corner element, the polynomials
     * in s and their one. Borrowed. */
    double *shapes;
} fano_rule_ring;

typedef struct fano_loss_rule {
    const fano_element *element; /* borrowed; NULL until it is made */
    size_t ring_count, across;   /* and points in each */
    size_t functions;            /* in a row of the shapes */
    fano_rule_ring *rings;
    fano_rule_point *points;
    double *shapes;
    cplx *radials; /* of a corner element, by ring: g, and r dg/dr */
} fano_loss_rule;

/* Over the whole element if `half` is NULL. Clear it whatever happens. */
fano_status fano_loss_rule_make(fano_loss_rule *made, const fano_mesh *mesh,
                                const fano_element *element, const fano_half_plane *half);
void fano_loss_rule_clear(fano_loss_rule *made);

#endif
