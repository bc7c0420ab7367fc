/* The texts are as Slurm 22.05 prints them. */
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>
#include <string.h>

#include <cmocka.h>

#include "queue/slurm/ending.h"

static void the_array_size_is_the_least_of_three_settings(void **state)
{
    (void)state;
    assert_int_equal(slurm_read_array_size(""), 1001);
    assert_int_equal(slurm_read_array_size("\nMaxArraySize    = 5\nMaxJobCount = 10000\n"), 5);
    assert_int_equal(slurm_read_array_size("\nMaxArraySize    = 0\n"), 1);
    assert_int_equal(slurm_read_array_size("\nMaxArraySize = 4001\nMaxJobCount = 600\n"), 300);
    assert_int_equal(slurm_read_array_size("\nMaxArraySize = 100001\nSchedulerParameters = "
                                           "defer,max_array_tasks=200,bf_continue\n"),
                     200);
}

static void partitions_give_the_most_that_they_offer(void **state)
{
    (void)state;
    const char *lines = "main*|2-01:00:00|32|128000\nmain*|2-01:00:00|64|64000\nma|30:00|4|1\n"
                        "long|infinite|8|2000\nhour|1:00:00|2|500\n";
    slurm_limits limits = {.array_size = 7};
    slurm_read_partitions(lines, "", &limits);
    assert_true(limits.minutes == 2940 && limits.cores == 64 && limits.mebibytes == 128000);
    slurm_read_partitions(lines, "ma", &limits);
    assert_true(limits.minutes == 30 && limits.ignores_memory && limits.mebibytes == 0);
    slurm_read_partitions(lines, "hour,ma", &limits);
    assert_true(limits.minutes == 60 && limits.cores == 4 && !limits.ignores_memory);
    slurm_read_partitions(lines, "hour,long", &limits);
    assert_int_equal(limits.minutes, 0);
    slurm_read_partitions(lines, "absent", &limits);
    assert_true(limits.minutes == 0 && limits.cores == 0 && limits.array_size == 7);
}

static void only_a_certain_end_counts(void **state)
{
    (void)state;
    char failed[] = "17|3|FAILED|768|node1|NonZeroExitCode|a|b";
    char waiting[] = "5|N/A|PENDING|0||QOSMaxWallDurationPerJobLimit|fano-x";
    char notice[] = "CLUSTER: other";
    slurm_task task;
    assert_false(slurm_read_task(notice, &task));
    assert_true(slurm_read_task(failed, &task) && slurm_task_has_ended(&task));
    assert_true(task.job == 17 && task.index == 3 && task.status == 768);
    assert_string_equal(task.name, "a|b");
    assert_true(slurm_read_task(waiting, &task) && task.index == 0 && slurm_task_is_stuck(&task));
    task.reason = "QOSMaxJobsPerUserLimit";
    assert_false(slurm_task_is_stuck(&task));
    task.reason = "JobHeldAdmin";
    assert_false(slurm_task_is_stranded(&task));
    task.reason = "launch failed requeued held";
    assert_true(slurm_task_is_stranded(&task));
    const char *going[] = {"PENDING", "COMPLETING", "REQUEUED", "SUSPENDED", "A_NEW_STATE"};
    for (size_t i = 0; i < sizeof going / sizeof *going; i++)
        assert_false(slurm_task_has_ended(&(slurm_task){.state = going[i]}));
}

static void sbatch_is_understood(void **state)
{
    (void)state;
    assert_int_equal(slurm_read_job_id("42\n"), 42);
    assert_int_equal(slurm_read_job_id("90 % of the quota is used\n42;cluster\n"), 42);
    assert_int_equal(slurm_read_job_id("\n"), 0);
    assert_int_equal(slurm_read_complaint("Unable to contact slurm controller (connect failure)"),
                     SLURM_UNREACHED);
    assert_int_equal(slurm_read_complaint("Unable to contact slurm controller (receive failure)"),
                     SLURM_UNANSWERED);
    assert_int_equal(slurm_read_complaint("Socket timed out on send/recv operation"),
                     SLURM_UNANSWERED);
    assert_int_equal(slurm_read_complaint("AssocMaxSubmitJobLimit; Job violates"), SLURM_TOO_MANY);
    assert_int_equal(slurm_read_complaint("Invalid partition name specified"), SLURM_REFUSED);
    assert_int_equal(slurm_read_complaint("Required partition not available (inactive or drain)"),
                     SLURM_DECLINED);
    assert_int_equal(slurm_read_complaint("Words of a site's own plugin"), SLURM_DECLINED);
    char line[24];
    slurm_condense("sbatch: error: No.\nsbatch: error: No.\nsbatch: error: Never\n", line, 24);
    assert_string_equal(line, "No; Never");
    slurm_condense("a long word of welcome\nsbatch: error: Never\n", line, sizeof line);
    assert_string_equal(line, "Never");
}

static slurm_ending_kind ending(const char *state, int status, const char *output)
{
    slurm_task task = {.state = state, .status = status, .reason = "None"};
    return slurm_task_ending(state ? &task : NULL, output).kind;
}

#define BEGUN "2026-01-01T00:00:00Z Slurm job 19 on node1\n"
#define KILLED "2026-01-01T00:00:09Z task ended with status 137\n"
#define STOPPED "slurmstepd-node1: error: *** JOB 19 ON node1 CANCELLED AT 2026-01-01T00:01:00 "

static void a_forgotten_task_is_judged_by_its_output(void **state)
{
    (void)state;
    assert_int_equal(ending(NULL, 0, NULL), SLURM_VANISHED);
    assert_int_equal(ending(NULL, 0, BEGUN), SLURM_VANISHED);
    assert_int_equal(ending(NULL, 0, BEGUN KILLED), SLURM_CRASHED);
    assert_int_equal(ending(NULL, 0, BEGUN STOPPED "***\n"), SLURM_CRASHED);
    assert_int_equal(ending(NULL, 0, STOPPED "DUE TO TIME LIMIT ***\n" KILLED), SLURM_TIMED_OUT);
    assert_int_equal(ending(NULL, 0, STOPPED "DUE TO PREEMPTION ***\n" KILLED), SLURM_EVICTED);
    assert_int_equal(ending(NULL, 0, KILLED "slurmstepd: error: Detected 1 oom-kill event(s)\n"),
                     SLURM_OUT_OF_MEMORY);
    assert_int_equal(ending(NULL, 0, STOPPED "DUE TO PREEMPTION ***\n" BEGUN KILLED),
                     SLURM_CRASHED);
    assert_int_equal(
        ending(NULL, 0, "2026-01-01T00:00:01Z fano, job \"" STOPPED "DUE TO TIME LIMIT\"\n"),
        SLURM_VANISHED);
}

static void a_listed_task_is_judged_by_its_state(void **state)
{
    (void)state;
    assert_int_equal(ending("TIMEOUT", 0, BEGUN), SLURM_TIMED_OUT);
    assert_int_equal(ending("NODE_FAIL", 0, NULL), SLURM_EVICTED);
    assert_int_equal(ending("OUT_OF_MEMORY", 253, BEGUN KILLED), SLURM_OUT_OF_MEMORY);
    assert_int_equal(ending("FAILED", 4 << 8, BEGUN), SLURM_DISK_FULL);
    assert_int_equal(ending("FAILED", 9, BEGUN), SLURM_CRASHED);
    assert_int_equal(ending("FAILED", 4021, NULL), SLURM_UNSTARTED);
    assert_int_equal(ending("FAILED", 127 << 8, BEGUN), SLURM_UNSTARTED);
    /* These have written a status that a file server may not show yet. */
    assert_int_equal(ending("COMPLETED", 0, BEGUN), SLURM_VANISHED);
    assert_int_equal(ending("COMPLETED", 0, NULL), SLURM_VANISHED);
    assert_int_equal(ending("FAILED", 1 << 8, BEGUN), SLURM_VANISHED);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_array_size_is_the_least_of_three_settings),
        cmocka_unit_test(partitions_give_the_most_that_they_offer),
        cmocka_unit_test(only_a_certain_end_counts),
        cmocka_unit_test(sbatch_is_understood),
        cmocka_unit_test(a_forgotten_task_is_judged_by_its_output),
        cmocka_unit_test(a_listed_task_is_judged_by_its_state)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
