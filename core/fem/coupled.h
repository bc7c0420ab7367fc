/* The operator for Hz and Ez together, as a split form. A vector is two vectors of the scalar
 * operator (stacked.h): that of Hz, and then that of Ez.
 *
 * Within a material each obeys a scalar equation of its own. They meet only on interfaces, where
 * material m adds a multiple of
 *
 *   [  0    -B_m ]
 *   [ B_m     0  ],      B_m = T_m + kappa X_m = the integral of conj(v) du around it (sides.h).
 * Beyond a light line the diagonal blocks and B_m nearly cancel, and any field that the elements do
 * not resolve along an interface can solve the equations. So a third matrix D_m, which is diagonal,
 * reads the highest functions of each edge. With an imaginary weight it moves those false
 * eigenvalues far above the real axis, and a mode only as far as its own error. This is spectral
 * vanishing viscosity: E. Tadmor, SIAM J. Numer. Anal. 26 (1989) 30.
 *
 * The terms are those of Hz, those of Ez, and then T_m, X_m and D_m. These add up to 0 over the
 * materials, so the last has none. Ez vanishes on a perfect conductor: its unknowns there appear
 * only in one last term, which is the identity on them. The low-rank rows are those of Hz and then
 * those of Ez. */
#ifndef FANO_FEM_COUPLED_H
#define FANO_FEM_COUPLED_H

#include "fem/stacked.h"
#include "fem/system.h"

enum { FANO_MAGNETIC, FANO_ELECTRIC, FANO_COMPONENTS };

/* A piece of an interface: one edge of the mesh, or one node of a chain. */
typedef struct fano_contact {
    size_t count;     /* of its functions */
    size_t first;     /* into the operator's `unknowns` */
    size_t matrices;  /* into the operator's: its T and X, with the signs of the unknowns */
    int materials[2]; /* the one around which it runs anticlockwise, and the other */

} fano_contact;

/* An entry of the matrices D, for the first of two materials that meet. */
typedef struct fano_viscous_entry {
    int unknown;
    int materials[2];
    double values[FANO_COMPONENTS];
} fano_viscous_entry;

/* What the LU adds up (coupled_lu.h). */
typedef struct fano_coupled_cliques {
    size_t count;
    struct fano_coupled_clique *items;
    size_t *starts;
    int *unknowns;
    signed char *signs;
    fano_tree tree;       /* with static pivoting */
    fano_pattern pattern; /* otherwise, as are the rest */
    fano_symbolic *symbolic;
    int *entries;
    size_t widest;
    size_t *interior_counts; /* by component and material: the unknowns that only it touches */
} fano_coupled_cliques;

typedef struct fano_coupled {
    fano_split_form op;
    const fano_system *system; /* borrowed, as are the next two */
    const fano_chains *chains;
    const fano_split_form *scalar;
    bool *held; /* by scalar unknown: it lies on a perfect conductor */
    int *held_unknowns;
    size_t held_count;
    fano_contact *contacts;
    size_t contact_count;
    fano_viscous_entry *viscous;
    size_t viscous_count;
    int *unknowns;
    size_t unknown_count;
    cplx *matrices;
    size_t matrix_length;
    size_t (*supports)[2];
    int *low_rank_unknowns;
    cplx *low_rank_rows;
    fano_coupled_cliques cliques;
} fano_coupled;

enum { FANO_COUPLING, FANO_BLOCH_COUPLING, FANO_VISCOSITY, FANO_CONTACT_TERMS };

/* The first of the contacts' terms, for that many materials; and the term of the conductors. */
static inline size_t fano_contact_terms(size_t materials)
{
    return (size_t)FANO_COMPONENTS * FANO_TERMS_PER_MATERIAL * materials;
}

static inline size_t fano_conductor_term(size_t materials)
{
    return fano_contact_terms(materials) + FANO_CONTACT_TERMS * (materials - 1);
}

/* Whether a term's weight is kappa times that of the one before. */
static inline bool fano_coupled_is_bloch_term(size_t term)
{
    return term % FANO_TERMS_PER_MATERIAL == FANO_BLOCH;
}

/* The system's space must not vanish on conductors. `floor` is the y of a perfect conductor below
 * the chains, or NaN. `viscosities` is NULL or a table by two materials: the factors of D for Hz
 * and for Ez, which change sign with their order. The operator must not move afterwards. Clear it
 * whatever happens. */
fano_status fano_coupled_build(fano_coupled *coupled, const fano_system *system,
                               const fano_stacked *stacked, double floor,
                               const double (*viscosities)[FANO_COMPONENTS], fano_lu_kind kind);
void fano_coupled_clear(fano_coupled *coupled);

/* A contact's weighted T + X, by columns. False, and nothing is written, if that is 0. */
bool fano_contact_matrix(const fano_coupled *coupled, const fano_contact *contact,
                         const cplx *weights, cplx *matrix);

/* The weight of one of the contacts' terms, where two materials meet. */
cplx fano_contact_weight(const fano_coupled *coupled, const int materials[2], size_t term,
                         const cplx *weights);

/* The `apply_terms` of a fano_coupled. */
fano_status fano_coupled_apply(const fano_split_form *op, const cplx *weights, bool adjoint,
                               const cplx *x, cplx *y, size_t count);

#endif
