/* A field and its gradient in one element. A jet is a value and its two derivatives. */
#ifndef FANO_FEM_LOCAL_FIELD_H
#define FANO_FEM_LOCAL_FIELD_H

#include "fem/space.h"

/* Of a sum of the shape functions, in xi and eta. */
void fano_polynomial_jet(int order, const cplx *coefficients, double xi, double eta, cplx jet[3]);

/* Turn derivatives in xi and eta into those in x and y. Returns the Jacobian's determinant. */
double fano_jet_to_plane(double jacobian[2][2], cplx jet[3]);

typedef struct fano_local_field {
    const fano_mesh *mesh;
    const fano_element *element; /* real */
    cplx coefficients[FANO_MAX_CORNER_FUNCTIONS];
    fano_corner_ring ring; /* the last one asked for */
} fano_local_field;

void fano_local_field_init(fano_local_field *field, const fano_space *space,
                           const fano_element *element, const cplx *x);

/* The jet in x and y at (xi, eta) = r (1 - s, s). Returns the Jacobian's determinant. Points of the
 * same r cost less one after another. */
double fano_local_field_at(fano_local_field *field, double r, double s, cplx jet[3]);

#endif
