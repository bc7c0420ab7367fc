#include "adapt/refinement.h"

#include <math.h>

#include "adapt/accepted.h"
#include "adapt/bisection.h"
#include "adapt/level_search.h"
#include "adapt/prolongation.h"
#include "adapt/reciprocal.h"
#include "adapt/thresholds.h"
#include "base/check.h"

static const double SEARCH_SHARE = 0.6; /* of the work */

typedef struct refinement {
    const fano_run *run;
    const fano_window *window;
    fano_history *histories; /* and behind them as many again, for the accepted modes */
    fano_accepted *accepted; /* by history */
    size_t *order;
    size_t count;
    fano_output *output;
    fano_level *level;
    fano_level *below;
} refinement;

static fano_status advance(const refinement *l, double share, const char *phase)
{
    return l->run->advance(l->run->user, share / (double)l->count, phase) ? FANO_OK
                                                                          : FANO_CANCELLED;
}

static fano_status search(refinement *l, fano_history *history, fano_pairs *found)
{
    bool alone = l->level->model.probe_count == 0;
    fano_pairs_clear(found);
    fano_status status = fano_level_search(l->level, history, found);
    l->output->overflow = status == FANO_LIMIT;
    l->output->overflow_alone = status == FANO_LIMIT && alone && l->level->index == 0;
    return status;
}

static void note_suspects(fano_level *level, const fano_account *account)
{
    for (size_t i = 0; i < account->suspects.count; i++) {
        fano_reason reason = account->suspects.items[i].reason;
        level->has_spurious = level->has_spurious || reason != FANO_AT_THRESHOLD;
        level->has_continuum =
            level->has_continuum || (!level->index && reason == FANO_CORNER_CONTINUUM);
    }
}

/* A search that met false eigenvalues, or could not finish its count, may have hidden a mode. */
static bool is_in_doubt(const fano_account *account)
{
    bool doubt = account->gaps.count > 0;
    for (size_t i = 0; i < account->suspects.count; i++)
        doubt = doubt || account->suspects.items[i].reason != FANO_AT_THRESHOLD;
    return doubt;
}

static void call_for_search(fano_history *history)
{
    history->needs_search = true;
    history->finished = false;
}

static fano_status solve_first_level(refinement *l)
{
    fano_status status = FANO_OK;
    fano_pairs found = {0};
    /* In a search in kappa, the corners need only suit the given k. */
    size_t known = l->window->frequencies ? l->count : 0;
    cplx *ks;
    FANO_HAVE(FANO_NEW(ks, known));
    for (size_t t = 0; t < known; t++)
        ks[t] = l->histories[t].bloch->coeffs.frequency;
    status = fano_level_new(l->run, l->window, NULL, ks, known, &l->level);
    free(ks);
    FANO_TRY(status);

    for (size_t i = 0; i < l->count; i++) {
        fano_history *history = &l->histories[l->order[i]];
        FANO_TRY(search(l, history, &found));
        FANO_TRY(fano_history_advance(history, l->level, NULL, &found, true));
        note_suspects(l->level, history->account);
        if (is_in_doubt(history->account) && !fano_level_is_last(l->level))
            call_for_search(history);
        FANO_TRY(advance(l, history->finished ? 1 : SEARCH_SHARE, "searching"));
    }
done:
    fano_pairs_clear(&found);
    return status;
}

/* Replace the level by the next, and prolong the pairs that go on. */
static fano_status build_next_level(refinement *l, fano_prolongation *prolongation)
{
    fano_status status = FANO_OK;
    fano_eigenbasis eigenbasis = {0};
    cplx *ks = NULL;
    size_t count = 0;
    for (size_t t = 0; t < l->count; t++)
        for (size_t i = 0; i < l->histories[t].pairs.count; i++) {
            FANO_HAVE(FANO_APPEND(ks, count));
            ks[count - 1] = fano_frequency_at(&l->histories[t].bloch->coeffs,
                                              l->histories[t].pairs.items[i].z[0]);
        }
    FANO_TRY(
        fano_eigenbasis_of(l->level, l->histories, l->count, false, FANO_START_ERROR, &eigenbasis));
    fano_level_retire(l->level);
    fano_level_free(l->below);
    l->below = l->level;
    FANO_TRY(fano_level_new(l->run, l->window, l->below, ks, count, &l->level));
    FANO_TRY(fano_prolongation_init(prolongation, &eigenbasis, l->below, l->level));
done:
    free(eigenbasis.vectors);
    free(ks);
    return status;
}

/* Find a history's eigenvalues on the level: by Newton's method where that is enough, and otherwise
 * by a count. */
static fano_status follow(refinement *l, fano_prolongation *prolongation, fano_history *history)
{
    fano_status status = FANO_OK;
    fano_pairs found = {0};
    double moved = 0;
    bool counted = true;
    const fano_accepted *accepted = &l->accepted[history - l->histories];
    const fano_coefficients *coeffs = &history->bloch->coeffs;
    if (!history->needs_search)
        FANO_TRY(fano_prolong(prolongation, history, &found, &moved));
    if (history->needs_search ||
        (moved > l->window->area.margin && l->level->index <= LAST_SEARCH)) {
        FANO_TRY(search(l, history, &found));
        FANO_TRY(fano_accepted_drop(accepted, l->level, coeffs, &found));
        if (!l->level->has_spurious)
            FANO_TRY(fano_prolong_beyond_search(prolongation, history, &found));
    } else {
        FANO_TRY(fano_level_recount(l->level, history, &found, &counted));
        FANO_TRY(fano_accepted_drop(accepted, l->level, coeffs, &found));
    }
    fano_level_check_time(l->level);
    FANO_TRY(fano_history_advance(history, l->level, l->below, &found, counted));
    if (l->level->index <= LAST_SEARCH)
        note_suspects(l->level, history->account);
done:
    fano_pairs_clear(&found);
    return status;
}

static fano_status solve_next_level(refinement *l)
{
    fano_status status = FANO_OK;
    fano_prolongation prolongation = {0};
    bool *open;
    FANO_HAVE(FANO_NEW(open, l->count));
    FANO_TRY(build_next_level(l, &prolongation));
    double left = (1 - SEARCH_SHARE) / (1 << l->below->index);
    bool surprised = false;
    for (size_t i = 0; i < l->count; i++) {
        fano_history *history = &l->histories[l->order[i]];
        open[l->order[i]] = !history->finished;
        if (history->finished)
            continue;
        FANO_TRY(follow(l, &prolongation, history));
        surprised = surprised || history->surprised;
        FANO_TRY(advance(l, history->finished ? left : left / 2, "refining"));
    }
    /* What one level fails to resolve at one kappa, it may have hidden at any other. */
    bool endless = l->level->index >= LAST_SEARCH && l->level->has_spurious;
    for (size_t t = 0; t < l->count && surprised && !endless && !fano_level_is_last(l->level); t++)
        if (open[t])
            call_for_search(&l->histories[t]);
done:
    fano_prolongation_clear(&prolongation);
    free(open);
    return status;
}

/* The histories that are searched come first, and then their partners. */
static void lay_out_histories(refinement *l, const fano_bloch *blochs, fano_account *accounts,
                              size_t count)
{
    size_t last = count;
    for (size_t t = 0; t < count; t++) {
        fano_history history = {.bloch = &blochs[t], .account = &accounts[t]};
        const fano_history *before = l->count ? &l->histories[l->count - 1] : NULL;
        history.finished = before && !blochs->grating->gyrotropic &&
                           before->bloch->kappa_z == blochs[t].kappa_z &&
                           fabs(before->bloch->sine_z) == fabs(blochs[t].sine_z) &&
                           fano_kappas_are_reciprocal(before->bloch->position, blochs[t].position);
        history.original = history.finished ? before : NULL;
        l->histories[history.finished ? --last : l->count++] = history;
    }
}

/* Put the partners in bisection order. */
static fano_status shuffle(fano_history *partners, size_t count)
{
    fano_status status = FANO_OK;
    size_t *order = fano_bisection_order(count);
    fano_history *copy = fano_duplicate(partners, count, sizeof *partners);
    FANO_HAVE(order && copy);
    for (size_t t = 0; t < count; t++)
        partners[t] = copy[order[t]];
done:
    free(order);
    free(copy);
    return status;
}

/* Post-process the finished histories, and the accepted modes of the others. A partner takes all
 * its modes from one level, and a search may yet show that a mode was misjudged. */
static fano_status put_out(refinement *l, size_t count)
{
    fano_status status = FANO_OK;
    fano_history *early = l->histories + count;
    double tolerance = l->run->grating->settings.tolerance;
    bool sure = l->count == count && !l->level->has_spurious &&
                tolerance < ACCEPTED_APART / FOLLOWED_ERRORS;
    for (size_t t = 0; t < l->count && sure; t++)
        if (!l->histories[t].finished && !l->histories[t].needs_search)
            FANO_TRY(fano_accepted_take(&l->accepted[t], &l->histories[t], &early[t]));
    FANO_TRY(l->output->process(l->output->user, l->level, l->histories, 2 * count));
    for (size_t t = 0; t < count; t++) {
        fano_history *h = &l->histories[t];
        FANO_TRY(fano_accepted_keep(&l->accepted[t], h, &early[t]));
        h->account->finished = h->finished && !h->original && !h->independent;
    }
done:
    return status;
}

/* NOLINTNEXTLINE(misc-no-recursion): an independent partner has none of its own */
fano_status fano_refine(const fano_run *run, const fano_window *window, const fano_bloch *blochs,
                        fano_account *accounts, size_t count, fano_output *output)
{
    fano_status status = FANO_OK;
    fano_run own = *run;
    own.kappa = &blochs->kappa;
    for (size_t t = 0; t < count; t++)
        own.kappa = blochs[t].kappa == blochs->kappa ? own.kappa : NULL;
    refinement l = {&own, window, .output = output};
    FANO_HAVE(FANO_NEW(l.histories, 2 * count) && FANO_NEW(l.accepted, count));
    lay_out_histories(&l, blochs, accounts, count);
    FANO_TRY(shuffle(l.histories + l.count, count - l.count));
    FANO_HAVE(l.order = fano_bisection_order(l.count));
    FANO_TRY(solve_first_level(&l));
    for (;;) {
        FANO_TRY(fano_solve_partners(l.level, l.histories + l.count, count - l.count));
        fano_level_count(l.level, output->stats);
        fano_shifts_clear(&l.level->model.shifts);
        FANO_TRY(put_out(&l, count));

        size_t t = 0;
        while (t < count && l.histories[t].finished)
            t++;
        if (t == count)
            break;
        FANO_TRY(solve_next_level(&l));
    }
    fano_level_retire(l.level);
    for (const fano_history *partner = l.histories + l.count; partner < l.histories + count;
         partner++)
        if (partner->independent)
            FANO_TRY(fano_refine(run, window, partner->bloch, partner->account, 1, output));
done:
    for (size_t t = 0; l.histories && t < 2 * count; t++)
        fano_history_clear(&l.histories[t]);
    for (size_t t = 0; l.accepted && t < count; t++)
        fano_accepted_clear(&l.accepted[t]);
    free(l.accepted);
    fano_level_free(l.level);
    fano_level_free(l.below);
    free(l.histories);
    free(l.order);
    return status;
}
