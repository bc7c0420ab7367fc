#include "nep/equilibrated.h"

#include <math.h>

#include "base/memory.h"

FANO_VECTORIZED static void scale_rows(size_t n, const double *scales, const cplx *x, cplx *y,
                                       size_t count)
{
    for (size_t j = 0; j < count; j++)
        for (size_t i = 0; i < n; i++)
            y[j * n + i] = scales[i] * x[j * n + i];
}

void fano_equilibrated_to_inner(const fano_equilibrated *e, cplx *x, size_t count)
{
    scale_rows(e->op.size, e->scales, x, x, count);
}

void fano_equilibrated_from_inner(const fano_equilibrated *e, cplx *x, size_t count)
{
    scale_rows(e->op.size, e->scales + e->op.size, x, x, count);
}

/* The factors are those of G, whose determinant differs by a constant. */
static fano_status factor(const fano_split_form *op, const cplx *weights, void **lu,
                          cplx *log_determinant)
{
    const fano_split_form *inner = ((const fano_equilibrated *)op)->inner;
    return inner->methods->factor(inner, weights, lu, log_determinant);
}

static fano_status solve(const fano_split_form *op, const void *lu, bool adjoint, cplx *x,
                         size_t count)
{
    const fano_equilibrated *e = (const fano_equilibrated *)op;
    fano_equilibrated_from_inner(e, x, count);
    fano_status status = e->inner->methods->solve(e->inner, lu, adjoint, x, count);
    fano_equilibrated_from_inner(e, x, count);
    return status;
}

/* The rows and columns outside which the weighted terms are 0. */
static void find_rows(const fano_split_form *op, const cplx *weights, size_t rows[2])
{
    rows[0] = op->supports ? op->size : 0;
    rows[1] = op->supports ? 0 : op->size;
    for (size_t j = 0; op->supports && j < op->terms; j++)
        if (weights[j] != 0) {
            rows[0] = op->supports[j][0] < rows[0] ? op->supports[j][0] : rows[0];
            rows[1] = op->supports[j][1] > rows[1] ? op->supports[j][1] : rows[1];
        }
    rows[0] = rows[0] < rows[1] ? rows[0] : rows[1];
}

static fano_status apply_terms(const fano_split_form *op, const cplx *weights, bool adjoint,
                               const cplx *x, cplx *y, size_t count)
{
    const fano_equilibrated *e = (const fano_equilibrated *)op;
    cplx *scaled = fano_matrix_unset(op->size, count);
    if (!scaled)
        return FANO_NO_MEMORY;
    for (size_t j = 0; j < count; j++) /* an inner operator may read row 0 and weight it by 0 */
        scaled[j * op->size] = 0;
    size_t rows[2];
    find_rows(op, weights, rows);
    for (size_t at = rows[0]; at < count * op->size; at += op->size)
        scale_rows(rows[1] - rows[0], e->scales + rows[0], x + at, scaled + at, 1);
    fano_status status =
        e->inner->methods->apply_terms(e->inner, weights, adjoint, scaled, y, count);
    for (size_t at = rows[0]; at < count * op->size; at += op->size)
        scale_rows(rows[1] - rows[0], e->scales + rows[0], y + at, y + at, 1);
    free(scaled);
    return status;
}

fano_status fano_equilibrated_init(fano_equilibrated *e, const fano_split_form *inner,
                                   const double *diagonal)
{
    size_t n = inner->size;
    *e = (fano_equilibrated){
        .op = *inner,
        .methods = {factor, solve, apply_terms, inner->methods->release, inner->methods->bytes},
        .inner = inner,
        .rows = fano_matrix(inner->low_rank, inner->low_rank_size),
    };
    e->op.methods = &e->methods;
    e->op.low_rank_rows = e->rows;
    if (!e->rows || !FANO_NEW(e->scales, 2 * n))
        return FANO_NO_MEMORY;
    for (size_t i = 0; i < n; i++) {
        e->scales[n + i] = sqrt(diagonal[i]);
        e->scales[i] = 1 / e->scales[n + i];
    }
    for (size_t i = 0; i < inner->low_rank_size; i++) {
        double scale =
            e->scales[inner->low_rank_unknowns ? (size_t)inner->low_rank_unknowns[i] : i];
        for (size_t p = i * inner->low_rank; p < (i + 1) * inner->low_rank; p++)
            e->rows[p] = scale * inner->low_rank_rows[p];
    }
    return FANO_OK;
}

void fano_equilibrated_clear(fano_equilibrated *e)
{
    free(e->scales);
    free(e->rows);
    *e = (fano_equilibrated){0};
}
