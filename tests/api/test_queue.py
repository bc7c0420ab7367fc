"""Changing, finding and ordering jobs, and pausing the queue."""

from urllib.parse import quote

import pytest

from api.control import (Stream, all_jobs, cancel, checked_daemon, coarse, coarse_sweep, metrics,
                         records, refused, users)
from support import example, wait_for
from support.specs import blocker


@pytest.fixture(scope="module")
def paused(tmp_path_factory):
    with checked_daemon(tmp_path_factory.mktemp("fanod")) as daemon:
        daemon.post("/v1/queue/pause").expect(200)
        yield daemon


def test_a_pause_outlasts_a_restart_and_lets_running_jobs_go_on(start_blocked):
    daemon = start_blocked()
    assert daemon.post("/v1/queue/pause").expect(200).json["paused"]
    job = daemon.submit(coarse_sweep(2))
    assert daemon.job(daemon.blocker)["state"] == "running"
    cancel(daemon, daemon.blocker)
    daemon.kill()
    waiting = daemon.start().get(f"/v1/jobs/{job}?wait=0.3").json
    assert (waiting["state"], waiting["progress"]["phase"]) == ("queued", "the queue is paused")
    assert daemon.get("/readyz").expect(200).json["paused"]
    assert metrics(daemon)["fano_queue_paused"] == 1
    assert not daemon.post("/v1/queue/resume").expect(200).json["paused"]
    done = daemon.wait(job)
    assert (done["task"], done["position"]) == ("resonances", None)
    assert done["summary"] == (
        "Hz resonances at 1 κ, for 2 values of /geometry/layers/0/thickness: 2 found")


def test_jobs_start_in_the_order_of_their_positions(start_daemon):
    daemon = start_daemon("--workers", 1)
    admin, ada, bob = users(daemon, "admin", "ada", "bob")
    admin.post("/v1/queue/pause").expect(200)
    for user, name, priority in [(ada, "a1", 0), (ada, "a2", -1), (ada, "a3", 0), (bob, "b1", 0),
                                 (ada, "a4", 5), (bob, "b2", 1000), (ada, "a5", 0)]:
        job = user.submit(blocker(name=name))
        user.patch(f"/v1/jobs/{job}", {"priority": priority}).expect(200)
    jobs = sorted(all_jobs(admin), key=lambda job: job["position"])
    assert [job["position"] for job in jobs] == list(range(1, 8))
    assert [job["name"] for job in jobs] == ["a4", "b2", "a1", "b1", "a3", "a5", "a2"]
    assert [admin.job(job["id"]) for job in jobs] == jobs
    admin.post("/v1/queue/resume").expect(200)
    for turn, job in enumerate(jobs):
        line = wait_for(lambda: records(daemon, "job", state="running")[turn:])[0]
        assert line["job"] == job["id"]
        assert [admin.job(each["id"])["position"] for each in jobs[turn + 1:]] == list(
            range(1, 7 - turn))
        cancel(admin, job["id"])


def test_a_new_name_shows_everywhere_and_leaves_the_rest(paused):
    job = paused.job(paused.submit(coarse(name="old")))
    name = 'neu "Ü"\r\n<b>'
    with Stream(paused, job["id"]) as stream:
        next(stream)
        changed = paused.patch(job["links"]["self"], {"name": name}).expect(200).json
        assert next(stream)["data"] == changed == {**job, "name": name}
    assert paused.patch(job["links"]["self"], {}, {"If-None-Match": "*"}).json == changed
    assert paused.get(job["links"]["spec"]).json["name"] == "old"
    table = paused.get(job["links"]["csv"] + "?partial=true")
    assert table.headers["Content-Disposition"] == 'attachment; filename="neu-b-partial.csv"'


@pytest.mark.parametrize("change, pointers", [
    ({"name": 1, "priority": "1", "shared": 1}, ["/name", "/priority", "/shared"]),
    ({"name": "é" * 129, "shared": True}, ["/name"]), ({"priority": 1.5}, ["/priority"]),
    ({"name": "fine", "priority": 1e300}, ["/priority"]), ({"shared": None}, ["/shared"]),
    ({"owner": "eve", "a/~": 1}, ["/owner", "/a~1~0"]), ([], [])])
def test_a_bad_change_names_each_fault_and_changes_nothing(paused, change, pointers):
    job = paused.job(paused.submit(coarse()))
    problem = refused(paused.patch(job["links"]["self"], change), 422, "invalid_change")
    assert [fault["pointer"] for fault in problem.get("errors", [])] == pointers
    assert paused.job(job["id"]) == job


def test_a_change_must_be_short_json(paused):
    path = f"/v1/jobs/{paused.submit(coarse())}"
    assert refused(paused.patch(path, '{\n"name": }'), 400, "invalid_json")["line"] == 2
    refused(paused.patch(path, b""), 400, "invalid_json")
    refused(paused.patch(path, " " * 9000), 413, "body_too_large")
    assert paused.patch(path, '{"priority": 2.0}'.encode("utf-16")).json["priority"] == 2


def test_a_search_takes_its_text_literally_and_in_any_case(paused):
    names = ["Gitter ÄΚ 1", "gitter äκ 2", "gitter 50% it's", "gitter_x"]
    ids = [paused.submit({**example("sensor-spectrum"), "name": name}) for name in names]

    def found(text, more=""):
        return [job["name"] for job in all_jobs(paused, f"limit=1&q={quote(text)}{more}")][::-1]
    assert found("GITTER") == names and found("r Äκ") == names[:2]
    assert found("%") == found("'") == names[2:3] and found("r_") == names[3:]
    assert found("' OR 1 --") == found("gitter_xx") == []
    job = cancel(paused, ids[1])
    assert found("gitter", "&state=cancelled") == names[1:2]
    assert job["task"] == "spectrum" and "wavelengths and 1 angle" in job["summary"]
