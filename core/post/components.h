/* What a mode's field on the sample points says of it. A conical mode has two components, and u is
 * the stronger. */
#ifndef FANO_POST_COMPONENTS_H
#define FANO_POST_COMPONENTS_H

#include "post/classification.h"
#include "post/fingerprint.h"

typedef struct fano_components {
    size_t own;        /* the component that is u */
    cplx *coordinates; /* by component: in the samples' basis. The caller provides them */
    cplx phase;        /* see fano_fingerprint_take */
    fano_energy energy;
} fano_components;

/* Set those, and the mode's signature and `electric_share`. It needs its k. */
void fano_components_read(fano_components *components, fano_samples *samples,
                          fano_fingerprint *fingerprint, const fano_bloch *bloch,
                          const fano_pair *pair, fano_mode *mode);

#endif
