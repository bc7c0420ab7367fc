/* The whole operator: the triangles' system, continued by chains through the plain layers. It has
 * the same terms and weights, since a chain's matrices are fixed too. Its Dirichlet-to-Neumann map
 * reads the far end of each chain that reaches a half-space.
 *
 * It uses the system only as a split form whose low-rank rows are the amplitudes c_n. */
#ifndef FANO_FEM_STACKED_H
#define FANO_FEM_STACKED_H

#include "fem/chains.h"
#include "nep/split_form.h"

/* The chains of one side, and the rows c_n that they start from. */
typedef struct fano_stack_base {
    const fano_chain *chains;
    fano_split_form rows; /* only its size and its low-rank part are set; a row for each chain */
    int *unknowns;
    cplx *entries;
} fano_stack_base;

typedef struct fano_stacked {
    fano_split_form op;           /* not set if there are no chains */
    const fano_split_form *inner; /* borrowed, as is the next */
    const fano_chains *chains;
    fano_stack_base bases[2];
    size_t base_count;
    size_t (*supports)[2];
    int *low_rank_unknowns;
    cplx *low_rank_rows;
} fano_stacked;

/* `rows` is how many the whole Dirichlet-to-Neumann map has. It must not move afterwards. Clear it
 * whatever happens. */
fano_status fano_stacked_build(fano_stacked *stacked, const fano_split_form *inner,
                               const fano_chains *chains, size_t rows);
void fano_stacked_clear(fano_stacked *stacked);

static inline const fano_split_form *fano_stacked_operator(const fano_stacked *stacked)
{
    return stacked->chains->count ? &stacked->op : stacked->inner;
}

/* The coefficients of all chains, for one vector of the whole operator. */
fano_status fano_stacked_read(const fano_stacked *stacked, const cplx *x, cplx *coefficients);

/* As fano_system_add_diagonal, for the chains' own unknowns. */
void fano_stacked_add_diagonal(const fano_stacked *stacked, const double *sizes, double *diagonal);

/* The integral of |grad w|^2 over the chains. */
fano_status fano_stacked_energy(const fano_stacked *stacked, const cplx *x, double *energy);

/* Visit the chains' share of each entry of one term; an entry may come more than once. */
typedef fano_status (*fano_entry_visitor)(void *user, int row, int column, cplx value);
fano_status fano_stacked_entries(const fano_stacked *stacked, size_t term, fano_entry_visitor visit,
                                 void *user);

#endif
