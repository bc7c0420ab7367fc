#include "fem/fronts.h"

#include <string.h>

#include "base/check.h"
#include "fem/apply.h"
#include "fem/dtn.h"

typedef struct factors {
    size_t length;
    cplx numbers[];
} factors;

typedef struct weighted {
    const fano_system *system;
    const cplx *weights;
} weighted;

fano_status fano_fronts_build(fano_system *system)
{
    const fano_space *space = system->space;
    fano_fronts *f = &system->fronts;
    const fano_sheet_elements *sheets = &system->sheets;
    size_t count = space->element_count + system->sides + sheets->count;
    size_t lines_end = space->shape_total + system->op.low_rank_size;
    size_t total = lines_end + sheets->entries;
    if (!FANO_NEW(f->starts, count + 1) || !FANO_NEW(f->unknowns, total) ||
        !FANO_NEW(f->signs, total))
        return FANO_NO_MEMORY;
    for (size_t e = 0; e < space->element_count; e++)
        f->starts[e] = space->elements[e].first;
    for (size_t side = 0; side <= system->sides; side++)
        f->starts[space->element_count + side] = space->shape_total + system->side_starts[side];
    memcpy(f->unknowns, space->unknowns, space->shape_total * sizeof(int));
    memcpy(f->signs, space->signs, space->shape_total);
    for (size_t i = space->shape_total; i < lines_end; i++) {
        f->unknowns[i] = system->low_rank_unknowns[i - space->shape_total];
        f->signs[i] = 1;
    }
    for (size_t i = 0; i < sheets->count; i++)
        f->starts[count - sheets->count + i + 1] =
            lines_end + sheets->items[i].first + sheets->items[i].count;
    for (size_t i = 0; i < sheets->entries; i++) {
        f->unknowns[lines_end + i] = sheets->unknowns[i];
        f->signs[lines_end + i] = sheets->signs[i];
    }
    return fano_tree_build(&f->tree,
                           &(fano_cliques){space->size, count, f->starts, f->unknowns, f->signs});
}

void fano_fronts_clear(fano_fronts *fronts)
{
    fano_tree_clear(&fronts->tree);
    free(fronts->starts);
    free(fronts->unknowns);
    free(fronts->signs);
    *fronts = (fano_fronts){0};
}

static fano_status fill(const void *user, size_t clique, cplx *matrix)
{
    const weighted *w = user;
    size_t elements = w->system->space->element_count;
    size_t first_sheet = elements + w->system->sides;
    if (clique >= first_sheet) {
        fano_sheet_matrix(&w->system->sheets, clique - first_sheet,
                          w->weights + fano_first_sheet_term(&w->system->terms), matrix);
        return FANO_OK;
    }
    if (clique >= elements)
        return fano_dtn_matrix(w->system, clique - elements, w->weights, matrix);
    fano_element_matrix(w->system, clique, w->weights, matrix);
    return FANO_OK;
}

/* NOLINTNEXTLINE(readability-non-const-parameter): the operator's signature */
static fano_status factor(const fano_split_form *op, const cplx *weights, void **lu,
                          cplx *log_determinant)
{
    const fano_system *system = (const fano_system *)op;
    const fano_tree *tree = &system->fronts.tree;
    size_t length = tree->factor_length + tree->widest + 4;
    if (log_determinant)
        return FANO_INVALID;
    if (!*lu && !(*lu = fano_malloc(sizeof(factors) + length * sizeof(cplx))))
        return FANO_NO_MEMORY;
    factors *own = *lu;
    own->length = length;
    if (system->factorizations)
        atomic_fetch_add(system->factorizations, 1);
    return fano_tree_factor(tree, fill, &(weighted){system, weights}, own->numbers);
}

static fano_status solve(const fano_split_form *op, const void *lu, bool adjoint, cplx *x,
                         size_t count)
{
    const fano_system *system = (const fano_system *)op;
    return fano_tree_solve(&system->fronts.tree, ((const factors *)lu)->numbers, adjoint, x, count);
}

static size_t bytes(const void *lu)
{
    return ((const factors *)lu)->length * sizeof(cplx);
}

const fano_split_form_methods fano_fronts_methods = {factor, solve, fano_system_apply, free, bytes};
