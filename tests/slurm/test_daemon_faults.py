"""The daemon dies, or loses sbatch's answer, and no job is lost or submitted twice."""

from slurm.answers import assert_same_points, solved_locally, sweep
from slurm.server import slowly
from support import wait_for
from support.specs import quick

TIMED_OUT = ("echo 'sbatch: error: Batch job submission failed: "
             "Socket timed out on send/recv operation' >&2; exit 1")
TOO_MANY = ("echo 'sbatch: error: QOSMaxSubmitJobPerUserLimit' >&2; "
            "echo 'sbatch: error: Batch job submission failed: "
            "Job violates accounting/QOS policy' >&2; exit 1")


def assert_ran_once(server, job):
    """Two parts and their merge."""
    assert_same_points(server.result(job), solved_locally(2))
    assert len(server.cluster.tasks(job)) == 3 and len(server.calls("fano")) == 3
    assert server.job(job)["attempts"] == 1


def test_a_killed_daemon_finds_its_job_again(start_server):
    server = start_server()
    server.hold()
    job = server.submit(sweep(2))
    server.workers(2)
    server.wait_for_phase(job, "2 begun")
    server.kill()
    server.start()
    server.wait_for_phase(job, "2 begun")
    server.release()
    assert_ran_once(server, job)
    assert server.job_log(job).count("part 0: Slurm job") == 1


def test_parts_finish_while_the_daemon_is_stopped(start_server, cluster):
    server = start_server()
    server.hold()
    job = server.submit(sweep(2))
    server.workers(2)
    assert server.stop() == 0
    server.release()
    slowly(lambda: not cluster.queue(), "the parts to end")
    server.start()
    assert_ran_once(server, job)


def test_a_daemon_killed_before_the_answer_of_sbatch_finds_the_job_by_name(start_server):
    server = start_server()
    server.hold()
    server.before("sbatch", 'rm sbatch.lines; "$real" "$@"; exec sleep 200')
    job = server.submit(sweep(2))
    server.workers(2)
    server.kill()
    server.start()
    wait_for(lambda: "by its name" in server.job_log(job), "the job to be found")
    server.release()
    assert_ran_once(server, job)


def test_a_daemon_killed_before_sbatch_has_asked_submits_later(start_server):
    server = start_server()
    server.before("sbatch", "rm sbatch.lines; touch asleep; exec sleep 200")
    job = server.submit(sweep(2))
    wait_for((server.fronts / "asleep").exists, "sbatch")
    server.kill()
    server.start()
    assert_ran_once(server, job)


def test_a_submission_that_timed_out_but_arrived_is_not_repeated(start_server):
    server = start_server()
    server.before("sbatch", f'rm sbatch.lines; "$real" "$@" > /dev/null; {TIMED_OUT}')
    assert_ran_once(server, server.submit(sweep(2)))


def test_a_submission_that_arrives_after_it_was_given_up_does_nothing(start_server, cluster):
    server = start_server()
    server.hold()
    server.before("sbatch", f'rm sbatch.lines; printf "%s\\n" "$@" > late; {TIMED_OUT}')
    job = server.submit(quick())
    server.workers(1)
    words = (server.fronts / "late").read_text().splitlines()
    script = next(i for i, word in enumerate(words) if word.endswith(".sbatch"))
    words[script] = str(next(server.folder(job).glob("slurm/*.sbatch")))
    late = cluster.run("sbatch", *words).strip()
    slowly(lambda: late not in [task["id"] for task in cluster.queue()], "the late job to go")
    server.release()
    server.result(job)
    assert len(server.calls("fano")) == 1


def test_a_job_deleted_just_before_a_crash_leaves_the_queue(start_server, cluster):
    server = start_server("--slurm-partition", "held")
    server.before("scancel", "exit 1")
    job = server.submit(sweep(2))
    server.wait_for_phase(job, "PartitionDown")
    server.delete(f"/v1/jobs/{job}").expect(204)
    server.kill()
    assert len(cluster.queue(job)) == 2
    server.before("scancel", "")
    server.start()
    slowly(lambda: not cluster.queue(), "an empty queue")
    wait_for(lambda: not server.folder(job).exists(), "the folder to go")


# A limit on a user's jobs needs Slurm's accounting database, so its refusal is played here.

def test_an_array_past_the_allowance_is_split_into_fewer_parts(start_server):
    server = start_server()
    server.before("sbatch", f'case "$*" in *--array=0-3*) {TOO_MANY}; esac')
    job = server.submit(sweep(4))
    assert_same_points(server.result(job), solved_locally(4))
    assert "2 of 2 parts" in server.job_log(job)


def test_a_job_waits_while_others_use_up_the_allowance(start_server):
    server = start_server()
    server.hold()
    first = server.submit(quick())
    server.workers(1)
    server.before("sbatch", TOO_MANY)
    second = server.submit(quick())
    wait_for(lambda: len(server.calls("sbatch")) > 3, "several refusals")
    server.before("sbatch", "")
    server.release()
    assert server.result(first)["points"] and server.result(second)["points"]

    server.before("sbatch", TOO_MANY)
    third = server.submit(quick())
    server.wait_out(third, "QOSMaxSubmitJobPerUserLimit")
    server.before("sbatch", "")
    assert server.result(third)["points"]
