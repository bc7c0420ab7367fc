#include "fem/stacked.h"

#include <math.h>
#include <string.h>

#include "base/check.h"
#include "fem/chain_lu.h"
#include "fem/system.h"

enum { MOST_CHAINS = 2 * FANO_MAX_DTN_ORDERS + 1, SPARE = 8 }; /* of a side; as in fano_matrix */

typedef struct factors {
    const fano_split_form_methods *methods; /* the inner operator's */
    void *inner;
    fano_chain_lu chains;
} factors;

static void copy_columns(size_t rows, size_t count, const cplx *from, size_t from_stride, cplx *to,
                         size_t to_stride)
{
    for (size_t j = 0; j < count; j++)
        memcpy(to + j * to_stride, from + j * from_stride, rows * sizeof *to);
}

static void conjugate(size_t count, cplx *x)
{
    for (size_t i = 0; i < count; i++)
        x[i] = conj(x[i]);
}

/* Each chain starts from 0. */
static void gather(const fano_chains *chains, const cplx *x, cplx *coefficients)
{
    for (const fano_chain *c = chains->items; c < chains->items + chains->count; c++) {
        coefficients[c->first] = 0;
        memcpy(coefficients + c->first + 1, x + c->first_unknown, c->unknowns * sizeof *x);
        if (c->held)
            coefficients[c->first + 1 + c->unknowns] = 0;
    }
}

static void scatter(const fano_chains *chains, const cplx *coefficients, cplx *x)
{
    for (const fano_chain *c = chains->items; c < chains->items + chains->count; c++)
        memcpy(x + c->first_unknown, coefficients + c->first + 1, c->unknowns * sizeof *x);
}

/* Start each chain from c_n x, or from its conjugate. */
static fano_status read_starts(const fano_stacked *s, const cplx *x, bool conjugated,
                               cplx *coefficients)
{
    fano_status status = FANO_OK;
    cplx amplitudes[MOST_CHAINS + SPARE];
    for (const fano_stack_base *base = s->bases; base < s->bases + s->base_count; base++) {
        FANO_TRY(fano_low_rank_read(&base->rows, x, amplitudes, 1));
        conjugate(conjugated ? base->rows.low_rank : 0, amplitudes);
        for (size_t p = 0; p < base->rows.low_rank; p++)
            coefficients[base->chains[p].first] = amplitudes[p];
    }
done:
    return status;
}

/* The adjoint of that. */
static fano_status add_starts(const fano_stacked *s, const cplx *coefficients, bool conjugated,
                              cplx *y)
{
    fano_status status = FANO_OK;
    cplx loads[MOST_CHAINS + SPARE];
    for (const fano_stack_base *base = s->bases; base < s->bases + s->base_count; base++) {
        bool any = false;
        for (size_t p = 0; p < base->rows.low_rank; p++) {
            loads[p] = coefficients[base->chains[p].first];
            any = any || loads[p] != 0;
        }
        conjugate(conjugated ? base->rows.low_rank : 0, loads);
        FANO_TRY(any ? fano_low_rank_add(&base->rows, loads, y, 1) : FANO_OK);
    }
done:
    return status;
}

static void release(void *own)
{
    factors *lu = own;
    if (!lu)
        return;
    lu->methods->release(lu->inner);
    fano_chain_lu_clear(&lu->chains);
    free(lu);
}

static size_t bytes(const void *own)
{
    const factors *lu = own;
    return lu->chains.bytes + (lu->inner ? lu->methods->bytes(lu->inner) : 0);
}

static fano_status factor(const fano_split_form *op, const cplx *weights, void **own,
                          cplx *log_determinant)
{
    fano_status status = FANO_OK;
    const fano_stacked *s = (const fano_stacked *)op;
    const fano_chains *chains = s->chains;
    cplx *remainders = fano_matrix(fano_weight_count(s->inner), 1);
    FANO_HAVE(remainders && (*own || (*own = fano_calloc(1, sizeof(factors)))));
    factors *lu = *own;
    lu->methods = s->inner->methods;
    if (!lu->chains.inverses) {
        fano_chain_lu_clear(&lu->chains);
        FANO_TRY(fano_chain_lu_init(&lu->chains, chains));
    }
    memcpy(remainders, weights, fano_weight_count(op) * sizeof *weights);
    cplx local = 0;
    FANO_TRY(fano_chains_factor(&lu->chains, chains, op->terms, remainders,
                                log_determinant ? &local : NULL));
    FANO_TRY(lu->methods->factor(s->inner, remainders, &lu->inner, log_determinant));
    if (log_determinant)
        *log_determinant += local;
done:
    free(remainders);
    return status;
}

/* A chain's matrix is symmetric, so its adjoint acts on the conjugate. */
static fano_status solve(const fano_split_form *op, const void *own, bool adjoint, cplx *x,
                         size_t count)
{
    fano_status status = FANO_OK;
    const fano_stacked *s = (const fano_stacked *)op;
    const fano_chains *chains = s->chains;
    const factors *lu = own;
    size_t n = s->inner->size;
    cplx *inner = fano_matrix_unset(n, count);
    cplx *all = fano_matrix_unset(chains->coefficients, count);
    FANO_HAVE(inner && all);
    copy_columns(n, count, x, op->size, inner, n);
    for (size_t j = 0; j < count; j++) {
        cplx *coefficients = all + j * chains->coefficients;
        gather(chains, x + j * op->size, coefficients);
        conjugate(adjoint ? chains->coefficients : 0, coefficients);
        for (const fano_chain *c = chains->items; c < chains->items + chains->count; c++)
            fano_chain_solve_inward(&lu->chains, chains, c, coefficients);
        FANO_TRY(add_starts(s, coefficients, adjoint, inner + j * n));
    }
    FANO_TRY(lu->methods->solve(s->inner, lu->inner, adjoint, inner, count));
    copy_columns(n, count, inner, n, x, op->size);
    for (size_t j = 0; j < count; j++) {
        cplx *coefficients = all + j * chains->coefficients;
        FANO_TRY(read_starts(s, inner + j * n, adjoint, coefficients));
        for (const fano_chain *c = chains->items; c < chains->items + chains->count; c++)
            fano_chain_solve_outward(&lu->chains, chains, c, coefficients);
        conjugate(adjoint ? chains->coefficients : 0, coefficients);
        scatter(chains, coefficients, x + j * op->size);
    }
done:
    free(inner);
    free(all);
    return status;
}

static void apply_chains(const fano_chains *chains, const cplx *weights, bool adjoint,
                         const cplx *x, cplx *y)
{
    memset(y, 0, chains->coefficients * sizeof *y);
    for (size_t i = 0; i < chains->element_count; i++) {
        const fano_chain_element *e = &chains->elements[i];
        const cplx *own = weights + FANO_TERMS_PER_MATERIAL * (size_t)e->material;
        if (own[FANO_STIFFNESS] == 0 && own[FANO_BLOCH] == 0 && own[FANO_MASS] == 0)
            continue;
        fano_chain_weights by = fano_chain_weights_of(e, weights);
        if (adjoint)
            by = (fano_chain_weights){conj(by.by_slope), conj(by.by_value)};
        fano_chain_element_apply(&chains->masses, e->degree, by, x + e->first, y + e->first);
    }
}

static fano_status apply_terms(const fano_split_form *op, const cplx *weights, bool adjoint,
                               const cplx *x, cplx *y, size_t count)
{
    fano_status status = FANO_OK;
    const fano_stacked *s = (const fano_stacked *)op;
    const fano_chains *chains = s->chains;
    cplx *coefficients = fano_matrix_unset(chains->coefficients, 2);
    FANO_HAVE(coefficients);
    cplx *sums = coefficients + chains->coefficients;
    for (size_t j = 0; j < count; j++, x += op->size, y += op->size) {
        FANO_TRY(s->inner->methods->apply_terms(s->inner, weights, adjoint, x, y, 1));
        FANO_TRY(fano_stacked_read(s, x, coefficients));
        apply_chains(chains, weights, adjoint, coefficients, sums);
        scatter(chains, sums, y);
        FANO_TRY(add_starts(s, sums, false, y));
    }
done:
    free(coefficients);
    return status;
}

static const fano_split_form_methods METHODS = {.factor = factor,
                                                .solve = solve,
                                                .apply_terms = apply_terms,
                                                .release = release,
                                                .bytes = bytes};

static void widen(size_t support[2], size_t from, size_t to)
{
    support[0] = support[1] == 0 || from < support[0] ? from : support[0];
    support[1] = to > support[1] ? to : support[1];
}

/* A chain starts in the material of the triangles beside it, so c_n adds nothing to a support. */
static void find_supports(fano_stacked *s)
{
    const fano_chains *chains = s->chains;
    for (const fano_chain *c = chains->items; c < chains->items + chains->count; c++)
        for (const fano_chain_element *e = c->elements; e < c->elements + c->count; e++) {
            size_t near = e->first - c->first, far = near + (size_t)e->degree;
            for (size_t t = 0; t < FANO_TERMS_PER_MATERIAL; t++)
                widen(s->supports[FANO_TERMS_PER_MATERIAL * (size_t)e->material + t],
                      c->first_unknown + (near ? near - 1 : 0),
                      c->first_unknown + (far < c->unknowns ? far : c->unknowns));
        }
}

static fano_status find_base(fano_stack_base *base, const fano_split_form *inner,
                             const fano_chain *chains, size_t count)
{
    *base = (fano_stack_base){chains, .entries = fano_matrix(count, inner->low_rank_size)};
    if (!base->entries || !FANO_NEW(base->unknowns, inner->low_rank_size))
        return FANO_NO_MEMORY;
    size_t size = 0;
    for (size_t i = 0; i < inner->low_rank_size; i++) {
        const cplx *column = inner->low_rank_rows + i * inner->low_rank + chains->row;
        if (fano_norm(count, column) == 0)
            continue;
        memcpy(base->entries + size * count, column, count * sizeof *column);
        base->unknowns[size++] = inner->low_rank_unknowns[i];
    }
    base->rows = (fano_split_form){.size = inner->size,
                                   .low_rank = count,
                                   .low_rank_size = size,
                                   .low_rank_unknowns = base->unknowns,
                                   .low_rank_rows = base->entries};
    return FANO_OK;
}

/* The rows of a side with no chains are the mesh's own. */
static fano_status find_ports(fano_stacked *s)
{
    const fano_split_form *inner = s->inner;
    const fano_chains *chains = s->chains;
    size_t rows = s->op.low_rank;
    if (!FANO_NEW(s->low_rank_unknowns, inner->low_rank_size + chains->count) ||
        !(s->low_rank_rows = fano_matrix(rows, inner->low_rank_size + chains->count)))
        return FANO_NO_MEMORY;
    size_t from = chains->items->row, to = from + chains->count, size = 0;
    for (size_t i = 0; i < inner->low_rank_size; i++) {
        bool read = false;
        for (size_t p = 0; p < rows; p++) {
            cplx entry = p < from || p >= to ? inner->low_rank_rows[i * inner->low_rank + p] : 0;
            s->low_rank_rows[size * rows + p] = entry;
            read = read || entry != 0;
        }
        if (read)
            s->low_rank_unknowns[size++] = inner->low_rank_unknowns[i];
    }
    for (const fano_chain *c = chains->items; c < chains->items + chains->count; c++)
        if (c->open) {
            s->low_rank_rows[size * rows + c->row] = 1;
            s->low_rank_unknowns[size++] = (int)(c->first_unknown + c->unknowns - 1);
        }
    s->op.low_rank_size = size;
    s->op.low_rank_unknowns = s->low_rank_unknowns;
    s->op.low_rank_rows = s->low_rank_rows;
    return FANO_OK;
}

fano_status fano_stacked_build(fano_stacked *stacked, const fano_split_form *inner,
                               const fano_chains *chains, size_t rows)
{
    *stacked = (fano_stacked){.inner = inner, .chains = chains};
    if (chains->count == 0)
        return FANO_OK;
    stacked->supports = fano_duplicate(inner->supports, inner->terms, sizeof *stacked->supports);
    if (!stacked->supports)
        return FANO_NO_MEMORY;
    stacked->op = (fano_split_form){.methods = &METHODS,
                                    .size = chains->size,
                                    .terms = inner->terms,
                                    .low_rank = rows,
                                    .hermitian = inner->hermitian,
                                    .supports = (const size_t(*)[2])stacked->supports};
    find_supports(stacked);
    size_t sides = chains->items->side == chains->items[chains->count - 1].side ? 1 : 2;
    for (size_t each = chains->count / sides; stacked->base_count < sides;) {
        size_t i = stacked->base_count++;
        if (find_base(&stacked->bases[i], inner, chains->items + i * each, each) != FANO_OK)
            return FANO_NO_MEMORY;
    }
    return find_ports(stacked);
}

void fano_stacked_clear(fano_stacked *stacked)
{
    for (size_t i = 0; i < stacked->base_count; i++) {
        free(stacked->bases[i].unknowns);
        free(stacked->bases[i].entries);
    }
    free(stacked->supports);
    free(stacked->low_rank_unknowns);
    free(stacked->low_rank_rows);
    *stacked = (fano_stacked){0};
}

fano_status fano_stacked_read(const fano_stacked *stacked, const cplx *x, cplx *coefficients)
{
    gather(stacked->chains, x, coefficients);
    return read_starts(stacked, x, false, coefficients);
}

/* A very short element counts as one of the order's own length, as a thin triangle counts as well
 * shaped. */
void fano_stacked_add_diagonal(const fano_stacked *stacked, const double *sizes, double *diagonal)
{
    const fano_chains *chains = stacked->chains;
    for (const fano_chain *c = chains->items; c < chains->items + chains->count; c++)
        for (const fano_chain_element *e = c->elements; e < c->elements + c->count; e++) {
            const double *own = sizes + FANO_TERMS_PER_MATERIAL * (size_t)e->material;
            double length = fabs(e->y[1] - e->y[0]), g = 2 * M_PI * abs(e->n) + M_PI;
            double mass = own[FANO_STIFFNESS] * g * g + own[FANO_MASS];
            double stiffness =
                fmin(own[FANO_STIFFNESS] / length, 2 * sqrt(own[FANO_STIFFNESS] * mass));
            for (int j = 0; j <= e->degree; j++) {
                size_t at = e->first - c->first + (size_t)j;
                bool end = j == 0 || j == e->degree;
                if (at > 0 && at <= c->unknowns)
                    diagonal[c->first_unknown + at - 1] +=
                        end ? stiffness + mass * length / 3
                            : FANO_BUBBLE_STIFFNESS * stiffness +
                                  mass * length * chains->masses.own[j + 1];
            }
        }
}

fano_status fano_stacked_energy(const fano_stacked *stacked, const cplx *x, double *energy)
{
    fano_status status = FANO_OK;
    const fano_chains *chains = stacked->chains;
    cplx *coefficients = fano_matrix(chains->coefficients, 1);
    cplx *weights = fano_matrix(stacked->inner->terms, 1);
    FANO_HAVE(coefficients && weights);
    for (size_t i = 0; i < chains->element_count; i++)
        weights[FANO_TERMS_PER_MATERIAL * chains->elements[i].material + FANO_STIFFNESS] = 1;
    FANO_TRY(fano_stacked_read(stacked, x, coefficients));
    *energy = creal(fano_chains_product(chains, weights, coefficients));
done:
    free(coefficients);
    free(weights);
    return status;
}

typedef struct entries {
    const fano_split_form *inner;
    const fano_chain *chain;
    fano_entry_visitor visit;
    void *user;
} entries;

/* A coefficient of a chain is a sum over this many unknowns. */
static size_t span_of(const entries *e, size_t coefficient)
{
    return coefficient == 0 ? e->inner->low_rank_size : coefficient <= e->chain->unknowns;
}

/* One of those unknowns, and its factor. */
static cplx part_of(const entries *e, size_t coefficient, size_t part, int *unknown)
{
    *unknown = coefficient ? (int)(e->chain->first_unknown + coefficient - 1)
                           : e->inner->low_rank_unknowns[part];
    return coefficient ? 1 : e->inner->low_rank_rows[part * e->inner->low_rank + e->chain->row];
}

static fano_status visit_entry(const entries *e, size_t row, size_t column, cplx value)
{
    fano_status status = FANO_OK;
    for (size_t i = 0; i < span_of(e, row) && value != 0; i++)
        for (size_t j = 0; j < span_of(e, column); j++) {
            int at[2];
            cplx share = conj(part_of(e, row, i, &at[0])) * part_of(e, column, j, &at[1]);
            FANO_TRY(e->visit(e->user, at[0], at[1], share * value));
        }
done:
    return status;
}

fano_status fano_stacked_entries(const fano_stacked *stacked, size_t term, fano_entry_visitor visit,
                                 void *user)
{
    fano_status status = FANO_OK;
    const fano_chains *chains = stacked->chains;
    cplx *weights = fano_matrix(stacked->inner->terms, 1);
    FANO_HAVE(weights);
    weights[term] = 1;
    for (const fano_chain *c = chains->items; c < chains->items + chains->count; c++)
        for (const fano_chain_element *e = c->elements; e < c->elements + c->count; e++)
            for (size_t j = 0, first = e->first - c->first; (int)j <= e->degree; j++) {
                cplx x[FANO_MAX_CHAIN_DEGREE + 1] = {0}, y[FANO_MAX_CHAIN_DEGREE + 1] = {0};
                x[j] = 1;
                fano_chain_element_apply(&chains->masses, e->degree,
                                         fano_chain_weights_of(e, weights), x, y);
                for (size_t i = 0; (int)i <= e->degree; i++)
                    FANO_TRY(visit_entry(&(entries){stacked->inner, c, visit, user}, first + i,
                                         first + j, y[i]));
            }
done:
    free(weights);
    return status;
}
