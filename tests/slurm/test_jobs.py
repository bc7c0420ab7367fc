"""Jobs on the cluster give what they give locally."""

import json
import re
import time

from slurm.answers import assert_same_points, solved_locally, sweep
from slurm.server import slowly
from support import example, solve, wait_for
from support.specs import quick, slow

# A leaky band ends and a guided one begins before the middle, so the second half by itself would
# number its bands otherwise.
BANDS = {
    "length_unit": "none",
    "geometry": {"period": 1,
                 "layers": [{"material": "pec", "thickness": 2, "slits": [{"width": 0.2}]}]},
    "kappa": {"unit": "pi/d", "from": 0.3, "to": 1, "points": 41},
    "region": {"re": [0.8, 2.7], "im": [-0.4, 0]},
    "solver": {"tolerance": 1e-3},
}


def test_a_band_diagram_over_both_nodes_equals_the_local_one(start_server, start_daemon, cluster):
    server = start_server()
    server.hold()
    job = server.submit(BANDS)
    server.workers(2)
    assert sorted(task["node"] for task in cluster.queue(job)) == ["node1", "node2"]
    server.release()
    local = start_daemon().solve(BANDS)
    result = server.result(job)
    assert_same_points(result, local)
    assert server.finished(job) == list(range(41))

    bands = [[mode["band"] for mode in point["resonances"]] for point in result["points"]]
    assert all(len(numbers) == 2 and numbers == bands[19] for numbers in bands[19:])
    assert bands[19] != [0, 1]
    for point in (10, 30):
        link = result["points"][point]["resonances"][0]["links"]["vtu"]
        assert b"u_abs" in server.get(link).expect(200).body
    rows = server.get(f"/v1/jobs/{job}/result.csv").expect(200).text.splitlines()
    assert len(rows) == 1 + sum(len(point["resonances"]) for point in result["points"])
    log = server.job_log(job)
    for label in ("part 0", "part 1", "merge"):
        assert len(re.findall(f"Z {label}: succeeded", log)) == 1, log


def test_a_split_spectrum_equals_the_local_one(start_server):
    spec = example("sensor-spectrum")
    spec["spectrum"]["wavelengths"]["points"] = 32
    spec["solver"] = {"tolerance": 1e-3}
    server = start_server()
    job = server.submit(spec)
    local = solve(spec, "--threads", 1)["spectrum"]
    rows = server.result(job)["spectrum"]
    assert "2 of 2 parts" in server.job_log(job)
    assert [row["wavelength"] for row in rows] == [row["wavelength"] for row in local]
    for row, other in zip(rows, local):
        assert abs(row["reflectance"] - other["reflectance"]) <= row["error"] + other["error"]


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
    assert (task["partition"], task["account"], task["comment"]) == ("brief", "optics", "two $words")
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
    assert not cluster.steps("node1") and not cluster.steps("node2")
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
