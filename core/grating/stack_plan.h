/* Where the triangles end among the plain layers, and the pieces of each order's chain beyond
 * (fem/chains.h). Materials have the problem's numbers here. */
#ifndef FANO_GRATING_STACK_PLAN_H
#define FANO_GRATING_STACK_PLAN_H

#include "grating/stack_waves.h"
#include "model/stack.h"

typedef struct fano_stack_plan {
    fano_stack stack;
    size_t count;    /* its layers, and the half-space's padding if that side is open */
    double plasmons; /* a bound on their wavenumbers */
    double guided;   /* the same for all its modes */
    double passing;  /* the largest wavenumber of the layers before the cut */
    double seen;     /* the largest wavenumber of a wave that reaches the cut from beyond */
} fano_stack_plan;

/* The grating's paddings are set. Of the plan only `stack.is_cut` is set if that is false. */
void fano_stack_plan_cut(fano_stack_plan *plan, const fano_rim *rim, size_t side,
                         fano_cut_request request);

/* The grating's orders are set. FANO_LIMIT if there would be too many pieces. Free the chains'
 * arrays whatever happens. */
fano_status fano_stack_plan_chains(const fano_stack_plan *plan, const fano_rim *rim,
                                   fano_chain_plan *chains);

#endif
