"""Slurm's shortest limit is a minute, and it looks every half minute. So these jobs wait together,
in a file whose name has it start first."""

from slurm.server import slowly
from support.specs import quick

CORES = 2


def test_a_time_out_gets_more_time_or_reaches_the_user(start_server, cluster):
    at_limit = start_server("--job-time", "1min")
    underestimated = start_server("--slurm-min-time", 0)
    absent = start_server("--job-time", "1min")
    servers = (at_limit, underestimated, absent)
    for server in servers:
        server.hold()
    failing, growing, forgotten = (server.submit(quick()) for server in servers)
    for server in servers:
        server.workers(1)
    absent.wait_for_phase(forgotten, "starting")
    absent.kill()

    assert "ended with TIMEOUT" in at_limit.failure(failing, "time_limit")

    underestimated.workers(2)
    underestimated.release()
    assert underestimated.result(growing)["points"][0]["resonances"]
    assert [task["time"] for task in cluster.tasks(growing)] == ["1:00", "4:00"]
    assert underestimated.job(growing)["attempts"] == 1

    # With no accounting, the reason outlives the controller's memory only in the task's output.
    slowly(lambda: not cluster.queue(), "an empty queue")
    cluster.stop("controller")
    cluster.start("controller", "-c")
    assert not cluster.tasks(forgotten)
    absent.start()
    assert "ended with TIMEOUT" in absent.failure(forgotten, "time_limit")
    assert len(absent.calls("sbatch")) == 1
