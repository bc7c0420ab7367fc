/* The total field of a plane wave: at the probes, and as a stored field. */
#ifndef FANO_POST_NEAR_FIELD_H
#define FANO_POST_NEAR_FIELD_H

#include "fano/spectrum.h"
#include "post/lit_wave.h"

/* Set `probes`, with errors of NaN, and `fields`, as far as the problem asks for them. */
fano_status fano_near_field(fano_lit_wave *wave, fano_response *response);

/* Set the errors of the probes from their steps from the level below. Returns the largest step. It
 * is relative to the probe's field where that is above the incident one, as is the `least` error.
 */
double fano_probes_compare(fano_probe *probes, const fano_probe *below, size_t count, double least);

#endif
