/* Where the power of a plane wave goes. */
#ifndef FANO_POST_LOSSES_H
#define FANO_POST_LOSSES_H

#include "fano/spectrum.h"
#include "post/lit_wave.h"

/* What the waves on one level have in common. It starts as zeros, and the first wave that needs a
 * part makes it. */
typedef struct fano_loss_plan {
    size_t count;
    struct fano_element_plan *elements;
} fano_loss_plan;

void fano_loss_plan_clear(fano_loss_plan *plan);

/* Set `absorptance`, `absorbed` and `far_side_power`, given `transmittance`; and
 * `absorbed_error` to what one level can know of it. */
fano_status fano_share_losses(fano_lit_wave *wave, fano_loss_plan *plan, fano_response *response);

#endif
