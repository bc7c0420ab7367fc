/* The reduced model: a basis V that grows until V^H G V can stand in for the full operator G. One
 * model serves any number of coefficient functions of the same matrices, and needs less work for
 * each. The vectors of its eigenpairs are coordinates in the basis. */
#ifndef FANO_ROM_REDUCED_H
#define FANO_ROM_REDUCED_H

#include "rom/basis.h"
#include "rom/shifts.h"

typedef struct fano_reduced {
    fano_basis basis;
    fano_shifts shifts;
    const double *emphasis; /* by unknown, the size of the probes; borrowed; NULL for all 1 */
    uint64_t random;
    size_t clusters; /* named so far */
    size_t probe_count;
    cplx *probes;         /* B */
    cplx *probe_sketches; /* S B */
    cplx *small_probes;   /* B^H V, so that it grows by columns */
    size_t projected;     /* how many of those columns are current */
} fano_reduced;

/* Clear the model whatever happens. */
fano_status fano_reduced_init(fano_reduced *model, const fano_split_form *full,
                              const double *emphasis, uint64_t seed, int threads);
void fano_reduced_clear(fano_reduced *model);

/* Draw `more` random probes. */
fano_status fano_reduced_add_probes(fano_reduced *model, size_t more);

#endif
