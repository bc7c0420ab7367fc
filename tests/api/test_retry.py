"""What a job that did not succeed is still good for: its partial result, and a retry."""

import csv
import io
import json

import pytest

from api.control import (all_jobs, announced, cancel, checked_daemon, coarse, coarse_sweep, events,
                         finished_points, folder_of, half_done, refused)
from support import example, fano, solve
from support.known import result_ks

SPEC = coarse_sweep(8, name="stopped")


@pytest.fixture(scope="module")
def daemon(tmp_path_factory):
    """With a job that was cancelled half done, and the partial result that it had before."""
    with checked_daemon(tmp_path_factory.mktemp("fanod"), "--workers", 1, "--job-threads", 1
                        ) as running:
        job, _ = half_done(running, running, SPEC)
        running.early = running.get(f"/v1/jobs/{job}/result?partial=true").expect(200)
        running.stopped = cancel(running, job)
        running.points = finished_points(running, job)
        yield running


def rows(reply):
    return list(csv.DictReader(io.StringIO(reply.expect(200).text.lstrip("\ufeff"))))


def test_a_partial_result_has_the_finished_points(daemon):
    links = daemon.stopped["links"]
    result = daemon.get(links["result"] + "?partial=true").expect(200).json
    assert result == daemon.early.json and 0 < len(daemon.points) < 8
    assert result["partial"] == {"total": 8, "finished": daemon.points}
    assert result["points"] == [daemon.get(f"{links['points']}/{p}").json for p in daemon.points]
    table = rows(daemon.get(links["csv"] + "?partial=true"))
    assert [int(row["point"]) for row in table] == daemon.points
    assert [float(row["k_re"]) for row in table] == pytest.approx(
        [k.real for k in result_ks(result)], rel=1e-12)
    daemon.get(links["result"] + "?partial=true", {"If-None-Match": daemon.early.headers["ETag"]}
               ).expect(304)
    refused(daemon.get(links["result"] + "?partial=false"), 409, "no_result")
    refused(daemon.get(links["csv"] + "?partial=1"), 400, "invalid_parameter")


@pytest.mark.parametrize("spec, member", [(coarse(), "points"),
                                          (example("sensor-spectrum"), "spectrum")])
def test_a_job_that_never_ran_has_an_empty_one(daemon, spec, member):
    daemon.post("/v1/queue/pause").expect(200)
    job = daemon.job(daemon.submit(spec))
    result = daemon.get(job["links"]["result"] + "?partial=true").expect(200).json
    assert result[member] == result["partial"]["finished"] == []
    assert rows(daemon.get(job["links"]["csv"] + "?partial=true")) == []
    refused(daemon.post(job["links"]["retry"]), 409, "not_retryable")
    cancel(daemon, job["id"])
    again = daemon.post(job["links"]["retry"]).expect(201).json
    assert (again["task"], again["progress"]["finished"]) == (job["task"], 0)
    cancel(daemon, again["id"])
    daemon.post("/v1/queue/resume").expect(200)


@pytest.mark.parametrize("lost, kept", [("spec.json", True), ("parts/*.journal", False)])
def test_a_job_that_has_lost_a_file_can_be_retried(daemon, tmp_path, lost, kept):
    (path,) = folder_of(daemon, daemon.stopped["id"]).glob(lost)
    daemon.post("/v1/queue/pause").expect(200)
    path.rename(tmp_path / "away")
    reply = daemon.post(daemon.stopped["links"]["retry"])
    (tmp_path / "away").rename(path)
    new = reply.expect(201).json
    partial = daemon.get(new["links"]["result"] + "?partial=true").expect(200).json["partial"]
    assert partial["finished"] == (daemon.points if kept else [])
    cancel(daemon, new["id"])
    daemon.post("/v1/queue/resume").expect(200)


@pytest.mark.parametrize("lost", ["spec.json", "parts/*.journal"])
def test_a_lost_file_shows_no_path_and_a_lost_spec_costs_nothing(daemon, tmp_path, lost):
    links = daemon.stopped["links"]
    (path,) = folder_of(daemon, daemon.stopped["id"]).glob(lost)
    path.rename(tmp_path / "away")
    try:
        replies = [daemon.get(link) for link in (
            links["result"] + "?partial=true", links["csv"] + "?partial=true",
            links["points"] + "/0/modes/0.vtu")]
    finally:
        (tmp_path / "away").rename(path)
    assert not any(str(daemon.data) in reply.text for reply in replies if reply.status != 200)
    if lost == "spec.json":
        assert [reply.status for reply in replies] == [200] * 3
        assert replies[0].json == daemon.early.json


def test_the_points_of_a_split_job_keep_their_indices(tmp_path):
    (tmp_path / "spec.json").write_text(json.dumps(coarse_sweep(3)))
    assert fano("run", tmp_path, "--part", "2/3").returncode == 0
    result = json.loads(fano("partial", tmp_path, "json", "--links", "L").stdout)
    assert result["partial"] == {"total": 3, "finished": [2]}
    (point,) = result["points"]
    assert point["parameter"] == 1.02
    assert point["resonances"][0]["links"]["vtu"] == "L/points/2/modes/0.vtu"


def test_a_retry_goes_on_from_the_finished_points_and_needs_the_old_job_no_more(daemon):
    old, key = daemon.stopped, {"Idempotency-Key": "again"}
    daemon.post("/v1/queue/pause").expect(200)
    daemon.patch(old["links"]["self"], {"name": "renamed", "priority": 4, "shared": True})
    made = daemon.post(old["links"]["retry"], None, key).expect(201)
    new = made.json
    assert made.headers["Location"] == new["links"]["self"] != old["links"]["self"]
    assert [new[name] for name in ("retry_of", "name", "priority", "shared", "state")] == [
        old["id"], "renamed", 4, False, "queued"]
    assert new["progress"]["finished"] == len(daemon.points)
    assert daemon.post(old["links"]["retry"], None, key).expect(201).json == new
    refused(daemon.post("/v1/jobs", SPEC, key), 422, "idempotency_key_reused")
    assert [job["id"] for job in all_jobs(daemon, "state=queued")] == [new["id"]]

    daemon.delete(old["links"]["self"]).expect(204)
    assert not folder_of(daemon, old["id"]).exists()
    link = daemon.get(new["links"]["points"] + "/0").json["resonances"][0]["links"]["vtu"]
    daemon.get(link).expect(200)
    daemon.post("/v1/queue/resume").expect(200)
    result = daemon.result(new["id"])
    assert result_ks(result) == pytest.approx(result_ks(solve(SPEC)), rel=1e-8)
    assert old["id"] not in json.dumps(result)
    assert "mixed_versions" not in [warning["code"] for warning in result["warnings"]]
    assert f"{8 - len(daemon.points)} of 8 points to solve" in daemon.get(new["links"]["log"]).text
    assert sorted(announced(events(daemon, new["id"]))) == list(range(8))
    assert daemon.get(new["links"]["result"] + "?partial=true").json == result
