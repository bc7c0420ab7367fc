#include "fem/apply.h"

#include <stdint.h>
#include <string.h>

#include "base/check.h"

enum { BLOCK = FANO_REFERENCE_BLOCK }; /* elements, or columns, at once */

typedef struct product {
    const fano_system *system;
    bool adjoint;
    const cplx *x;
    cplx *y;
    size_t count;
    cplx *local, *sum; /* BLOCK x shapes each */
    cplx *corner_work;
    cplx own[FANO_TERM_KINDS]; /* the weights of the material at hand */
    int kinds;
} product;

/* Each integral is symmetric or antisymmetric, which gives the adjoint. */
static void apply_straight(const product *p, size_t first, size_t rows)
{
    const fano_space *space = p->system->space;
    const fano_element *lead = &space->elements[first];
    size_t n = fano_shape_count(lead->cell->order);
    const int *unknowns = space->unknowns + lead->first;
    const signed char *signs = space->signs + lead->first;
    cplx scales[FANO_TENSOR_INTEGRALS][BLOCK] = {0};
    bool used[FANO_TENSOR_INTEGRALS] = {0};
    for (size_t e = 0; e < rows; e++) {
        cplx factors[FANO_TENSOR_INTEGRALS];
        for (int r = fano_element_factors(p->system, first + e, p->own, p->kinds, factors); r--;) {
            cplx turned = fano_integral_is_antisymmetric(r) ? -conj(factors[r]) : conj(factors[r]);
            scales[r][e] = p->adjoint ? turned : factors[r];
            used[r] = used[r] || factors[r] != 0;
        }
    }
    if (rows < BLOCK)
        memset(p->local, 0, BLOCK * n * sizeof(cplx));
    for (size_t column = 0; column < p->count; column++) {
        const cplx *x = p->x + column * space->size;
        cplx *y = p->y + column * space->size;
        for (size_t e = 0; e < rows; e++)
            for (size_t i = 0; i < n; i++)
                p->local[i * BLOCK + e] = (double)signs[e * n + i] * x[unknowns[e * n + i]];
        memset(p->sum, 0, BLOCK * n * sizeof(cplx));
        for (int r = 0; r < FANO_TENSOR_INTEGRALS; r++)
            if (used[r])
                fano_reference_apply(&p->system->references[lead->cell->order], r, scales[r],
                                     p->local, p->sum);
        for (size_t e = 0; e < rows; e++)
            for (size_t i = 0; i < n; i++)
                y[unknowns[e * n + i]] += (double)signs[e * n + i] * p->sum[i * BLOCK + e];
    }
}

/* One element with matrices of its own: a curved one, or a corner element. */
static void apply_single(const product *p, size_t index)
{
    const fano_space *space = p->system->space;
    const fano_element *element = &space->elements[index];
    const cplx *weights = p->own;
    size_t n = element->count;
    for (size_t first = 0; first < p->count; first += BLOCK) {
        size_t count = p->count - first < BLOCK ? p->count - first : BLOCK;
        for (size_t j = 0; j < count; j++)
            fano_element_gather(space, element, p->x + (first + j) * space->size, p->local + j * n);
        memset(p->sum, 0, count * n * sizeof(cplx));
        if (!element->curved)
            fano_corner_apply(&p->system->corners[index], weights, p->adjoint, p->local, p->sum,
                              count, p->corner_work);
        for (size_t term = 0; term < (size_t)p->kinds && element->curved; term++)
            if (weights[term] != 0)
                fano_gemm(p->adjoint ? 'C' : 'N', 'N', n, count, n,
                          p->adjoint ? conj(weights[term]) : weights[term],
                          p->system->curved[index] + term * n * n, n, p->local, n, 1, p->sum, n);
        for (size_t j = 0; j < count; j++)
            for (size_t i = 0; i < n; i++)
                p->y[(first + j) * space->size + (size_t)space->unknowns[element->first + i]] +=
                    (double)space->signs[element->first + i] * p->sum[j * n + i];
    }
}

static bool alike(const fano_element *a, const fano_element *b)
{
    return a->material == b->material && a->curved == b->curved && a->radial == b->radial &&
           a->cell->order == b->cell->order;
}

/* False if they are all 0. */
static bool take_weights(product *p, size_t material, const cplx *weights)
{
    bool any = false;
    p->kinds = fano_terms_gather(&p->system->terms, material, weights, p->own);
    for (int kind = 0; kind < p->kinds; kind++)
        any = any || p->own[kind] != 0;
    return any;
}

fano_status fano_system_apply(const fano_split_form *op, const cplx *weights, bool adjoint,
                              const cplx *x, cplx *y, size_t count)
{
    const fano_system *system = (const fano_system *)op;
    const fano_space *space = system->space;
    size_t length = BLOCK * space->widest;
    size_t corner_length = FANO_CORNER_WORK * (count < BLOCK ? count : BLOCK);
    cplx *work = fano_matrix_unset(1, 2 * length + corner_length + 4);
    if (!work)
        return FANO_NO_MEMORY;
    cplx *aligned = work + (4 - (uintptr_t)work / sizeof(cplx) % 4); /* to a cache line */
    product p = {system,    adjoint, x, y, count, aligned, aligned + length, aligned + 2 * length,
                 .kinds = 0};
    bool weighted = false;
    memset(y, 0, space->size * count * sizeof *y);
    for (size_t first = 0, rows; first < space->element_count; first += rows) {
        const fano_element *lead = &space->elements[first];
        if (first == 0 || lead->material != lead[-1].material)
            weighted = take_weights(&p, (size_t)lead->material, weights);
        rows = 1;
        if (!weighted)
            continue;
        if (lead->curved || lead->radial) {
            apply_single(&p, first);
            continue;
        }
        while (rows < BLOCK && first + rows < space->element_count && alike(lead, lead + rows))
            rows++;
        apply_straight(&p, first, rows);
    }
    fano_sheets_apply(&system->sheets, weights + fano_first_sheet_term(&system->terms), adjoint,
                      space->size, x, y, count);
    free(work);
    return FANO_OK;
}
