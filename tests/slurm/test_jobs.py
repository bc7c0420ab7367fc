"""What a job asks of Slurm, and what its user sees and can do meanwhile."""

import json
import time

from slurm.answers import assert_same_points, solved_locally, sweep
from slurm.server import slowly
from support import wait_for
from support.specs import quick, slow


def test_an_array_keeps_to_the_limit_of_the_cluster(start_server, cluster):
    server = start_server("--slurm-parts-at-once", 2)
    job = server.submit(sweep(7))
    assert_same_points(server.result(job), solved_locally(7))
    assert cluster.array_size == 5
    assert "--array=0-4%2 " in server.calls("sbatch")[0][1]


def test_a_sweep_that_does_not_pay_for_parts_runs_whole(start_server, cluster):
    server = start_server("--slurm-part-time", "1h")
    job = server.submit(sweep(2))
    assert_same_points(server.result(job), solved_locally(2))
    assert len(cluster.tasks(job)) == 1


def test_the_request_has_the_settings_and_no_text_of_the_spec(start_server, cluster):
    name = "$(touch made) `touch made`; --partition=held\n#SBATCH --time=1"
    server = start_server("--slurm-partition", "brief", "--slurm-account", "optics",
                          "--slurm-options=--comment 'two $words' --nice=5",
                          folder="100%j of a 'folder' $HOME")
    spec = quick(name=name)
    estimate = server.post("/v1/validate", spec).expect(200).json["estimate"]
    job = server.submit(spec)
    assert server.result(job)["spec"]["name"] == name
    (task,) = cluster.tasks(job)
    assert (task["partition"], task["account"]) == ("brief", "optics")
    assert task["comment"] == "two $words"
    assert (task["cores"], task["time"]) == ("1", "1:00")
    assert int(task["memory"].rstrip("M")) * 2 ** 20 >= estimate["memory_bytes"]
    assert "touch" not in server.calls("sbatch")[0][1]
    assert "touch" not in (server.fronts / "fano.calls").read_text()
    assert not list(server.data.parent.rglob("made"))


def test_progress_and_points_show_and_cancel_empties_the_queue(start_server, cluster):
    server = start_server()
    job = server.submit(slow())
    first = wait_for(lambda: server.finished(job), "a finished point")[0]
    assert server.get(f"/v1/jobs/{job}/points/{first}").expect(200).json["resonances"]
    server.wait_for_phase(job, "0 of 5 parts finished, 2 begun")
    wait_for(lambda: server.job(job)["progress"]["fraction"] > 0, "progress")
    assert "part 1: Slurm job" in server.job_log(job)
    assert sorted(task["state"] for task in cluster.queue(job)) == ["PENDING"] * 3 + ["RUNNING"] * 2

    server.post(f"/v1/jobs/{job}/cancel").expect(200)
    slowly(lambda: not cluster.queue(), "an empty queue")
    assert server.job(job)["state"] == "cancelled"
    slowly(lambda: not cluster.steps("node1") + cluster.steps("node2"), "the tasks to go", 30)
    assert first in server.finished(job)
    assert len(server.calls("sbatch")) == 1


def test_waiting_jobs_say_why_share_one_listing_and_can_be_deleted(start_server, cluster):
    server = start_server("--slurm-partition", "held")
    started = time.monotonic()
    jobs = [server.submit(quick()) for _ in range(8)]
    for job in jobs:
        server.wait_for_phase(job, "PartitionDown")
    listings = len(server.calls("squeue"))
    assert listings <= 1 + (time.monotonic() - started) / 0.5
    assert len(cluster.queue()) == 8
    for job in jobs[:2]:
        server.delete(f"/v1/jobs/{job}").expect(204)
        wait_for(lambda: not server.folder(job).exists(), "the folder to go")
    assert len(cluster.queue()) == 6
    cluster.run("scontrol", "update", "PartitionName=held", "State=UP")
    try:
        assert all(server.wait(job)["state"] == "succeeded" for job in jobs[2:])
    finally:
        cluster.run("scontrol", "update", "PartitionName=held", "State=DOWN")


def test_a_part_that_fails_fails_the_job_in_its_own_words(start_server):
    server = start_server()
    server.hold()
    job = server.submit(sweep(3))
    server.workers(2)
    (server.folder(job) / "parts" / "2.journal").mkdir(parents=True)
    server.release()
    error = server.wait(job)["error"]
    status = json.loads((server.folder(job) / "parts" / "2.status.json").read_text())
    assert error == status["error"] and "journal" in error["detail"]
    assert len(server.calls("sbatch")) == 1
