"""A fault of the machine holds the queue, shows everywhere, and fails no job."""

import os
import shutil
import signal
import sqlite3
from contextlib import closing

import pytest

from api.control import (cancel, coarse, coarse_sweep, command, folder_of, half_done, head,
                         metrics, open_socket, outages, process_facts, records, refused)
from support import FANO, FANOD, wait_for
from support.freeze import withheld


@pytest.fixture
def installed(start_daemon, tmp_path):
    """A daemon with a `fano` of its own, which install(text) replaces and install() puts back."""
    def install(text=None):
        draft = tmp_path / "draft"
        if text is None:
            draft.symlink_to(FANO)
        else:
            draft.write_text(text)
            draft.chmod(0o755)
        draft.rename(tmp_path / "fano")
    install()
    daemon = start_daemon("--workers", 1, "--max-crashes", 1,
                          program=shutil.copy(FANOD, tmp_path / "fanod"))
    daemon.install, daemon.worker = install, tmp_path / "fano"
    return daemon


def assert_held(daemon, cause, jobs):
    wait_for(lambda: cause in outages(daemon) and
             all(daemon.job(job)["state"] == "queued" for job in jobs))
    assert daemon.get("/healthz").json["status"] == "ok"
    assert str(daemon.data) not in daemon.get("/healthz").text
    refused(daemon.get("/readyz"), 503, "not_ready")
    assert metrics(daemon)[f'fano_outage{{cause="{cause}"}}'] == 1
    wait_for(lambda: records(daemon, "outage", cause=cause, level="error"))
    assert "recover" in daemon.job(jobs[-1])["progress"]["phase"]


def assert_recovered(daemon, cause, jobs):
    assert [daemon.wait(job)["state"] for job in jobs] == ["succeeded"] * len(jobs)
    assert daemon.get("/readyz").expect(200).json["outages"] == []
    assert metrics(daemon)[f'fano_outage{{cause="{cause}"}}'] == 0
    assert records(daemon, "outage", cause=cause, state="over")


@pytest.mark.parametrize("text, attempts", [(None, 1), ("half a program", 1),
                                            ("#!/bin/sh\nkill -s BUS $$\n", 2)],
                         ids=["missing", "cut short", "dying as it loads"])
def test_jobs_wait_for_a_worker_that_is_being_replaced(installed, text, attempts):
    daemon = installed
    if text:
        daemon.install(text)
    else:
        daemon.worker.unlink()
    jobs = [daemon.submit(coarse()) for _ in range(3)]
    assert_held(daemon, "worker", jobs)
    daemon.install()
    assert_recovered(daemon, "worker", jobs)
    assert [daemon.job(job)["attempts"] for job in jobs] == [attempts, 1, 1]


def test_a_worker_that_goes_just_before_its_start_costs_no_attempt(installed):
    """The daemon has seen the program and taken the job, and is held at the job's log."""
    daemon = installed
    daemon.post("/v1/queue/pause").expect(200)
    job = daemon.submit(coarse())
    with withheld(folder_of(daemon, job) / "log") as is_wanted:
        daemon.post("/v1/queue/resume").expect(200)
        wait_for(is_wanted)
        daemon.worker.unlink()
    assert_held(daemon, "worker", [job])
    assert (daemon.job(job)["attempts"], daemon.job(job)["started"]) == (0, None)
    daemon.install()
    assert_recovered(daemon, "worker", [job])
    assert daemon.job(job)["attempts"] == 1 and daemon.job(job)["started"]


def test_a_field_is_worth_asking_for_again_while_the_worker_is_missing(installed):
    link = installed.solve(coarse())["points"][0]["resonances"][0]["links"]["vtu"]
    installed.worker.unlink()
    assert refused(installed.get(link), 503, "not_ready")
    installed.install()
    installed.get(link).expect(200)


def test_a_helper_stops_when_its_caller_hangs_up(installed, tmp_path):
    link = installed.solve(coarse())["points"][0]["resonances"][0]["links"]["vtu"]
    installed.stop()
    installed.arguments += ["--helper-time", "1h", "--helpers", "1"]
    installed.start()
    note = tmp_path / "pid"
    installed.install(f'#!/bin/sh\necho $$ > "{note}"\nkill -s STOP $$\n')
    with open_socket(installed, head("GET", link)):
        pid = int(wait_for(lambda: note.exists() and note.read_text()))
        assert process_facts(pid)
    wait_for(lambda: process_facts(pid) is None)
    installed.install()
    installed.get(link).expect(200)


def test_jobs_wait_for_a_data_folder_that_cannot_be_written(start_daemon):
    daemon = start_daemon("--workers", 1, "--max-crashes", 1)
    (daemon.data / "jobs").touch()
    jobs = [daemon.submit(coarse()) for _ in range(2)]
    assert_held(daemon, "storage", jobs)
    (daemon.data / "jobs").unlink()
    assert_recovered(daemon, "storage", jobs)


def test_a_running_job_outlasts_a_data_folder_that_goes_away(start_daemon, tmp_path):
    daemon = start_daemon("--cores", 1, "--max-crashes", 1, "--database", tmp_path / "fano.db")
    running, pid = half_done(daemon, daemon, coarse_sweep(20))
    queued = daemon.submit(coarse())
    daemon.data.rename(tmp_path / "away")
    daemon.data.mkdir()  # as a mount point looks without its filesystem
    os.kill(pid, signal.SIGCONT)
    wait_for(lambda: process_facts(pid) is None)
    assert_held(daemon, "storage", [queued])
    assert list(daemon.data.iterdir()) == []
    daemon.data.rmdir()
    (tmp_path / "away").rename(daemon.data)
    assert_recovered(daemon, "storage", [running, queued])


def test_a_data_folder_that_is_away_is_not_taken_for_an_empty_one(start_daemon, tmp_path):
    elsewhere = ["--database", tmp_path / "fano.db"]
    daemon = start_daemon("--cores", 1, *elsewhere)
    job = cancel(daemon, half_done(daemon, daemon, coarse_sweep(500))[0])
    daemon.data.rename(tmp_path / "away")
    daemon.data.mkdir()
    refused(daemon.post(job["links"]["retry"]), 503, "not_ready")
    for name in ("points", "points/0", "log", "result?partial=true"):
        refused(daemon.get(f"{job['links']['self']}/{name}"), 503, "not_ready")
    daemon.stop()
    assert "mount it" in command(daemon, "--listen", "127.0.0.1:0", *elsewhere, status=1)
    daemon.data.rmdir()  # which nothing was written to
    (tmp_path / "away").rename(daemon.data)
    assert daemon.start().post(job["links"]["retry"]).expect(201).json["progress"]["finished"] > 0


def test_a_fault_of_one_folder_fails_its_job_and_holds_no_other(start_daemon):
    daemon = start_daemon("--workers", 1)
    daemon.post("/v1/queue/pause").expect(200)
    harmed, other = daemon.submit(coarse()), daemon.submit(coarse())
    (daemon.data / "jobs" / harmed[:2] / harmed / "spec.json").mkdir(parents=True)
    daemon.post("/v1/queue/resume").expect(200)
    assert daemon.wait(harmed)["error"]["code"] == "storage"
    assert daemon.wait(other)["state"] == "succeeded" and not records(daemon, "outage")


def test_jobs_wait_for_a_database_that_cannot_be_written(start_daemon):
    def execute(statement):
        with closing(sqlite3.connect(daemon.data / "fano.db", timeout=60)) as database:
            database.executescript(statement)
    daemon = start_daemon()
    execute("".join(f"CREATE TRIGGER broken_{table} BEFORE UPDATE OF {column} ON {table} "
                    "BEGIN SELECT raise(FAIL, 'no'); END;"
                    for table, column in (("jobs", "state"), ("service", "steady"))))
    jobs = [daemon.submit(coarse())]
    assert_held(daemon, "database", jobs)
    execute("DROP TRIGGER broken_jobs; DROP TRIGGER broken_service")
    assert_recovered(daemon, "database", jobs)


def test_a_database_that_takes_no_new_job_is_an_outage_even_with_none_queued(start_daemon):
    daemon = start_daemon()
    with closing(sqlite3.connect(daemon.data / "fano.db", timeout=60)) as database:
        database.executescript(
            "CREATE TRIGGER one BEFORE INSERT ON jobs BEGIN SELECT raise(FAIL, 'no'); END;"
            "CREATE TRIGGER two BEFORE UPDATE ON service BEGIN SELECT raise(FAIL, 'no'); END")
        refused(daemon.post("/v1/jobs", coarse()), 500, "storage")
        refused(daemon.get("/readyz"), 503, "not_ready")
        assert outages(daemon) == ["database"]
        database.executescript("DROP TRIGGER one; DROP TRIGGER two")
    wait_for(lambda: not outages(daemon))


@pytest.mark.parametrize("emptied", [False, True])
def test_a_start_with_the_database_lost_is_refused(start_daemon, tmp_path, emptied):
    daemon = start_daemon()
    job = daemon.wait(daemon.submit(coarse()))
    daemon.stop()
    path = daemon.data / "fano.db"
    path.rename(tmp_path / "away")
    if emptied:
        path.touch()
    for _ in range(2):
        said = command(daemon, "--listen", "127.0.0.1:0", status=1)
        assert f"no database at {path}" in said and "restore" in said
    (tmp_path / "away").rename(path)
    assert daemon.start().job(job["id"]) == job
