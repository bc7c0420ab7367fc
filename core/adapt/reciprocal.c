#include "adapt/reciprocal.h"

#include <math.h>
#include <string.h>

#include "adapt/prolongation.h"
#include "adapt/thresholds.h"
#include "base/check.h"

bool fano_kappas_are_reciprocal(double a, double b)
{
    return a * b < 0 && fabs(a + b) <= OPPOSITE_KAPPAS * fabs(a);
}

static fano_status copy_pairs(const fano_history *from, fano_history *to)
{
    const fano_grating *g = to->bloch->grating;
    const fano_coefficients *coeffs = &to->bloch->coeffs;
    to->convergence =
        fano_duplicate(from->convergence, from->pairs.count, sizeof *from->convergence);
    for (size_t i = 0; i < from->pairs.count; i++) {
        const fano_pair *old = &from->pairs.items[i];
        fano_pair *pair = fano_pairs_add(&to->pairs, coeffs, old->size);
        if (!pair)
            return FANO_NO_MEMORY;
        memcpy(pair->vector, old->vector, old->size * sizeof *old->vector);
        pair->separation = old->separation;
        pair->z[0] = old->z[0];
        for (int row = 0; row < (int)coeffs->roots; row++)
            pair->z[1 + row] = old->z[1 + row - 2 * fano_order_number(g, (size_t)row)];
    }
    return to->convergence ? FANO_OK : FANO_NO_MEMORY;
}

static void conjugate(cplx *x, size_t count)
{
    for (size_t i = 0; i < count; i++)
        x[i] = conj(x[i]);
}

/* Give the partner its own vectors, and the findings of its original. */
static fano_status solve_fields(fano_prolongation *prolongation, fano_history *partner)
{
    fano_status status = FANO_OK;
    fano_pairs found = {0};
    double moved;
    for (size_t i = 0; i < partner->pairs.count; i++)
        conjugate(partner->pairs.items[i].vector, partner->pairs.items[i].size);
    FANO_TRY(fano_prolong(prolongation, partner, &found, &moved));
    partner->independent = isinf(moved);
    for (size_t i = 0; i < found.count && !partner->independent; i++) {
        const cplx *z = partner->pairs.items[i].z;
        const fano_convergence *past = &partner->convergence[i];
        double error = hypot(past->error_re, past->error_im) + found.items[i].error;
        partner->independent =
            !fano_riemann_near(&partner->bloch->coeffs, found.items[i].z, z, error);
        memcpy(found.items[i].z, z, fano_riemann_length(&partner->bloch->coeffs) * sizeof *z);
    }
    fano_pairs_clear(&partner->pairs);
    if (partner->independent)
        goto done;
    partner->pairs = found;
    found = (fano_pairs){0};
    FANO_TRY(fano_account_add_remarks(partner->account, partner->original->account));
done:
    partner->original = NULL;
    fano_pairs_clear(&found);
    return status;
}

fano_status fano_solve_partners(fano_level *level, fano_history *partners, size_t count)
{
    fano_status status = FANO_OK;
    fano_eigenbasis eigenbasis = {0};
    fano_prolongation prolongation = {0};
    size_t due = 0;
    for (size_t t = 0; t < count; t++)
        if (partners[t].original && partners[t].original->finished) {
            FANO_TRY(copy_pairs(partners[t].original, &partners[t]));
            due++;
        }
    if (due == 0)
        return FANO_OK;
    FANO_TRY(fano_eigenbasis_of(level, partners, count, true, FANO_START_ERROR, &eigenbasis));
    conjugate(eigenbasis.vectors, eigenbasis.size * eigenbasis.rank);
    fano_chains_swap_orders(&level->chains, eigenbasis.vectors,
                            fano_level_components(level) * eigenbasis.rank);
    FANO_TRY(fano_prolongation_init(&prolongation, &eigenbasis, level, level));
    for (size_t t = 0; t < count; t++)
        if (partners[t].original && partners[t].original->finished)
            FANO_TRY(solve_fields(&prolongation, &partners[t]));
done:
    fano_prolongation_clear(&prolongation);
    free(eigenbasis.vectors);
    return status;
}
