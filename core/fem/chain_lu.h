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

/* `load` is added at the far end. Adds to *log_determinant, unless that is NULL. FANO_NUMERIC if
 * the chain is singular with c_n w = 0. */
fano_status fano_chain_factor(fano_chain_lu *lu, const fano_chains *chains, const fano_chain *chain,
                              const cplx *weights, cplx load, cplx *remainder,
                              cplx *log_determinant);

/* The two halves of a solve, in place on the coefficients of all chains. The first adds to the
 * chain's first coefficient the load that it passes to c_n w. The second wants c_n w there. The
 * matrix is symmetric, so they also serve its transpose. */
void fano_chain_solve_inward(const fano_chain_lu *lu, const fano_chains *chains,
                             const fano_chain *chain, cplx *x);
void fano_chain_solve_outward(const fano_chain_lu *lu, const fano_chains *chains,
                              const fano_chain *chain, cplx *x);

#endif
