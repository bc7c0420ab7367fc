#include "rom/greedy.h"

#include <float.h>
#include <math.h>
#include <string.h>

#include "base/check.h"
#include "base/random.h"
#include "base/threads.h"
#include "rom/thresholds.h"

enum { KRYLOV_STEPS = 3 };

typedef struct sample {
    cplx k;
    double residual;
} sample;

typedef struct samples {
    sample *points;
    size_t count;
} samples;

static fano_status add_sample(samples *s, const fano_coefficients *coeffs, cplx k)
{
    for (size_t i = 0; i < coeffs->excluded_count; i++)
        if (cabs(k - coeffs->excluded[i].center) < coeffs->excluded[i].radius)
            return FANO_OK;
    if (!FANO_APPEND(s->points, s->count))
        return FANO_NO_MEMORY;
    s->points[s->count - 1].k = k;
    return FANO_OK;
}

/* Points on a circle, as far as it lies in the area. */
static fano_status add_ring(samples *s, const fano_coefficients *coeffs, const fano_area *area,
                            fano_disk ring, int count, uint64_t *random)
{
    fano_status status = FANO_OK;
    double turn = fano_random_uniform(random);
    for (int i = 0; i < count && status == FANO_OK; i++) {
        cplx k = ring.center + ring.radius * cexp(2 * M_PI * I * (i + turn) / count);
        if (fano_area_distance(area, k) <= area->margin + 0.5 * ring.radius)
            status = add_sample(s, coeffs, fano_area_clamp(area, k));
    }
    return status;
}

/* Fresh points on the area's edge, which runs around its excluded disks and up to its branch points
 * too. */
static fano_status draw_samples(const fano_coefficients *coeffs, const fano_area *area, size_t size,
                                uint64_t *random, samples *s)
{
    fano_status status = FANO_OK;
    fano_box box = fano_area_outer_box(area);
    double width = box.re[1] - box.re[0];
    double height = box.im[1] - box.im[0];
    const cplx corners[5] = {box.re[0] + I * box.im[0], box.re[1] + I * box.im[0],
                             box.re[1] + I * box.im[1], box.re[0] + I * box.im[1],
                             box.re[0] + I * box.im[0]};
    s->count = 0;
    for (int side = 0; side < 4; side++) {
        double share = (side % 2 ? height : width) / (2 * (width + height));
        int count = (int)ceil(share * (10 + (double)size / 6));
        double offset = fano_random_uniform(random);
        for (int i = 0; i < count; i++) { /* closer near the ends, as Chebyshev points are */
            double t = 0.5 - 0.5 * cos(M_PI * (i + offset) / count);
            cplx k = corners[side] + t * (corners[side + 1] - corners[side]);
            FANO_TRY(add_sample(s, coeffs, fano_area_clamp(area, k)));
        }
    }
    for (size_t i = 0; i < coeffs->excluded_count; i++) {
        fano_disk ring = {coeffs->excluded[i].center, 1.05 * coeffs->excluded[i].radius};
        FANO_TRY(add_ring(s, coeffs, area, ring, 6, random));
    }
    for (size_t i = 0; i < coeffs->branch_count; i++) {
        fano_disk ring = {coeffs->branches[i].k, (i % 2 ? 1e-2 : 1e-4) * (width + height)};
        FANO_TRY(add_ring(s, coeffs, area, ring, 1 + (int)(i % 2), random));
    }
done:
    return status;
}

typedef struct greedy {
    fano_reduced *model;
    const fano_coefficients *coeffs;
    fano_search_basis *own;
    cplx *outer_probes; /* V^H B */
    cplx *z, *weights, *slopes, *work;
    void *lu; /* of either small operator */
} greedy;

static fano_status project_probes(fano_reduced *model)
{
    const fano_basis *basis = &model->basis;
    size_t n = basis->full->size;
    size_t count = model->probe_count;
    size_t first = model->projected;
    if (first == basis->size)
        return FANO_OK;
    cplx *small = fano_realloc(model->small_probes, count * (basis->size + 1) + 4, sizeof(cplx));
    if (!small)
        return FANO_NO_MEMORY;
    model->small_probes = small;
    fano_gemm('C', 'N', count, basis->size - first, n, 1, model->probes, n,
              basis->vectors + first * n, n, 0, small + first * count, count);
    model->projected = basis->size;
    return FANO_OK;
}

/* Start the inner basis again, with the span that it had, after the outer has grown. */
static fano_status renew(greedy *c)
{
    fano_status status = FANO_OK;
    fano_reduced *model = c->model;
    fano_basis *inner = &c->own->basis;
    size_t m = model->basis.size;
    size_t count = model->probe_count;
    size_t before = model->projected;
    size_t size = inner->size;
    cplx *vectors = fano_matrix(m, size);
    free(c->outer_probes);
    FANO_HAVE((c->outer_probes = fano_matrix(m, count)) && vectors);
    FANO_TRY(project_probes(model));
    for (size_t i = 0; i < m * count; i++)
        c->outer_probes[i] = conj(model->small_probes[i % m * count + i / m]);
    for (size_t j = 0; j < size; j++)
        memcpy(vectors + j * m, inner->vectors + j * before, before * sizeof *vectors);
    fano_basis_clear(inner);
    FANO_TRY(fano_basis_init_inner(inner, &model->basis));
    FANO_TRY(fano_basis_extend(inner, vectors, size, 0.1));
done:
    free(vectors);
    return status;
}

static void move_to(greedy *c, cplx k)
{
    fano_riemann_physical(c->coeffs, k, c->z);
    c->coeffs->weights(c->coeffs, c->z, NULL, c->weights);
}

/* Y = G^-1 probes in a basis, and the largest residual; infinite if G is singular there. */
static fano_status solve_in(greedy *c, const fano_basis *basis, const cplx *probes, cplx *y,
                            double *residual)
{
    fano_status status = FANO_OK;
    const fano_split_form *small = &basis->small.op;
    const fano_reduced *model = c->model;
    size_t m = basis->size;
    *residual = INFINITY;
    FANO_TRY(m ? small->methods->factor(small, c->weights, &c->lu, NULL) : FANO_NUMERIC);
    memcpy(y, probes, m * model->probe_count * sizeof *y);
    FANO_TRY(small->methods->solve(small, c->lu, false, y, model->probe_count));
    *residual = 0;
    for (size_t j = 0; j < model->probe_count; j++)
        *residual =
            fmax(*residual, fano_basis_residual(basis, c->weights, y + j * m, m,
                                                model->probe_sketches + j * FANO_SKETCH, c->work));
done:
    return status == FANO_NUMERIC ? FANO_OK : status;
}

/* Set the residuals, and find the largest. While that is far from passing, half of them do. */
static fano_status test_samples(greedy *c, const samples *s, double *worst)
{
    fano_status status = FANO_OK;
    const fano_basis *inner = &c->own->basis;
    size_t count = c->model->probe_count;
    size_t m = c->model->basis.size;
    free(c->own->probes);
    cplx *probes = c->own->probes = fano_matrix(inner->size, 2 * count);
    FANO_HAVE(probes);
    fano_gemm('C', 'N', inner->size, count, m, 1, inner->vectors, m, c->outer_probes, m, 0, probes,
              inner->size);
    *worst = 0;
    for (size_t first = 0; first < 2 && *worst < 1; first++)
        for (size_t i = first; i < s->count; i += 2) {
            sample *at = &s->points[i];
            move_to(c, at->k);
            FANO_TRY(solve_in(c, inner, probes, probes + inner->size * count, &at->residual));
            *worst = fmax(*worst, at->residual);
        }
done:
    return status;
}

/* The worst sample and, for each further thread, the worst that fails and lies apart from those
 * chosen. `apart` is a distance. */
static size_t choose_samples(const samples *s, size_t most, double apart, cplx *chosen)
{
    for (size_t count = 0; count < most; count++) {
        double worst = PASSING_RESIDUAL;
        for (const sample *at = s->points; at < s->points + s->count; at++) {
            bool wanted = at->residual > worst;
            for (size_t j = 0; j < count; j++)
                wanted = wanted && cabs(at->k - chosen[j]) > apart;
            worst = wanted ? at->residual : worst;
            chosen[count] = wanted ? at->k : chosen[count];
        }
        if (worst == PASSING_RESIDUAL)
            return count;
    }
    return most;
}

/* Given G^-1 B in the first block of x, fill the others by block Krylov steps with G^-1 G', which
 * match its derivatives. */
static fano_status add_krylov(const fano_split_form *op, const void *lu, const cplx *slopes,
                              size_t count, cplx *x)
{
    fano_status status = FANO_OK;
    size_t block = op->size * count;
    for (cplx *next = x + block; next < x + KRYLOV_STEPS * block; next += block) {
        FANO_TRY(fano_split_form_apply(op, slopes, next - block, next, count));
        FANO_TRY(op->methods->solve(op, lu, false, next, count));
    }
done:
    return status;
}

/* The points at which the model's basis grows, and the columns that they give. */
typedef struct growth {
    const greedy *greedy;
    const cplx *zs[FANO_MAX_SHIFTS];
    const void *lus[FANO_MAX_SHIFTS];
    size_t count;
    cplx *columns;
} growth;

static fano_status solve_outer(void *context, size_t index, int thread)
{
    (void)thread;
    fano_status status = FANO_OK;
    const growth *g = context;
    const fano_coefficients *coeffs = g->greedy->coeffs;
    const fano_reduced *model = g->greedy->model;
    const fano_split_form *full = model->basis.full;
    size_t block = full->size * model->probe_count;
    cplx *x = g->columns + index * KRYLOV_STEPS * block;
    cplx *slopes = fano_matrix(fano_weight_count(full) + 2 * fano_riemann_length(coeffs), 1);
    FANO_HAVE(slopes);
    fano_coefficients_slopes(coeffs, g->zs[index], slopes, slopes + fano_weight_count(full));
    memcpy(x, model->probes, block * sizeof *x);
    FANO_TRY(full->methods->solve(full, g->lus[index], false, x, model->probe_count));
    FANO_TRY(add_krylov(full, g->lus[index], slopes, model->probe_count, x));
done:
    free(slopes);
    return status;
}

static fano_status grow_outer(greedy *c, const cplx *ks, size_t count)
{
    fano_status status = FANO_OK;
    fano_reduced *model = c->model;
    size_t columns = count * model->probe_count * KRYLOV_STEPS,
           length = fano_riemann_length(c->coeffs);
    growth g = {c, .count = count, .columns = fano_matrix_unset(model->basis.full->size, columns)};
    cplx *zs = fano_matrix(length, count);
    FANO_HAVE(g.columns && zs);
    FANO_TRY(model->basis.size < MAX_COLUMNS ? FANO_OK : FANO_LIMIT);
    for (size_t i = 0; i < count; i++) {
        fano_riemann_physical(c->coeffs, ks[i], zs + i * length);
        g.zs[i] = zs + i * length;
    }
    FANO_TRY(fano_shifts_add(&model->shifts, c->coeffs, g.zs, count, g.lus));
    FANO_TRY(fano_parallel(model->shifts.threads, count, solve_outer, &g));
    FANO_TRY(fano_basis_extend(&model->basis, g.columns, columns, 1e-10));
    FANO_TRY(renew(c));
done:
    free(g.columns);
    free(zs);
    return status;
}

/* Grow the inner basis at k from the model's, unless that has a residual above `most` there. */
static fano_status grow_inner(greedy *c, cplx k, double most, bool *grown)
{
    fano_status status = FANO_OK;
    const fano_reduced *model = c->model;
    size_t columns = model->probe_count * KRYLOV_STEPS;
    cplx *y = fano_matrix(model->basis.size, columns);
    FANO_HAVE(y);
    double residual;
    move_to(c, k);
    FANO_TRY(solve_in(c, &model->basis, c->outer_probes, y, &residual));
    *grown = residual <= most;
    if (!*grown)
        goto done;
    fano_coefficients_slopes(c->coeffs, c->z, c->slopes, c->work);
    FANO_TRY(add_krylov(&model->basis.small.op, c->lu, c->slopes, model->probe_count, y));
    FANO_TRY(fano_basis_extend(&c->own->basis, y, columns, 1e-10));
done:
    free(y);
    return status;
}

/* `count` is at most the room of the model's shifts. */
static fano_status grow(greedy *c, const cplx *ks, size_t count)
{
    fano_status status = FANO_OK;
    cplx lacking[FANO_MAX_SHIFTS];
    size_t lacks = 0;
    bool grown = false;
    for (size_t i = 0; i < count; i++) {
        /* An inner basis that is the whole of the outer has just shown what that gives. */
        if (c->own->basis.size < c->model->basis.size)
            FANO_TRY(grow_inner(c, ks[i], SHARED_RESIDUAL, &grown));
        if (!grown)
            lacking[lacks++] = ks[i];
        grown = false;
    }
    FANO_TRY(lacks ? grow_outer(c, lacking, lacks) : FANO_OK);
    for (size_t i = 0; i < lacks; i++)
        FANO_TRY(grow_inner(c, lacking[i], DBL_MAX, &grown));
done:
    return status;
}

/* An eigenvalue right beside a crowd of false ones shows on the area's edge only on a scale that no
 * sample there has. So the basis starts from a point just inside. */
static fano_status grow_beside_crowds(greedy *c, const fano_area *area,
                                      const fano_search_options *options)
{
    fano_status status = FANO_OK;
    double middle = creal(fano_box_disk(area->box).center);
    for (size_t i = 0; i < options->crowded_count && status == FANO_OK; i++) {
        cplx k = options->crowded[i];
        double distance = CROWDED_START * cabs(k);
        k += copysign(distance, middle - creal(k));
        bool wanted =
            fano_area_distance(area, k) < CROWDED_REACH * distance && fano_area_holds(area, k);
        for (size_t j = 0; j < i; j++)
            wanted = wanted && cabs(options->crowded[j] - options->crowded[i]) > distance;
        for (size_t j = 0; j < c->coeffs->excluded_count; j++)
            wanted =
                wanted && cabs(k - c->coeffs->excluded[j].center) > c->coeffs->excluded[j].radius;
        if (wanted)
            status = grow(c, &k, 1);
    }
    return status;
}

fano_status fano_greedy_enrich(fano_reduced *model, const fano_coefficients *coeffs,
                               const fano_area *area, const fano_search_options *options,
                               const cplx *points, size_t count, fano_search_basis *search_basis)
{
    fano_status status = FANO_OK;
    size_t length = fano_weight_count(model->basis.full) + fano_riemann_length(coeffs);
    greedy c = {model, coeffs, search_basis, .z = fano_matrix(length, 5)};
    samples s = {0};
    *search_basis = (fano_search_basis){0};
    FANO_HAVE(c.z);
    c.weights = c.z + length;
    c.slopes = c.weights + length;
    c.work = c.slopes + length;
    FANO_TRY(renew(&c));
    FANO_TRY(grow_beside_crowds(&c, area, options));
    for (size_t i = 0; i < count && search_basis->basis.size < MAX_COLUMNS / 4; i++)
        FANO_TRY(grow(&c, &points[i], 1));
    for (int idle = 0;;) {
        cplx where[FANO_MAX_SHIFTS] = {0};
        double worst = 0;
        size_t before = search_basis->basis.size;
        FANO_TRY(!options->go_on || options->go_on(options->user) ? FANO_OK : FANO_CANCELLED);
        FANO_TRY(draw_samples(coeffs, area, before, &model->random, &s));
        FANO_TRY(test_samples(&c, &s, &worst));
        if (worst <= PASSING_RESIDUAL)
            break;
        size_t most = fano_shifts_at_once(&model->shifts);
        size_t chosen =
            choose_samples(&s, most, fano_box_disk(area->box).radius / (double)most, where);
        FANO_TRY(before < MAX_COLUMNS / 2 && idle < MAX_IDLE_ROUNDS ? grow(&c, where, chosen)
                                                                    : FANO_LIMIT);
        idle += search_basis->basis.size == before;
    }
done:
    model->basis.small.op.methods->release(c.lu);
    free(c.outer_probes);
    free(c.z);
    free(s.points);
    return status;
}

void fano_search_basis_clear(fano_search_basis *search_basis)
{
    fano_basis_clear(&search_basis->basis);
    free(search_basis->probes);
    search_basis->probes = NULL;
}
