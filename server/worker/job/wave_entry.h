/* One entry of a result's `points` as JSON, for the task "propagation". */
#ifndef FANO_WORKER_JOB_WAVE_ENTRY_H
#define FANO_WORKER_JOB_WAVE_ENTRY_H

#include "spec/spec.h"

/* With null band numbers and no links. NULL when memory ran out. */
json_t *fano_wave_point_json(const fano_variant *variant, const fano_wave_point *point);

#endif
