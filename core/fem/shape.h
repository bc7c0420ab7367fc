/* Hierarchical shape functions on the triangle (0, 0), (1, 0), (0, 1), and quadrature.
 *
 * An element of order p has 3 vertex functions, then p - 1 for each side (degrees 2 to p; those of
 * odd degree change sign with the side's direction), then the bubbles by ascending degree. Stored
 * fields are coefficients of exactly these functions. */
#ifndef FANO_FEM_SHAPE_H
#define FANO_FEM_SHAPE_H

#include <stdbool.h>
#include <stddef.h>

#include "fano/status.h"
#include "model/bounds.h"

enum { FANO_MAX_FUNCTIONS = (FANO_MAX_ORDER + 1) * (FANO_MAX_ORDER + 2) / 2 };

static inline size_t fano_shape_count(int order)
{
    return (size_t)(order + 1) * (size_t)(order + 2) / 2;
}

/* The functions of the vertices and sides, which neighbours share. */
static inline size_t fano_shape_boundary_count(int order)
{
    return 3 * (size_t)order;
}

int fano_shape_degree(int order, size_t index);

/* The values and, unless NULL, the derivatives in xi and eta. */
void fano_shape_evaluate(int order, double xi, double eta, double *values, double *d_xi,
                         double *d_eta);

/* Along a side, from s = 0 to 1: the functions of its two ends and then its own, with their
 * derivatives. */
void fano_side_evaluate(int order, double s, double *values, double *slopes);

/* Where a point lies in a straight triangle; true if it is inside, give or take `slack`. */
bool fano_locate_in_triangle(const double a[2], const double b[2], const double c[2],
                             const double point[2], double slack, double at[2]);

/* Gauss-Legendre points and weights on [0, 1]. */
void fano_gauss(size_t count, double *points, double *weights);

typedef struct fano_quadrature_point {
    double xi, eta, weight;
} fano_quadrature_point;

/* side^2 points, exact to degree 2 side - 2; side is at most 24. */
void fano_triangle_rule(size_t side, fano_quadrature_point *points);

/* The integrals from which a straight element's matrices are summed. With row i and column j: */
enum {
    FANO_XI_XI,       /* d_xi f_i d_xi f_j */
    FANO_XI_ETA,      /* d_xi f_i d_eta f_j + d_eta f_i d_xi f_j */
    FANO_ETA_ETA,     /* d_eta f_i d_eta f_j */
    FANO_XI_VALUE,    /* d_xi f_i f_j - f_i d_xi f_j */
    FANO_ETA_VALUE,   /* likewise in eta */
    FANO_VALUE_VALUE, /* f_i f_j */
    FANO_INTEGRALS
};

/* All of them, each a square matrix by columns. */
fano_status fano_shape_integrals(int order, double *integrals);

#endif
