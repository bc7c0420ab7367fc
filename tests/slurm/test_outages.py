"""A cluster that cannot take or start jobs for a while fails none of them."""

import pytest

from slurm.answers import assert_same_points, solved_locally, sweep
from slurm.server import slowly
from support.specs import quick

SETTINGS = "Prolog={folder}/prolog\n"


def test_jobs_wait_for_a_drained_partition(start_server, cluster):
    server = start_server()
    cluster.run("scontrol", "update", "PartitionName=main", "State=DRAIN")
    try:
        kept, dropped = server.submit(quick()), server.submit(quick())
        server.wait_out(kept, "Required partition not available")
        assert [each["cause"] for each in server.get("/healthz").json["outages"]] == ["slurm"]
        assert 'fano_outage{cause="slurm"} 1' in server.get("/metrics").text
        server.wait_for_phase(kept, "waiting for Slurm to recover")
        assert server.post(f"/v1/jobs/{dropped}/cancel").json["state"] == "cancelled"
    finally:
        cluster.run("scontrol", "update", "PartitionName=main", "State=UP")
    assert server.result(kept)["points"] and server.job(kept)["attempts"] == 1
    server.get("/readyz").expect(200)


def test_a_job_that_is_held_after_a_failed_prolog_is_submitted_again(start_server, cluster):
    server = start_server("--max-crashes", 1)
    (cluster.folder / "fail-prolog").touch()
    job = server.submit(quick())
    try:
        assert server.result(job)["points"]
        assert "launch failed requeued held" in server.job_log(job)
        slowly(lambda: not cluster.queue(), "an empty queue")
        assert [task["state"] for task in cluster.tasks(job)] == ["CANCELLED", "COMPLETED"]
    finally:
        for node in ("node1", "node2"):
            cluster.run("scontrol", "update", f"NodeName={node}", "State=RESUME", check=False)


@pytest.mark.parametrize("program, lines, words", [
    ("fano", "real=/no/such/fano", "slurm_worker"),
    ("sbatch", 'for word; do shift; case $word in --output=*) word=--output=/no/such/log; esac; '
               'set -- "$@" "$word"; done', "data folder")], ids=["worker", "folder"])
def test_jobs_wait_for_what_the_nodes_lack(start_server, program, lines, words):
    server = start_server("--max-crashes", 1)
    server.before(program, lines)
    job = server.submit(quick())
    server.wait_out(job, words)
    server.before(program, "")
    assert server.result(job)["points"]


def test_a_part_that_cannot_write_is_solved_again(start_server):
    server = start_server("--max-crashes", 1)
    server.before("fano", 'case "$*" in *"--part 1/2") rm fano.lines; ulimit -f 8; esac')
    job = server.submit(sweep(2))
    assert_same_points(server.result(job), solved_locally(2))
    assert "the disk is full" in server.job_log(job) and '"cause":"disk"' in server.log
