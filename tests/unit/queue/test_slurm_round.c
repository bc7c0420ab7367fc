#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdlib.h>

#include <cmocka.h>

#include "queue/slurm/submit.h"

static const config settings = {
    .job_threads = 4, .job_memory = (int64_t)16 << 30, .job_time = 86400, .slurm_min_time = 600};

static slurm_round sized(int64_t parts, double seconds, int64_t mebibytes, slurm_limits limits)
{
    static const slurm_options options = {.settings = &settings};
    slurm_round round = {.parts = parts};
    job_record job = {.seconds = seconds, .memory_bytes = mebibytes << 20};
    slurm_round_size(&round, &job, &options, &limits);
    return round;
}

static void assert_asks(slurm_round round, int64_t cores, int64_t minutes, int64_t mebibytes)
{
    assert_int_equal(round.cores, cores);
    assert_int_equal(round.minutes, minutes);
    assert_int_equal(round.mebibytes, mebibytes);
}

static void a_task_asks_by_the_estimate(void **state)
{
    (void)state;
    slurm_limits none = {0};
    assert_asks(sized(1, 2, 100, none), 1, 10, 256);
    assert_asks(sized(1, 900, 1000, none), 4, 60, 3750);
    assert_asks(sized(100, 30000, 1000, none), 1, 20, 1500);
    assert_asks(sized(1, 1e9, 12000, none), 1, 1440, 16384);
}

static void a_merge_has_room_for_the_modes_of_all_points(void **state)
{
    (void)state;
    const slurm_options options = {.settings = &settings};
    job_record job = {.points = 100000, .seconds = 30000, .memory_bytes = 100 << 20};
    slurm_round round = {.parts = 500};
    slurm_round_size(&round, &job, &options, &(slurm_limits){0});
    assert_asks(round, 1, 10, 256);
    round.merging = true;
    slurm_round_size(&round, &job, &options, &(slurm_limits){0});
    assert_asks(round, 1, 34, 912);
}

static void a_task_keeps_within_the_partition(void **state)
{
    (void)state;
    assert_asks(sized(1, 900, 1000, (slurm_limits){.minutes = 30, .cores = 2}), 2, 30, 2250);
    assert_asks(sized(1, 900, 1000, (slurm_limits){.mebibytes = 1200}), 1, 60, 1200);
    assert_asks(sized(1, 900, 1000, (slurm_limits){.mebibytes = 800}), 1, 60, 1000);
    assert_asks(sized(1, 2, 1000, (slurm_limits){.ignores_memory = true}), 1, 10, 0);
}

static void growth_ends_at_the_limits(void **state)
{
    (void)state;
    slurm_limits limits = {.minutes = 720, .mebibytes = 3000};
    slurm_round round = {.minutes = 60, .mebibytes = 256};
    const int64_t minutes[] = {240, 720, 720};
    for (size_t i = 0; i < 3; i++)
        assert_true(slurm_round_lengthen(&round, &settings, &limits) &&
                    round.minutes == minutes[i]);
    assert_false(slurm_round_lengthen(&round, &settings, &limits));
    assert_true(slurm_round_enlarge(&round, &settings, &limits) && round.mebibytes == 1024);
    assert_true(slurm_round_enlarge(&round, &settings, &limits) && round.mebibytes == 3000);
    assert_false(slurm_round_enlarge(&round, &settings, &limits));
}

/* A later version finds these handles in the database, and these names in Slurm. */
static void handles_and_names_keep_their_form(void **state)
{
    (void)state;
    const char *stored = "1 2 3 40 0 4 60 3750 720 123456";
    char handle[RUN_HANDLE_SIZE];
    char name[SLURM_NAME_SIZE];
    slurm_round round;
    assert_true(slurm_round_from_handle(stored, &round));
    assert_asks(round, 4, 60, 3750);
    assert_true(round.parts == 40 && round.minutes_spent == 720 && round.job == 123456);
    assert_string_equal(slurm_round_name(&round, "ab12", name), "fano-ab12.2.3");
    slurm_round_to_handle(&round, handle);
    assert_string_equal(handle, stored);
    assert_false(slurm_round_from_handle("", &round));
    assert_false(slurm_round_from_handle("1 2 3 40", &round));
    assert_int_equal(round.number, 0);
}

static void an_array_names_the_unfinished_parts(void **state)
{
    (void)state;
    const bool succeeded[] = {false, false, false, true, false, true, true, false, false};
    char *option = slurm_array_option(succeeded, 9, 2);
    assert_string_equal(option, "--array=0-2,4,7-8%2");
    free(option);
    option = slurm_array_option(succeeded + 3, 4, 0);
    assert_string_equal(option, "--array=1");
    free(option);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_task_asks_by_the_estimate),
        cmocka_unit_test(a_merge_has_room_for_the_modes_of_all_points),
        cmocka_unit_test(a_task_keeps_within_the_partition),
        cmocka_unit_test(growth_ends_at_the_limits),
        cmocka_unit_test(handles_and_names_keep_their_form),
        cmocka_unit_test(an_array_names_the_unfinished_parts)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
