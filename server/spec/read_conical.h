/* The members that take a job out of the plane across the slits: `kappa_z`, an `azimuth`, and a
 * spectrum's `polarization`. Each of the first two multiplies the job's kappas or angles, and
 * varies slower than they do. */
#ifndef FANO_SPEC_READ_CONICAL_H
#define FANO_SPEC_READ_CONICAL_H

#include "spec/job.h"

/* Whether one of those members decides the polarisation, in place of the spec's `polarization`. */
bool fano_polarization_is_overridden(const fano_reader *reader, bool spectrum);

/* After the job's kappas. */
void fano_apply_kappa_z(fano_reader *reader, const fano_place *place, fano_series kappa_zs,
                        fano_job *job);

/* After the job's angles. `place` may be absent. */
void fano_read_azimuth(fano_reader *reader, fano_place *place, fano_job *job);

/* After the azimuth: the `polarization` of that spectrum. */
void fano_read_jones(fano_reader *reader, const fano_place *spectrum, fano_job *job);

#endif
