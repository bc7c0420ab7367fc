#include "nep/pairs.h"

#include <math.h>
#include <string.h>

#include "base/check.h"
#include "nep/thresholds.h"

fano_pair *fano_pairs_add(fano_pairs *pairs, const fano_coefficients *coeffs, size_t size)
{
    fano_pair pair = {
        .z = fano_matrix(fano_riemann_length(coeffs), 1),
        .vector = fano_matrix(size, 1),
        .size = size,
    };
    if (pair.z && pair.vector && fano_pairs_take(pairs, &pair) == FANO_OK)
        return &pairs->items[pairs->count - 1];
    fano_pair_clear(&pair);
    return NULL;
}

fano_status fano_pairs_take(fano_pairs *pairs, fano_pair *pair)
{
    fano_pair *last = FANO_APPEND(pairs->items, pairs->count);
    if (!last)
        return FANO_NO_MEMORY;
    *last = *pair;
    *pair = (fano_pair){0};
    return FANO_OK;
}

void fano_pairs_keep_apart(fano_pairs *pairs, cplx k)
{
    for (fano_pair *pair = pairs->items; pair < pairs->items + pairs->count; pair++)
        if (pair->z)
            pair->separation = fmin(pair->separation, cabs(pair->z[0] - k));
}

void fano_pairs_dismiss(fano_pairs *pairs, size_t index)
{
    cplx k = pairs->items[index].z[0];
    fano_pair_clear(&pairs->items[index]);
    fano_pairs_keep_apart(pairs, k);
}

void fano_pairs_compact(fano_pairs *pairs)
{
    size_t kept = 0;
    for (size_t i = 0; i < pairs->count; i++)
        if (pairs->items[i].z)
            pairs->items[kept++] = pairs->items[i];
    pairs->count = kept;
}

fano_status fano_pair_resize(fano_pair *pair, size_t size)
{
    if (size == pair->size)
        return FANO_OK;
    cplx *vector = fano_matrix(size, 1);
    if (!vector)
        return FANO_NO_MEMORY;
    memcpy(vector, pair->vector, (size < pair->size ? size : pair->size) * sizeof *vector);
    free(pair->vector);
    free(pair->left);
    pair->vector = vector;
    pair->left = NULL;
    pair->size = size;
    return FANO_OK;
}

void fano_pair_clear(fano_pair *pair)
{
    free(pair->z);
    free(pair->vector);
    free(pair->left);
    *pair = (fano_pair){0};
}

void fano_pairs_clear(fano_pairs *pairs)
{
    for (size_t i = 0; i < pairs->count; i++)
        fano_pair_clear(&pairs->items[i]);
    free(pairs->items);
    *pairs = (fano_pairs){0};
}

static bool is_rival(const fano_coefficients *coeffs, const fano_pair *pair, const fano_pair *other)
{
    double distance =
        SAME_EIGENVALUE * (cabs(pair->z[0]) + pair->reach) + 2 * (pair->error + other->error);
    return other->z && fano_riemann_near(coeffs, pair->z, other->z, distance);
}

fano_status fano_pair_repeats(const fano_coefficients *coeffs, const fano_pair *pair,
                              const fano_pair *others, size_t count, bool *repeats)
{
    size_t n = pair->size;
    size_t rivals = 0;
    bool foreign = false;
    for (size_t i = 0; i < count; i++) {
        bool rival = is_rival(coeffs, pair, &others[i]);
        rivals += rival;
        foreign = foreign || (rival && others[i].cluster != pair->cluster);
    }
    *repeats = false;
    if (!foreign)
        return FANO_OK;
    cplx *span = fano_matrix(n, rivals + 1);
    if (!span)
        return FANO_NO_MEMORY;
    rivals = 0;
    for (size_t i = 0; i < count; i++)
        if (is_rival(coeffs, pair, &others[i]))
            memcpy(span + n * rivals++, others[i].vector,
                   (others[i].size < n ? others[i].size : n) * sizeof *span);
    cplx *own = span + n * rivals;
    memcpy(own, pair->vector, n * sizeof *own);
    *repeats = fano_project_out(n, span, fano_orthonormalize(n, span, rivals, SAME_DIRECTION),
                                own) < IN_SPAN;
    free(span);
    return FANO_OK;
}

fano_status fano_pairs_prune(const fano_coefficients *coeffs, fano_pairs *pairs)
{
    fano_status status = FANO_OK;
    for (size_t i = 0; i < pairs->count; i++) {
        bool drop = !pairs->items[i].converged;
        if (!drop)
            FANO_TRY(fano_pair_repeats(coeffs, &pairs->items[i], pairs->items, i, &drop));
        if (drop)
            fano_pair_clear(&pairs->items[i]);
    }
done:
    fano_pairs_compact(pairs);
    return status;
}

size_t fano_pairs_multiplicity(const fano_coefficients *coeffs, const fano_pairs *pairs,
                               double distance, double bounds)
{
    size_t most = 0;
    for (size_t i = 0; i < pairs->count; i++) {
        size_t near = 0;
        for (size_t j = 0; j < pairs->count; j++)
            near += fano_riemann_near(coeffs, pairs->items[i].z, pairs->items[j].z,
                                      distance +
                                          bounds * (pairs->items[i].bound + pairs->items[j].bound));
        most = near > most ? near : most;
    }
    return most;
}
