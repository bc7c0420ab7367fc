/* A mode that the first level misplaces, at any kappa of a run. */
#include <math.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>

#include "slab.h"

enum { KAPPAS = 5 };

typedef struct tally {
    const fano_bloch *blochs;
    size_t counts[KAPPAS];
    double highest[KAPPAS];
} tally;

static fano_status count_modes(void *user, const fano_level *level, fano_history *histories,
                               size_t count)
{
    (void)level;
    tally *t = user;
    for (fano_history *history = histories; history < histories + count; history++)
        if (history->finished) {
            for (size_t i = 0; i < history->pairs.count; i++) {
                t->counts[history->bloch - t->blochs]++;
                double *highest = &t->highest[history->bloch - t->blochs];
                *highest = fmax(*highest, creal(history->pairs.items[i].z[0]));
            }
            fano_history_clear(history);
        }
    return FANO_OK;
}

/* The region holds one kappa's mode, just below its upper end, and no other kappa has any.
 * Quadratic elements on the first level put that mode beyond the end, and in the search's margin.
 */
static void a_mode_in_the_margin_is_followed_into_the_region(void **state)
{
    (void)state;
    for (size_t chosen = 0; chosen < KAPPAS; chosen++) {
        double exact = slab_mode(2 * M_PI + 0.5 + 0.2 * (double)chosen);
        slab s;
        slab_build(&s, (fano_region){.re = {exact - 0.01, exact + 1e-5}, .im = {-0.01, 0}});
        s.run.schedule.levels[0].order = 2;
        fano_bloch blochs[KAPPAS];
        fano_account accounts[KAPPAS] = {{0}};
        fano_stats stats = {0};
        tally t = {.blochs = blochs};
        for (size_t i = 0; i < KAPPAS; i++)
            blochs[i] = slab_at(&s, 0.5 + 0.2 * (double)i);
        fano_output output = {count_modes, &t, .stats = &stats};
        assert_int_equal(fano_refine(&s.run, &s.window, blochs, accounts, KAPPAS, &output),
                         FANO_OK);
        assert_int_equal(t.counts[chosen], 1);
        assert_true(fabs(t.highest[chosen] - exact) < 1e-6 * exact);
        for (size_t i = 0; i < KAPPAS; i++) {
            assert_int_equal(accounts[i].gaps.count, 0);
            fano_account_clear(&accounts[i]);
            fano_bloch_clear(&blochs[i]);
        }
        slab_clear(&s);
    }
}

/* The first kappa's mode is at the region's upper end, and both first levels put it beyond. The
 * second kappa's is well inside, and moves far between them. */
static void a_surprise_at_one_kappa_has_the_others_searched_again(void **state)
{
    (void)state;
    double exact = slab_mode(2 * M_PI + 1);
    slab s;
    slab_build(&s, (fano_region){.re = {slab_mode(2 * M_PI + 0.3) - 0.01, exact + 1e-5},
                                 .im = {-0.01, 0}});
    s.window.area.margin = 1e-5;
    s.run.schedule.levels[0].order = 2;
    s.run.schedule.levels[1].order = 3;
    fano_bloch blochs[2] = {slab_at(&s, 1), slab_at(&s, 0.3)};
    fano_account accounts[2] = {{0}};
    fano_stats stats = {0};
    tally t = {.blochs = blochs};
    fano_output output = {count_modes, &t, .stats = &stats};
    assert_int_equal(fano_refine(&s.run, &s.window, blochs, accounts, 2, &output), FANO_OK);
    assert_true(fabs(t.highest[0] - exact) < 1e-6 * exact);
    for (size_t i = 0; i < 2; i++) {
        fano_account_clear(&accounts[i]);
        fano_bloch_clear(&blochs[i]);
    }
    slab_clear(&s);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_mode_in_the_margin_is_followed_into_the_region),
        cmocka_unit_test(a_surprise_at_one_kappa_has_the_others_searched_again),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
