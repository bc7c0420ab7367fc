#include "adapt/accepted.h"

#include <string.h>

#include "adapt/evidence.h"
#include "adapt/matching.h"
#include "adapt/thresholds.h"
#include "base/check.h"

/* Mark the pairs that stay: the undecided, and all that a chain of close ones joins to them. */
static void mark_staying(const fano_history *history, bool *stays)
{
    const fano_pairs *pairs = &history->pairs;
    for (size_t i = 0; i < pairs->count; i++)
        stays[i] = !history->convergence[i].accepted;
    for (bool changed = true; changed;) {
        changed = false;
        for (size_t i = 0; i < pairs->count; i++)
            for (size_t j = 0; j < pairs->count && !stays[i]; j++) {
                cplx k = pairs->items[i].z[0];
                double apart =
                    ACCEPTED_APART * cabs(k) + fano_followed_radius(&history->convergence[j]);
                stays[i] = stays[j] && cabs(pairs->items[j].z[0] - k) < apart;
                changed = changed || stays[i];
            }
    }
}

fano_status fano_accepted_take(fano_accepted *accepted, fano_history *history, fano_history *early)
{
    fano_status status = FANO_OK;
    const fano_coefficients *coeffs = &history->bloch->coeffs;
    fano_pairs *pairs = &history->pairs;
    bool *stays;
    *early = (fano_history){.bloch = history->bloch, .account = &accepted->last, .finished = true};
    FANO_HAVE(FANO_NEW(stays, pairs->count) && FANO_NEW(early->convergence, pairs->count));
    mark_staying(history, stays);
    for (size_t i = 0, kept = 0; i < pairs->count; i++) {
        if (stays[i]) {
            history->convergence[kept++] = history->convergence[i];
            continue;
        }
        fano_pair *point = fano_pairs_add(&accepted->points, coeffs, 0);
        FANO_HAVE(point);
        memcpy(point->z, pairs->items[i].z, fano_riemann_length(coeffs) * sizeof(cplx));
        early->convergence[early->pairs.count] = history->convergence[i];
        FANO_TRY(fano_pairs_take(&early->pairs, &pairs->items[i]));
        fano_pairs_keep_apart(pairs, point->z[0]);
    }
done:
    fano_pairs_compact(pairs);
    free(stays);
    return status;
}

static fano_status move_modes(fano_account *from, fano_account *to)
{
    if (from->mode_count == 0)
        return FANO_OK;
    fano_mode *modes = fano_realloc(to->modes, to->mode_count + from->mode_count, sizeof *modes);
    if (!modes)
        return FANO_NO_MEMORY;
    memcpy(modes + to->mode_count, from->modes, from->mode_count * sizeof *modes);
    to->modes = modes;
    to->mode_count += from->mode_count;
    from->mode_count = 0;
    fano_account_clear(from);
    return FANO_OK;
}

fano_status fano_accepted_keep(fano_accepted *accepted, fano_history *history, fano_history *early)
{
    fano_history_clear(early);
    fano_status status = move_modes(&accepted->last, &accepted->all);
    return status == FANO_OK && history->finished ? move_modes(&accepted->all, history->account)
                                                  : status;
}

fano_status fano_accepted_drop(const fano_accepted *accepted, const fano_level *level,
                               const fano_coefficients *coeffs, fano_pairs *found)
{
    fano_matching matching;
    fano_disk window = fano_box_disk(fano_area_outer_box(&level->window->area));
    fano_status status =
        fano_matching_of(coeffs, &accepted->points, found,
                         ACCEPTED_APART / 2 * (cabs(window.center) + window.radius), &matching);
    for (size_t i = 0; i < found->count && status == FANO_OK; i++) {
        size_t j = matching.predecessors[i];
        cplx k = found->items[i].z[0];
        if (j != SIZE_MAX &&
            cabs(accepted->points.items[j].z[0] - k) < ACCEPTED_APART / 2 * cabs(k))
            fano_pairs_dismiss(found, i);
    }
    fano_pairs_compact(found);
    fano_matching_clear(&matching);
    return status;
}

void fano_accepted_clear(fano_accepted *accepted)
{
    fano_pairs_clear(&accepted->points);
    fano_account_clear(&accepted->all);
    fano_account_clear(&accepted->last);
}
