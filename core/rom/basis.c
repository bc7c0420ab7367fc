#include "rom/basis.h"

#include <math.h>
#include <string.h>

#include "base/check.h"
#include "base/random.h"
#include "base/threads.h"

static void copy_block(size_t rows, size_t columns, const cplx *from, size_t from_stride, cplx *to,
                       size_t to_stride)
{
    for (size_t j = 0; j < columns; j++)
        memcpy(to + j * to_stride, from + j * from_stride, rows * sizeof *to);
}

static void set_size(fano_basis *b, size_t size)
{
    b->size = size;
    b->small = fano_dense_form_of(size, b->full->terms, b->matrices, b->capacity, b->full->low_rank,
                                  b->low_rank);
    b->small.op.hermitian = b->full->hermitian;
}

/* Generously: pages that are never touched cost nothing, and copying does. */
static fano_status reserve_vectors(fano_basis *b, size_t needed)
{
    if (needed <= b->room)
        return FANO_OK;
    size_t n = b->full->size;
    size_t room = needed + (n < 50000 ? needed + 64 : needed / 2 + 8);
    cplx *vectors = fano_matrix_unset(n, room);
    if (!vectors)
        return FANO_NO_MEMORY;
    copy_block(n, b->size, b->vectors, n, vectors, n);
    free(b->vectors);
    b->vectors = vectors;
    b->room = room;
    return FANO_OK;
}

static fano_status reserve(fano_basis *b, size_t needed)
{
    if (reserve_vectors(b, needed) != FANO_OK)
        return FANO_NO_MEMORY;
    if (needed <= b->capacity)
        return FANO_OK;
    fano_status status = FANO_OK;
    const fano_split_form *full = b->full;
    size_t old = b->capacity;
    size_t capacity = (needed + needed / 4 + 8) | 1; /* a power of two would thrash the cache */
    cplx *matrices = fano_matrix(capacity * capacity, full->terms);
    cplx *sketches = fano_matrix(FANO_SKETCH * capacity, full->terms);
    cplx *low_rank = fano_matrix(full->low_rank, capacity);
    FANO_HAVE(matrices && sketches && low_rank);
    for (size_t j = 0; j < full->terms && b->size; j++) {
        copy_block(b->size, b->size, b->matrices + j * old * old, old,
                   matrices + j * capacity * capacity, capacity);
        memcpy(sketches + j * FANO_SKETCH * capacity, b->sketches + j * FANO_SKETCH * old,
               FANO_SKETCH * b->size * sizeof(cplx));
    }
    copy_block(full->low_rank, b->size, b->low_rank, full->low_rank, low_rank, full->low_rank);
    fano_basis before = *b;
    b->matrices = matrices;
    b->sketches = sketches;
    b->low_rank = low_rank;
    b->capacity = capacity;
    matrices = before.matrices;
    sketches = before.sketches;
    low_rank = before.low_rank;
    set_size(b, b->size);
done:
    free(matrices);
    free(sketches);
    free(low_rank);
    return status;
}

static void sketch_rows(const fano_basis *basis, const cplx *x, size_t from, size_t to, cplx *out)
{
    cplx sums[4][FANO_SKETCH] = {0};
    for (size_t i = from; i < to; i++)
        sums[basis->buckets[i] >> 6][basis->buckets[i] % FANO_SKETCH] += x[i];
    for (size_t i = 0; i < FANO_SKETCH; i++)
        out[i] = sums[0][i] - sums[2][i] + I * (sums[1][i] - sums[3][i]);
}

void fano_basis_sketch(const fano_basis *basis, const cplx *x, cplx *out)
{
    sketch_rows(basis, x, 0, basis->full->size, out);
}

fano_status fano_basis_init(fano_basis *basis, const fano_split_form *full, uint64_t seed)
{
    static const cplx turns[4] = {1, I, -1, -I};
    fano_status status = FANO_OK;
    *basis =
        (fano_basis){.full = full, .low_rank_sketch = fano_matrix(FANO_SKETCH, full->low_rank)};
    FANO_HAVE(basis->low_rank_sketch && FANO_NEW(basis->buckets, full->size) &&
              FANO_NEW(basis->norms, fano_weight_count(full)));
    for (size_t i = 0; i < full->size; i++)
        basis->buckets[i] = (uint8_t)fano_random_bits(&seed);
    for (size_t i = 0; i < full->low_rank_size; i++) {
        uint8_t bucket =
            basis->buckets[full->low_rank_unknowns ? (size_t)full->low_rank_unknowns[i] : i];
        for (size_t p = 0; p < full->low_rank; p++)
            basis->low_rank_sketch[p * FANO_SKETCH + bucket % FANO_SKETCH] +=
                turns[bucket >> 6] * conj(full->low_rank_rows[i * full->low_rank + p]);
    }
    FANO_TRY(fano_split_form_norms(full, basis->norms));
    FANO_TRY(reserve(basis, 1));
done:
    return status;
}

fano_status fano_basis_init_inner(fano_basis *basis, const fano_basis *outer)
{
    const fano_split_form *full = &outer->small.op;
    *basis = (fano_basis){
        .full = full,
        .outer = outer,
        .ties = outer->ties,
        .low_rank_sketch = fano_matrix(FANO_SKETCH, full->low_rank),
        .norms = fano_duplicate(outer->norms, fano_weight_count(full), sizeof(double)),
    };
    if (!basis->low_rank_sketch || !basis->norms)
        return FANO_NO_MEMORY;
    memcpy(basis->low_rank_sketch, outer->low_rank_sketch,
           FANO_SKETCH * full->low_rank * sizeof(cplx));
    return reserve(basis, 32);
}

void fano_basis_clear(fano_basis *basis)
{
    free(basis->vectors);
    free(basis->matrices);
    free(basis->low_rank);
    free(basis->sketches);
    free(basis->low_rank_sketch);
    free(basis->buckets);
    free(basis->norms);
    *basis = (fano_basis){0};
}

static bool share_support(const fano_split_form *full, size_t a, size_t b)
{
    return !full->supports || memcmp(full->supports[a], full->supports[b], 2 * sizeof(size_t)) == 0;
}

/* New columns, which lie behind the basis's own. Threads take them in parts. */
typedef struct extension {
    fano_basis *basis;
    size_t first, end; /* among all columns */
    size_t part;       /* columns in each */
} extension;

static fano_status in_parts(fano_basis *basis, size_t first, size_t end, fano_parallel_task task)
{
    enum { WIDEST = 6 };
    size_t count = end - first, threads = basis->threads > 1 ? (size_t)basis->threads : 1;
    size_t part = (count + threads - 1) / threads;
    extension e = {basis, first, end, part < WIDEST ? part : WIDEST};
    return count ? fano_parallel((int)threads, (count + e.part - 1) / e.part, task, &e) : FANO_OK;
}

/* How many columns a part has, and in *start its first. */
static size_t part_of(const extension *e, size_t index, size_t *start)
{
    *start = e->first + index * e->part;
    return e->end - *start < e->part ? e->end - *start : e->part;
}

static bool is_tied(const fano_basis *b, size_t term)
{
    return b->ties && term < b->full->terms && !isnan(b->ties[term]);
}

static void sketch_term(const fano_basis *b, size_t term, size_t start, const cplx *image,
                        const size_t rows[2], size_t count)
{
    size_t n = b->full->size;
    const cplx *added = b->vectors + start * n;
    cplx *sketches = b->sketches + (term * b->capacity + start) * FANO_SKETCH;
    if (b->outer)
        fano_gemm('N', 'N', FANO_SKETCH, count, n, 1,
                  b->outer->sketches + term * b->outer->capacity * FANO_SKETCH, FANO_SKETCH, added,
                  n, 0, sketches, FANO_SKETCH);
    for (size_t j = 0; j < count && !b->outer; j++)
        sketch_rows(b, image + j * n, rows[0], rows[1], sketches + j * FANO_SKETCH);
}

/* Project and sketch some terms of one support on the `count` columns from `start` on. They go
 * together because reading the basis is what takes the time. */
static fano_status project_terms(fano_basis *b, const size_t *which, size_t terms, size_t start,
                                 size_t count, cplx *images, cplx *small)
{
    fano_status status = FANO_OK;
    const fano_split_form *full = b->full;
    size_t n = full->size;
    size_t m = start;
    size_t sides = full->hermitian ? 1 : 2;
    const size_t *rows = full->supports ? full->supports[which[0]] : (const size_t[]){0, n};
    const cplx *added = b->vectors + m * n;
    cplx *weights = fano_matrix(full->terms, 1);
    FANO_HAVE(weights);
    for (size_t i = 0; i < terms * sides; i++) {
        size_t term = which[i / sides];
        cplx *image = images + i * count * n;
        weights[term] = 1;
        if (is_tied(b, term + 1) && !b->outer)
            weights[term + 1] = b->ties[term + 1];
        FANO_TRY(full->methods->apply_terms(full, weights, i % sides, added, image, count));
        memset(weights, 0, full->terms * sizeof *weights);
        if (i % sides == 0)
            sketch_term(b, term, start, image, rows, count);
    }
    fano_gemm('C', 'N', m + count, terms * sides * count, rows[1] - rows[0], 1,
              b->vectors + rows[0], n, images + rows[0], n, 0, small, m + count);
    for (size_t t = 0; t < terms; t++) {
        cplx *matrix = b->matrices + which[t] * b->capacity * b->capacity;
        const cplx *block = small + t * sides * count * (m + count);
        copy_block(m + count, count, block, m + count, matrix + m * b->capacity, b->capacity);
        block += (sides - 1) * count * (m + count);
        for (size_t j = 0; j < count; j++)
            for (size_t i = 0; i < m; i++)
                matrix[i * b->capacity + m + j] = conj(block[j * (m + count) + i]);
    }
done:
    free(weights);
    return status;
}

static fano_status project(void *context, size_t index, int thread)
{
    (void)thread;
    enum { TOGETHER = 3 };
    fano_status status = FANO_OK;
    fano_basis *b = ((const extension *)context)->basis;
    const fano_split_form *full = b->full;
    size_t start, count = part_of(context, index, &start);
    size_t columns = TOGETHER * (full->hermitian ? 1 : 2) * count;
    cplx *images = fano_matrix_unset(full->size, columns);
    cplx *small = fano_matrix(start + count, columns);
    FANO_HAVE(images && small);
    for (size_t next = 0; next < full->terms;) {
        size_t which[TOGETHER] = {next++}, terms = 1;
        for (; next < full->terms &&
               (is_tied(b, next) || (terms < TOGETHER && share_support(full, which[0], next)));
             next++)
            if (!is_tied(b, next))
                which[terms++] = next;
        FANO_TRY(project_terms(b, which, terms, start, count, images, small));
    }
done:
    free(images);
    free(small);
    return status;
}

/* Remove from a part its projection on all the columns before the extension. */
static fano_status orthogonalize(void *context, size_t index, int thread)
{
    (void)thread;
    const extension *e = context;
    size_t n = e->basis->full->size, m = e->first;
    size_t start, count = part_of(e, index, &start);
    cplx *v = e->basis->vectors, *small = fano_matrix(m, count);
    if (!small)
        return FANO_NO_MEMORY;
    fano_gemm('C', 'N', m, count, n, 1, v, n, v + start * n, n, 0, small, m);
    fano_gemm('N', 'N', n, count, m, -1, v, n, small, m, 1, v + start * n, n);
    free(small);
    return FANO_OK;
}

/* Block Gram-Schmidt, twice. The blocks are narrow, since the work within one waits on memory. */
fano_status fano_basis_extend(fano_basis *basis, const cplx *columns, size_t count, double drop)
{
    enum { BLOCK = 6 };
    fano_status status = FANO_OK;
    const fano_split_form *full = basis->full;
    size_t n = full->size, m = basis->size, end = m;
    FANO_TRY(reserve_vectors(basis, m + count));
    for (size_t taken = 0; taken < count; taken += BLOCK) {
        size_t width = count - taken < BLOCK ? count - taken : BLOCK;
        cplx *block = basis->vectors + end * n;
        memcpy(block, columns + taken * n, n * width * sizeof *block);
        for (size_t j = 0; j < width; j++)
            if (!isfinite(fano_normalize(n, block + j * n)))
                memset(block + j * n, 0, n * sizeof *block);
        for (int pass = 0; pass < 2; pass++) {
            FANO_TRY(in_parts(basis, end, end + width, orthogonalize));
            width = fano_orthonormalize(n, block, width, pass ? 0.1 : drop);
        }
        end += width;
    }
    FANO_TRY(reserve(basis, end));
    FANO_TRY(fano_low_rank_read(full, basis->vectors + m * n, basis->low_rank + m * full->low_rank,
                                end - m));
    FANO_TRY(in_parts(basis, m, end, project));
    set_size(basis, end);
done:
    return status;
}

/* The leading columns of A (rows x inner) become A mixture. */
static void mix_columns(cplx *a, size_t rows, size_t stride, size_t inner, const cplx *mixture,
                        size_t count, cplx *work)
{
    fano_gemm('N', 'N', rows, count, inner, 1, a, stride, mixture, inner, 0, work, rows);
    copy_block(rows, count, work, rows, a, stride);
}

fano_status fano_basis_condense(fano_basis *basis, size_t first, const cplx *mixture, size_t count)
{
    const fano_split_form *full = basis->full;
    size_t n = full->size;
    size_t stride = basis->capacity;
    size_t inner = basis->size - first;
    cplx *work = fano_matrix(n + FANO_SKETCH + full->low_rank, count);
    if (!work)
        return FANO_NO_MEMORY;
    mix_columns(basis->vectors + first * n, n, n, inner, mixture, count, work);
    mix_columns(basis->low_rank + first * full->low_rank, full->low_rank, full->low_rank, inner,
                mixture, count, work);
    for (size_t term = 0; term < full->terms; term++) {
        cplx *matrix = basis->matrices + term * stride * stride;
        mix_columns(basis->sketches + (term * stride + first) * FANO_SKETCH, FANO_SKETCH,
                    FANO_SKETCH, inner, mixture, count, work);
        mix_columns(matrix + first * stride, basis->size, stride, inner, mixture, count, work);
        fano_gemm('C', 'N', count, first + count, inner, 1, mixture, inner, matrix + first, stride,
                  0, work, count);
        copy_block(count, first + count, work, count, matrix + first, stride);
    }
    set_size(basis, first + count);
    free(work);
    return FANO_OK;
}

void fano_basis_expand(const fano_basis *basis, const cplx *y, size_t rows, cplx *x, size_t count)
{
    size_t n = basis->full->size;
    fano_gemm('N', 'N', n, count, rows, 1, basis->vectors, n, y, rows, 0, x, n);
}

double fano_basis_residual(const fano_basis *basis, const cplx *weights, const cplx *y, size_t rows,
                           const cplx *load_sketch, cplx *work)
{
    const fano_split_form *full = basis->full;
    cplx sum[FANO_SKETCH + 4] = {0};
    for (size_t i = 0; load_sketch && i < FANO_SKETCH; i++)
        sum[i] = -load_sketch[i];
    for (size_t j = 0; j < full->terms; j++)
        fano_gemm('N', 'N', FANO_SKETCH, 1, rows, weights[j],
                  basis->sketches + j * basis->capacity * FANO_SKETCH, FANO_SKETCH, y, rows, 1, sum,
                  FANO_SKETCH);
    fano_gemm('N', 'N', full->low_rank, 1, rows, 1, basis->low_rank, full->low_rank, y, rows, 0,
              work, full->low_rank);
    for (size_t p = 0; p < full->low_rank; p++)
        work[p] *= weights[full->terms + p];
    fano_gemm('N', 'N', FANO_SKETCH, 1, full->low_rank, 1, basis->low_rank_sketch, FANO_SKETCH,
              work, full->low_rank, 1, sum, FANO_SKETCH);
    return fano_norm(FANO_SKETCH, sum);
}
