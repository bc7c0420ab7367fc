#include "rom/driven.h"

#include <math.h>
#include <string.h>

#include "base/check.h"
#include "rom/thresholds.h"

/* These only decide when to spend a sparse LU. */
static const double FAR = 0.1;    /* relative distance past which a shift is not worth trying */
static const double CLOSE = 3e-5; /* and within which a new one would do no better */
static const double SLOW = 0.15;  /* a step that gains less than this calls for a new shift */

typedef struct driven {
    fano_reduced *model;
    const fano_coefficients *coeffs;
    const cplx *z;
    const cplx *drive;
    cplx *weights, *work;
    cplx *y;
} driven;

/* The error of an amplitude is the residual's product with an adjoint solution. That is about as
 * long as x is for a unit drive, unless x has been missed altogether. */
double fano_driven_error(double residual, double solution, double drive, double load)
{
    return residual * fmax(solution / drive, 1 / load);
}

static fano_status correct(const driven *d, bool new_shift)
{
    fano_status status = FANO_OK;
    fano_basis *basis = &d->model->basis;
    const fano_split_form *full = basis->full;
    size_t n = full->size;
    cplx *r = fano_matrix(n, 2);
    FANO_HAVE(r);
    if (basis->size > 0) {
        fano_basis_expand(basis, d->y, basis->size, r + n, 1);
        fano_scale(n, -1, r + n);
        FANO_TRY(fano_split_form_apply(full, d->weights, r + n, r, 1));
    }
    FANO_TRY(fano_low_rank_add(full, d->drive, r, 1));
    double distance;
    fano_shifts_nearest(&d->model->shifts, d->coeffs, d->z[0], &distance);
    if (distance > (new_shift ? CLOSE : FAR))
        FANO_TRY(fano_shifts_add(&d->model->shifts, d->coeffs, &d->z, 1, NULL));
    const void *lu = fano_shifts_nearest(&d->model->shifts, d->coeffs, d->z[0], &distance)->lu;
    FANO_TRY(full->methods->solve(full, lu, false, r, 1));
    FANO_TRY(fano_basis_extend(basis, r, 1, 1e-13));
done:
    free(r);
    return status;
}

/* Solve the small problem; *residual is relative to the load. */
static fano_status solve_small(driven *d, double *residual)
{
    fano_status status = FANO_OK;
    const fano_basis *basis = &d->model->basis;
    const fano_split_form *small = &basis->small.op;
    void *lu = NULL;
    free(d->y);
    *residual = INFINITY;
    FANO_HAVE(d->y = fano_matrix(basis->size, 1));
    FANO_TRY(basis->size ? small->methods->factor(small, d->weights, &lu, NULL) : FANO_NUMERIC);
    FANO_TRY(fano_low_rank_add(small, d->drive, d->y, 1));
    FANO_TRY(small->methods->solve(small, lu, false, d->y, 1));
    cplx load[FANO_SKETCH + 4];
    fano_gemm('N', 'N', FANO_SKETCH, 1, small->low_rank, 1, basis->low_rank_sketch, FANO_SKETCH,
              d->drive, small->low_rank, 0, load, FANO_SKETCH);
    *residual =
        fano_driven_error(fano_basis_residual(basis, d->weights, d->y, basis->size, load, d->work),
                          fano_norm(basis->size, d->y), fano_norm(small->low_rank, d->drive),
                          fano_norm(FANO_SKETCH, load));
done:
    small->methods->release(lu);
    return status == FANO_NUMERIC ? FANO_OK : status;
}

fano_status fano_reduced_drive(fano_reduced *model, const fano_coefficients *coeffs, const cplx *z,
                               const cplx *drive, double target, cplx **solution, double *bound)
{
    fano_status status = FANO_OK;
    size_t count = fano_weight_count(model->basis.full);
    driven d = {model, coeffs, z, drive, fano_matrix(count, 2), NULL, NULL};
    FANO_HAVE(d.weights);
    d.work = d.weights + count;
    coeffs->weights(coeffs, z, NULL, d.weights);
    double before = INFINITY;
    for (int round = 0, setbacks = 0;; round++) {
        FANO_TRY(solve_small(&d, bound));
        setbacks += round > 0 && !(*bound < before / 2);
        if (*bound <= target || setbacks > MAX_DRIVEN_SETBACKS || round == MAX_DRIVEN_ROUNDS)
            break;
        FANO_TRY(correct(&d, *bound > SLOW * before));
        before = *bound;
    }
    FANO_TRY(isfinite(*bound) ? FANO_OK : FANO_NUMERIC);
    *solution = d.y;
    d.y = NULL;
done:
    free(d.weights);
    free(d.y);
    return status;
}
