/* The checks of check.h piece by piece, reporting every fault. Each piece tolerates NaN and bad
 * indices in its input. */
#ifndef FANO_MODEL_FAULTS_H
#define FANO_MODEL_FAULTS_H

#include "fano/solve.h"
#include "model/span.h"

typedef struct fano_faults {
    void (*report)(void *user, fano_status status, const char *pointer, const char *message);
    void *user;
    size_t count;
} fano_faults;

/* Report a fault at the pointer `base` followed by `member`. */
void fano_fault(fano_faults *faults, fano_status status, const char *base, const char *member,
                const char *format, ...) __attribute__((format(printf, 5, 6)));

void fano_check_geometry(const fano_structure *structure, fano_faults *faults);

/* `base` is the shape's pointer. `period` may be NaN. */
void fano_check_polygon(const fano_shape *shape, double period, const char *base,
                        fano_faults *faults);

/* What is wrong with a material that is not a perfect conductor, or NULL. */
const char *fano_material_fault(const fano_material *material);

void fano_check_materials(const fano_structure *structure, fano_faults *faults);
void fano_check_kappas(const fano_problem *problem, fano_faults *faults);
void fano_check_region(const fano_region *region, fano_faults *faults);
void fano_check_settings(const fano_problem *problem, fano_faults *faults);
void fano_check_incidence(const double *wavelengths, size_t wavelength_count, const double *angles,
                          size_t angle_count, fano_faults *faults);

/* What depends on the frequency: the upper half-space and the size of the job. The structure and
 * the span must have passed their checks. */
void fano_check_scale(const fano_problem *problem, fano_span span, bool spectrum,
                      fano_faults *faults);

#endif
