#include "fem/coupled.h"

#include <math.h>
#include <string.h>

#include "base/check.h"
#include "fem/coupled_lu.h"
#include "fem/sides.h"

static fano_status find_held(fano_coupled *c, double floor)
{
    const fano_space *space = c->system->space;
    if (!FANO_NEW(c->held, c->scalar->size))
        return FANO_NO_MEMORY;
    for (const fano_element *e = space->elements; e < space->elements + space->element_count; e++)
        for (int side = 0; side < 3; side++) {
            if (space->cells.edges[e->cell->edge[side]].kind != FANO_EDGE_CONDUCTOR)
                continue;
            size_t functions[FANO_MAX_SIDE_FUNCTIONS];
            for (size_t i = fano_side_functions(e, side, functions); i-- > 0;)
                if (space->signs[e->first + functions[i]])
                    c->held[space->unknowns[e->first + functions[i]]] = true;
        }
    for (size_t i = 0; i < c->chains->count; i++) {
        const fano_chain *chain = &c->chains->items[i];
        if (chain->elements[chain->count - 1].y[1] == floor)
            c->held[chain->first_unknown + chain->unknowns - 1] = true;
    }
    for (size_t i = 0; i < c->scalar->size; i++) {
        int *unknown = c->held[i] ? FANO_APPEND(c->held_unknowns, c->held_count) : NULL;
        if (c->held[i] && !unknown)
            return FANO_NO_MEMORY;
        if (unknown)
            *unknown = (int)i;
    }
    return FANO_OK;
}

/* With room for its unknowns and matrices. NULL when memory ran out. */
static fano_contact *add_contact(fano_coupled *c, size_t count, int own, int other)
{
    fano_contact *contact = FANO_APPEND(c->contacts, c->contact_count);
    if (!contact)
        return NULL;
    *contact = (fano_contact){count, c->unknown_count, c->matrix_length, {own, other}};
    for (size_t i = 0; i < count; i++)
        if (!FANO_APPEND(c->unknowns, c->unknown_count))
            return NULL;
    for (size_t i = 0; i < 2 * count * count; i++)
        if (!FANO_APPEND(c->matrices, c->matrix_length))
            return NULL;
    return contact;
}

/* `work` holds the side's two matrices. */
static fano_status add_edge(fano_coupled *c, size_t element, int side, int other, cplx *work)
{
    const fano_space *space = c->system->space;
    const fano_element *e = &space->elements[element];
    const signed char *signs = space->signs + e->first;
    size_t functions[FANO_MAX_SIDE_FUNCTIONS];
    size_t all = fano_side_functions(e, side, functions), n = all;
    while (signs[functions[n - 1]] == 0) /* the edge has its neighbour's lower order */
        n--;
    fano_contact *contact = add_contact(c, n, e->material, other);
    if (!contact)
        return FANO_NO_MEMORY;

    fano_side_integrals(c->system, element, side, work);
    cplx *entry = c->matrices + contact->matrices;
    for (size_t j = 0; j < n; j++)
        c->unknowns[contact->first + j] = space->unknowns[e->first + functions[j]];
    for (const cplx *matrix = work; matrix < work + 2 * all * all; matrix += all * all)
        for (size_t j = 0; j < n; j++)
            for (size_t i = 0; i < n; i++)
                *entry++ =
                    (double)(signs[functions[i]] * signs[functions[j]]) * matrix[j * all + i];
    return FANO_OK;
}

/* The entry of an edge's highest function, and the factor from each function to the one before; on
 * a plain edge, and on the side of a corner element. More would cost a mode accuracy, and less
 * would leave false eigenvalues close to the axis, where they slow the search. */
static const double HIGHEST[] = {4, 1}, FALL[] = {0.15, 0.07};

/* Less than this changes nothing. */
static const double LEAST = 1e-9;

static bool add_viscosity(fano_coupled *c, const fano_element *e, int side, int other,
                          const double *factors)
{
    const fano_space *space = c->system->space;
    bool radial = e->radial && side != 1;
    double value = factors[FANO_ELECTRIC] != 0 ? HIGHEST[radial] : 0;
    size_t functions[FANO_MAX_SIDE_FUNCTIONS];
    for (size_t i = fano_side_functions(e, side, functions); i-- > 2 && value > LEAST;) {
        size_t at = e->first + functions[i];
        if (space->signs[at] == 0)
            continue;
        fano_viscous_entry *entry = FANO_APPEND(c->viscous, c->viscous_count);
        if (!entry)
            return false;
        *entry =
            (fano_viscous_entry){space->unknowns[at],
                                 {e->material, other},
                                 {value * factors[FANO_MAGNETIC], value * factors[FANO_ELECTRIC]}};
        value *= FALL[radial];
    }
    return true;
}

static fano_status find_edges(fano_coupled *c, const double (*viscosities)[FANO_COMPONENTS])
{
    fano_status status = FANO_OK;
    const fano_space *space = c->system->space;
    int *met = NULL; /* by edge: 1 + the material of the first element that has it */
    cplx *work = fano_matrix(FANO_MAX_SIDE_FUNCTIONS, (size_t)2 * FANO_MAX_SIDE_FUNCTIONS);
    FANO_HAVE(work && FANO_NEW(met, space->cells.edge_count));
    for (size_t e = 0; e < space->element_count; e++)
        for (int side = 0; side < 3; side++) {
            const fano_element *element = &space->elements[e];
            int *other = &met[element->cell->edge[side]];
            if (*other && *other != 1 + element->material) {
                FANO_TRY(add_edge(c, e, side, *other - 1, work));
                FANO_HAVE(
                    !viscosities ||
                    add_viscosity(c, element, side, *other - 1,
                                  viscosities[(size_t)element->material * c->system->materials +
                                              (size_t)*other - 1]));
            }
            *other = 1 + element->material;
        }
done:
    free(met);
    free(work);
    return status;
}

/* A layer's upper face runs toward -x, so there conj(v) du is -i kappa_n conj(v) u dx. */
static fano_status find_nodes(fano_coupled *c)
{
    for (size_t i = 0; i < c->chains->count; i++) {
        const fano_chain *chain = &c->chains->items[i];
        for (const fano_chain_element *e = chain->elements + 1; e < chain->elements + chain->count;
             e++) {
            if (e[-1].material == e->material)
                continue;
            const fano_contact *contact = add_contact(c, 1, e[-1].material, e->material);
            if (!contact)
                return FANO_NO_MEMORY;
            cplx run = chain->side ? I : -I;
            c->unknowns[contact->first] = (int)(chain->first_unknown + e->first - chain->first - 1);
            c->matrices[contact->matrices] = 2 * M_PI * e->n * run;
            c->matrices[contact->matrices + 1] = run;
        }
    }
    return FANO_OK;
}

static fano_status set_supports(fano_coupled *c)
{
    size_t n = c->scalar->size, terms = c->scalar->terms;
    if (!FANO_NEW(c->supports, c->op.terms))
        return FANO_NO_MEMORY;
    for (size_t j = 0; j < c->op.terms; j++)
        for (size_t end = 0; end < 2; end++)
            c->supports[j][end] = j < FANO_COMPONENTS * terms
                                      ? j / terms * n + c->scalar->supports[j % terms][end]
                                      : end * FANO_COMPONENTS * n;
    c->supports[c->op.terms - 1][0] = c->held_count ? n + (size_t)c->held_unknowns[0] : n;
    c->supports[c->op.terms - 1][1] =
        c->held_count ? n + (size_t)c->held_unknowns[c->held_count - 1] + 1 : n + 1;
    c->op.supports = (const size_t(*)[2])c->supports;
    return FANO_OK;
}

static fano_status set_low_rank(fano_coupled *c)
{
    const fano_split_form *s = c->scalar;
    if (!FANO_NEW(c->low_rank_unknowns, c->op.low_rank_size) ||
        !(c->low_rank_rows = fano_matrix(c->op.low_rank, c->op.low_rank_size)))
        return FANO_NO_MEMORY;
    for (size_t i = 0; i < c->op.low_rank_size; i++) {
        size_t component = i / s->low_rank_size, own = i % s->low_rank_size;
        c->low_rank_unknowns[i] = (int)(component * s->size) + s->low_rank_unknowns[own];
        memcpy(c->low_rank_rows + i * c->op.low_rank + component * s->low_rank,
               s->low_rank_rows + own * s->low_rank, s->low_rank * sizeof(cplx));
    }
    c->op.low_rank_unknowns = c->low_rank_unknowns;
    c->op.low_rank_rows = c->low_rank_rows;
    return FANO_OK;
}

fano_status fano_coupled_build(fano_coupled *coupled, const fano_system *system,
                               const fano_stacked *stacked, double floor,
                               const double (*viscosities)[FANO_COMPONENTS], fano_lu_kind kind)
{
    fano_status status = FANO_OK;
    const fano_split_form *scalar = fano_stacked_operator(stacked);
    *coupled = (fano_coupled){
        .op = {.size = FANO_COMPONENTS * scalar->size,
               .terms = fano_conductor_term(system->materials) + 1,
               .low_rank = FANO_COMPONENTS * scalar->low_rank,
               .hermitian = scalar->hermitian,
               .low_rank_size = FANO_COMPONENTS * scalar->low_rank_size},
        .system = system,
        .chains = stacked->chains,
        .scalar = scalar,
    };
    FANO_TRY(find_held(coupled, floor));
    FANO_TRY(find_edges(coupled, viscosities));

    FANO_TRY(find_nodes(coupled));
    FANO_TRY(set_supports(coupled));
    FANO_TRY(set_low_rank(coupled));
    FANO_TRY(fano_coupled_lu_prepare(coupled, kind));
done:
    return status;
}

void fano_coupled_clear(fano_coupled *coupled)
{
    fano_coupled_cliques_clear(&coupled->cliques);
    free(coupled->held);
    free(coupled->held_unknowns);
    free(coupled->contacts);
    free(coupled->viscous);
    free(coupled->unknowns);
    free(coupled->matrices);
    free(coupled->supports);
    free(coupled->low_rank_unknowns);
    free(coupled->low_rank_rows);
    *coupled = (fano_coupled){0};
}

cplx fano_contact_weight(const fano_coupled *coupled, const int materials[2], size_t term,
                         const cplx *weights)
{
    size_t count = coupled->system->materials;
    cplx own[2];
    weights += fano_contact_terms(count) + term;
    for (size_t side = 0; side < 2; side++)
        own[side] = (size_t)materials[side] + 1 < count
                        ? weights[FANO_CONTACT_TERMS * (size_t)materials[side]]
                        : 0;
    return own[0] - own[1];
}

bool fano_contact_matrix(const fano_coupled *coupled, const fano_contact *contact,
                         const cplx *weights, cplx *matrix)
{
    size_t size = contact->count * contact->count;
    const cplx *t = coupled->matrices + contact->matrices;
    cplx own = fano_contact_weight(coupled, contact->materials, FANO_COUPLING, weights);
    cplx bloch = fano_contact_weight(coupled, contact->materials, FANO_BLOCH_COUPLING, weights);
    if (own == 0 && bloch == 0)
        return false;
    for (size_t i = 0; i < size; i++)
        matrix[i] = own * t[i] + bloch * t[size + i];
    return true;
}

static void apply_viscous(const fano_coupled *c, const cplx *weights, bool adjoint, const cplx *x,
                          cplx *y, size_t count)
{
    for (size_t i = 0; i < c->viscous_count; i++) {
        const fano_viscous_entry *entry = &c->viscous[i];
        cplx weight = fano_contact_weight(c, entry->materials, FANO_VISCOSITY, weights);
        for (size_t j = 0; j < FANO_COMPONENTS * count && weight != 0; j++) {
            size_t at = j * c->scalar->size + (size_t)entry->unknown;
            y[at] += (adjoint ? conj(weight) : weight) * entry->values[j % FANO_COMPONENTS] * x[at];
        }
    }
}

/* One component's own terms. Only the rows of their supports are read. */
static fano_status apply_scalar(const fano_coupled *c, size_t component, const cplx *weights,
                                bool adjoint, const cplx *x, cplx *y, size_t count)
{
    const fano_split_form *scalar = c->scalar;
    size_t n = scalar->size, rows[2] = {n, 0};
    for (size_t j = 0; j < scalar->terms; j++)
        if (weights[j] != 0) {
            rows[0] = scalar->supports[j][0] < rows[0] ? scalar->supports[j][0] : rows[0];
            rows[1] = scalar->supports[j][1] > rows[1] ? scalar->supports[j][1] : rows[1];
        }
    if (rows[0] >= rows[1])
        return FANO_OK;
    cplx *own = fano_matrix_unset(n, 2 * count), *image = own + n * count;
    if (!own)
        return FANO_NO_MEMORY;
    size_t held = component == FANO_ELECTRIC ? c->held_count : 0;
    size_t bytes = (rows[1] - rows[0]) * sizeof *x;
    for (size_t j = 0; j < count; j++) {
        memset(own + j * n, 0, rows[0] * sizeof *x);
        memcpy(own + j * n + rows[0], x + j * c->op.size + rows[0], bytes);
        memset(own + j * n + rows[1], 0, (n - rows[1]) * sizeof *x);
        for (size_t i = 0; i < held; i++)
            own[j * n + (size_t)c->held_unknowns[i]] = 0;
    }
    fano_status status = scalar->methods->apply_terms(scalar, weights, adjoint, own, image, count);
    for (size_t j = 0; j < count && status == FANO_OK; j++) {
        for (size_t i = 0; i < held; i++)
            image[j * n + (size_t)c->held_unknowns[i]] = 0;
        memcpy(y + j * c->op.size + rows[0], image + j * n + rows[0], bytes);
    }
    free(own);
    return status;
}

static void apply_contact(const fano_coupled *c, const fano_contact *contact, const cplx *matrix,
                          bool adjoint, const cplx *x, cplx *y)
{
    size_t n = contact->count, half = c->scalar->size;
    const int *unknowns = c->unknowns + contact->first;
    for (size_t j = 0; j < n; j++) {
        cplx magnetic = x[unknowns[j]];
        cplx electric = c->held[unknowns[j]] ? 0 : x[half + (size_t)unknowns[j]];
        for (size_t i = 0; i < n; i++) {
            cplx entry = adjoint ? -conj(matrix[i * n + j]) : matrix[j * n + i];
            y[unknowns[i]] -= entry * electric;
            y[half + (size_t)unknowns[i]] += c->held[unknowns[i]] ? 0 : entry * magnetic;
        }
    }
}

fano_status fano_coupled_apply(const fano_split_form *op, const cplx *weights, bool adjoint,
                               const cplx *x, cplx *y, size_t count)
{
    fano_status status = FANO_OK;
    const fano_coupled *c = (const fano_coupled *)op;
    size_t n = c->scalar->size;
    memset(y, 0, op->size * count * sizeof *y);
    for (size_t i = 0; i < FANO_COMPONENTS; i++)
        FANO_TRY(apply_scalar(c, i, weights + i * c->scalar->terms, adjoint, x + i * n, y + i * n,
                              count));
    for (size_t i = 0; i < c->contact_count; i++) {
        cplx matrix[FANO_MAX_SIDE_FUNCTIONS * FANO_MAX_SIDE_FUNCTIONS];
        if (!fano_contact_matrix(c, &c->contacts[i], weights, matrix))
            continue;
        for (size_t j = 0; j < count; j++)
            apply_contact(c, &c->contacts[i], matrix, adjoint, x + j * op->size, y + j * op->size);
    }
    apply_viscous(c, weights, adjoint, x, y, count);
    cplx held = adjoint ? conj(weights[op->terms - 1]) : weights[op->terms - 1];
    for (size_t j = 0; j < count && held != 0; j++)
        for (size_t i = 0; i < c->held_count; i++) {
            size_t at = j * op->size + n + (size_t)c->held_unknowns[i];
            y[at] = held * x[at];
        }
done:
    return status;
}
