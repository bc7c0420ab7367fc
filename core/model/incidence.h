/* A fixed angle of incidence: kappa = k n(k) sin(angle), with the n of the lit half-space. */
#ifndef FANO_MODEL_INCIDENCE_H
#define FANO_MODEL_INCIDENCE_H

#include "fano/solve.h"
#include "model/tensor.h"

/* k n(k) in a dielectric, and its derivative in *slope unless that is NULL. */
double complex fano_wavenumber_in(const fano_material *material, double complex k,
                                  double complex *slope);

/* The incident wave. In a tensor n depends on the direction of its wave vector. */
typedef struct fano_incidence {
    const fano_material *material; /* as the wave sees it */
    double direction[2];
} fano_incidence;

fano_incidence fano_incidence_in(const fano_material *material, double sine, bool from_below);

/* The same in the problem's own lit half-space. */
fano_incidence fano_incidence_of(const fano_problem *problem, double angle);

/* Its k n, and unless `by` is NULL the change of that in *change. */
double complex fano_incident_wavenumber(const fano_incidence *wave, double complex k,
                                        const fano_tensor_variation *by, double complex *change);

/* The derivative of k n sin(angle) by the angle. */
double complex fano_trace_slope(const fano_incidence *wave, double complex k);

/* The kappa of the problem's point `index`, which at a fixed angle depends on k. */
double complex fano_problem_kappa(const fano_problem *problem, size_t index, double complex k);
double complex fano_problem_kappa_z(const fano_problem *problem, size_t index, double complex k);

/* That of a point at a fixed angle, or of a wave. */
double fano_problem_azimuth(const fano_problem *problem, size_t index);

/* Whether, at some angle of the problem, a pulse's trace along the structure is slower than light
 * in one of its materials, as under a prism. A mode may then run ahead of the pulse that feeds it,
 * and its pole at that angle has Im k > 0 although nothing grows. */
bool fano_trace_is_slow(const fano_problem *problem);

#endif
