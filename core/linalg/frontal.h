/* A multifrontal LU of a sum of small dense matrices, the cliques.
 *
 * Pivoting is static: only among the dozen or two unknowns that are eliminated together, so that
 * all its structure is fixed beforehand and all its work is dense products. That is several times
 * quicker than UMFPACK, but it loses digits near a resonance of a subdomain: it is for callers that
 * check their residuals. */
#ifndef FANO_LINALG_FRONTAL_H
#define FANO_LINALG_FRONTAL_H

#include "linalg/assembly_tree.h"
#include "linalg/dense.h"

/* Write a clique's matrix, by columns. */
typedef fano_status (*fano_clique_filler)(const void *user, size_t clique, cplx *matrix);

/* `factors` holds factor_length + widest + 4 numbers. FANO_NUMERIC if a front is singular. */
fano_status fano_tree_factor(const fano_tree *tree, fano_clique_filler fill, const void *user,
                             cplx *factors);

/* X = A^-1 X or A^-H X. */
fano_status fano_tree_solve(const fano_tree *tree, const cplx *factors, bool adjoint, cplx *x,
                            size_t count);

#endif
