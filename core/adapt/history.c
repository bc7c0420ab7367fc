#include "adapt/history.h"

#include <math.h>
#include <stdint.h>
#include <string.h>

#include "adapt/evidence.h"
#include "adapt/matching.h"
#include "adapt/thresholds.h"
#include "base/check.h"

void fano_history_clear(fano_history *history)
{
    fano_pairs_clear(&history->pairs);
    fano_pairs_clear(&history->outside);
    free(history->convergence);
    free(history->outside_convergence);
    history->convergence = history->outside_convergence = NULL;
}

static fano_status add_suspect(fano_history *history, const fano_level *level, cplx k,
                               fano_reason reason)
{
    fano_remarks *suspects = &history->account->suspects;
    double slack = THRESHOLD_DISTANCE * cabs(k);
    bool foreign = level->window->area.walled && fano_area_distance(&level->window->area, k) > 0;
    if (!fano_window_holds(level, k, slack, slack) ||
        !fano_is_searched(level, &history->bloch->coeffs, k) || foreign)
        return FANO_OK;
    for (size_t i = 0; i < suspects->count; i++)
        if (cabs(suspects->items[i].disk.center - k) < SAME_SUSPECT * cabs(k))
            return FANO_OK;
    return fano_remarks_add(suspects, (fano_disk){k, 0}, reason);
}

static fano_status add_outside(fano_history *history, const cplx *z, const fano_convergence *past)
{
    const fano_coefficients *coeffs = &history->bloch->coeffs;
    size_t count = history->outside.count;
    fano_convergence *record = FANO_APPEND(history->outside_convergence, count);
    fano_pair *pair = record ? fano_pairs_add(&history->outside, coeffs, 0) : NULL;
    if (!pair)
        return FANO_NO_MEMORY;
    *record = *past;
    memcpy(pair->z, z, fano_riemann_length(coeffs) * sizeof *z);
    return FANO_OK;
}

/* Record an eigenvalue that leaves the history. */
static fano_status record(fano_history *history, const fano_level *level, const fano_pair *pair,
                          const fano_convergence *past, fano_verdict verdict)
{
    cplx k = pair->z[0];
    if (verdict.outcome == FANO_OUTSIDE)
        return add_outside(history, pair->z, past);
    if (verdict.outcome == FANO_FALSE)
        return add_suspect(history, level, k, verdict.reason);
    return fano_remarks_add(&history->account->gaps,
                            (fano_disk){k, fmin(fano_followed_radius(past),
                                                MATCHED_MARGINS * level->window->area.margin)},
                            verdict.reason);
}

/* Continue the convergence of each pair in `found` that matches one of `old`, and has none yet.
 * `taken`, by pair of `old`, tells which were matched. */
static fano_status continue_from(const fano_history *history, const fano_level *level,
                                 const fano_level *below, const fano_pairs *old,
                                 const fano_convergence *past, const fano_pairs *found,
                                 fano_convergence *next, bool *taken)
{
    const fano_coefficients *coeffs = &history->bloch->coeffs;
    size_t *predecessors;
    if (!FANO_NEW(predecessors, found->count))
        return FANO_NO_MEMORY;
    for (size_t i = 0; i < found->count; i++)
        predecessors[i] = next[i].steps ? 0 : SIZE_MAX;
    fano_match(coeffs, old, found, MATCHED_MARGINS * level->window->area.margin, predecessors,
               taken);
    for (size_t i = 0; i < found->count; i++)
        if (!next[i].steps && predecessors[i] != SIZE_MAX)
            next[i] = fano_convergence_step(past[predecessors[i]], level, below, coeffs,
                                            old->items[predecessors[i]].z, &found->items[i]);
    free(predecessors);
    return FANO_OK;
}

/* Forget the eigenvalues outside that have been found again. */
static void forget_outside(fano_history *history, const bool *taken)
{
    size_t kept = 0;
    for (size_t j = 0; j < history->outside.count; j++)
        if (taken[j])
            fano_pair_clear(&history->outside.items[j]);
        else
            history->outside_convergence[kept++] = history->outside_convergence[j];
    fano_pairs_compact(&history->outside);
}

/* Make `found` the history's pairs, and judge the old ones that it lacks. */
static fano_status replace_pairs(fano_history *history, const fano_level *level,
                                 const fano_level *below, fano_pairs *found, bool counted)
{
    fano_status status = FANO_OK;
    const fano_pairs *old = &history->pairs;
    bool *taken = fano_calloc(old->count + history->outside.count, sizeof(bool));
    fano_convergence *next = fano_calloc(found->count, sizeof(fano_convergence));
    FANO_HAVE(taken && next);
    for (size_t i = 0; i < found->count; i++)
        next[i] = fano_convergence_first(level, &found->items[i]);
    FANO_TRY(continue_from(history, level, below, old, history->convergence, found, next, taken));
    FANO_TRY(continue_from(history, level, below, &history->outside, history->outside_convergence,
                           found, next, taken + old->count));
    forget_outside(history, taken + old->count);
    for (size_t j = 0; j < old->count; j++) {
        if (taken[j])
            continue;
        fano_evidence evidence;
        FANO_TRY(fano_evidence_of(level, &history->bloch->coeffs, &old->items[j],
                                  &history->convergence[j], counted ? FANO_ABSENT : FANO_MISSED,
                                  &evidence));
        FANO_TRY(record(history, level, &old->items[j], &history->convergence[j],
                        fano_judge(&evidence)));
    }
    fano_pairs_clear(&history->pairs);
    free(history->convergence);
    history->pairs = *found;
    history->convergence = next;
    *found = (fano_pairs){0};
    next = NULL;
done:
    free(taken);
    free(next);
    return status;
}

static bool is_surprise(const fano_level *level, const fano_convergence *past)
{
    return level->index > 0 &&
           (past->steps == 0 || past->step > TRUSTED_STEP * level->window->area.margin);
}

/* The false eigenvalues go first, since the verdict on the others depends on how many lie around
 * them. */
static fano_status judge_pairs(fano_history *history, const fano_level *level)
{
    fano_status status = FANO_OK;
    fano_pairs *pairs = &history->pairs;
    fano_evidence *evidence;
    FANO_HAVE(FANO_NEW(evidence, pairs->count));
    for (size_t i = 0; i < pairs->count; i++) {
        FANO_TRY(fano_evidence_of(level, &history->bloch->coeffs, &pairs->items[i],
                                  &history->convergence[i], FANO_PRESENT, &evidence[i]));
        fano_verdict verdict = fano_judge(&evidence[i]);
        if (verdict.outcome != FANO_FALSE)
            continue;
        FANO_TRY(record(history, level, &pairs->items[i], &history->convergence[i], verdict));
        fano_pairs_dismiss(pairs, i);
    }
    size_t kept = 0;
    for (size_t i = 0; i < pairs->count; i++) {
        fano_convergence past = history->convergence[i];
        if (!pairs->items[i].z)
            continue;
        evidence[i].chance =
            fano_chance_among(&history->account->suspects, &past, pairs->items[i].z[0]);
        past.field_failed = past.field_failed || evidence[i].field != FANO_NO_REASON;
        fano_verdict verdict = fano_judge(&evidence[i]);
        history->surprised =
            history->surprised || (evidence[i].near_region && is_surprise(level, &past));
        past.accepted = verdict.outcome == FANO_RESONANCE;
        history->finished = history->finished && verdict.outcome != FANO_UNDECIDED;
        if (verdict.outcome == FANO_UNDECIDED || verdict.outcome == FANO_RESONANCE) {
            history->convergence[kept++] = past;
            continue;
        }
        FANO_TRY(record(history, level, &pairs->items[i], &past, verdict));
        fano_pairs_dismiss(pairs, i);
    }
done:
    fano_pairs_compact(pairs);
    free(evidence);
    return status;
}

fano_status fano_history_advance(fano_history *history, const fano_level *level,
                                 const fano_level *below, fano_pairs *found, bool counted)
{
    history->surprised = history->needs_search = false;
    history->finished = true;
    fano_status status = replace_pairs(history, level, below, found, counted);
    return status == FANO_OK ? judge_pairs(history, level) : status;
}
