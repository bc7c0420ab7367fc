/* The fixed matrices of conducting sheets, one for each of their materials:
 *
 *   B   the integral along the sheets of f_i f_j,
 *
 * or of the jumps [f_i] [f_j] where the mesh is parted (mesh/parting.h). The Bloch factor cancels
 * in both. Each edge on a sheet is an element, and a clique of the sparse LU. */
#ifndef FANO_FEM_SHEET_ELEMENTS_H
#define FANO_FEM_SHEET_ELEMENTS_H

#include "fem/space.h"

typedef struct fano_sheet_element {
    size_t sheet;                /* which of the matrices it belongs to */
    const fano_element *element; /* above it */
    const fano_radial *radial;   /* if it is a spoke of a corner element */
    cplx length;
    const cplx *products; /* of the functions along an edge of unit length; borrowed */
    size_t stride;
    size_t first, count; /* its entries in the three lists below */
} fano_sheet_element;

enum { FANO_MAX_SHEET_ENTRIES = 2 * (FANO_MAX_POWERS + 1) };

typedef struct fano_sheet_elements {

    fano_sheet_element *items;
    size_t count;
    size_t entries;
    int *unknowns;
    signed char *signs; /* -1 below a parted sheet */
    int *functions;     /* along the edge: those of its ends, and then its own */
    cplx *polynomials;  /* the products of those, but on a spoke */
} fano_sheet_elements;

/* `radial_integrals` are the system's. Clear the elements whatever happens. */
fano_status fano_sheet_elements_build(fano_sheet_elements *all, const fano_space *space,
                                      cplx *const *radial_integrals);
void fano_sheet_elements_clear(fano_sheet_elements *all);

/* In all that follows, weights, sizes and supports are by sheet. */

/* One element's weighted matrix, by columns, before the signs of its unknowns. */
void fano_sheet_matrix(const fano_sheet_elements *all, size_t index, const cplx *weights,
                       cplx *matrix);

/* Y += T X or T^H X, for the weighted sum T. The columns have `size` rows. */
void fano_sheets_apply(const fano_sheet_elements *all, const cplx *weights, bool adjoint,
                       size_t size, const cplx *x, cplx *y, size_t count);

/* As fano_system_add_diagonal. */
void fano_sheets_add_diagonal(const fano_sheet_elements *all, const double *sizes,
                              double *diagonal);

void fano_sheets_find_supports(const fano_sheet_elements *all, size_t (*supports)[2]);

/* x^H B x over one element. In *square, the true integral of |w|^2 or |[w]|^2, which differs from
 * that where the functions are complex; 0 in a complex-scaled layer. */
cplx fano_sheet_product(const fano_sheet_elements *all, size_t index, const cplx *x,
                        double *square);

#endif
