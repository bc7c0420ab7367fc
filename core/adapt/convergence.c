#include "adapt/convergence.h"

#include <math.h>

#include "adapt/corner_elements.h"
#include "adapt/estimator.h"
#include "adapt/thresholds.h"

fano_convergence fano_convergence_first(const fano_level *level, const fano_pair *pair)
{
    double error = fmax(level->plan->drift, pair->error + K_NOISE * cabs(pair->z[0]));
    return (fano_convergence){
        .error_re = error, .error_im = error, .sheet_unknown = level->plan->drift > 0};
}

fano_convergence fano_convergence_step(fano_convergence past, const fano_level *level,
                                       const fano_level *below, const fano_coefficients *coeffs,
                                       const cplx *before, const fano_pair *pair)
{
    cplx k = pair->z[0];
    cplx frequency = fano_frequency_at(coeffs, k);
    cplx change = k - before[0];
    double step = cabs(change);
    past.stalls += past.steps > 0 && step > LONG_STEP * cabs(k) && step > past.step / 2;
    double error = cabs(k) * fano_level_error(level, below, frequency, step / cabs(k),
                                              past.steps ? past.step / cabs(k) : NAN);
    double share = fmin(WIDEST_SHARE, WIDTH_ERROR * fabs(cimag(k)) / cabs(k));
    double algebraic = pair->error + ROUNDING_ERROR * cabs(k);
    past.error_re = error + algebraic;
    past.error_im = fmax(fmin(fabs(cimag(change)), error), share * error) + algebraic;
    if (!level->system.op.hermitian) /* complex powers err in any direction */
        past.error_im += cabs(k) * fano_unseen_corner_error(level, below, frequency);
    past.earlier[1] = past.steps > 1 ? past.earlier[0] : INFINITY;
    past.earlier[0] = past.steps > 0 ? past.step : INFINITY;
    past.step = step;
    past.steps++;
    past.sheet_unknown = false;
    for (size_t j = 1; j <= coeffs->roots; j++)
        past.sheet_unknown = past.sheet_unknown || SHEET_STEPS * cabs(pair->z[j] - before[j]) >
                                                       fabs(fano_sheet_depth(pair->z[j]));
    return past;
}
