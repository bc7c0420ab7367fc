#include "adapt/level_search.h"

#include <math.h>
#include <stdint.h>

#include "adapt/matching.h"
#include "adapt/solver.h"
#include "adapt/thresholds.h"
#include "base/check.h"
#include "base/random.h"

static fano_search_options options_for(fano_level *level)
{
    const fano_settings *settings = &level->grating->settings;
    return (fano_search_options){
        .nodes = (size_t)settings->contour_nodes,
        .threshold = settings->indicator_threshold,
        .sheet_margin = level->run->schedule.sheet_margin,
        .crowded = level->grating->corner_thresholds,
        .crowded_count = level->window->frequencies ? 0 : level->grating->corner_threshold_count,
        .seed = fano_mix(settings->seed, 1),
        .threads = level->run->threads,
        .go_on = fano_level_goes_on,
        .user = level,
    };
}

static fano_status add_gaps(fano_account *account, const fano_findings *findings)
{
    fano_status status = FANO_OK;
    for (size_t i = 0; i < findings->gap_count && status == FANO_OK; i++)
        status = fano_remarks_add(&account->gaps, findings->gaps[i], FANO_COUNT_MISMATCH);
    return status;
}

fano_status fano_level_search(fano_level *level, fano_history *history, fano_pairs *found)
{
    fano_status status = FANO_OK;
    fano_account *account = history->account;
    fano_findings findings = {0};
    fano_search_options options = options_for(level);
    options.cover[0] = level->grating->settings.disks[0];
    options.cover[1] = level->grating->settings.disks[1];
    FANO_TRY(level->run->solver->search(level, &history->bloch->coeffs, &level->window->area,
                                        &options, &findings));
    size_t kept = 0;
    for (size_t i = 0; i < account->gaps.count; i++)
        if (account->gaps.items[i].reason != FANO_COUNT_MISMATCH)
            account->gaps.items[kept++] = account->gaps.items[i];
    account->gaps.count = kept;
    account->suspects.count = 0;
    FANO_TRY(add_gaps(account, &findings));
    if (level->index == 0) {
        account->indicators = findings.indicators;
        account->indicator_count = findings.indicator_count;
        findings.indicators = NULL;
    }
    *found = findings.pairs;
    findings.pairs = (fano_pairs){0};
done:
    fano_findings_clear(&findings);
    return status;
}

/* Search one disk, and add to `found` the pairs that do not repeat its own. */
static fano_status recount(fano_level *level, fano_history *history, fano_disk disk,
                           fano_pairs *found)
{
    fano_status status = FANO_OK;
    const fano_coefficients *coeffs = &history->bloch->coeffs;
    fano_region region = {.type = FANO_DISK, .center = disk.center, .radius = disk.radius};
    const fano_area *window = &level->window->area;
    fano_area area = {region, fano_box_of_region(&region), 0, window->walled, window->walls};
    fano_search_options options = options_for(level);
    fano_findings findings = {0};
    FANO_TRY(level->run->solver->search(level, coeffs, &area, &options, &findings));
    FANO_TRY(add_gaps(history->account, &findings));
    size_t clusters = 0; /* the two lists number theirs apart */
    for (size_t i = 0; i < found->count; i++)
        clusters = found->items[i].cluster > clusters ? found->items[i].cluster : clusters;
    for (size_t i = 0; i < findings.pairs.count; i++) {
        fano_pair *pair = &findings.pairs.items[i];
        bool repeats;
        pair->cluster += clusters + 1;
        FANO_TRY(fano_pair_repeats(coeffs, pair, found->items, found->count, &repeats));
        if (!repeats)
            FANO_TRY(fano_pairs_take(found, pair));
    }
done:
    fano_findings_clear(&findings);
    return status;
}

fano_status fano_level_recount(fano_level *level, fano_history *history, fano_pairs *found,
                               bool *counted)
{
    fano_status status = FANO_OK;
    const fano_pairs *old = &history->pairs;
    double margin = level->window->area.margin;
    size_t count = found->count;
    fano_matching matching;
    FANO_TRY(fano_matching_of(&history->bloch->coeffs, old, found, margin, &matching));
    bool *followed = matching.taken;
    for (size_t i = 0; i < count; i++) {
        size_t j = matching.predecessors[i];
        if (j == SIZE_MAX)
            continue;
        cplx k = old->items[j].z[0];
        double error = hypot(history->convergence[j].error_re, history->convergence[j].error_im);
        followed[j] =
            cabs(found->items[i].z[0] - k) <= fmax(LONG_STEP * cabs(k), JUMP_ERRORS * error);
    }
    *counted = true;
    for (size_t j = 0; j < old->count; j++) {
        if (followed[j])
            continue;
        fano_disk disk = {old->items[j].z[0], margin};
        status = recount(level, history, disk, found);
        *counted = *counted && status == FANO_OK;
        FANO_TRY(status == FANO_LIMIT ? FANO_OK : status);
        for (size_t l = j; l < old->count; l++)
            followed[l] =
                followed[l] || cabs(old->items[l].z[0] - disk.center) < RECOUNTED * margin;
    }
done:
    fano_matching_clear(&matching);
    return status;
}
