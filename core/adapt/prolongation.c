#include "adapt/prolongation.h"

#include <math.h>
#include <stdint.h>
#include <string.h>

#include "adapt/matching.h"
#include "adapt/solver.h"
#include "adapt/thresholds.h"
#include "base/check.h"
#include "fem/transfer.h"

fano_status fano_prolongation_init(fano_prolongation *prolongation,
                                   const fano_eigenbasis *eigenbasis, const fano_level *from,
                                   fano_level *to)
{
    fano_status status = FANO_OK;
    size_t n = fano_level_size(to);
    size_t rank = eigenbasis->rank;
    *prolongation =
        (fano_prolongation){to, {n, rank, fano_matrix(n, rank)}, .gram = fano_matrix(rank, rank)};
    cplx *z = prolongation->eigenbasis.vectors;
    FANO_HAVE(z && prolongation->gram);
    fano_eigenbasis old = fano_eigenbasis_by_component(eigenbasis, from);
    FANO_TRY(fano_space_transfer(&from->space, old.vectors, old.size, &to->space, z,
                                 to->chains.size, old.rank));
    FANO_TRY(fano_chains_transfer(&from->chains, old.vectors, &to->chains, z, old.rank));
    fano_equilibrated_from_inner(&to->scaled, z, rank);
    fano_gemm('C', 'N', rank, rank, n, 1, z, n, z, n, 0, prolongation->gram, rank);
done:
    return status;
}

void fano_prolongation_clear(fano_prolongation *prolongation)
{
    free(prolongation->eigenbasis.vectors);
    free(prolongation->gram);
    free(prolongation->overlaps);
    *prolongation = (fano_prolongation){0};
}

/* Eigenvalues that are closer than they may move are iterated as a block, so that two cannot fall
 * into one. Returns that distance, relative to |k|. */
static double blur_of(const fano_history *history)
{
    double blur = 1e-5;
    for (size_t i = 0; i < history->pairs.count; i++) {
        const fano_convergence *past = &history->convergence[i];
        blur = fmax(blur, past->steps ? 3 * past->step / cabs(history->pairs.items[i].z[0]) : 1e-3);
    }
    return blur;
}

static fano_status attempt(fano_prolongation *prolongation, const fano_history *history, bool anew,
                           fano_pairs *found)
{
    const fano_coefficients *coeffs = &history->bloch->coeffs;
    for (size_t i = 0; i < history->pairs.count; i++) {
        fano_pair *pair = fano_pairs_add(found, coeffs, 1);
        if (!pair)
            return FANO_NO_MEMORY;
        memcpy(pair->z, history->pairs.items[i].z, fano_riemann_length(coeffs) * sizeof(cplx));
        pair->separation = history->pairs.items[i].separation;
    }
    return prolongation->level->run->solver->iterate(prolongation, coeffs, &history->pairs,
                                                     blur_of(history), anew, found);
}

fano_status fano_prolong(fano_prolongation *prolongation, const fano_history *history,
                         fano_pairs *found, double *moved)
{
    fano_status status = FANO_OK;
    const fano_level *level = prolongation->level;
    *moved = INFINITY;
    /* First rely on what other kappas have left in the reduced basis, and on shared shifts. */
    for (int tries = level->run->solver->shares_work ? 2 : 1;
         tries > 0 && *moved > level->window->area.margin; tries--) {
        fano_pairs_clear(found);
        FANO_TRY(attempt(prolongation, history, tries == 1, found));
        *moved = 0;
        for (size_t i = 0; i < found->count; i++) {
            fano_pair *pair = &found->items[i];
            *moved = fmax(*moved, cabs(pair->z[0] - history->pairs.items[i].z[0]));

            FANO_TRY(fano_pair_resize(pair, fano_level_operator(level)->size));
        }
        FANO_TRY(fano_pairs_prune(&history->bloch->coeffs, found));
        *moved = found->count == history->pairs.count ? *moved : INFINITY;
    }
done:
    return status;
}

fano_status fano_prolong_beyond_search(fano_prolongation *prolongation, fano_history *history,
                                       const fano_pairs *found)
{
    fano_status status = FANO_OK;
    const fano_coefficients *coeffs = &history->bloch->coeffs;
    const fano_area *area = &prolongation->level->window->area;
    fano_pairs prolonged = {0};
    fano_matching matching;
    FANO_TRY(fano_matching_of(coeffs, &history->pairs, found, MATCHED_MARGINS * area->margin,
                              &matching));
    const bool *taken = matching.taken;
    bool lacks = false;
    for (size_t j = 0; j < history->pairs.count; j++)
        lacks = lacks || !taken[j];
    double moved = INFINITY;
    if (lacks)
        FANO_TRY(fano_prolong(prolongation, history, &prolonged, &moved));
    for (size_t j = 0; j < prolonged.count && isfinite(moved); j++)
        if (!taken[j] && !fano_area_holds(area, prolonged.items[j].z[0]))
            memcpy(history->pairs.items[j].z, prolonged.items[j].z,
                   fano_riemann_length(coeffs) * sizeof(cplx));
done:
    fano_pairs_clear(&prolonged);
    fano_matching_clear(&matching);
    return status;
}
