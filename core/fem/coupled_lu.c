#include "fem/coupled_lu.h"

#include <string.h>

#include "base/check.h"
#include "fem/dtn.h"
#include "fem/sides.h"
#include "linalg/clique_pattern.h"

typedef enum clique_kind { ELEMENT, LINE, CHAIN_ELEMENT, CONTACT, VISCOUS, CONDUCTOR } clique_kind;

typedef struct fano_coupled_clique {
    clique_kind kind;
    size_t component;
    size_t index;            /* among its kind; a chain element's within its chain */
    const fano_chain *chain; /* of a chain element */
} clique;

typedef struct weighted {
    const fano_coupled *coupled;
    const cplx *weights;
} weighted;

static bool add_clique(fano_coupled_cliques *c, clique item)
{
    size_t ends = c->count + 1;
    if (!FANO_APPEND(c->items, c->count) || !FANO_APPEND(c->starts, ends))
        return false;
    c->items[c->count - 1] = item;
    c->starts[c->count] = c->starts[c->count - 1];
    return true;
}

/* To the last clique. */
static bool add_member(fano_coupled *coupled, size_t component, size_t unknown, int sign)
{
    fano_coupled_cliques *c = &coupled->cliques;
    size_t *end = &c->starts[c->count], at = *end, signs = at;
    if (!FANO_APPEND(c->unknowns, *end) || !FANO_APPEND(c->signs, signs))
        return false;
    bool held = component == FANO_ELECTRIC && coupled->held[unknown] &&
                c->items[c->count - 1].kind != CONDUCTOR;
    c->unknowns[at] = (int)(component * coupled->scalar->size + unknown);
    c->signs[at] = (signed char)(held ? 0 : sign);
    return true;
}

static bool add_line_members(fano_coupled *c, size_t component, size_t side)
{
    const fano_system *system = c->system;
    bool ok = true;
    for (size_t i = system->side_starts[side]; ok && i < system->side_starts[side + 1]; i++)
        ok = add_member(c, component, (size_t)system->low_rank_unknowns[i], 1);
    return ok;
}

/* A chain's first coefficient is a sum over the unknowns of its line. */
static bool add_chain(fano_coupled *c, size_t component, const fano_chain *chain)
{
    bool ok = true;
    for (size_t i = 0; ok && i < chain->count; i++) {
        const fano_chain_element *e = &chain->elements[i];
        ok = add_clique(&c->cliques, (clique){CHAIN_ELEMENT, component, i, chain}) &&
             (i > 0 || add_line_members(c, component, chain->side));
        for (size_t j = i == 0; ok && (int)j <= e->degree; j++)
            ok =
                add_member(c, component, chain->first_unknown + e->first - chain->first + j - 1, 1);
    }
    return ok;
}

static bool add_component(fano_coupled *c, size_t component)
{
    const fano_space *space = c->system->space;
    bool ok = true, chained[2] = {false, false};
    for (size_t e = 0; ok && e < space->element_count; e++) {
        const fano_element *element = &space->elements[e];
        ok = add_clique(&c->cliques, (clique){ELEMENT, component, e, NULL});
        for (size_t i = element->first; ok && i < element->first + element->count; i++)
            ok = add_member(c, component, (size_t)space->unknowns[i], space->signs[i]);
    }
    for (size_t i = 0; ok && i < c->chains->count; i++) {
        chained[c->chains->items[i].side] = true;
        ok = add_chain(c, component, &c->chains->items[i]);
    }
    for (size_t side = 0; ok && side < c->system->sides; side++)
        ok = chained[side] || (add_clique(&c->cliques, (clique){LINE, component, side, NULL}) &&
                               add_line_members(c, component, side));
    for (size_t i = 0; ok && i < c->viscous_count; i++)
        ok = add_clique(&c->cliques, (clique){VISCOUS, component, i, NULL}) &&
             add_member(c, component, (size_t)c->viscous[i].unknown, 1);
    return ok;
}

static bool list_cliques(fano_coupled *c)
{
    size_t ends = 0;
    bool ok = FANO_APPEND(c->cliques.starts, ends) && add_component(c, FANO_MAGNETIC) &&
              add_component(c, FANO_ELECTRIC);
    for (size_t i = 0; ok && i < c->contact_count; i++) {
        size_t n = c->contacts[i].count;
        ok = add_clique(&c->cliques, (clique){CONTACT, 0, i, NULL});
        for (size_t j = 0; ok && j < FANO_COMPONENTS * n; j++)
            ok = add_member(c, j / n, (size_t)c->unknowns[c->contacts[i].first + j % n], 1);
    }
    for (size_t i = 0; ok && i < c->held_count; i++)
        ok = add_clique(&c->cliques, (clique){CONDUCTOR, FANO_ELECTRIC, i, NULL}) &&
             add_member(c, FANO_ELECTRIC, (size_t)c->held_unknowns[i], 1);
    return ok;
}

/* `dtn` holds the weights of the component's low-rank rows. */
static void fill_chain_element(const fano_coupled *c, const clique *item, const cplx *weights,
                               const cplx *dtn, cplx *matrix)
{
    enum { MOST = FANO_MAX_CHAIN_DEGREE + 1 };
    const fano_chain *chain = item->chain;
    const fano_chain_element *e = &chain->elements[item->index];
    const fano_system *system = c->system;
    size_t degree = (size_t)e->degree;
    cplx own[MOST][MOST] = {0};
    for (size_t j = 0; j <= degree; j++) {
        cplx unit[MOST] = {0};
        unit[j] = 1;
        fano_chain_element_apply(&c->chains->masses, e->degree, fano_chain_weights_of(e, weights),
                                 unit, own[j]);
    }
    if (chain->open && item->index + 1 == chain->count)
        own[degree][degree] += dtn[chain->row];

    const size_t *line = system->side_starts + chain->side;
    size_t lead = item->index ? 1 : line[1] - line[0], stride = system->op.low_rank;
    const cplx *row = system->low_rank_rows + line[0] * stride + chain->row;
    for (size_t j = 0; j < lead + degree; j++) {
        const cplx *column = own[j < lead ? 0 : j - lead + 1];
        cplx share = j < lead && item->index == 0 ? row[j * stride] : 1;
        for (size_t i = 0; i < lead; i++)
            *matrix++ = share * column[0] * (item->index ? 1 : conj(row[i * stride]));
        for (size_t i = 1; i <= degree; i++)
            *matrix++ = share * column[i];
    }
}

static void fill_contact(const fano_coupled *c, const fano_contact *contact, const cplx *weights,
                         cplx *matrix)
{
    size_t n = contact->count;
    cplx own[FANO_MAX_SIDE_FUNCTIONS * FANO_MAX_SIDE_FUNCTIONS];
    memset(matrix, 0, 4 * n * n * sizeof *matrix);
    if (!fano_contact_matrix(c, contact, weights, own))
        return;
    for (size_t j = 0; j < n; j++)
        for (size_t i = 0; i < n; i++) {
            matrix[j * 2 * n + n + i] = own[j * n + i];
            matrix[(n + j) * 2 * n + i] = -own[j * n + i];
        }
}

static fano_status fill(const void *user, size_t index, cplx *matrix)
{
    const weighted *w = user;
    const fano_coupled *c = w->coupled;
    const clique *item = &c->cliques.items[index];
    const cplx *terms = w->weights + item->component * c->scalar->terms;
    const cplx *dtn = w->weights + c->op.terms + item->component * c->scalar->low_rank;
    switch (item->kind) {
    case ELEMENT:
        fano_element_matrix(c->system, item->index, terms, matrix);
        break;
    case LINE:
        return fano_dtn_matrix(c->system, item->index, dtn - c->scalar->terms, matrix);
    case CHAIN_ELEMENT:
        fill_chain_element(c, item, terms, dtn, matrix);
        break;
    case CONTACT:
        fill_contact(c, &c->contacts[item->index], w->weights, matrix);
        break;
    case VISCOUS:
        *matrix =
            c->viscous[item->index].values[item->component] *
            fano_contact_weight(c, c->viscous[item->index].materials, FANO_VISCOSITY, w->weights);
        break;
    case CONDUCTOR:
        *matrix = w->weights[c->op.terms - 1];
        break;
    }
    return FANO_OK;
}

typedef struct factors {
    size_t bytes;
    cplx *numbers;         /* with static pivoting */
    fano_numeric *numeric; /* otherwise */
} factors;

static fano_status factor_fronts(const weighted *w, factors *lu)
{
    const fano_tree *tree = &w->coupled->cliques.tree;
    lu->bytes = (tree->factor_length + tree->widest + 4) * sizeof(cplx);
    if (!lu->numbers && !(lu->numbers = fano_malloc(lu->bytes)))
        return FANO_NO_MEMORY;
    return fano_tree_factor(tree, fill, w, lu->numbers);
}

static fano_status factor_pivoted(const weighted *w, factors *lu, cplx *log_determinant)
{
    fano_status status = FANO_OK;
    const fano_coupled_cliques *c = &w->coupled->cliques;
    cplx *values = fano_matrix(1, (size_t)c->pattern.starts[c->pattern.size]);
    cplx *matrix = fano_matrix(c->widest, c->widest);
    FANO_HAVE(values && matrix);
    const int *entries = c->entries;
    for (size_t index = 0; index < c->count; index++) {
        size_t n = c->starts[index + 1] - c->starts[index];
        const signed char *signs = c->signs + c->starts[index];
        FANO_TRY(fill(w, index, matrix));
        for (size_t j = 0; j < n; j++)
            for (size_t i = 0; i < n; i++)
                values[*entries++] += (double)(signs[i] * signs[j]) * matrix[j * n + i];
    }
    FANO_TRY(fano_numeric_factor(c->symbolic, values, &lu->numeric, log_determinant));
    lu->bytes = fano_numeric_bytes(lu->numeric);
    /* As in condense.c. */
    for (size_t j = 0; log_determinant && j < FANO_COMPONENTS * w->coupled->system->materials; j++)
        *log_determinant -= (double)c->interior_counts[j] *
                            clog(w->weights[FANO_TERMS_PER_MATERIAL * j + FANO_STIFFNESS]);
done:
    free(values);
    free(matrix);
    return status;
}

static fano_status factor(const fano_split_form *op, const cplx *weights, void **lu,
                          cplx *log_determinant)
{
    const fano_coupled *c = (const fano_coupled *)op;
    if (log_determinant && !c->cliques.symbolic)
        return FANO_INVALID;
    if (!*lu && !(*lu = fano_calloc(1, sizeof(factors))))
        return FANO_NO_MEMORY;
    if (c->system->factorizations)
        atomic_fetch_add(c->system->factorizations, 1);
    weighted w = {c, weights};
    return c->cliques.symbolic ? factor_pivoted(&w, *lu, log_determinant) : factor_fronts(&w, *lu);
}

static fano_status solve(const fano_split_form *op, const void *own, bool adjoint, cplx *x,
                         size_t count)
{
    const factors *lu = own;
    return lu->numeric ? fano_numeric_solve(lu->numeric, adjoint, x, count)
                       : fano_tree_solve(&((const fano_coupled *)op)->cliques.tree, lu->numbers,
                                         adjoint, x, count);
}

static void release(void *own)
{
    factors *lu = own;
    if (!lu)
        return;
    free(lu->numbers);
    fano_numeric_free(lu->numeric);
    free(lu);
}

static size_t bytes(const void *lu)
{
    return ((const factors *)lu)->bytes;
}

static fano_status count_interiors(fano_coupled *coupled)
{
    fano_coupled_cliques *c = &coupled->cliques;
    size_t materials = coupled->system->materials;
    size_t *owners = NULL; /* by unknown: 1 + its place in the counts; SIZE_MAX on an interface */
    if (!FANO_NEW(c->interior_counts, FANO_COMPONENTS * materials) ||
        !FANO_NEW(owners, coupled->op.size))
        return FANO_NO_MEMORY;
    for (const clique *item = c->items; item < c->items + c->count; item++) {
        if (item->kind != ELEMENT && item->kind != CHAIN_ELEMENT)
            continue;
        int material = item->chain ? item->chain->elements[item->index].material
                                   : coupled->system->space->elements[item->index].material;
        size_t own = 1 + item->component * materials + (size_t)material;
        for (size_t i = c->starts[item - c->items]; i < c->starts[item - c->items + 1]; i++) {
            size_t *owner = &owners[c->unknowns[i]];
            if (c->signs[i])
                *owner = *owner == 0 || *owner == own ? own : SIZE_MAX;
        }
    }
    for (size_t i = 0; i < coupled->op.size; i++)
        if (owners[i] != 0 && owners[i] != SIZE_MAX)
            c->interior_counts[owners[i] - 1]++;
    free(owners);
    return FANO_OK;
}

static fano_status analyse_pivoted(fano_coupled *coupled)
{
    fano_status status = FANO_OK;
    fano_coupled_cliques *c = &coupled->cliques;
    int *members = NULL;
    FANO_HAVE(FANO_NEW(members, c->starts[c->count]));
    for (size_t i = 0; i < c->starts[c->count]; i++)
        members[i] = c->signs[i] ? c->unknowns[i] : -1;
    for (size_t i = 0; i < c->count; i++)
        if (c->starts[i + 1] - c->starts[i] > c->widest)
            c->widest = c->starts[i + 1] - c->starts[i];
    c->pattern.size = coupled->op.size;
    FANO_TRY(fano_pattern_of_cliques(c->count, c->starts, members, &c->pattern, &c->entries));
    FANO_TRY(fano_symbolic_new(&c->pattern, &c->symbolic));
    FANO_TRY(count_interiors(coupled));
done:
    free(members);
    return status;
}

fano_status fano_coupled_lu_prepare(fano_coupled *coupled, fano_lu_kind kind)
{
    static const fano_split_form_methods methods = {factor, solve, fano_coupled_apply, release,
                                                    bytes};
    fano_coupled_cliques *c = &coupled->cliques;
    coupled->op.methods = &methods;
    if (!list_cliques(coupled))
        return FANO_NO_MEMORY;
    if (kind == FANO_LU_PIVOTED)
        return analyse_pivoted(coupled);
    return fano_tree_build(
        &c->tree, &(fano_cliques){coupled->op.size, c->count, c->starts, c->unknowns, c->signs});
}

void fano_coupled_cliques_clear(fano_coupled_cliques *cliques)
{
    fano_tree_clear(&cliques->tree);
    fano_symbolic_free(cliques->symbolic);
    free(cliques->items);
    free(cliques->starts);
    free(cliques->unknowns);
    free(cliques->signs);
    free(cliques->pattern.starts);
    free(cliques->pattern.rows);
    free(cliques->entries);
    free(cliques->interior_counts);
    *cliques = (fano_coupled_cliques){0};
}
