/* The finite element matrices of a space, as a split-form operator.
 *
 * The terms are those of terms.h, and the low-rank part is the Dirichlet-to-Neumann map (dtn.h).
 * The terms are never assembled: a straight element's matrix is a sum of six reference matrices,
 * and a straight corner element's of eight Kronecker products. A tensor has a few more. */
#ifndef FANO_FEM_SYSTEM_H
#define FANO_FEM_SYSTEM_H

#include <stdatomic.h>

#include "fem/reference.h"
#include "fem/sheet_elements.h"
#include "fem/space.h"
#include "fem/terms.h"
#include "linalg/frontal.h"
#include "linalg/sparse.h"
#include "nep/split_form.h"

static inline int fano_term_of_integral(int integral)
{
    if (integral < FANO_XI_VALUE)
        return FANO_STIFFNESS;
    return integral < FANO_VALUE_VALUE ? FANO_BLOCH : FANO_MASS;
}

/* What is left to the sparse LU once each element has eliminated its bubbles. */
typedef struct fano_skeleton {
    fano_pattern pattern;
    fano_symbolic *symbolic;
    int *unknowns;           /* by skeleton index */
    int *indices;            /* by unknown; -1 for a bubble */
    int *entries;            /* where each entry of a clique's matrix goes in the pattern */
    size_t *interior_counts; /* by material: the unknowns that no other material touches */
} fano_skeleton;

typedef struct fano_fronts {
    fano_tree tree;
    size_t *starts;
    int *unknowns;
    signed char *signs;
} fano_fronts;

typedef enum fano_lu_kind {
    FANO_LU_PIVOTED,         /* UMFPACK: backward stable, and with a determinant */
    FANO_LU_STATIC_PIVOTING, /* linalg/frontal.h: for a caller that checks its residuals */
    FANO_LU_NONE             /* for an operator that factors the elements' matrices itself */
} fano_lu_kind;

typedef struct fano_system {
    fano_split_form op;
    const fano_space *space; /* borrowed */
    size_t materials;
    fano_terms terms; /* borrowed */
    int orders;
    size_t sides;
    size_t side_starts[3]; /* into the low_rank_unknowns */
    fano_reference references[FANO_MAX_ORDER + 1];
    cplx (*factors)[FANO_INTEGRALS]; /* by straight element: of the integrals */
    cplx (*jacobians)[2][2];         /* likewise, if there is a tensor */
    cplx **curved;                   /* by curved element: its terms, by kind */
    fano_corner_element *corners;    /* by straight corner element */
    cplx **radial_integrals;         /* by the space's radial functions */
    fano_sheet_elements sheets;
    size_t (*supports)[2];
    int *low_rank_unknowns;
    cplx *low_rank_rows;
    fano_skeleton skeleton;        /* of the pivoted LU */
    fano_fronts fronts;            /* of the LU with static pivoting */
    atomic_size_t *factorizations; /* counted here unless NULL; borrowed */
} fano_system;

/* The system must not move afterwards. Clear it whatever happens. */
fano_status fano_system_build(fano_system *system, const fano_space *space, fano_terms terms,
                              int orders, fano_lu_kind kind);
void fano_system_clear(fano_system *system);

/* What multiplies each reference matrix in a straight element, given what fano_terms_gather gives
 * for its material. Returns how many there are. */
int fano_element_factors(const fano_system *system, size_t element, const cplx *own, int kinds,
                         cplx factors[FANO_TENSOR_INTEGRALS]);

/* The weighted sum of one element's terms, by columns, before the signs of its unknowns. */
void fano_element_matrix(const fano_system *system, size_t element, const cplx *weights,
                         cplx *matrix);

/* Add to each entry of `diagonal` the sum of sizes[j] |A_j| there, over the stiffness and mass
 * terms. Each element's stiffness counts as if the element were well shaped. */
void fano_system_add_diagonal(const fano_system *system, const double *sizes, double *diagonal);

#endif
