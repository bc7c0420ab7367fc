/* The checks of everything but the geometry, which report every fault. Their limits are in
 * bounds.h. */
#ifndef FANO_MODEL_CHECK_PARAMETERS_H
#define FANO_MODEL_CHECK_PARAMETERS_H

#include "fano/solve.h"
#include "model/faults.h"
#include "model/span.h"

/* What is wrong with a material that is not a perfect conductor, or NULL. */
const char *fano_material_fault(const fano_material *material);

void fano_check_materials(const fano_structure *structure, fano_faults *faults);
void fano_check_scan(const double wavelengths[2], fano_faults *faults);
void fano_check_kappas(const fano_problem *problem, fano_faults *faults);
void fano_check_probes(const fano_problem *problem, fano_faults *faults);
void fano_check_region(const fano_region *region, fano_faults *faults);
void fano_check_settings(const fano_problem *problem, fano_faults *faults);
void fano_check_wavelengths(const double *wavelengths, size_t count, size_t limit,
                            const char *pointer, fano_faults *faults);
void fano_check_incidence(const double *wavelengths, size_t wavelength_count, const double *angles,
                          size_t angle_count, fano_faults *faults);

/* What depends on the frequency: the upper half-space and the size of the job. The structure and
 * the span must have passed their checks. `metres` is the unit of length, or 0 if unknown. */
void fano_check_scale(const fano_problem *problem, fano_span span, bool spectrum, double metres,
                      fano_faults *faults);

#endif
