#include "adapt/full_solver.h"

#include <math.h>
#include <string.h>

#include "adapt/prolongation.h"
#include "base/check.h"
#include "nep/newton.h"
#include "rom/driven.h"

static fano_status start(fano_level *level)
{
    (void)level;
    return FANO_OK;
}

static const fano_split_form *operator_of(const fano_level *level)
{
    return &level->scaled.op;
}

static void expand(const fano_level *level, const cplx *y, size_t rows, cplx *x, size_t count)
{
    (void)level;
    memcpy(x, y, rows * count * sizeof *x);
}

static fano_status search(fano_level *level, const fano_coefficients *coeffs, const fano_area *area,
                          const fano_search_options *options, fano_findings *findings)
{
    return fano_search(operator_of(level), coeffs, area, options, findings);
}

static fano_status iterate(fano_prolongation *prolongation, const fano_coefficients *coeffs,
                           const fano_pairs *starts, double blur, bool anew, fano_pairs *pairs)
{
    (void)anew;
    const fano_eigenbasis *basis = &prolongation->eigenbasis;
    for (size_t i = 0; i < pairs->count; i++) {
        if (fano_pair_resize(&pairs->items[i], basis->size) != FANO_OK)
            return FANO_NO_MEMORY;
        fano_eigenbasis_expand(basis, &starts->items[i], pairs->items[i].vector);
    }
    fano_newton_options options = {.blur = blur, .cluster = &prolongation->clusters};
    return fano_newton_from_points(operator_of(prolongation->level), coeffs, &options, pairs);
}

static fano_status drive(fano_level *level, const fano_coefficients *coeffs, const cplx *z,
                         const cplx *amplitudes, double target, cplx **solution, double *bound)
{
    (void)target;
    fano_status status = FANO_OK;
    const fano_split_form *op = operator_of(level);
    void *lu = NULL;
    cplx *weights = fano_matrix(fano_weight_count(op), 1);
    cplx *x = *solution = fano_matrix(op->size, 1);
    cplx *residual = fano_matrix(op->size, 1);
    FANO_HAVE(weights && x && residual);
    coeffs->weights(coeffs, z, NULL, weights);
    FANO_TRY(fano_low_rank_add(op, amplitudes, x, 1));
    double load = fano_norm(op->size, x);
    FANO_TRY(op->methods->factor(op, weights, &lu, NULL));
    FANO_TRY(op->methods->solve(op, lu, false, x, 1));
    FANO_TRY(fano_split_form_apply(op, weights, x, residual, 1));
    fano_scale(op->size, -1, residual);
    FANO_TRY(fano_low_rank_add(op, amplitudes, residual, 1));
    *bound = fano_driven_error(fano_norm(op->size, residual), fano_norm(op->size, x),
                               fano_norm(op->low_rank, amplitudes), load);
    FANO_TRY(isfinite(*bound) ? FANO_OK : FANO_NUMERIC);
done:
    op->methods->release(lu);
    free(residual);
    free(weights);
    return status;
}

/* Xi, Lin and Sun validate a mode by the smallest eigenvalue of G(k). One step of inverse iteration
 * from the eigenvector gives it. */
static fano_status check(const fano_level *level, const fano_coefficients *coeffs, const cplx *z,
                         const cplx *x, fano_mode *mode)
{
    fano_status status = FANO_OK;
    const fano_split_form *op = fano_level_system(level);
    size_t n = op->size;
    void *lu = NULL;
    cplx *y = fano_matrix(n, 2);
    cplx *weights = fano_matrix(fano_weight_count(op), 1);
    double *norms = fano_calloc(fano_weight_count(op), sizeof(double));
    FANO_HAVE(y && weights && norms);
    double length = fano_norm(n, x);
    coeffs->weights(coeffs, z, NULL, weights);
    memcpy(y, x, n * sizeof *x);
    fano_equilibrated_from_inner(&level->scaled, y, 1);
    fano_normalize(n, y);
    FANO_TRY(fano_split_form_norms(&level->scaled.op, norms));
    FANO_TRY(fano_split_form_apply(&level->scaled.op, weights, y, y + n, 1));
    mode->residual = fano_norm(n, y + n) / fano_weights_scale(op, norms, weights);
    mode->smallest_eigenvalue = 0;
    FANO_TRY(op->methods->factor(op, weights, &lu, NULL));
    memcpy(y, x, n * sizeof *x);
    FANO_TRY(op->methods->solve(op, lu, false, y, 1));
    mode->smallest_eigenvalue = length * length / fano_dot(n, x, y);
done:
    op->methods->release(lu);
    free(y);
    free(weights);
    free(norms);
    return status == FANO_NUMERIC ? FANO_OK : status;
}

const fano_solver fano_full_solver = {
    .lu = FANO_LU_PIVOTED,
    .start = start,
    .operator_of = operator_of,
    .expand = expand,
    .search = search,
    .iterate = iterate,
    .drive = drive,
    .check = check,
};
