#include "fem/condense.h"

#include <math.h>
#include <string.h>

#include "base/check.h"
#include "fem/apply.h"
#include "fem/dtn.h"

typedef struct condensed {
    fano_numeric *numeric;
    cplx *blocks; /* by element, in order */
    size_t length;
} condensed;

static size_t block_length(const fano_element *element)
{
    return element->count * element->count - element->boundary_count * element->boundary_count;
}

static void release(void *factors)
{
    condensed *lu = factors;
    if (!lu)
        return;
    fano_numeric_free(lu->numeric);
    free(lu->blocks);
    free(lu);
}

static size_t bytes(const void *factors)
{
    const condensed *lu = factors;
    return lu->length * sizeof(cplx) + (lu->numeric ? fano_numeric_bytes(lu->numeric) : 0);
}

/* The inverse of the n x n block at `a`, in place. */
static fano_status invert(size_t n, cplx *a, size_t stride, cplx *log_determinant)
{
    if (n <= FANO_MAX_INVERSE)
        return fano_invert(n, a, stride, log_determinant) ? FANO_OK : FANO_NUMERIC;
    fano_status status = FANO_OK;
    int pivots[FANO_MAX_CORNER_FUNCTIONS];
    cplx *lu = fano_matrix(n, 2 * n);
    FANO_HAVE(lu);
    cplx *inverse = lu + n * n;
    for (size_t j = 0; j < n; j++) {
        memcpy(lu + j * n, a + j * stride, n * sizeof *a);
        inverse[j * n + j] = 1;
    }
    FANO_TRY(fano_lu(n, lu, pivots, log_determinant) ? FANO_OK : FANO_NUMERIC);
    fano_lu_solve(n, lu, pivots, false, inverse, n);
    for (size_t j = 0; j < n; j++)
        memcpy(a + j * stride, inverse + j * n, n * sizeof *a);
done:
    free(lu);
    return status;
}

/* Eliminate the bubbles of `matrix`, leaving its boundary block condensed. FANO_NUMERIC if B is
 * singular. */
static fano_status eliminate(const fano_element *element, cplx *matrix, cplx *block,
                             cplx *log_determinant)
{
    size_t n = element->count;
    size_t boundary = element->boundary_count;
    size_t bubbles = n - boundary;
    if (bubbles == 0)
        return FANO_OK;

    cplx *inverse = block + boundary;
    cplx *response = block + n * bubbles;
    for (size_t j = 0; j < bubbles; j++)
        memcpy(inverse + j * n, matrix + (boundary + j) * n + boundary, bubbles * sizeof(cplx));
    fano_status status = invert(bubbles, inverse, n, log_determinant);
    if (status != FANO_OK)
        return status;
    fano_gemm('N', 'N', boundary, bubbles, bubbles, 1, matrix + boundary * n, n, inverse, n, 0,
              block, n);
    fano_gemm('N', 'N', bubbles, boundary, bubbles, 1, inverse, n, matrix + boundary, n, 0,
              response, bubbles);
    fano_gemm('N', 'N', boundary, boundary, bubbles, -1, block, n, matrix + boundary, n, 1, matrix,
              n);
    return FANO_OK;
}

/* `entries` are those of the first sheet element. */
static void add_sheets(const fano_system *system, const cplx *weights, const int *entries,
                       cplx *values)
{
    const fano_sheet_elements *sheets = &system->sheets;
    for (size_t e = 0; e < sheets->count; e++) {
        cplx matrix[FANO_MAX_SHEET_ENTRIES * FANO_MAX_SHEET_ENTRIES];
        size_t n = sheets->items[e].count;
        const signed char *signs = sheets->signs + sheets->items[e].first;
        fano_sheet_matrix(sheets, e, weights + fano_first_sheet_term(&system->terms), matrix);
        for (size_t j = 0; j < n; j++)
            for (size_t i = 0; i < n; i++)
                values[*entries++] += (double)(signs[i] * signs[j]) * matrix[j * n + i];
    }
}

/* Add the dense block of each Dirichlet-to-Neumann line, and then the sheets. `entries` are those
 * of the first line. */
static fano_status add_dtn(const fano_system *system, const cplx *weights, const int *entries,
                           cplx *values)
{
    for (size_t side = 0; side < system->sides; side++) {
        size_t size = system->side_starts[side + 1] - system->side_starts[side];
        cplx *block = fano_matrix(size, size);
        if (!block || fano_dtn_matrix(system, side, weights, block) != FANO_OK) {
            free(block);
            return FANO_NO_MEMORY;
        }
        for (size_t i = 0; i < size * size; i++)
            values[*entries++] += block[i];
        free(block);
    }
    add_sheets(system, weights, entries, values);
    return FANO_OK;
}

static fano_status assemble(const fano_system *system, const cplx *weights, cplx *blocks,
                            cplx *values, cplx *log_determinant)
{
    fano_status status = FANO_OK;
    const fano_space *space = system->space;
    const int *entries = system->skeleton.entries;
    cplx *matrix = fano_matrix(space->widest, space->widest);
    FANO_HAVE(matrix);
    for (size_t e = 0; e < space->element_count; e++) {
        size_t n = space->elements[e].count;
        size_t boundary = space->elements[e].boundary_count;
        const signed char *signs = space->signs + space->elements[e].first;
        cplx own = 0;
        fano_element_matrix(system, e, weights, matrix);
        FANO_TRY(eliminate(&space->elements[e], matrix, blocks, log_determinant ? &own : NULL));
        if (log_determinant)
            *log_determinant += own;
        blocks += block_length(&space->elements[e]);
        for (size_t j = 0; j < boundary; j++)
            for (size_t i = 0; i < boundary; i++)
                values[*entries++] += (double)(signs[i] * signs[j]) * matrix[j * n + i];
    }
    FANO_TRY(add_dtn(system, weights, entries, values));
done:
    free(matrix);
    return status;
}

static fano_status factor(const fano_split_form *op, const cplx *weights, void **factors,
                          cplx *log_determinant)
{
    fano_status status = FANO_OK;
    const fano_system *system = (const fano_system *)op;
    const fano_skeleton *skeleton = &system->skeleton;
    cplx *values = fano_matrix(1, (size_t)skeleton->pattern.starts[skeleton->pattern.size]);
    FANO_HAVE(values && (*factors || (*factors = fano_calloc(1, sizeof(condensed)))));
    condensed *lu = *factors;
    if (!lu->blocks) {
        lu->length = 0;
        for (size_t e = 0; e < system->space->element_count; e++)
            lu->length += block_length(&system->space->elements[e]);
        FANO_HAVE(lu->blocks =
                      fano_matrix(system->space->widest, lu->length / system->space->widest + 1));
    }
    if (system->factorizations)
        atomic_fetch_add(system->factorizations, 1);
    cplx local = 0;
    FANO_TRY(assemble(system, weights, lu->blocks, values, log_determinant ? &local : NULL));
    FANO_TRY(fano_numeric_factor(skeleton->symbolic, values, &lu->numeric, log_determinant));
    if (!log_determinant)
        goto done;
    /* A material's rows all scale with its stiffness weight. That power of it has no zeros, and
     * would swamp the rest. */
    for (size_t m = 0; m < system->materials; m++)
        if (skeleton->interior_counts[m])
            local -= (double)skeleton->interior_counts[m] *
                     clog(fano_mean_stiffness(&system->terms, m, weights));
    *log_determinant += local;
done:
    free(values);
    return status;
}

/* One pass over the elements, before the sparse solve or after it. */
static void sweep(const fano_space *space, const cplx *blocks, bool adjoint, bool after, cplx *x,
                  size_t count, cplx *local, cplx *image)
{
    size_t size = space->size;
    for (size_t e = 0; e < space->element_count; e++) {
        size_t n = space->elements[e].count;
        size_t boundary = space->elements[e].boundary_count;
        size_t bubbles = n - boundary;
        if (bubbles == 0)
            continue;
        const int *unknowns = space->unknowns + space->elements[e].first;
        const signed char *signs = space->signs + space->elements[e].first;
        const cplx *response = blocks + n * bubbles;
        cplx *inside = x + unknowns[boundary]; /* an element's bubbles are consecutive */
        if (after) {
            for (size_t j = 0; j < count; j++)
                for (size_t i = 0; i < boundary; i++)
                    local[j * boundary + i] = (double)signs[i] * x[j * size + (size_t)unknowns[i]];
            fano_gemm(adjoint ? 'C' : 'N', 'N', bubbles, count, boundary, -1,
                      adjoint ? blocks : response, adjoint ? n : bubbles, local, boundary, 1,
                      inside, size);
        } else {
            if (adjoint) {
                fano_gemm('C', 'N', boundary, count, bubbles, 1, response, bubbles, inside, size, 0,
                          image, n);
                fano_gemm('C', 'N', bubbles, count, bubbles, 1, blocks + boundary, n, inside, size,
                          0, image + boundary, n);
            } else {
                fano_gemm('N', 'N', n, count, bubbles, 1, blocks, n, inside, size, 0, image, n);
            }
            for (size_t j = 0; j < count; j++) {
                for (size_t i = 0; i < boundary; i++)
                    x[j * size + (size_t)unknowns[i]] -= (double)signs[i] * image[j * n + i];
                memcpy(inside + j * size, image + j * n + boundary, bubbles * sizeof(cplx));
            }
        }
        blocks += block_length(&space->elements[e]);
    }
}

static fano_status solve(const fano_split_form *op, const void *factors, bool adjoint, cplx *x,
                         size_t count)
{
    fano_status status = FANO_OK;
    const fano_system *system = (const fano_system *)op;
    const fano_skeleton *skeleton = &system->skeleton;
    const condensed *lu = factors;
    size_t size = skeleton->pattern.size;
    cplx *local = fano_matrix(system->space->widest, 2 * count);
    cplx *boundaries = fano_matrix(size, count);
    FANO_HAVE(local && boundaries);
    cplx *image = local + system->space->widest * count;
    sweep(system->space, lu->blocks, adjoint, false, x, count, local, image);
    for (size_t j = 0; j < count; j++)
        for (size_t i = 0; i < size; i++)
            boundaries[j * size + i] = x[j * op->size + (size_t)skeleton->unknowns[i]];
    FANO_TRY(fano_numeric_solve(lu->numeric, adjoint, boundaries, count));
    for (size_t j = 0; j < count; j++)
        for (size_t i = 0; i < size; i++)
            x[j * op->size + (size_t)skeleton->unknowns[i]] = boundaries[j * size + i];
    sweep(system->space, lu->blocks, adjoint, true, x, count, local, image);
done:
    free(local);
    free(boundaries);
    return status;
}

const fano_split_form_methods fano_skeleton_methods = {factor, solve, fano_system_apply, release,
                                                       bytes};
