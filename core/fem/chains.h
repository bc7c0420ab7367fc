/* In plain layers the diffraction orders do not mix:
 *
 *   w(x, y) = sum_n w_n(y) exp(2 pi i n x).
 *
 * So beyond the triangles each w_n has a chain of one-dimensional elements, which starts from the
 * mesh's own amplitude c_n w (dtn.h). It ends in the half-space, on a perfect conductor, or where
 * the order has died away. An element has the functions of a triangle's side (shape.h). */
#ifndef FANO_FEM_CHAINS_H
#define FANO_FEM_CHAINS_H

#include <stdint.h>

#include "linalg/dense.h"
#include "model/bounds.h"

enum { FANO_MAX_CHAIN_DEGREE = FANO_MAX_ORDER + 1 };

/* An element before it is refined and given its degree. */
typedef struct fano_chain_piece {
    double y[2];  /* the nearer to the mesh first */
    double phase; /* its length times the largest wavenumber across it */
    double decay; /* the e-folds by which the order has fallen at y[0], for good */
    int material;
} fano_chain_piece;

/* The pieces of one side, the same on every level and for n and -n. Order 0 goes all the way. */
typedef struct fano_chain_plan {
    fano_chain_piece *pieces; /* NULL if the side has no chains */
    size_t piece_count;
    size_t *starts; /* by |n|, and one more */
    double end;     /* the y of the far end */
    bool open;      /* a half-space lies beyond it, and not a perfect conductor */
} fano_chain_plan;

/* A chain whose order has fallen by this many e-folds ends, on a level of that order. The error is
 * about the square of what is left, and falls from level to level as the mesh's does. */
static inline double fano_chain_reach(int order)
{
    return 4 + 1.5 * order;
}

/* Its coefficients are consecutive: of the near end, of degrees 2 and up, and of the far end, which
 * is the next element's first. Stored fields hold these records as they are. */
typedef struct fano_chain_element {
    double y[2];
    uint32_t first;
    int32_t degree;
    int32_t n;
    int32_t material;
} fano_chain_element;

typedef struct fano_chain {
    size_t side;
    size_t row; /* of the mesh's amplitudes, and of the Dirichlet-to-Neumann map */
    const fano_chain_element *elements;
    size_t count;
    size_t first;                   /* its first coefficient, which is c_n w */
    size_t first_unknown, unknowns; /* the coefficients after that, less one that is held at 0 */
    bool held;                      /* at 0 on a perfect conductor */
    bool open;                      /* it reaches the half-space */
} fano_chain;

/* On an element of length 1, the integrals of the products of its functions. Those of the
 * derivatives are 1 and -1 between the ends, and FANO_BUBBLE_STIFFNESS for each other function with
 * itself. */
static const double FANO_BUBBLE_STIFFNESS = 2;
typedef struct fano_chain_masses {
    double own[FANO_MAX_CHAIN_DEGREE + 1];  /* by degree, with itself */
    double next[FANO_MAX_CHAIN_DEGREE + 1]; /* by degree, with the degree two higher */
    double even, odd; /* degree 2 with either end; degree 3 with the far end, and minus the near */
} fano_chain_masses;

typedef struct fano_chains {
    fano_chain *items; /* by side, then by n */
    size_t count;
    fano_chain_element *elements;
    size_t element_count;
    size_t coefficients;
    size_t size; /* the mesh's unknowns, and then those of the chains */
    fano_chain_masses masses;
} fano_chains;

typedef struct fano_chain_request {
    const fano_chain_plan *plans; /* by side */
    int orders;
    int order, refinements; /* of the triangles */
    bool dirichlet;
    size_t mesh_unknowns;
} fano_chain_request;

/* FANO_LIMIT if there would be too many unknowns. Clear the chains whatever happens. */
fano_status fano_chains_build(fano_chains *chains, const fano_chain_request *request);
void fano_chains_clear(fano_chains *chains);

/* Exchange the unknowns of orders n and -n in `count` vectors. Unlike the triangles' functions, the
 * chains' are not real: the conjugate of a field has the conjugate coefficients, so exchanged. */
void fano_chains_swap_orders(const fano_chains *chains, cplx *x, size_t count);

/* By unknown, set 1 for the ends of elements and `second` for their functions of degree 2. */
void fano_chains_emphasize(const fano_chains *chains, double second, double *emphasis);

/* The element of a chain that holds y, or NULL. */
const fano_chain_element *fano_chain_locate(const fano_chain_element *elements, size_t count,
                                            double y);

/* w_n at y and, unless `slope` is NULL, its derivative in y, given all chains' coefficients. */
cplx fano_chain_value(const fano_chain_element *element, const cplx *coefficients, double y,
                      cplx *slope);

/* Carry the chains' part of `count` fields to other chains of the same plans: exactly where the two
 * have the same elements, and linearly elsewhere. Each chain's first element is taken to start
 * level, since c_n w is not among its unknowns. */
fano_status fano_chains_transfer(const fano_chains *from, const cplx *x, const fano_chains *to,
                                 cplx *y, size_t count);

/* An element's matrix is by_slope times the integrals of the derivatives, and by_value times the
 * masses. */
typedef struct fano_chain_weights {
    cplx by_slope, by_value;
} fano_chain_weights;

/* Given the weights of all materials' terms (system.h). */
fano_chain_weights fano_chain_weights_of(const fano_chain_element *element, const cplx *weights);

/* y += that matrix times x, for the element's own degree + 1 coefficients. */
void fano_chain_element_apply(const fano_chain_masses *masses, int degree, fano_chain_weights by,
                              const cplx *x, cplx *y);

/* x^H T x, for the coefficients x of all chains and the sum T of the terms with these weights. */
cplx fano_chains_product(const fano_chains *chains, const cplx *weights, const cplx *x);

#endif
