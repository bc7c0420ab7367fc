/* What happens when Newton's method loses half of a double mode, on real matrices. */
#include <math.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>
#include <stdlib.h>

#include <cmocka.h>

#include "adapt/level_search.h"
#include "adapt/prolongation.h"
#include "model/bounds.h"
#include "slab.h"

typedef struct scene {
    slab slab;
    fano_bloch bloch;
    fano_account account;
    fano_history history;
    fano_level *level, *below;
    fano_pairs found;
} scene;

/* Follow the double mode at kappa = 0 up to level `index`, and leave its prolongation unjudged. */
static void follow_to(scene *s, int index)
{
    *s = (scene){0};
    slab_build(&s->slab, (fano_region){.re = {3.2, 3.5}, .im = {-0.1, 0}});
    s->bloch = slab_at(&s->slab, 0);
    s->history = (fano_history){.bloch = &s->bloch, .account = &s->account};
    assert_int_equal(fano_level_new(&s->slab.run, &s->slab.window, NULL, NULL, 0, &s->level),
                     FANO_OK);
    assert_int_equal(fano_level_search(s->level, &s->history, &s->found), FANO_OK);
    while (s->level->index < index) {
        fano_eigenbasis basis;
        fano_prolongation prolongation;
        double moved;
        assert_int_equal(fano_history_advance(&s->history, s->level, s->below, &s->found, true),
                         FANO_OK);
        assert_int_equal(fano_eigenbasis_of(s->level, &s->history, 1, s->history.finished,
                                            FANO_START_ERROR, &basis),
                         FANO_OK);
        fano_level_free(s->below);
        s->below = s->level;
        assert_int_equal(
            fano_level_new(&s->slab.run, &s->slab.window, s->below, NULL, 0, &s->level), FANO_OK);
        assert_int_equal(fano_prolongation_init(&prolongation, &basis, s->below, s->level),
                         FANO_OK);
        assert_int_equal(fano_prolong(&prolongation, &s->history, &s->found, &moved), FANO_OK);
        fano_prolongation_clear(&prolongation);
        free(basis.vectors);
    }
    assert_int_equal(s->found.count, 2);
}

static void lose_one(scene *s)
{
    fano_pair_clear(&s->found.items[1]);
    fano_pairs_compact(&s->found);
}

static void scene_clear(scene *s)
{
    fano_pairs_clear(&s->found);
    fano_history_clear(&s->history);
    fano_account_clear(&s->account);
    fano_level_free(s->level);
    fano_level_free(s->below);
    fano_bloch_clear(&s->bloch);
    slab_clear(&s->slab);
}

static void a_count_finds_the_lost_half_again(void **state)
{
    (void)state;
    scene s;
    bool counted = false;
    follow_to(&s, 3);
    lose_one(&s);
    assert_int_equal(fano_level_recount(s.level, &s.history, &s.found, &counted), FANO_OK);
    assert_true(counted);
    assert_int_equal(fano_history_advance(&s.history, s.level, s.below, &s.found, counted),
                     FANO_OK);
    assert_true(s.history.finished);
    assert_int_equal(s.history.pairs.count, 2);
    assert_int_equal(s.account.gaps.count + s.account.suspects.count, 0);
    for (size_t i = 0; i < 2; i++)
        assert_true(cabs(s.history.pairs.items[i].z[0] - slab_mode(2 * M_PI)) < 1e-8);
    scene_clear(&s);
}

static void if_it_is_not_found_again_it_is_a_gap(void **state)
{
    (void)state;
    for (int counted = 0; counted < 2; counted++) {
        scene s;
        follow_to(&s, 3);
        lose_one(&s);
        assert_int_equal(fano_history_advance(&s.history, s.level, s.below, &s.found, counted),
                         FANO_OK);
        assert_int_equal(s.history.pairs.count, 1);
        assert_int_equal(s.account.suspects.count, 0);
        assert_int_equal(s.account.gaps.count, 1);
        fano_remark gap = s.account.gaps.items[0];
        assert_int_equal(gap.reason, FANO_LOST);
        assert_true(cabs(gap.disk.center - slab_mode(2 * M_PI)) < gap.disk.radius);
        assert_int_equal(fano_level_search(s.level, &s.history, &s.found), FANO_OK);
        assert_int_equal(s.account.gaps.count, 1);
        scene_clear(&s);
    }
}

/* A size that forbids a finer mesh still allows a higher order. */
static void a_large_job_goes_on_to_higher_orders(void **state)
{
    (void)state;
    slab s;
    slab_build(&s, (fano_region){.re = {3.2, 3.5}, .im = {-0.1, 0}});
    fano_level level = {
        .run = &s.run, .grating = &s.grating, .window = &s.window, .chains.size = 1000000};
    for (level.index = 0; level.index < 3; level.index++) {
        level.plan = &s.run.schedule.levels[level.index];
        assert_int_equal(fano_level_is_last(&level), level.plan->order == 10);
    }
    level.plan = &s.run.schedule.levels[level.index = 1];
    level.chains.size = FANO_MAX_UNKNOWNS / 2;
    assert_true(fano_level_is_last(&level));
    slab_clear(&s);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_count_finds_the_lost_half_again),
        cmocka_unit_test(if_it_is_not_found_again_it_is_a_gap),
        cmocka_unit_test(a_large_job_goes_on_to_higher_orders),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
