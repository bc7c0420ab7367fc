/* The element at a corner, which carries the corner's own powers of r.
 *
 * Its reference triangle is (xi, eta) = r (1 - s, s), with the corner at r = 0. Its functions are
 * 1 - r, and the products of the other radial functions (radial.h) with the polynomials in s of its
 * outer side. They come in the order of shape.h: the vertices, the sides, the inside. Sides 0 and 2
 * hold the radial bubbles, which neighbours in a fan share.
 *
 * Each of its matrices is a sum of Kronecker products of a radial integral, which is exact, and an
 * angular one. With a curved side, the metric is a polynomial in r, and each power adds products.
 */
#ifndef FANO_FEM_CORNER_ELEMENT_H
#define FANO_FEM_CORNER_ELEMENT_H

#include "fem/radial.h"
#include "fem/shape.h"
#include "fem/terms.h"

static inline size_t fano_corner_function_count(const fano_radial *radial, int order)
{
    return 1 + (radial->count - 1) * ((size_t)order + 1);
}

enum { FANO_MAX_CORNER_FUNCTIONS = 1 + FANO_MAX_POWERS * (FANO_MAX_ORDER + 1) };

void fano_corner_evaluate(const fano_radial *radial, int order, double xi, double eta,
                          cplx *values);

/* A field at one r, as a polynomial in s; and r d/dr of it. */
typedef struct fano_corner_ring {
    int order;
    double r;
    cplx values[FANO_MAX_ORDER + 2], slopes[FANO_MAX_ORDER + 2];
} fano_corner_ring;

void fano_corner_ring_at(fano_corner_ring *ring, const fano_radial *radial, int order,
                         const cplx *coefficients, double r);

/* The field, and its derivatives in xi and eta. Those are NaN at the corner. */
void fano_corner_ring_evaluate(const fano_corner_ring *ring, double s, cplx jet[3]);

/* Which radial function and which polynomial in s make up a function, other than the first. The
 * polynomials are 1 - s, s, and then one of each degree. */
void fano_corner_factors(const fano_radial *radial, int order, size_t function, size_t factors[2]);

/* The terms of terms.h. */
typedef struct fano_corner_element {
    const fano_radial *radial; /* borrowed */
    int order;
    int degree;          /* of the metric in r */
    const cplx *radials; /* borrowed: fano_radial_integrals, for m from 0 to degree + 2 */
    double *angulars;    /* by term, power of r and radial product; the caller frees them */
    int kinds;           /* as fano_term_kinds */
} fano_corner_element;

/* The degree for a cell. */
int fano_corner_degree(const fano_mesh *mesh, const fano_fine_cell *cell);

/* Set the `angulars`, given the rest. */
fano_status fano_corner_integrate(fano_corner_element *element, const fano_mesh *mesh,
                                  const fano_fine_cell *cell);

/* The weighted sum of its terms, by columns. The weights are by kind. */
void fano_corner_matrix(const fano_corner_element *element, const cplx *weights, cplx *matrix);

/* The numbers that fano_corner_apply needs in `work`, for each column. */
enum { FANO_CORNER_WORK = 3 * (FANO_MAX_POWERS + 1) * (FANO_MAX_ORDER + 2) };

/* Y = T X or T^H X, for that sum T. */
void fano_corner_apply(const fano_corner_element *element, const cplx *weights, bool adjoint,
                       const cplx *x, cplx *y, size_t count, cplx *work);

#endif
