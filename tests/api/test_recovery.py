"""Stops, deaths and restarts, one at a time."""

import fcntl
import os
import signal
import sqlite3
from contextlib import closing

import pytest

from api.control import (announced, cancel, coarse, coarse_sweep, command, events, finished_points,
                         folder_of, half_done, hold, just_started, process_facts, records, refused,
                         worker_of)
from support import FANOD, fano, run, solve, wait_for
from support.known import result_ks
from support.specs import blocker


def test_a_job_that_keeps_crashing_fails_alone(start_daemon):
    daemon = start_daemon("--cores", 2, "--workers", 2, "--max-crashes", 2)
    bystander, pid = hold(daemon)
    job = daemon.submit(blocker())
    for attempt in (1, 2):
        os.kill(worker_of(daemon, job, attempt), signal.SIGKILL)
    job = daemon.wait(job)
    assert (job["state"], job["attempts"], job["error"]["code"]) == ("failed", 2, "worker_crashed")
    assert "signal 9" in job["error"]["detail"]
    assert daemon.get(job["links"]["log"]).text.count("signal 9") == 2
    assert daemon.job(bystander)["attempts"] == 1 and process_facts(pid)


@pytest.mark.parametrize("signum", [signal.SIGTERM, signal.SIGINT, signal.SIGKILL])
def test_the_daemons_end_takes_its_workers_and_counts_against_no_job(start_blocked, signum):
    daemon = start_blocked("--max-crashes", 1)
    queued = daemon.job(daemon.submit(coarse()))
    for attempt in (1, 2, 3):
        pid = worker_of(daemon, daemon.blocker, attempt)
        assert daemon.stop(signum) == (-signum if signum == signal.SIGKILL else 0)
        wait_for(lambda: process_facts(pid) is None)
        daemon.start()
    worker_of(daemon, daemon.blocker, 4)
    job = daemon.job(daemon.blocker)
    assert (job["state"], job["attempts"]) == ("running", 4)
    assert daemon.job(queued["id"]) == queued


def test_a_drain_lets_running_jobs_end_and_starts_no_other(start_daemon):
    daemon = start_daemon("--workers", 1, "--drain-time", "1h")
    spec = coarse_sweep(12)
    running, pid = just_started(daemon, daemon, spec)
    queued = daemon.submit(coarse())
    daemon.process.terminate()
    wait_for(lambda: daemon.get("/healthz").json["status"] == "stopping")
    refused(daemon.post("/v1/jobs", spec), 503, "shutting_down")
    os.kill(pid, signal.SIGCONT)
    assert daemon.process.wait(120) == 0 and daemon.process.stdout.read() == ""
    daemon.stop()
    assert records(daemon, "job", job=running)[-1]["state"] == "succeeded"
    assert records(daemon, "job", job=queued)[-1]["state"] == "queued"
    assert daemon.start().wait(queued)["state"] == "succeeded"


@pytest.mark.parametrize("second", ["daemon", "worker"])
def test_a_second_signal_cuts_the_drain_short_at_no_cost(start_blocked, second):
    daemon = start_blocked("--drain-time", "1h", "--max-crashes", 1)
    daemon.process.terminate()
    wait_for(lambda: daemon.get("/healthz").json["status"] == "stopping")
    if second == "worker":
        os.kill(daemon.blocker_pid, signal.SIGKILL)
        daemon.process.wait(120)
    assert daemon.stop() == 0
    assert records(daemon, "job", job=daemon.blocker)[-1]["state"] == "queued"


def test_a_sweep_resumes_from_its_finished_points(start_daemon):
    daemon = start_daemon("--workers", 1, "--job-threads", 1)
    spec = coarse_sweep(12)
    job, _ = half_done(daemon, daemon, spec)
    before = finished_points(daemon, job)
    daemon.kill()
    result = daemon.start().result(job)
    assert result_ks(result) == pytest.approx(result_ks(solve(spec)), rel=1e-8)
    assert f"{12 - len(before)} of 12 points to solve" in daemon.get(f"/v1/jobs/{job}/log").text
    assert daemon.job(job)["attempts"] == 2
    assert sorted(announced(events(daemon, job))) == list(range(12))


def test_a_job_that_ended_unseen_is_not_run_again(start_daemon):
    daemon = start_daemon()
    job, pid = just_started(daemon, daemon, coarse_sweep(12))
    daemon.kill()
    wait_for(lambda: process_facts(pid) is None)
    assert fano("run", folder_of(daemon, job)).returncode == 0
    ended = daemon.start().wait(job)
    assert (ended["state"], ended["attempts"]) == ("succeeded", 1)
    assert ended["progress"]["finished"] == 12


def test_a_job_waits_while_anything_holds_its_folder(start_daemon):
    daemon = start_daemon()
    job = daemon.submit(blocker())
    pid = worker_of(daemon, job)
    daemon.kill()
    wait_for(lambda: process_facts(pid) is None)
    with open(folder_of(daemon, job) / "lock", "a") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        daemon.start()
        wait_for(lambda: records(daemon, "worker", job=job, level="warning"))
        assert daemon.get(f"/v1/jobs/{job}?wait=0.5").json["attempts"] == 1
    worker_of(daemon, job, 2)


def test_a_cancelled_or_deleted_job_stays_so(start_blocked):
    daemon = start_blocked()
    deleted = daemon.submit(coarse())
    daemon.delete(f"/v1/jobs/{deleted}").expect(204)
    job = cancel(daemon, daemon.blocker)
    daemon.kill()
    assert [each["finished"] for each in daemon.start().get("/v1/jobs").json["jobs"]] == [
        job["finished"]]


def test_a_second_daemon_is_refused(start_blocked, tmp_path):
    daemon = start_blocked()
    anywhere = ["--listen", "127.0.0.1:0"]
    for said in (command(daemon, *anywhere, status=1),
                 command(daemon, *anywhere, "--database", tmp_path / "other.db", status=1),
                 run(FANOD, *anywhere, "--data", tmp_path, "--database", daemon.data / "fano.db",
                     status=1)):
        assert f"another fanod (process {daemon.process.pid})" in said
    assert "in use" in run(FANOD, "--data", tmp_path, "--listen", daemon.url[7:], status=1)
    assert daemon.job(daemon.blocker)["attempts"] == 1


@pytest.mark.parametrize("change, said", [("PRAGMA user_version = 999", "newer version"),
                                          ("PRAGMA application_id = 7", "not a database of Fano")])
def test_a_database_that_is_not_ours_is_left_alone(start_daemon, change, said):
    daemon = start_daemon()
    daemon.stop()
    path = daemon.data / "fano.db"
    with closing(sqlite3.connect(path)) as database:
        database.execute(change)
    before = path.read_bytes()
    assert said in command(daemon, "--listen", "127.0.0.1:0", status=1)
    assert path.read_bytes() == before
