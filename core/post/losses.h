/* Where the power of a plane wave goes. */
#ifndef FANO_POST_LOSSES_H
#define FANO_POST_LOSSES_H

#include "fano/spectrum.h"
#include "post/lit_wave.h"

/* Set `absorptance`, `absorbed` and `far_side_power`, given `transmittance`; and
 * `absorbed_error` to what one level can know of it. */
fano_status fano_share_losses(fano_lit_wave *wave, fano_response *response);

#endif
