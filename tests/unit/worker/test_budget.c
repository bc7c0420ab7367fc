/* How `solver.max_seconds` is shared among a job's calls of the solver, its runs and its parts. */
#include <math.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>

#include "worker/job/budget.h"
#include "worker/job/notes.h"

static void a_call_gets_its_share_of_what_is_left(void **state)
{
    (void)state;
    fano_job_budget whole = fano_budget_start(40, 1, 0);
    assert_true(fano_budget_allowance(&whole, 0, 1) == 40);
    assert_true(fano_budget_allowance(&whole, 10, 1) == 30);
    assert_true(fano_budget_allowance(&whole, 10, 3) == 10);
    fano_job_budget part = fano_budget_start(40, 0.25, 0);
    assert_true(fano_budget_allowance(&part, 1, 1) == 9);
}

static void only_a_job_with_no_limit_gets_zero(void **state)
{
    (void)state;
    fano_job_budget unlimited = fano_budget_start(0, 0.5, 7);
    assert_true(fano_budget_allowance(&unlimited, 1e6, 2) == 0);
    fano_job_budget limited = fano_budget_start(5, 1, 0);
    for (int now = 5; now <= 6; now++) {
        double allowance = fano_budget_allowance(&limited, now, 2);
        assert_true(allowance > 0 && allowance < 1e-6);
    }
}

static void a_resumed_job_counts_its_earlier_runs(void **state)
{
    (void)state;
    fano_error error = {0};
    fano_journal *journal = NULL;
    assert_int_equal(fano_journal_open(NULL, FANO_ALL_PARTS, 0, 1, &journal, &error), FANO_OK);
    fano_job_budget first = fano_budget_start(40, 1, 0);
    for (int now = 4; now <= 12; now += 4) {
        json_t *note = fano_note_json(&(fano_stats){0}, NULL, 0, fano_budget_note(&first, now));
        assert_int_equal(fano_journal_add_note(journal, note, &error), FANO_OK);
        json_decref(note);
    }
    assert_int_equal(fano_journal_publish(journal, false, &error), FANO_OK);
    double spent = NAN;
    assert_int_equal(fano_notes_spent(journal, &spent, &error), FANO_OK);
    fano_job_budget second = fano_budget_start(40, 1, spent);
    assert_true(fano_budget_allowance(&second, 1, 1) == 27);
    fano_journal_close(journal);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_call_gets_its_share_of_what_is_left),
        cmocka_unit_test(only_a_job_with_no_limit_gets_zero),
        cmocka_unit_test(a_resumed_job_counts_its_earlier_runs),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
