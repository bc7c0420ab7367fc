/* The member `propagation`: the wavelengths, and the rectangle of kappa. */
#ifndef FANO_SPEC_READ_PROPAGATION_H
#define FANO_SPEC_READ_PROPAGATION_H

#include "spec/job.h"

/* Sets the job's `propagation`, `wavelengths` and `span`. The reader must have its period. */
void fano_read_propagation(fano_reader *reader, fano_place *place, fano_job *job);

#endif
