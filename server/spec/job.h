/* One reading of a spec: the job at one value of its sweep. */
#ifndef FANO_SPEC_JOB_H
#define FANO_SPEC_JOB_H

#include "spec/catalog.h"
#include "spec/spec.h"
#include "spec/values.h"

/* All that it points to is in the reader's arena, or static. */
typedef struct fano_job {
    const char *name;
    const char *length_unit;
    const fano_polarization_names *polarization;
    const char *polarization_alias;
    fano_spec_task task;
    fano_catalog catalog;
    fano_problem problem;
    fano_series wavelengths, angles;
    fano_series conical; /* the values of `kappa_z` or of an `azimuth`, if there is one */
    bool jones_amplitudes;
    bool scans; /* the wavelengths are two ends, between which the solver chooses */
    fano_propagation_request propagation;
    fano_span span;
} fano_job;

#endif
