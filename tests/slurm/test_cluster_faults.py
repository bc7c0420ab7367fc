"""Tasks, nodes and the controller fail, and nothing is lost."""

import os
import re
import signal

from slurm.answers import assert_same_points, solved_locally, sweep
from slurm.server import slowly
from support.freeze import step_until
from support.specs import quick

VALUES = 8


def catch_at_work(server, job):
    """Let the held worker of part 0 run until its first point is seen."""
    server.workers(2)
    (pid,) = (pid for pid, words in server.calls("fano") if "--part 0/" in words)
    os.kill(pid, signal.SIGSTOP)
    server.release()
    step_until(lambda: 0 in server.finished(job), pid, server.folder(job))
    return pid


def hasten(cluster, job):
    """Slurm keeps a requeued task waiting for two minutes."""
    def restarted():
        waiting = [task["id"] for task in cluster.queue(job) if task["state"] == "PENDING"]
        for task in waiting:
            cluster.run("scontrol", "update", f"JobId={task}", "StartTime=now+2", check=False)
        return waiting
    slowly(restarted, "the requeue")


def test_a_killed_task_goes_on_from_its_finished_points(start_server):
    server = start_server("--slurm-max-parts", 2)
    server.hold()
    job = server.submit(sweep(VALUES))
    os.kill(catch_at_work(server, job), signal.SIGKILL)
    assert_same_points(server.result(job), solved_locally(VALUES))
    log = server.job_log(job)
    assert "killed by signal 9" in log and "1 of 2 parts" in log
    first, second = map(int, re.findall(r"part 0: .* (\d+) of \d+ points to solve", log))
    assert first == VALUES // 2 and second < first
    assert server.job(job)["attempts"] == 2


def test_a_killed_merge_is_repeated_alone(start_server):
    server = start_server()
    server.before("fano", '[ "$1" != merge ] || { rm fano.lines; kill -s KILL $$; }')
    assert_same_points(server.solve(sweep(2)), solved_locally(2))
    assert [words.split()[0] for _, words in server.calls("fano")] == ["run"] * 2 + ["merge"] * 2


def test_a_task_that_always_dies_fails_the_job(start_server):
    server = start_server("--max-crashes", 2)
    server.before("fano", "kill -s KILL $$")
    detail = server.failure(server.submit(quick()), "worker_crashed")
    assert re.search(r"Slurm job \d+ on node\d ended: its worker was killed by signal 9", detail)
    assert len(server.calls("sbatch")) == 2


def test_a_task_that_somebody_cancels_is_submitted_again(start_server, cluster):
    server = start_server()
    server.hold()
    job = server.submit(sweep(2))
    server.workers(2)
    cluster.run("scancel", cluster.queue(job)[1]["id"])
    slowly(lambda: len(cluster.queue(job)) == 1, "the task to end")
    server.release()
    assert_same_points(server.result(job), solved_locally(2))
    assert "ended with CANCELLED" in server.job_log(job)


def test_a_requeued_task_needs_no_second_submission(start_server, cluster):
    server = start_server()
    server.hold()
    job = server.submit(quick())
    server.workers(1)
    cluster.run("scontrol", "requeue", cluster.queue(job)[0]["id"])
    hasten(cluster, job)
    server.workers(2)
    server.release()
    assert server.result(job)["points"][0]["resonances"]
    assert "restart 1" in server.job_log(job) and len(server.calls("sbatch")) == 1


def lose_node(cluster, node):
    cluster.stop(node, signal.SIGKILL)
    cluster.kill_steps(node)
    cluster.run("scontrol", "update", f"NodeName={node}", "State=DOWN", "Reason=lost")


def regain_node(cluster, node):
    cluster.start(node)
    cluster.run("scontrol", "update", f"NodeName={node}", "State=RESUME", check=False)
    cluster.wait_until_idle()


def test_the_task_of_a_lost_node_moves_to_the_other(start_server, cluster):
    server = start_server()
    server.hold()
    job = server.submit(sweep(2))
    server.workers(2)
    lose_node(cluster, "node1")
    try:
        server.release()
        hasten(cluster, job)
        assert_same_points(server.result(job), solved_locally(2))
        assert "on node2, restart 1" in server.job_log(job)
    finally:
        regain_node(cluster, "node1")


def test_a_lost_node_is_no_fault_of_the_job_where_slurm_does_not_requeue(start_server, cluster):
    server = start_server("--slurm-options=--no-requeue", "--max-crashes", 1)
    server.hold()
    job = server.submit(quick())
    server.workers(1)
    node = cluster.queue(job)[0]["node"]
    lose_node(cluster, node)
    try:
        server.release()
        assert server.result(job)["points"][0]["resonances"]
        assert "NODE_FAIL" in server.job_log(job)
    finally:
        regain_node(cluster, node)
