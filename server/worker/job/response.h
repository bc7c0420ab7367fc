/* One entry of a result's `spectrum` as JSON. */
#ifndef FANO_WORKER_JOB_RESPONSE_H
#define FANO_WORKER_JOB_RESPONSE_H

#include "fano/spectrum.h"
#include "worker/job/work.h"

/* `direction` counts the variant's angles. NULL when memory ran out. */
json_t *fano_response_json(const fano_spec_info *info, const fano_variant *variant,
                           size_t direction, const fano_response *r);

#endif
