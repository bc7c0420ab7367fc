#include "adapt/eigenbasis.h"

#include <string.h>

#include "base/check.h"

fano_status fano_eigenbasis_of(const fano_level *level, fano_history *histories, size_t count,
                               bool finished, double drop, fano_eigenbasis *eigenbasis)
{
    fano_status status = FANO_OK;
    size_t m = fano_level_operator(level)->size;
    size_t total = 0;
    for (size_t t = 0; t < count; t++)
        total += histories[t].finished == finished ? histories[t].pairs.count : 0;
    *eigenbasis = (fano_eigenbasis){.size = fano_level_size(level)};
    cplx *span = fano_matrix(m, total + 1);
    FANO_HAVE(span);
    total = 0;
    for (size_t t = 0; t < count; t++)
        for (size_t i = 0; histories[t].finished == finished && i < histories[t].pairs.count; i++) {
            const fano_pair *pair = &histories[t].pairs.items[i];
            memcpy(span + m * total++, pair->vector, pair->size * sizeof *span);
        }
    size_t rank = eigenbasis->rank = fano_orthonormalize(m, span, total, drop);
    cplx *coordinates = span + m * total;
    for (size_t t = 0; t < count; t++)
        for (size_t i = 0; histories[t].finished == finished && i < histories[t].pairs.count; i++) {
            fano_pair *pair = &histories[t].pairs.items[i];
            fano_gemm('C', 'N', rank, 1, pair->size, 1, span, m, pair->vector, m, 0, coordinates,
                      rank);
            FANO_TRY(fano_pair_resize(pair, rank));
            memcpy(pair->vector, coordinates, rank * sizeof *coordinates);
        }
    FANO_HAVE(eigenbasis->vectors = fano_matrix(eigenbasis->size, rank));
    fano_level_expand(level, span, m, eigenbasis->vectors, rank);
done:
    free(span);
    return status;
}

void fano_eigenbasis_expand(const fano_eigenbasis *eigenbasis, const fano_pair *pair, cplx *x)
{
    size_t n = eigenbasis->size;
    fano_gemm('N', 'N', n, 1, pair->size, 1, eigenbasis->vectors, n, pair->vector, pair->size, 0, x,
              n);
}

cplx *fano_eigenbasis_chains(const fano_eigenbasis *eigenbasis, const fano_level *level)
{
    size_t length = level->chains.coefficients;
    cplx *coefficients = fano_matrix(length, eigenbasis->rank);
    for (size_t j = 0; coefficients && j < eigenbasis->rank; j++)
        if (fano_stacked_read(&level->stacked, eigenbasis->vectors + j * eigenbasis->size,
                              coefficients + j * length) != FANO_OK) {
            free(coefficients);
            return NULL;
        }
    return coefficients;
}
