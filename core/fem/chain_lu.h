/* The elimination of a chain, in a time proportional to its length. What remains of it is one
 * number, which weighs c_n^H c_n as the Dirichlet-to-Neumann map would. */
#ifndef FANO_FEM_CHAIN_LU_H
#define FANO_FEM_CHAIN_LU_H

#include "fem/chains.h"

typedef struct fano_chain_lu {
    struct fano_chain_joint *joints; /* by element: of its far end */
    cplx *inverses;                  /* by coefficient: of a bubble's pivot */
    size_t bytes;
} fano_chain_lu;

/* Clear it whatever happens. */
fano_status fano_chain_lu_init(fano_chain_lu *lu, const fano_chains *chains);
void fano_chain_lu_clear(fano_chain_lu *lu);

/* `weights` are those of the terms, and then of the rows. Each chain's row gives that of its far
 * end, and takes what remains of the chain. Adds to *log_determinant, unless that is NULL.
 * FANO_NUMERIC if a chain is singular with c_n w = 0. */
fano_status fano_chains_factor(fano_chain_lu *lu, const fano_chains *chains, size_t terms,
                               cplx *weights, cplx *log_determinant);

/* The two halves of a solve, in place on the coefficients of all chains. The first adds to the
 * chain's first coefficient the load that it passes to c_n w. The second wants c_n w there. The
 * matrix is symmetric, so they also serve its transpose. */
void fano_chain_solve_inward(const fano_chain_lu *lu, const fano_chains *chains,
                             const fano_chain *chain, cplx *x);
void fano_chain_solve_outward(const fano_chain_lu *lu, const fano_chains *chains,
                              const fano_chain *chain, cplx *x);

#endif
