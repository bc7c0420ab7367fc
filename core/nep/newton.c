#include "nep/newton.h"

#include <math.h>
#include <string.h>

#include "base/check.h"
#include "base/random.h"
#include "base/threads.h"
#include "nep/thresholds.h"

typedef struct iteration {
    const fano_split_form *op;
    const fano_local_variable *variable;
    const fano_newton_options *options;
    double tolerance; /* on the last step in t; the error left is about its square */
    size_t cluster;   /* the last that was named */
    void *lu;
    cplx *z, *tangent, *work, *weights, *slopes;
    cplx *x, *y;                /* size x count */
    cplx *small, *ritz, *theta; /* count x count, twice; count */
} iteration;

static fano_status factor_at(iteration *p, cplx shift)
{
    const fano_coefficients *coeffs = p->variable->coeffs;
    fano_local_point(p->variable, shift, p->z, p->tangent, p->work);
    coeffs->weights(coeffs, p->z, NULL, p->weights);
    coeffs->weights(coeffs, p->z, p->tangent, p->slopes);
    return p->op->methods->factor(p->op, p->weights, &p->lu, NULL);
}

static void orthonormalize(size_t n, cplx *x, size_t count)
{
    uint64_t random = count;
    for (size_t j = 0; j < count; j++) {
        cplx *column = x + j * n;
        fano_normalize(n, column);
        if (j > 0 && fano_project_out(n, x, j, column) < 1e-13) {
            for (size_t i = 0; i < n; i++)
                column[i] = fano_random_complex(&random);
            fano_project_out(n, x, j, column);
        }
        fano_normalize(n, column);
    }
}

/* One Newton step for a block; *step is the farthest that a value lies from the shift. */
static fano_status step_block(iteration *p, fano_pair **block, size_t count, double *step)
{
    const fano_split_form *op = p->op;
    size_t n = op->size;
    cplx shift = count > 1 ? 0.3 * I * p->tolerance : 0; /* lets no one value swamp the block */
    for (size_t j = 0; j < count; j++) {
        shift += block[j]->t / (double)count;
        memcpy(p->y + j * n, block[j]->vector, n * sizeof(cplx));
    }
    fano_status status = factor_at(p, shift);
    if (status == FANO_NUMERIC) {
        shift += 0.1 * p->tolerance;
        status = factor_at(p, shift);
    }
    for (int sweep = 0; sweep < 2 && status == FANO_OK; sweep++) {
        memcpy(p->x, p->y, n * count * sizeof(cplx));
        orthonormalize(n, p->x, count);
        FANO_TRY(fano_split_form_apply(op, p->slopes, p->x, p->y, count));
        FANO_TRY(op->methods->solve(op, p->lu, false, p->y, count));
    }
    FANO_TRY(status);
    fano_gemm('C', 'N', count, count, n, 1, p->x, n, p->y, n, 0, p->small, count);
    FANO_TRY(fano_eig(count, p->small, p->theta, p->ritz));
    *step = 0;
    for (size_t j = 0; j < count; j++) {
        cplx move = fano_abs2(p->theta[j]) > 0.01 ? 1 / p->theta[j] : 10;
        block[j]->t = shift - move;
        *step = fmax(*step, cabs(move));
        fano_gemm('N', 'N', n, 1, count, 1, p->y, n, p->ritz + j * count, count, 0,
                  block[j]->vector, n);
        fano_normalize(n, block[j]->vector);
    }
done:
    return status;
}

/* Left vectors L with L^H G' X = I, from the factors of the block's last step. */
static fano_status find_left(iteration *p, fano_pair **block, size_t count)
{
    fano_status status = FANO_OK;
    const fano_split_form *op = p->op;
    size_t n = op->size;
    int *pivots = fano_calloc(count, sizeof(int));
    FANO_HAVE(pivots);
    for (size_t j = 0; j < count; j++)
        memcpy(p->x + j * n, block[j]->vector, n * sizeof(cplx));
    FANO_TRY(fano_split_form_apply(op, p->slopes, p->x, p->y, count));
    orthonormalize(n, p->x, count);
    FANO_TRY(op->methods->solve(op, p->lu, true, p->x, count));
    fano_gemm('C', 'N', count, count, n, 1, p->y, n, p->x, n, 0, p->small, count);
    FANO_TRY(fano_lu(count, p->small, pivots, NULL) ? FANO_OK : FANO_NUMERIC);
    for (size_t j = 0; j < count; j++) {
        memset(p->theta, 0, count * sizeof(cplx));
        p->theta[j] = 1;
        fano_lu_solve(count, p->small, pivots, false, p->theta, 1);
        free(block[j]->left);
        FANO_HAVE(block[j]->left = fano_matrix(n, 1));
        fano_gemm('N', 'N', n, 1, count, 1, p->x, n, p->theta, count, 0, block[j]->left, n);
    }
done:
    free(pivots);
    return status;
}

static fano_status finish(iteration *p, fano_pair **block, size_t count)
{
    fano_status status = p->options->left ? find_left(p, block, count) : FANO_OK;
    size_t cluster = ++p->cluster;
    for (size_t j = 0; j < count && status == FANO_OK; j++) {
        fano_local_point(p->variable, block[j]->t, block[j]->z, p->tangent, p->work);
        block[j]->dk_dt = p->tangent[0];
        block[j]->reach = fmax(cabs(p->tangent[0]), 0.01 * p->variable->disk.radius);
        block[j]->cluster = cluster;
        block[j]->converged = true;
    }
    return status;
}

/* Rounding splits a defective eigenvalue into two with one vector, which only a block can hold. */
static bool linked(const iteration *p, const fano_pair *a, const fano_pair *b, double link)
{
    double distance = cabs(a->t - b->t);
    return distance <= link || (distance < NEWTON_NOISE * p->tolerance &&
                                cabs(fano_dot(a->size, a->vector, b->vector)) > PARALLEL);
}

/* Bring to the front the first pair and all that a chain of short links joins to it. */
static size_t gather(const iteration *p, fano_pair **pairs, size_t count, double link)
{
    size_t size = 1;
    for (size_t member = 0; member < size; member++)
        for (size_t i = size; i < count; i++)
            if (linked(p, pairs[i], pairs[member], link)) {
                fano_pair *joined = pairs[i];
                pairs[i] = pairs[size];
                pairs[size++] = joined;
            }
    return size;
}

/* NOLINTNEXTLINE(misc-no-recursion): at most MAX_NEWTON_STEPS deep */
static fano_status converge(iteration *p, fano_pair **pairs, size_t count, double link,
                            double last_step, int depth)
{
    for (size_t size; count > 0; pairs += size, count -= size) {
        size = gather(p, pairs, count, link);
        if (size > p->op->size || !(cabs(pairs[0]->t) < NEWTON_REACH)) {
            size = 1;
            continue;
        }
        double step = 0;
        fano_status status = step_block(p, pairs, size, &step);
        /* Rounding can stop the steps from shrinking short of the tolerance. */
        bool stalled = depth > 3 && step < NEWTON_NOISE * p->tolerance && step > last_step / 2;
        bool enough = size == 1 && !p->variable->square_root &&
                      step < NEWTON_NOISE * p->tolerance &&
                      step * p->variable->disk.radius < p->options->enough * cabs(p->z[0]);
        if (status == FANO_OK && (step < p->tolerance || stalled || enough))
            status = finish(p, pairs, size);
        else if (status == FANO_OK && depth < MAX_NEWTON_STEPS)
            status = converge(p, pairs, size, fmax(0.1 * fmin(step, link * 5), p->tolerance / 2),
                              step, depth + 1);
        if (status != FANO_OK && status != FANO_NUMERIC)
            return status;
    }
    return FANO_OK;
}

/* The blocks that the pairs start in. Each names its clusters from its own place on. */
typedef struct blocks {
    iteration shared; /* without work space */
    fano_pair **pairs;
    size_t *starts;
    double link;
} blocks;

static fano_status converge_block(void *context, size_t index, int thread)
{
    (void)thread;
    fano_status status = FANO_OK;
    const blocks *b = context;
    const fano_split_form *op = b->shared.op;
    const fano_local_variable *variable = b->shared.variable;
    size_t count = b->starts[index + 1] - b->starts[index];
    iteration p = {
        .op = op,
        .variable = variable,
        .options = b->shared.options,
        .tolerance = b->shared.tolerance,
        .cluster = b->shared.cluster + b->starts[index],
        .z = fano_matrix(fano_riemann_length(variable->coeffs), 2),
        .work = fano_matrix(fano_local_work_length(variable->coeffs), 1),
        .weights = fano_matrix(fano_weight_count(op), 2),
        .x = fano_matrix(op->size, 2 * count),
        .small = fano_matrix(count, 2 * count + 2),
    };
    FANO_HAVE(p.z && p.work && p.weights && p.x && p.small);
    p.tangent = p.z + fano_riemann_length(variable->coeffs);
    p.slopes = p.weights + fano_weight_count(op);
    p.y = p.x + op->size * count;
    p.ritz = p.small + count * count;
    p.theta = p.ritz + count * count;
    FANO_TRY(converge(&p, b->pairs + b->starts[index], count, b->link, INFINITY, 0));
done:
    op->methods->release(p.lu);
    free(p.z);
    free(p.work);
    free(p.weights);
    free(p.x);
    free(p.small);
    return status;
}

fano_status fano_newton(const fano_split_form *op, const fano_local_variable *variable,
                        const fano_newton_options *options, fano_pair **pairs, size_t count)
{
    double rounding = K_ROUNDING * cabs(variable->disk.center) / variable->disk.radius;
    double tolerance = fmin(fmax(NEWTON_TOLERANCE, rounding), LOOSEST_TOLERANCE);
    blocks b = {{op, variable, options, tolerance, .cluster = *options->cluster},
                pairs,
                fano_calloc(count + 1, sizeof(size_t)),
                fmax(options->blur, tolerance)};
    if (!b.starts)
        return FANO_NO_MEMORY;
    for (size_t i = 0; i < count; i++)
        pairs[i]->converged = false;
    size_t total = 0;
    for (size_t at = 0; at < count; b.starts[++total] = at)
        at += gather(&b.shared, pairs + at, count - at, b.link);
    *options->cluster += count;
    fano_status status = fano_parallel(options->threads, total, converge_block, &b);
    free(b.starts);
    return status;
}

/* Iterate pair `first` together with the pairs near it that are not yet `taken`. */
static fano_status iterate_neighbours(const fano_split_form *op, const fano_coefficients *coeffs,
                                      const fano_newton_options *options, fano_pairs *pairs,
                                      size_t first, bool *taken)
{
    fano_status status = FANO_OK;
    fano_local_variable variable = {0};
    fano_pair *lead = &pairs->items[first];
    fano_pair **group = fano_calloc(pairs->count, sizeof(fano_pair *));
    cplx *work = fano_matrix(fano_local_work_length(coeffs), 1);
    FANO_HAVE(group && work);
    FANO_TRY(fano_local_around(&variable, coeffs, lead->z, &lead->t));
    fano_newton_options local = *options;
    local.blur = fmin(options->blur * cabs(lead->z[0]) / variable.disk.radius, 0.05);
    size_t count = 0;
    group[count++] = lead;
    taken[first] = true;
    for (size_t member = 0; member < count; member++)
        for (size_t i = 0; i < pairs->count; i++) {
            fano_pair *pair = &pairs->items[i];
            if (!taken[i] && cabs(pair->z[0] - variable.disk.center) < 0.8 * variable.disk.radius &&
                fano_local_locate(&variable, pair->z, &pair->t, work) &&
                cabs(pair->t - group[member]->t) <= local.blur) {
                group[count++] = pair;
                taken[i] = true;
            }
        }
    FANO_TRY(fano_newton(op, &variable, &local, group, count));
done:
    fano_local_clear(&variable);
    free(group);
    free(work);
    return status;
}

fano_status fano_newton_from_points(const fano_split_form *op, const fano_coefficients *coeffs,
                                    const fano_newton_options *options, fano_pairs *pairs)
{
    fano_status status = FANO_OK;
    bool *taken;
    FANO_HAVE(FANO_NEW(taken, pairs->count));
    for (size_t i = 0; i < pairs->count; i++)
        FANO_TRY(fano_pair_resize(&pairs->items[i], op->size));
    for (size_t i = 0; i < pairs->count; i++)
        if (!taken[i] && !pairs->items[i].converged)
            FANO_TRY(iterate_neighbours(op, coeffs, options, pairs, i, taken));
done:
    free(taken);
    return status;
}
