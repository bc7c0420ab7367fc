/* With s from -1 at the near end to 1 at the far one, the function of degree j is
 * (P_j(s) - P_(j-2)(s)) / sqrt(4 j - 2). For order n, with g = 2 pi n,
 *
 *   K = w' v' + g^2 w v,   S = 2 g w v,   M = w v. */
#include "fem/chains.h"

#include <math.h>
#include <string.h>

#include "base/check.h"
#include "fem/system.h"

/* Below each of these phases an element does as well with one degree less. */
static const double LESSER_PHASES[] = {1.6, 0.8, 0.25};

static int degree_of(const fano_chain_piece *piece, int order)
{
    int degree = order + 1;
    for (size_t i = 0; i < sizeof LESSER_PHASES / sizeof *LESSER_PHASES; i++)
        degree -= piece->phase < LESSER_PHASES[i] && degree > 1;
    return degree;
}

/* The pieces of order n that a level keeps. */
static size_t pieces_of(const fano_chain_plan *plan, int n, int order,
                        const fano_chain_piece **pieces)
{
    size_t count = 1, all = plan->starts[abs(n) + 1] - plan->starts[abs(n)];
    *pieces = plan->pieces + plan->starts[abs(n)];
    while (count < all && (*pieces)[count].decay < fano_chain_reach(order))
        count++;
    return count;
}

static void add_chain(fano_chains *chains, const fano_chain_request *request, size_t side, int n)
{
    const fano_chain_plan *plan = &request->plans[side];
    const fano_chain_piece *pieces;
    size_t count = pieces_of(plan, n, request->order, &pieces);
    size_t parts = (size_t)1 << request->refinements;
    bool whole = pieces[count - 1].y[1] == plan->end;
    fano_chain *chain = &chains->items[chains->count++];
    *chain = (fano_chain){
        .side = side,
        .row = side * (2 * (size_t)request->orders + 1) + (size_t)(n + request->orders),
        .elements = chains->elements + chains->element_count,
        .count = count * parts,
        .first = chains->coefficients,
        .first_unknown = chains->size,
        .held = whole && !plan->open && request->dirichlet,
        .open = whole && plan->open,
    };
    for (size_t i = 0; i < chain->count; i++) {
        const fano_chain_piece *piece = &pieces[i / parts];
        fano_chain_element *element = &chains->elements[chains->element_count++];
        *element = (fano_chain_element){.first = (uint32_t)chains->coefficients,
                                        .degree = degree_of(piece, request->order),
                                        .n = n,
                                        .material = piece->material};
        for (size_t end = 0; end < 2; end++) {
            double t = (double)(i % parts + end) / (double)parts;
            element->y[end] = (1 - t) * piece->y[0] + t * piece->y[1];
        }
        chains->coefficients += (size_t)element->degree;
    }
    chain->unknowns = chains->coefficients++ - chain->first - chain->held;
    chains->size += chain->unknowns;
}

static fano_chain_masses unit_masses(void)
{
    fano_chain_masses masses = {.even = -0.5 / sqrt(6), .odd = -1 / (6 * sqrt(10))};
    for (int j = 2; j <= FANO_MAX_CHAIN_DEGREE; j++) {
        masses.own[j] = 1.0 / ((2 * j + 1) * (2 * j - 3));
        masses.next[j] = -1 / ((2 * j + 1) * sqrt((4.0 * j - 2) * (4.0 * j + 6)));
    }
    return masses;
}

fano_status fano_chains_build(fano_chains *chains, const fano_chain_request *request)
{
    *chains = (fano_chains){.size = request->mesh_unknowns, .masses = unit_masses()};
    size_t elements = 0;
    double unknowns = (double)request->mesh_unknowns;
    for (size_t side = 0; side < 2; side++)
        for (int n = -request->orders; n <= request->orders && request->plans[side].pieces; n++) {
            const fano_chain_piece *pieces;
            size_t count = pieces_of(&request->plans[side], n, request->order, &pieces);
            elements += count << request->refinements;
            for (size_t i = 0; i < count; i++)
                unknowns += ldexp(degree_of(&pieces[i], request->order), request->refinements);
        }
    if (unknowns > FANO_MAX_UNKNOWNS)
        return FANO_LIMIT;
    if (!FANO_NEW(chains->elements, elements) ||
        !FANO_NEW(chains->items, 4 * (size_t)request->orders + 2))
        return FANO_NO_MEMORY;
    for (size_t side = 0; side < 2; side++)
        for (int n = -request->orders; n <= request->orders && request->plans[side].pieces; n++)
            add_chain(chains, request, side, n);
    return FANO_OK;
}

void fano_chains_clear(fano_chains *chains)
{
    free(chains->items);
    free(chains->elements);
    *chains = (fano_chains){0};
}

void fano_chains_swap_orders(const fano_chains *chains, cplx *x, size_t count)
{
    for (size_t j = 0; j < count; j++, x += chains->size)
        for (const fano_chain *c = chains->items; c < chains->items + chains->count; c++)
            for (size_t i = 0; c->elements->n > 0 && i < c->unknowns; i++) {
                cplx *opposite = x + (c - 2 * (size_t)c->elements->n)->first_unknown + i;
                cplx own = x[c->first_unknown + i];
                x[c->first_unknown + i] = *opposite;
                *opposite = own;
            }
}

void fano_chains_emphasize(const fano_chains *chains, double second, double *emphasis)
{
    for (const fano_chain *c = chains->items; c < chains->items + chains->count; c++)
        for (const fano_chain_element *e = c->elements; e < c->elements + c->count; e++) {
            size_t own = e->first - c->first, far = own + (size_t)e->degree - 1;
            if (e->degree > 1)
                emphasis[c->first_unknown + own] = second;
            if (far < c->unknowns)
                emphasis[c->first_unknown + far] = 1;
        }
}

const fano_chain_element *fano_chain_locate(const fano_chain_element *elements, size_t count,
                                            double y)
{
    double outward = elements->y[1] > elements->y[0] ? 1 : -1;
    if (!(outward * (y - elements->y[0]) >= 0 && outward * (y - elements[count - 1].y[1]) <= 0))
        return NULL;
    size_t low = 0, high = count - 1;
    while (low < high) {
        size_t middle = (low + high) / 2;
        if (outward * (y - elements[middle].y[1]) > 0)
            low = middle + 1;
        else
            high = middle;
    }
    return elements + low;
}

cplx fano_chain_value(const fano_chain_element *element, const cplx *coefficients, double y,
                      cplx *slope)
{
    const cplx *own = coefficients + element->first;
    double length = element->y[1] - element->y[0];
    double t = (y - element->y[0]) / length, s = 2 * t - 1;
    cplx rise = own[element->degree] - own[0];
    cplx value = own[0] + t * rise;
    double older = 1, old = s;
    for (int j = 2; j <= element->degree; j++) {
        double next = ((2 * j - 1) * s * old - (j - 1) * older) / j, root = sqrt(4.0 * j - 2);
        value += (next - older) / root * own[j - 1];
        rise += root * old * own[j - 1];
        older = old;
        old = next;
    }
    if (slope)
        *slope = rise / length;
    return value;
}

/* The coefficients of both are those of all chains. */
static void transfer_chain(const fano_chain *from, const cplx *x, const fano_chain *to, cplx *y)
{
    for (const fano_chain_element *e = to->elements; e < to->elements + to->count; e++) {
        const fano_chain_element *old =
            fano_chain_locate(from->elements, from->count, (e->y[0] + e->y[1]) / 2);
        if (!old)
            return;
        y[e->first + (size_t)e->degree] = fano_chain_value(old, x, e->y[1], NULL);
        bool same = old->y[0] == e->y[0] && old->y[1] == e->y[1];
        for (size_t j = 1; same && (int)j < e->degree && (int)j < old->degree; j++)
            y[e->first + j] = x[old->first + j];
    }
}

fano_status fano_chains_transfer(const fano_chains *from, const cplx *x, const fano_chains *to,
                                 cplx *y, size_t count)
{
    cplx *old = fano_matrix(from->coefficients + to->coefficients, 1);
    if (!old)
        return FANO_NO_MEMORY;
    cplx *fresh = old + from->coefficients;
    for (size_t j = 0; j < count; j++, x += from->size, y += to->size)
        for (size_t c = 0; c < to->count; c++) {
            const fano_chain *a = &from->items[c], *b = &to->items[c];
            memcpy(old + a->first + 1, x + a->first_unknown, a->unknowns * sizeof *x);
            old[a->first] = old[a->first + (size_t)a->elements->degree];
            transfer_chain(a, old, b, fresh);
            memcpy(y + b->first_unknown, fresh + b->first + 1, b->unknowns * sizeof *y);
        }
    free(old);
    return FANO_OK;
}

fano_chain_weights fano_chain_weights_of(const fano_chain_element *element, const cplx *weights)
{
    double length = fabs(element->y[1] - element->y[0]), g = 2 * M_PI * element->n;
    weights += FANO_TERMS_PER_MATERIAL * (size_t)element->material;
    return (fano_chain_weights){
        weights[FANO_STIFFNESS] / length,
        length *
            (g * (g * weights[FANO_STIFFNESS] + 2 * weights[FANO_BLOCH]) + weights[FANO_MASS])};
}

void fano_chain_element_apply(const fano_chain_masses *masses, int degree, fano_chain_weights by,
                              const cplx *x, cplx *y)
{
    cplx sum = x[0] + x[degree], rise = x[degree] - x[0];
    cplx even = by.by_value * (sum / 4 + (degree > 1 ? masses->even * x[1] : 0));
    cplx odd =
        by.by_slope * rise + by.by_value * (rise / 12 + (degree > 2 ? masses->odd * x[2] : 0));
    y[0] += even - odd;
    y[degree] += even + odd;
    for (int j = 2; j <= degree; j++) {
        cplx mass = masses->own[j] * x[j - 1];
        if (j > 3)
            mass += masses->next[j - 2] * x[j - 3];
        else
            mass += j == 2 ? masses->even * sum : masses->odd * rise;
        if (j + 2 <= degree)
            mass += masses->next[j] * x[j + 1];
        y[j - 1] += FANO_BUBBLE_STIFFNESS * by.by_slope * x[j - 1] + by.by_value * mass;
    }
}

cplx fano_chains_product(const fano_chains *chains, const cplx *weights, const cplx *x)
{
    const fano_chain_masses *m = &chains->masses;
    cplx product = 0;
    for (size_t i = 0; i < chains->element_count; i++) {
        const fano_chain_element *e = &chains->elements[i];
        const cplx *own = x + e->first;
        cplx sum = own[0] + own[e->degree], rise = own[e->degree] - own[0];
        double slopes = fano_abs2(rise), values = fano_abs2(sum) / 4 + slopes / 12;
        for (int j = 2; j <= e->degree; j++) {
            cplx lower = j > 3    ? m->next[j - 2] * own[j - 3]
                         : j == 2 ? m->even * sum
                                  : m->odd * rise;
            slopes += FANO_BUBBLE_STIFFNESS * fano_abs2(own[j - 1]);
            values += m->own[j] * fano_abs2(own[j - 1]) + 2 * creal(conj(lower) * own[j - 1]);
        }
        fano_chain_weights by = fano_chain_weights_of(e, weights);
        product += by.by_slope * slopes + by.by_value * values;
    }
    return product;
}
