/* The warning `cusp`. */
#ifndef FANO_SPEC_CUSP_ADVICE_H
#define FANO_SPEC_CUSP_ADVICE_H

#include "spec/job.h"

/* Warn of the first cusp that would spoil a valid job, unless the search for cusps would take more
 * than is left of *work (see geometry/cusps.h). */
void fano_advise_on_cusps(fano_reader *reader, const fano_job *job, double *work);

#endif
