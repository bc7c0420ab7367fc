/* The pattern of a sum of small dense matrices, and where each of their entries goes in it. */
#ifndef FANO_LINALG_CLIQUE_PATTERN_H
#define FANO_LINALG_CLIQUE_PATTERN_H

#include "linalg/sparse.h"

/* Clique i has the rows and columns members[starts[i]] up to members[starts[i + 1]], of which -1 is
 * left out. Set the pattern's size first. *entries follows the cliques' matrices, each by columns;
 * an entry that is left out has 0. The caller frees it and the pattern's arrays whatever happens.
 */
fano_status fano_pattern_of_cliques(size_t count, const size_t *starts, const int *members,
                                    fano_pattern *pattern, int **entries);

#endif
