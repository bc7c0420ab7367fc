"""Solving a cheap spec at once, with no job."""

import json
import os
import signal
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

from api.control import (all_jobs, bearer, coarse, head, is_worker, open_socket, process_facts,
                         refused, users)
from support import wait_for
from support.specs import blocker


def test_a_preview_is_the_result_of_the_job_and_leaves_nothing_behind(start_daemon):
    daemon = start_daemon()
    preview = daemon.post("/v1/preview", coarse()).expect(200).json
    assert all_jobs(daemon) == [] and list(daemon.data.glob("jobs/*")) == []
    (ours,), (theirs,) = (result["points"][0]["resonances"]
                          for result in (preview, daemon.result(daemon.submit(coarse()))))
    assert ours["k"] == pytest.approx(theirs["k"], rel=1e-9)


def test_a_bad_or_costly_spec_is_refused(daemon):
    table = {"metal": {"model": "table", "file": "gold.csv"}}
    assert "opens no files" in daemon.post("/v1/preview", coarse(materials=table)).expect(422).text
    refused(daemon.post("/v1/preview", blocker()), 422, "job_too_large")
    soft = daemon.post("/v1/preview?soft=true", blocker()).expect(200).json
    assert "submit it as a job" in soft["problem"]["detail"]


@pytest.mark.parametrize("setting, value", [
    ("--preview-time", "none"), ("--job-time", "1ms"), ("--helper-time", "1ms"),
    ("--job-memory", "1M")])
def test_the_limits_of_jobs_and_helpers_hold(start_daemon, setting, value):
    refused(start_daemon(setting, value).post("/v1/preview", coarse()), 422, "job_too_large")


def test_a_paused_queue_gives_no_previews(start_daemon):
    daemon = start_daemon()
    daemon.post("/v1/queue/pause").expect(200)
    refused(daemon.post("/v1/preview", coarse()), 503, "busy")


def test_a_user_has_one_preview_at_a_time_which_ends_when_its_caller_leaves(start_daemon):
    daemon = start_daemon("--preview-time", "100h", "--helper-time", "100h", "--job-time", "100h",
                          "--max-waiting-per-user", 1)
    ada, bob = users(daemon, "ada", "bob")
    body = json.dumps(blocker()).encode()
    request = head("POST", "/v1/preview", bearer(ada), f"Content-Length: {len(body)}") + body
    with ThreadPoolExecutor() as pool, open_socket(daemon, request) as caller:
        pid, = wait_for(lambda: [int(path.name) for path in Path("/proc").glob("[0-9]*")
                                 if is_worker(daemon, path.name)], "the helper")
        os.kill(pid, signal.SIGSTOP)
        later = [pool.submit(ada.post, "/v1/preview", coarse()) for _ in range(2)]
        wait_for(lambda: any(one.done() for one in later), "a refusal")
        bob.post("/v1/preview", coarse()).expect(200)
        assert [one.result().status for one in later if one.done()] == [429]
        caller.close()
        assert sorted(one.result().status for one in later) == [200, 429]
    assert process_facts(pid) is None
