#include "fem/apply.h"

#include <stdint.h>
#include <string.h>

#include "base/check.h"

enum { BLOCK = FANO_REFERENCE_BLOCK }; /* elements, or columns, at once */

typedef struct product {
    const fano_system *system;
    const cplx *weights;
    bool adjoint;
    const cplx *x;
    cplx *y;
    size_t count;
    cplx *local, *sum; /* BLOCK x shapes each */
    cplx *corner_work;
} product;

/* The Bloch term is antisymmetric and the others symmetric, which gives the adjoint. */
static void apply_straight(const product *p, size_t first, size_t rows)
{
    const fano_space *space = p->system->space;
    const fano_element *lead = &space->elements[first];
    const cplx *weights = p->weights + FANO_TERMS_PER_MATERIAL * lead->material;
    size_t n = fano_shape_count(lead->cell->order);
    const int *unknowns = space->unknowns + lead->first;
    const signed char *signs = space->signs + lead->first;
    cplx scales[FANO_INTEGRALS][BLOCK] = {0};
    for (int r = 0; r < FANO_INTEGRALS; r++)
        for (size_t e = 0; e < rows; e++) {
            cplx scale = p->system->factors[first + e][r] * weights[fano_term_of_integral(r)];
            if (p->adjoint)
                scale = fano_term_of_integral(r) == FANO_BLOCH ? -conj(scale) : conj(scale);
            scales[r][e] = scale;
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
        for (int r = 0; r < FANO_INTEGRALS; r++)
            if (weights[fano_term_of_integral(r)] != 0)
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
    const cplx *weights = p->weights + FANO_TERMS_PER_MATERIAL * element->material;
    size_t n = element->count;
    for (size_t first = 0; first < p->count; first += BLOCK) {
        size_t count = p->count - first < BLOCK ? p->count - first : BLOCK;
        for (size_t j = 0; j < count; j++)
            fano_element_gather(space, element, p->x + (first + j) * space->size, p->local + j * n);
        memset(p->sum, 0, count * n * sizeof(cplx));
        if (!element->curved)
            fano_corner_apply(&p->system->corners[index], weights, p->adjoint, p->local, p->sum,
                              count, p->corner_work);
        for (size_t term = 0; term < FANO_TERMS_PER_MATERIAL && element->curved; term++)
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
    product p = {
        system, weights, adjoint, x, y, count, aligned, aligned + length, aligned + 2 * length};
    memset(y, 0, space->size * count * sizeof *y);
    for (size_t first = 0, rows; first < space->element_count; first += rows) {
        const fano_element *lead = &space->elements[first];
        const cplx *own = weights + FANO_TERMS_PER_MATERIAL * lead->material;
        rows = 1;
        if (own[FANO_STIFFNESS] == 0 && own[FANO_BLOCH] == 0 && own[FANO_MASS] == 0)
            continue;
        if (lead->curved || lead->radial) {
            apply_single(&p, first);
            continue;
        }
        while (rows < BLOCK && first + rows < space->element_count && alike(lead, lead + rows))
            rows++;
        apply_straight(&p, first, rows);
    }
    free(work);
    return FANO_OK;
}
