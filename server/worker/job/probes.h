/* The member `probes` of a spectrum's entry or of a resonance. A job with no probes has none. */
#ifndef FANO_WORKER_JOB_PROBES_H
#define FANO_WORKER_JOB_PROBES_H

#include <jansson.h>

#include "fano/spectrum.h"

/* `probes` is NULL if the entry has no numbers. False when memory ran out. */
bool fano_add_wave_probes(json_t *entry, const fano_problem *problem, const fano_probe *probes);

/* To each resonance of a point's entry, with the phase that its field has before bands are linked.
 */
fano_status fano_add_mode_probes(json_t *entry, const fano_problem *problem,
                                 const fano_point *point, const fano_fields *fields,
                                 fano_error *error);

/* Multiply a resonance's probes by the phase of its band. */
void fano_turn_probes(json_t *resonance, double complex phase);

#endif
