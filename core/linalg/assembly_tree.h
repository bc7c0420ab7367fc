/* The symbolic phase of the multifrontal LU of frontal.h: its fronts, and who hands what to whom.
 */
#ifndef FANO_LINALG_ASSEMBLY_TREE_H
#define FANO_LINALG_ASSEMBLY_TREE_H

#include <stddef.h>

#include "fano/status.h"

/* Borrowed for as long as the tree lives. */
typedef struct fano_cliques {
    size_t size; /* unknowns */
    size_t count;
    const size_t *starts; /* by clique, and one more: into the two below */
    const int *unknowns;
    const signed char *signs; /* of each row and column; 0 leaves it out */
} fano_cliques;

typedef struct fano_front {
    size_t pivots, rest;
    size_t unknowns; /* where its own start in the tree's: the pivots, then the rest */
    size_t children, child_count;
    size_t factors; /* where its factors start */
} fano_front;

typedef struct fano_front_child {
    size_t clique; /* SIZE_MAX for the remainder of a front */
    size_t size;
    size_t places; /* where its rows' places in the front start */
} fano_front_child;

/* Read-only once made; threads may share it. */
typedef struct fano_tree {
    fano_cliques cliques;
    fano_front *fronts; /* children before their parent */
    size_t front_count;
    fano_front_child *children; /* of a front: the last remainder first */
    int *unknowns;
    int *places;
    size_t factor_length, stack_length, widest;
} fano_tree;

/* Clear the tree whatever happens. */
fano_status fano_tree_build(fano_tree *tree, const fano_cliques *cliques);
void fano_tree_clear(fano_tree *tree);

#endif
