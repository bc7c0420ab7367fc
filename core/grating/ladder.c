/* Search on the cheapest rung, then carry each eigenvalue up until two rungs agree. The kappas take
 * each rung together, so that they share its basis, and only one rung's matrices exist at a time.
 */
#include "grating/ladder.h"

#include "base/check.h"

enum { LAST_SURVEY = 2 };               /* the highest rung on which a search is repeated */
static const double SEARCH_SHARE = 0.6; /* of the work */

typedef struct ladder {
    const fano_run *run;
    const fano_window *window;
    fano_trail *trails;
    size_t *order;
    size_t count;
    fano_harvest *harvest;
    fano_level *level;
    fano_level *below;
} ladder;

size_t *fano_bisection_order(size_t count)
{
    size_t *order = fano_calloc(count, sizeof(size_t));
    if (!order || count < 2)
        return order;
    size_t listed = 2;
    order[1] = count - 1;
    size_t stride = 1;
    while (2 * stride < count)
        stride *= 2;
    for (; stride > 0; stride /= 2)
        for (size_t i = stride; i + 1 < count; i += 2 * stride)
            order[listed++] = i;
    return order;
}

static fano_status advance(const ladder *l, double share, const char *phase)
{
    return l->run->advance(l->run->user, share / (double)l->count, phase) ? FANO_OK
                                                                          : FANO_CANCELLED;
}

static fano_status survey(ladder *l, fano_trail *trail, fano_pairs *found)
{
    bool alone = l->level->model.probe_count == 0;
    fano_pairs_clear(found);
    fano_status status = fano_survey(l->run, l->level, trail, found);
    l->harvest->overflow = status == FANO_LIMIT;
    l->harvest->overflow_alone = status == FANO_LIMIT && alone && l->level->index == 0;
    return status;
}

static fano_status take_first_rung(ladder *l)
{
    fano_status status = FANO_OK;
    fano_pairs found = {0};
    FANO_TRY(fano_level_new(l->run, l->window, NULL, NULL, 0, &l->level));
    for (size_t i = 0; i < l->count; i++) {
        fano_trail *trail = &l->trails[l->order[i]];
        FANO_TRY(survey(l, trail, &found));
        FANO_TRY(fano_trail_advance(trail, l->level, NULL, &found));
        FANO_TRY(advance(l, trail->finished ? 1 : SEARCH_SHARE, "searching"));
    }
done:
    fano_pairs_clear(&found);
    return status;
}

/* Bundle the pairs that go on, and replace the rung by the next. */
static fano_status build_next_rung(ladder *l, fano_carrier *carrier)
{
    fano_status status = FANO_OK;
    fano_bundle bundle = {0};
    cplx *ks = NULL;
    size_t count = 0;
    for (size_t t = 0; t < l->count; t++)
        for (size_t i = 0; i < l->trails[t].pairs.count; i++) {
            FANO_HAVE(FANO_APPEND(ks, count));
            ks[count - 1] = l->trails[t].pairs.items[i].site[0];
        }
    FANO_TRY(fano_bundle_of(l->level, l->trails, l->count, false, 1e-3, &bundle));
    fano_level_retire(l->level);
    fano_level_free(l->below);
    l->below = l->level;
    FANO_TRY(fano_level_new(l->run, l->window, l->below, ks, count, &l->level));
    FANO_TRY(fano_carrier_init(carrier, &bundle, l->below, l->level));
done:
    free(bundle.vectors);
    free(ks);
    return status;
}

static fano_status take_next_rung(ladder *l)
{
    fano_status status = FANO_OK;
    fano_carrier carrier = {0};
    fano_pairs found = {0};
    FANO_TRY(build_next_rung(l, &carrier));
    double left = (1 - SEARCH_SHARE) / (1 << l->below->index);
    for (size_t i = 0; i < l->count; i++) {
        fano_trail *trail = &l->trails[l->order[i]];
        if (trail->finished)
            continue;
        bool smooth;
        FANO_TRY(fano_carry(&carrier, trail, &found, &smooth));
        if (!smooth && l->level->index <= LAST_SURVEY)
            FANO_TRY(survey(l, trail, &found));
        FANO_TRY(fano_trail_advance(trail, l->level, l->below, &found));
        FANO_TRY(advance(l, trail->finished ? left : left / 2, "refining"));
    }
done:
    fano_carrier_clear(&carrier);
    fano_pairs_clear(&found);
    return status;
}

fano_status fano_climb(const fano_run *run, const fano_window *window, const fano_bloch *laws,
                       fano_point *points, size_t count, fano_harvest *harvest)
{
    fano_status status = FANO_OK;
    ladder l = {run, window, .order = fano_bisection_order(count), count, harvest};
    FANO_HAVE(l.order && FANO_NEW(l.trails, count));
    for (size_t t = 0; t < count; t++)
        l.trails[t] = (fano_trail){.bloch = &laws[t], .point = &points[t]};
    FANO_TRY(take_first_rung(&l));
    for (;;) {
        fano_level_count(l.level, harvest->stats);
        fano_shifts_clear(&l.level->model.shifts);
        FANO_TRY(fano_conclude(l.level, l.trails, count, harvest->fields));
        size_t t = 0;
        while (t < count && l.trails[t].finished)
            t++;
        if (t == count)
            break;
        FANO_TRY(take_next_rung(&l));
    }
done:
    for (size_t t = 0; l.trails && t < count; t++)
        fano_trail_clear(&l.trails[t]);
    fano_level_free(l.level);
    fano_level_free(l.below);
    free(l.trails);
    free(l.order);
    return status;
}
