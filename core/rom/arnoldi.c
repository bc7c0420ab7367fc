#include "rom/arnoldi.h"

#include <math.h>
#include <string.h>

#include "base/check.h"
#include "nep/newton.h"
#include "rom/algebraic_error.h"
#include "rom/thresholds.h"

/* These only decide when to spend a sparse LU. */
static const double FAR = 0.25;   /* relative distance past which a shift is not worth trying */
static const double CLOSE = 2e-3; /* and within which a new one would do no better */
static const double SLOW = 0.15;  /* a step that gains less than this calls for a new shift */

typedef struct request {
    const cplx *z;
    double reach; /* a shift farther than this will not do */
    bool served;
} request;

/* Make shifts for the first requests that have none within reach. */
static fano_status make_shifts(fano_reduced *model, const fano_coefficients *coeffs,
                               const request *requests, size_t count)
{
    const cplx *zs[FANO_MAX_SHIFTS];
    size_t room = fano_shifts_room(&model->shifts);
    size_t wanted = 0;
    for (size_t i = 0; i < count && wanted < room; i++) {
        cplx k = requests[i].z[0];
        bool covered = requests[i].served;
        for (size_t j = 0; j < wanted; j++)
            covered = covered || cabs(zs[j][0] - k) <= requests[i].reach * cabs(k);
        if (!covered)
            zs[wanted++] = requests[i].z;
    }
    return fano_shifts_add(&model->shifts, coeffs, zs, wanted, NULL);
}

/* Solve the columns whose nearest shift is `shift` and within reach, as one block. */
static fano_status serve(fano_reduced *model, const fano_coefficients *coeffs,
                         const fano_shift *shift, request *requests, size_t count, cplx *columns,
                         cplx *block)
{
    const fano_split_form *full = model->basis.full;
    size_t n = full->size;
    size_t *members = fano_calloc(count, sizeof(size_t));
    if (!members)
        return FANO_NO_MEMORY;
    size_t size = 0;
    for (size_t i = 0; i < count; i++) {
        double distance;
        if (requests[i].served ||
            fano_shifts_nearest(&model->shifts, coeffs, requests[i].z[0], &distance) != shift ||
            distance > requests[i].reach)
            continue;
        memcpy(block + size * n, columns + i * n, n * sizeof *block);
        members[size++] = i;
        requests[i].served = true;
    }
    fano_status status = size ? full->methods->solve(full, shift->lu, false, block, size) : FANO_OK;
    for (size_t j = 0; j < size; j++)
        memcpy(columns + members[j] * n, block + j * n, n * sizeof *block);
    free(members);
    return status;
}

/* corrections = G(s)^-1 G(k) x for each request and column of x, which is destroyed. */
static fano_status correct(fano_reduced *model, const fano_coefficients *coeffs, request *requests,
                           size_t count, cplx *x, cplx *corrections)
{
    fano_status status = FANO_OK;
    const fano_split_form *full = model->basis.full;
    size_t n = full->size;
    cplx *weights = fano_matrix(fano_weight_count(full), 1);
    FANO_HAVE(weights);
    for (size_t i = 0; i < count; i++) {
        coeffs->weights(coeffs, requests[i].z, NULL, weights);
        FANO_TRY(fano_split_form_apply(full, weights, x + i * n, corrections + i * n, 1));
    }
    for (size_t pass = 0;; pass++) {
        for (size_t s = 0; s < model->shifts.count; s++)
            FANO_TRY(
                serve(model, coeffs, &model->shifts.items[s], requests, count, corrections, x));
        bool served = true;
        for (size_t i = 0; i < count; i++)
            served = served && requests[i].served;
        if (served)
            break;
        FANO_TRY(pass < count ? make_shifts(model, coeffs, requests, count) : FANO_NUMERIC);
    }
done:
    free(weights);
    return status;
}

static double target_of(fano_accuracy accuracy, cplx k)
{
    double target = accuracy.relative * cabs(k);
    if (fabs(cimag(k)) < REAL_EIGENVALUE * cabs(k))
        return target;
    return fmin(target, fmax(WIDTH_ACCURACY * fabs(cimag(k)), accuracy.floor * cabs(k)));
}

/* One pair's way through the rounds. */
typedef struct history {
    double bound; /* before its last correction; 0 if it has had none */
    int setbacks;
    bool lost;
} history;

/* Iterate and assess the pairs that have changed. */
static fano_status update(fano_reduced *model, const fano_coefficients *coeffs,
                          fano_newton_options options, fano_pairs *pairs, history *past)
{
    fano_status status = FANO_OK;
    size_t before = model->clusters;
    FANO_TRY(fano_newton_from_points(&model->basis.small.op, coeffs, &options, pairs));
    for (size_t i = 0; i < pairs->count; i++) {
        fano_pair *pair = &pairs->items[i];
        past[i].lost = !pair->converged;
        if (pair->converged && pair->cluster > before)
            FANO_TRY(fano_reduced_assess(&model->basis, coeffs, pair));
    }
done:
    return status;
}

/* Add a correction for each pair that still fails; *asked is how many. */
static fano_status enrich(fano_reduced *model, const fano_coefficients *coeffs,
                          fano_accuracy accuracy, fano_pairs *pairs, history *past, size_t *asked)
{
    fano_status status = FANO_OK;
    fano_basis *basis = &model->basis;
    size_t n = basis->full->size;
    cplx *x = NULL;
    cplx *y = fano_matrix(basis->size, pairs->count);
    request *requests = fano_calloc(pairs->count, sizeof(request));
    FANO_HAVE(y && requests);
    size_t count = 0;
    for (size_t i = 0; i < pairs->count; i++) {
        fano_pair *pair = &pairs->items[i];
        if (past[i].lost || pair->error <= target_of(accuracy, pair->z[0]) ||
            pair->residual < ROUNDING_RESIDUAL)
            continue;
        double gain = past[i].bound > 0 ? pair->bound / past[i].bound : 0;
        past[i].setbacks += gain > 0.5;
        if (past[i].setbacks > (pair->residual < SMALL_RESIDUAL ? 1 : MAX_SETBACKS))
            continue;
        past[i].bound = pair->bound;
        pair->converged = false;
        memcpy(y + count * basis->size, pair->vector, pair->size * sizeof *y);
        requests[count++] = (request){.z = pair->z, .reach = gain > SLOW ? CLOSE : FAR};
    }
    *asked = count;
    if (count == 0)
        goto done;
    FANO_HAVE(x = fano_matrix(n, 2 * count));
    fano_basis_expand(basis, y, basis->size, x, count);
    FANO_TRY(correct(model, coeffs, requests, count, x, x + n * count));
    FANO_TRY(fano_basis_extend(basis, x + n * count, count, 1e-13));
done:
    free(x);
    free(y);
    free(requests);
    return status;
}

/* Of the columns from `first` on, keep only the span of the pairs. */
static fano_status condense(fano_reduced *model, size_t first, fano_pairs *pairs)
{
    fano_status status = FANO_OK;
    size_t tail = model->basis.size - first;
    cplx *mixture = fano_matrix(tail, pairs->count + 1);
    FANO_HAVE(mixture);
    size_t count = 0;
    for (size_t i = 0; i < pairs->count; i++) {
        FANO_TRY(fano_pair_resize(&pairs->items[i], model->basis.size));
        if (pairs->items[i].converged)
            memcpy(mixture + tail * count++, pairs->items[i].vector + first, tail * sizeof(cplx));
    }
    count = fano_orthonormalize(tail, mixture, count, 1e-16);
    if (count == tail)
        goto done;
    FANO_TRY(fano_basis_condense(&model->basis, first, mixture, count));
    model->projected = model->projected < first ? model->projected : first;
    cplx *coordinates = mixture + tail * count;
    for (size_t i = 0; i < pairs->count; i++) {
        fano_pair *pair = &pairs->items[i];
        fano_gemm('C', 'N', count, 1, tail, 1, mixture, tail, pair->vector + first, tail, 0,
                  coordinates, count);
        memcpy(pair->vector + first, coordinates, count * sizeof(cplx));
        FANO_TRY(fano_pair_resize(pair, model->basis.size));
    }
done:
    free(mixture);
    return status;
}

fano_status fano_reduced_refine(fano_reduced *model, const fano_coefficients *coeffs,
                                fano_accuracy accuracy, double blur, size_t first,
                                fano_pairs *pairs)
{
    fano_status status = FANO_OK;
    fano_newton_options options = {blur, true, &model->clusters, .enough = sqrt(accuracy.floor)};
    history *past;
    FANO_HAVE(FANO_NEW(past, pairs->count));
    for (fano_pair *pair = pairs->items; pair && pair < pairs->items + pairs->count; pair++)
        pair->converged = pair->converged && pair->error <= target_of(accuracy, pair->z[0]);
    FANO_TRY(update(model, coeffs, options, pairs, past));
    for (int round = 0; round < MAX_ARNOLDI_ROUNDS; round++) {
        size_t asked = 0;
        FANO_TRY(enrich(model, coeffs, accuracy, pairs, past, &asked));
        if (asked == 0)
            break;
        FANO_TRY(update(model, coeffs, options, pairs, past));
    }
    for (fano_pair *pair = pairs->items; pair && pair < pairs->items + pairs->count; pair++)
        pair->converged = pair->converged && pair->error <= LOST_ERROR * cabs(pair->z[0]);
    FANO_TRY(condense(model, first, pairs));
done:
    free(past);
    return status;
}
