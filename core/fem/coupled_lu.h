/* The LU of the operator for Hz and Ez together. The matrix is a sum of cliques: for each component
 * its elements, lines and chain elements, and then the contacts, which alone hold both. So most
 * fronts hold one component, and the LU costs about three scalar ones and not eight. */
#ifndef FANO_FEM_COUPLED_LU_H
#define FANO_FEM_COUPLED_LU_H

#include "fem/coupled.h"

/* List the cliques, analyse them, and set the operator's methods. */
fano_status fano_coupled_lu_prepare(fano_coupled *coupled, fano_lu_kind kind);
void fano_coupled_cliques_clear(fano_coupled_cliques *cliques);

#endif
