/* Warnings about a valid spec. */
#ifndef FANO_SPEC_ADVICE_H
#define FANO_SPEC_ADVICE_H

#include "model/hardness.h"
#include "spec/job.h"

/* Warn of what is valid but probably not meant. `span` is that of the whole sweep. */
void fano_advise(fano_reader *reader, const fano_job *job, fano_span span);

/* Warn that the estimate is unsure, unless the point is FANO_NOT_HARD. */
void fano_advise_on_hardness(fano_reader *reader, const fano_job *job, const fano_hard_point *hard);

#endif
