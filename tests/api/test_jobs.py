"""A job's life through HTTP: submitting, waiting, listing, cancelling and deleting."""

import json
import sqlite3
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing

import pytest

from api.contract import OPERATIONS, fill
from api.control import (all_jobs, cancel, coarse, folder_of, metrics, process_facts, records,
                         refused)
from support import wait_for


def test_a_job_goes_from_queued_to_succeeded(daemon):
    body = json.dumps(coarse(name="first"), indent=3).encode("utf-16")
    daemon.post("/v1/queue/pause").expect(200)
    made = daemon.post("/v1/jobs", body).expect(201)
    daemon.post("/v1/queue/resume").expect(200)
    job = made.json
    assert made.headers["Location"] == job["links"]["self"] == f"/v1/jobs/{job['id']}"
    assert (job["name"], job["owner"], job["state"]) == ("first", "local", "queued")
    assert (job["started"], job["finished"], job["attempts"]) == (None, None, 0)

    job = daemon.wait(job["id"])
    assert (job["state"], job["attempts"], job["error"]) == ("succeeded", 1, None)
    assert job["created"] <= job["started"] <= job["finished"]
    assert job["progress"] == {"fraction": 1, "phase": "done", "finished": 1, "total": 1}
    assert daemon.get(job["links"]["spec"]).body == body
    assert "succeeded" in daemon.get(job["links"]["log"]).text
    assert cancel(daemon, job["id"]) == job
    wait_for(lambda: records(daemon, "job", job=job["id"], state="succeeded"))
    assert [line["state"] for line in records(daemon, "job", job=job["id"])] == [
        "queued", "running", "succeeded"]


def test_a_queued_job_has_no_result_yet(start_blocked):
    daemon = start_blocked()
    job = daemon.job(daemon.submit(coarse()))
    for name in ("result", "csv", "plot"):
        refused(daemon.get(job["links"][name]), 409, "no_result")
    points = job["links"]["points"]
    assert daemon.get(points).json == {"total": 1, "finished": []}
    for path in ("0", "0/modes/0.vtu"):
        refused(daemon.get(f"{points}/{path}"), 409, "point_not_finished")
    assert daemon.get(job["links"]["log"]).expect(200).text == ""
    assert daemon.get(job["links"]["self"] + "?wait=0.05").json == job


def test_waiting_ends_with_the_job(start_blocked):
    daemon = start_blocked()
    with ThreadPoolExecutor() as pool:
        waiting = pool.submit(daemon.get, f"/v1/jobs/{daemon.blocker}?wait=1000")
        wait_for(lambda: metrics(daemon)["fano_http_waiting"] == 1)
        cancel(daemon, daemon.blocker)
        assert waiting.result(50).json["state"] == "cancelled"


def test_cancel_frees_the_worker_before_it_answers(start_blocked):
    daemon = start_blocked()
    skipped, following = daemon.submit(coarse()), daemon.submit(coarse())
    assert cancel(daemon, skipped)["attempts"] == 0
    job = cancel(daemon, daemon.blocker)
    assert process_facts(daemon.blocker_pid) is None
    assert job["state"] == "cancelled" and job["finished"] and job["error"] is None
    assert cancel(daemon, daemon.blocker)["finished"] == job["finished"]
    assert daemon.wait(following)["state"] == "succeeded"
    assert daemon.job(skipped)["started"] is None
    refused(daemon.get(job["links"]["result"]), 409, "no_result")


def test_delete_stops_the_job_and_removes_all_of_it(start_blocked):
    daemon = start_blocked()
    folder = folder_of(daemon, daemon.blocker)
    assert (folder / "spec.json").exists()
    daemon.delete(f"/v1/jobs/{daemon.blocker}").expect(204)
    wait_for(lambda: not folder.exists())
    assert process_facts(daemon.blocker_pid) is None and all_jobs(daemon) == []
    for method, path in OPERATIONS:
        if "{id}" in path:
            refused(daemon.request(method, fill(path, daemon.blocker)), 404, "not_found")


def test_pages_stay_whole_while_jobs_come_and_go(start_blocked):
    daemon = start_blocked()
    ids = [daemon.blocker] + [daemon.submit(coarse()) for _ in range(11)]
    for job in ids[3:6]:
        cancel(daemon, job)
    assert [job["id"] for job in all_jobs(daemon, "limit=4")] == ids[::-1]
    assert [job["id"] for job in all_jobs(daemon, "limit=2&state=cancelled")] == ids[5:2:-1]
    assert daemon.get("/v1/jobs?state=failed").json == {"jobs": [], "next": None}

    first = daemon.get("/v1/jobs?limit=5").json
    daemon.submit(coarse())
    daemon.delete(first["jobs"][-1]["links"]["self"])
    rest = daemon.get(f"/v1/jobs?limit=7&cursor={first['next']}").json
    assert [job["id"] for job in rest["jobs"]] == ids[6::-1] and rest["next"] is None


@pytest.mark.parametrize("query", ["state=done", "limit=0", "limit=-1", "limit=ten", "cursor=x",
                                   "cursor=1%27--", "shared=yes", "q=" + "x" * 257],
                         ids=lambda query: query[:16])
def test_a_bad_filter_is_named(daemon, query):
    problem = refused(daemon.get(f"/v1/jobs?{query}"), 400, "invalid_parameter")
    assert problem["detail"].startswith(query.partition("=")[0])


def test_a_bad_wait_is_named(start_blocked):
    daemon = start_blocked()
    for wait in ("soon", "-1", "nan", "5s"):
        refused(daemon.get(f"/v1/jobs/{daemon.blocker}?wait={wait}"), 400, "invalid_parameter")


def test_a_tag_lasts_until_the_job_changes(start_blocked):
    daemon = start_blocked()
    job = daemon.submit(coarse())
    known = {"If-None-Match": daemon.get(f"/v1/jobs/{job}").headers["ETag"]}
    daemon.get(f"/v1/jobs/{job}", known).expect(304)
    daemon.get(f"/v1/jobs/{job}", {"If-None-Match": '"x", W/' + known["If-None-Match"]}).expect(304)
    cancel(daemon, job)
    daemon.get(f"/v1/jobs/{job}", known).expect(200)


def test_a_key_makes_one_job_however_often_it_is_sent(start_blocked):
    daemon = start_blocked("--max-queued-per-user", 1)
    key = {"Idempotency-Key": "run 7"}
    with ThreadPoolExecutor(8) as pool:
        replies = list(pool.map(lambda _: daemon.post("/v1/jobs", coarse(), key), range(8)))
    (job,) = {reply.expect(201).json["id"] for reply in replies}
    assert sum("Idempotent-Replayed" not in reply.headers for reply in replies) == 1

    relaid = json.dumps({**coarse(), "polarization": "Hz"}, sort_keys=True, indent=1)
    assert daemon.post("/v1/jobs", relaid, key).expect(201).json["id"] == job
    refused(daemon.post("/v1/jobs", coarse(name="other"), key), 422, "idempotency_key_reused")
    daemon.kill()
    with closing(sqlite3.connect(daemon.data / "fano.db")) as database, database:
        database.execute("UPDATE jobs SET fingerprint = 'as another version resolved it'")
    assert daemon.start().post("/v1/jobs", coarse(), key).expect(201).json["id"] == job
    assert len(all_jobs(daemon)) == 2


@pytest.mark.parametrize("key", ["", "k" * 256, "clé"])
def test_a_bad_key_is_refused(daemon, key):
    refused(daemon.post("/v1/jobs", coarse(), {"Idempotency-Key": key}), 400, "invalid_parameter")


def test_jobs_expire_only_under_a_retention(start_blocked):
    daemon = start_blocked("--retention", "50ms")
    old, waiting = daemon.submit(coarse()), daemon.submit(coarse())
    daemon.post(f"/v1/jobs/{old}/cancel")
    wait_for(lambda: records(daemon, "job", job=old, state="expired"))
    assert [job["id"] for job in all_jobs(daemon)] == [waiting, daemon.blocker]
    daemon.post(f"/v1/jobs/{daemon.blocker}/cancel")
    wait_for(lambda: not folder_of(daemon, daemon.blocker).exists())


def test_metrics_and_the_log_count_each_request(start_blocked):
    daemon = start_blocked()
    cancel(daemon, daemon.submit(coarse()))
    daemon.get("/v1/nothing?secret=1")
    found = metrics(daemon)
    states = {"queued": 0, "running": 1, "succeeded": 0, "failed": 0, "cancelled": 1}
    assert {state: found[f'fano_jobs{{state="{state}"}}'] for state in states} == states
    assert [found[f'fano_http_requests_total{{code="{n}"}}'] for n in (200, 201, 404)] == [1, 2, 1]
    assert found["fano_http_request_duration_seconds_count"] == 4
    lines = records(daemon, "request")
    assert [line["status"] for line in lines] == [201, 201, 200, 404, 200]
    assert [lines[3][key] for key in ("method", "path", "user")] == ["GET", "/v1/nothing", "local"]
