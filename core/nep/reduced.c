/* How a basis earns the right to be searched.
 *
 * Solve G(k) x = b in the basis, for random probes b, and let r(k) be the residual on the full
 * matrices. If the full pencil has an eigenvalue that the small one lacks, with unit left vector
 * l, then l^H r = l^H b there, which is of order 1. Between the small pencil's own eigenvalues r
 * is analytic, so it is largest on the area's edge. The basis therefore grows until |r| is far
 * below 1 at a whole round of fresh points on that edge. */
#include "nep/reduced.h"

#include <math.h>
#include <string.h>

#include "base/check.h"
#include "base/random.h"
#include "nep/polish.h"

enum { FIRST_PROBES = 2, MAX_PROBES = 32, KRYLOV_STEPS = 3, ATTEMPTS = 5, LIMIT = 280 };

/* A mode escapes one probe with a chance of at most about the square of this. */
static const double PASS = 0.02;

static fano_status add_probes(fano_reduced *model, size_t more)
{
    fano_status status = FANO_OK;
    size_t n = model->basis.full->size;
    size_t count = model->probe_count + more;
    cplx *probes = fano_matrix(n + FANO_SKETCH, count);
    FANO_HAVE(probes);
    if (model->probe_count)
        memcpy(probes, model->probes, n * model->probe_count * sizeof *probes);
    for (size_t i = n * model->probe_count; i < n * count; i++)
        probes[i] =
            fano_random_complex(&model->random) * (model->emphasis ? model->emphasis[i % n] : 1);
    free(model->probes);
    model->probes = probes;
    model->probe_sketches = probes + n * count;
    model->probe_count = count;
    model->projected = 0;
    for (size_t j = 0; j < count; j++)
        fano_basis_sketch(&model->basis, probes + j * n, model->probe_sketches + j * FANO_SKETCH);
done:
    return status;
}

fano_status fano_reduced_init(fano_reduced *model, const fano_pencil *full, const double *emphasis,
                              uint64_t seed, int threads)
{
    *model = (fano_reduced){
        .shifts.pencil = full,
        .emphasis = emphasis,
        .limit = LIMIT,
        .threads = threads,
        .random = fano_mix(seed, 2),
    };
    return fano_basis_init(&model->basis, full, fano_mix(seed, 3));
}

void fano_reduced_clear(fano_reduced *model)
{
    fano_basis_clear(&model->basis);
    fano_shifts_clear(&model->shifts);
    free(model->probes);
    free(model->small_probes);
    *model = (fano_reduced){0};
}

static fano_status project_probes(fano_reduced *model)
{
    const fano_basis *basis = &model->basis;
    size_t n = basis->full->size;
    size_t count = model->probe_count;
    size_t first = model->projected;
    if (first == basis->size)
        return FANO_OK;
    cplx *small = reallocarray(model->small_probes, count * (basis->size + 1) + 4, sizeof(cplx));
    if (!small)
        return FANO_NO_MEMORY;
    model->small_probes = small;
    fano_gemm('C', 'N', count, basis->size - first, n, 1, model->probes, n,
              basis->vectors + first * n, n, 0, small + first * count, count);
    for (size_t i = first * count; i < basis->size * count; i++)
        small[i] = conj(small[i]);
    model->projected = basis->size;
    return FANO_OK;
}

typedef struct samples {
    cplx *points;
    size_t count;
} samples;

static fano_status add_sample(samples *s, const fano_law *law, cplx k)
{
    for (size_t i = 0; i < law->hole_count; i++)
        if (cabs(k - law->holes[i].center) < law->holes[i].radius)
            return FANO_OK;
    if (!FANO_APPEND(s->points, s->count))
        return FANO_NO_MEMORY;
    s->points[s->count - 1] = k;
    return FANO_OK;
}

/* Points on a circle, as far as it lies in the area. */
static fano_status add_ring(samples *s, const fano_law *law, const fano_area *area, fano_disk ring,
                            int count, uint64_t *random)
{
    fano_status status = FANO_OK;
    double turn = fano_random_uniform(random);
    for (int i = 0; i < count && status == FANO_OK; i++) {
        cplx k = ring.center + ring.radius * cexp(2 * M_PI * I * (i + turn) / count);
        if (fano_area_distance(area, k) <= area->margin + 0.5 * ring.radius)
            status = add_sample(s, law, fano_area_clamp(area, k));
    }
    return status;
}

/* Fresh points on the area's edge, which runs around its holes and up to its branch points too. */
static fano_status draw_samples(fano_reduced *model, const fano_law *law, const fano_area *area,
                                samples *s)
{
    fano_status status = FANO_OK;
    fano_box box = fano_box_widened(area->box, area->margin);
    double width = box.re[1] - box.re[0];
    double height = box.im[1] - box.im[0];
    const cplx corners[5] = {box.re[0] + I * box.im[0], box.re[1] + I * box.im[0],
                             box.re[1] + I * box.im[1], box.re[0] + I * box.im[1],
                             box.re[0] + I * box.im[0]};
    s->count = 0;
    for (int side = 0; side < 4; side++) {
        double share = (side % 2 ? height : width) / (2 * (width + height));
        int count = (int)ceil(share * (10 + (double)model->basis.size / 6));
        double offset = fano_random_uniform(&model->random);
        for (int i = 0; i < count; i++) { /* closer near the ends, as Chebyshev points are */
            double t = 0.5 - 0.5 * cos(M_PI * (i + offset) / count);
            cplx k = corners[side] + t * (corners[side + 1] - corners[side]);
            FANO_TRY(add_sample(s, law, fano_area_clamp(area, k)));
        }
    }
    for (size_t i = 0; i < law->hole_count; i++) {
        fano_disk ring = {law->holes[i].center, 1.05 * law->holes[i].radius};
        FANO_TRY(add_ring(s, law, area, ring, 6, &model->random));
    }
    for (size_t i = 0; i < law->branch_count; i++) {
        fano_disk ring = {law->branches[i].k, (i % 2 ? 1e-2 : 1e-4) * (width + height)};
        FANO_TRY(add_ring(s, law, area, ring, 1 + (int)(i % 2), &model->random));
    }
done:
    return status;
}

/* The sample with the largest residual of any probe. */
static fano_status worst_sample(fano_reduced *model, const fano_law *law, const samples *s,
                                cplx *where, double *worst)
{
    fano_status status = FANO_OK;
    const fano_basis *basis = &model->basis;
    const fano_pencil *small = &basis->small.pencil;
    size_t m = basis->size;
    void *lu = NULL;
    cplx *site = fano_matrix(fano_site_length(law) + 2 * fano_weight_count(small), 1);
    cplx *y = fano_matrix(m, model->probe_count);
    FANO_HAVE(site && y);
    FANO_TRY(project_probes(model));
    cplx *weights = site + fano_site_length(law);
    *worst = 0;
    for (size_t i = 0; i < s->count; i++) {
        fano_site_physical(law, s->points[i], site);
        law->weights(law, site, NULL, weights);
        status = m ? small->methods->factor(small, weights, &lu, NULL) : FANO_NUMERIC;
        double residual = status == FANO_NUMERIC ? INFINITY : 0;
        if (status != FANO_NUMERIC) {
            FANO_TRY(status);
            for (size_t j = 0; j < m * model->probe_count; j++)
                y[j] = model->small_probes[j % m * model->probe_count + j / m];
            FANO_TRY(small->methods->solve(small, lu, false, y, model->probe_count));
            for (size_t j = 0; j < model->probe_count; j++)
                residual = fmax(residual, fano_basis_residual(basis, weights, y + j * m, m,
                                                              model->probe_sketches + j * FANO_SKETCH,
                                                              weights + fano_weight_count(small)));
        }
        status = FANO_OK;
        if (residual > *worst) {
            *worst = residual;
            *where = s->points[i];
        }
    }
done:
    small->methods->release(lu);
    free(site);
    free(y);
    return status;
}

/* Add G^-1 B at k and a few block Krylov steps with G^-1 G', which match its derivatives. */
static fano_status add_snapshot(fano_reduced *model, const fano_law *law, cplx k)
{
    fano_status status = FANO_OK;
    const fano_pencil *full = model->basis.full;
    size_t length = fano_site_length(law);
    size_t block = full->size * model->probe_count;
    cplx *site = fano_matrix(3 * length + fano_weight_count(full), 1);
    cplx *x = fano_matrix(full->size, model->probe_count * KRYLOV_STEPS);
    FANO_HAVE(site && x);
    cplx *slopes = site + 3 * length;
    fano_site_physical(law, k, site);
    fano_law_slopes(law, site, slopes, site + length);
    FANO_TRY(fano_shifts_add(&model->shifts, law, (const cplx *[]){site}, 1, 1));
    double distance;
    const void *lu = fano_shifts_nearest(&model->shifts, law, k, &distance)->lu;
    memcpy(x, model->probes, block * sizeof *x);
    for (size_t step = 0; step < KRYLOV_STEPS; step++) {
        cplx *next = x + step * block;
        if (step > 0)
            FANO_TRY(fano_pencil_apply(full, slopes, next - block, next, model->probe_count));
        FANO_TRY(full->methods->solve(full, lu, false, next, model->probe_count));
    }
    FANO_TRY(fano_basis_extend(&model->basis, x, model->probe_count * KRYLOV_STEPS, 1e-11));
done:
    free(site);
    free(x);
    return status;
}

static fano_status certify(fano_reduced *model, const fano_law *law, const fano_area *area,
                           const fano_search_options *options)
{
    fano_status status = FANO_OK;
    samples s = {0};
    for (int idle = 0;;) {
        cplx where = 0;
        double worst = 0;
        FANO_TRY(!options->go_on || options->go_on(options->user) ? FANO_OK : FANO_CANCELLED);
        FANO_TRY(draw_samples(model, law, area, &s));
        FANO_TRY(worst_sample(model, law, &s, &where, &worst));
        if (worst <= PASS)
            break;
        size_t before = model->basis.size;
        FANO_TRY(before < model->limit && idle < 6 ? add_snapshot(model, law, where) : FANO_LIMIT);
        idle += model->basis.size == before;
    }
done:
    free(s.points);
    return status;
}

/* How strongly the probes excite a pair: about 1 for an eigenpair of the full pencil. */
static double coupling_of(const fano_reduced *model, const fano_pair *pair)
{
    double sum = 0;
    for (size_t j = 0; j < model->probe_count; j++) {
        cplx product = 0;
        for (size_t i = 0; i < pair->size; i++)
            product += conj(pair->left[i]) * model->small_probes[i * model->probe_count + j];
        sum += fano_abs2(product);
    }
    return sqrt(sum / (double)model->probe_count) / fano_norm(pair->size, pair->left);
}

/* Drop the projection's own eigenvalues: far from passing on the full matrices, and of no weight
 * in the resolvent. A pair's tag says whether it would matter if it got lost. */
static fano_status screen(fano_reduced *model, const fano_law *law, fano_pairs *pairs)
{
    fano_status status = FANO_OK;
    for (size_t i = 0; i < pairs->count; i++) {
        fano_pair *pair = &pairs->items[i];
        FANO_TRY(fano_reduced_assess(model, law, pair));
        double coupling = coupling_of(model, pair);
        bool poor = pair->bound > 1e-3 * cabs(pair->site[0]);
        pair->tag = !poor || coupling > 0.2;
        if (poor && coupling < 0.03)
            fano_pair_clear(pair);
    }
done:
    fano_pairs_compact(pairs);
    return status;
}

/* Drop what refinement lost or doubled, with a gap for each that mattered. */
static fano_status settle(const fano_law *law, const fano_area *area, fano_findings *found)
{
    fano_status status = FANO_OK;
    fano_pairs *pairs = &found->pairs;
    for (int strong = 1; strong >= 0; strong--)
        for (size_t i = 0; i < pairs->count; i++) {
            fano_pair *pair = &pairs->items[i];
            if (!pair->site || pair->tag != (size_t)strong)
                continue;
            bool lost = !pair->polished || pair->bound > 1e-4 * cabs(pair->site[0]);
            for (size_t j = 0; j < pairs->count && !lost; j++)
                if (pairs->items[j].tag > pair->tag || (pairs->items[j].tag == pair->tag && j < i))
                    FANO_TRY(fano_pair_repeats(law, pair, &pairs->items[j], 1, &lost));
            if (lost && strong) {
                FANO_HAVE(FANO_APPEND(found->gaps, found->gap_count));
                found->gaps[found->gap_count - 1] =
                    (fano_disk){pair->site[0], 0.01 * cabs(pair->site[0])};
            }
            if (lost || !fano_area_holds(area, pair->site[0]))
                fano_pair_clear(pair);
        }
done:
    fano_pairs_compact(pairs);
    return status;
}

fano_status fano_reduced_search(fano_reduced *model, const fano_law *law, const fano_area *area,
                                const fano_search_options *options, fano_accuracy accuracy,
                                fano_findings *findings)
{
    fano_status status = FANO_OK;
    fano_search_options small = *options;
    small.threads = 1;
    small.left = true;
    *findings = (fano_findings){0};
    if (model->probe_count == 0)
        FANO_TRY(add_probes(model, FIRST_PROBES));
    for (int attempt = 1;; attempt++) {
        fano_findings_clear(findings);
        FANO_TRY(certify(model, law, area, options));
        if (model->basis.size == 0) /* the holes cover the area */
            break;
        FANO_TRY(fano_search(&model->basis.small.pencil, law, area, &small, findings));
        model->clusters += findings->clusters;
        size_t gaps = findings->gap_count;
        FANO_TRY(screen(model, law, &findings->pairs));
        FANO_TRY(
            fano_reduced_refine(model, law, accuracy, 1e-4, model->basis.size, &findings->pairs));
        FANO_TRY(settle(law, area, findings));
        /* An eigenvalue can hide from the probes behind as many equal ones as there are probes. */
        double blur = 1e-4 * cabs(fano_box_disk(area->box).center);
        size_t crowd = fano_pairs_crowd(law, &findings->pairs, blur);
        if (crowd >= model->probe_count && model->probe_count < model->basis.full->size)
            FANO_TRY(model->probe_count < MAX_PROBES ? add_probes(model, 1 + crowd / 2) : FANO_LIMIT);
        else if (findings->gap_count == gaps || attempt >= ATTEMPTS)
            break;
    }
done:
    return status;
}
