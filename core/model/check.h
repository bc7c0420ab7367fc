/* Checks of a problem's geometry, materials, region and settings. Pointers are those of the job
 * spec. The same code serves C callers, who get the first fault, and the spec reader, which
 * reports them all. */
#ifndef FANO_MODEL_CHECK_H
#define FANO_MODEL_CHECK_H

#include "fano/propagation.h"
#include "fano/solve.h"

/* FANO_INVALID or FANO_LIMIT for the first fault. Gain is not a fault here. */
fano_status fano_structure_check(const fano_structure *structure, fano_error *error);
fano_status fano_problem_check(const fano_problem *problem, fano_error *error);

/* The same for a spectrum, which ignores the problem's kappas and region. Angles in degrees. */
fano_status fano_spectrum_check(const fano_problem *problem, const double *wavelengths,
                                size_t wavelength_count, const double *angles, size_t angle_count,
                                fano_error *error);

/* The same for a spectrum that chooses its wavelengths between two ends. */
fano_status fano_scan_check(const fano_problem *problem, const double wavelengths[2], double angle,
                            fano_error *error);

/* Of a conical spectrum with that many waves, or of a scan with 1: its azimuths and weights. */
fano_status fano_azimuths_check(const fano_problem *problem, size_t count, fano_error *error);

/* The same for a search in kappa, which ignores the problem's kappas and region. */
fano_status fano_propagation_check(const fano_problem *problem,
                                   const fano_propagation_request *request, fano_error *error);

#endif
