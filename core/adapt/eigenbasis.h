/* An eigenvector basis: a few finite element vectors that span the eigenvectors of many kappas. */
#ifndef FANO_ADAPT_EIGENBASIS_H
#define FANO_ADAPT_EIGENBASIS_H

#include "adapt/history.h"

typedef struct fano_eigenbasis {
    size_t size;
    size_t rank;
    cplx *vectors; /* size x rank; the caller frees them */
} fano_eigenbasis;

/* Span the pairs of the histories whose `finished` is as given, to within `drop`. Their vectors
 * become coordinates in this basis. */
fano_status fano_eigenbasis_of(const fano_level *level, fano_history *histories, size_t count,
                               bool finished, double drop, fano_eigenbasis *eigenbasis);

/* The whole vector of such a pair. */
void fano_eigenbasis_expand(const fano_eigenbasis *eigenbasis, const fano_pair *pair, cplx *x);

/* The coefficients of each of its vectors in the level's chains. NULL if memory ran out. */
cplx *fano_eigenbasis_chains(const fano_eigenbasis *eigenbasis, const fano_level *level);

/* The same vectors as those of a scalar field: each of a conical field's is two, Hz and then Ez. */
static inline fano_eigenbasis fano_eigenbasis_by_component(const fano_eigenbasis *eigenbasis,
                                                           const fano_level *level)
{
    size_t components = fano_level_components(level);
    return (fano_eigenbasis){eigenbasis->size / components, eigenbasis->rank * components,
                             eigenbasis->vectors};
}

#endif
