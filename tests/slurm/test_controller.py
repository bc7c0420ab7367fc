"""The controller goes away and comes back."""

import os
import signal

from slurm.answers import assert_same_points, solved_locally, sweep
from slurm.server import slowly
from support import wait_for
from support.specs import quick


def test_jobs_survive_a_restarted_controller(start_server, cluster):
    server = start_server()
    server.hold()
    running = server.submit(sweep(2))
    server.workers(2)
    cluster.stop("controller")
    try:
        new = server.submit(quick())
        server.wait_for_phase(new, "waiting for Slurm to answer")
        assert "Unable to contact slurm controller" in server.job_log(new)
        server.release()
        wait_for(lambda: server.finished(running) == [0, 1], "the points")
        assert server.job(running)["state"] == "running"
    finally:
        cluster.start("controller")
    assert_same_points(server.result(running), solved_locally(2))
    assert server.result(new)["points"][0]["resonances"]
    assert len(cluster.tasks(running)) == 3 and len(cluster.tasks(new)) == 1
    assert server.job(running)["attempts"] == server.job(new)["attempts"] == 1


def test_a_frozen_controller_delays_neither_a_result_nor_a_cancellation(start_server, cluster):
    server = start_server()
    server.hold()
    kept = server.submit(quick())
    server.workers(1)
    dropped = server.submit(quick())
    worker = server.workers(2)[1]
    cluster.daemons["controller"].send_signal(signal.SIGSTOP)
    try:
        server.post(f"/v1/jobs/{dropped}/cancel").expect(200)
        wait_for(lambda: not os.path.exists(f"/proc/{worker}"), "the worker to go")
        server.release()
        assert server.result(kept)["points"][0]["resonances"]
    finally:
        cluster.daemons["controller"].send_signal(signal.SIGCONT)


def test_a_controller_that_has_lost_its_state_is_given_the_job_again(start_server, cluster):
    server = start_server("--slurm-options=--hold")
    job = server.submit(quick())
    server.wait_for_phase(job, "JobHeld")
    cluster.stop("controller")
    cluster.start("controller", "-c")
    (task,) = slowly(lambda: len(server.calls("sbatch")) > 1 and cluster.queue(job), "the job")
    cluster.run("scontrol", "release", task["id"])
    assert server.result(job)["points"][0]["resonances"]
    assert "no longer known to Slurm" in server.job_log(job)
