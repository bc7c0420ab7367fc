"""A disk that is really full: a small tmpfs, in a mount namespace of the test's own."""

import errno
import json
import os
import resource
import shlex
import signal
import sqlite3
import subprocess
from contextlib import closing, suppress
from pathlib import Path

import pytest

from api.control import (all_jobs, cancel, checked_daemon, coarse, coarse_sweep, finished_points,
                         folder_of, half_done, hold, outages, records, refused, users)
from support import FANOD, SANITIZED, wait_for


class Disk:
    """The daemon sees it at `daemon.data`, and the test at `path`."""

    def __init__(self, folder, holder):
        self.path = Path(f"/proc/{holder}/root{folder}/data")
        program = folder / "fanod"
        program.write_text(f"#!/bin/sh\nexec nsenter -t {holder} -U -m --preserve-credentials "
                           f'{shlex.quote(str(FANOD))} "$@"\n')
        program.chmod(0o755)
        self.daemon = checked_daemon(folder, "--workers", 1, program=program)

    def fill(self):
        with open(self.path / "ballast", "ab", buffering=0) as ballast:
            with pytest.raises(OSError, match=os.strerror(errno.ENOSPC)):
                while True:
                    ballast.write(bytes(1 << 16))

    def leave(self, size):
        """Fill all but so many bytes."""
        (self.path / "ballast").write_bytes(bytes(self.free() - size))

    def free(self):
        found = os.statvfs(self.path)
        return found.f_bavail * found.f_frsize

    def clear(self):
        (self.path / "ballast").unlink()


@pytest.fixture
def disk(tmp_path):
    (tmp_path / "data").mkdir()
    script = 'mount -t tmpfs -o size=24m tmpfs "$0" && echo mounted && exec cat'
    with subprocess.Popen(["unshare", "-rm", "sh", "-c", script, tmp_path / "data"],
                          stdin=subprocess.PIPE, stdout=subprocess.PIPE) as holder:
        if not holder.stdout.readline():
            pytest.skip("this system allows no user namespaces")
        made = Disk(tmp_path, holder.pid)
        try:
            yield made
        finally:
            made.daemon.__exit__()


def assert_sound(path, tmp_path):
    copy = tmp_path / "copy.db"
    copy.write_bytes(path.read_bytes())
    with closing(sqlite3.connect(copy)) as database:
        assert database.execute("PRAGMA integrity_check").fetchall() == [("ok",)]


def test_a_full_disk_refuses_new_jobs_and_harms_none(disk, tmp_path):
    daemon = disk.daemon.start()
    done = daemon.submit(coarse())
    result = daemon.result(done)
    blocker, _ = hold(daemon)
    queued, unwanted = daemon.submit(coarse()), daemon.submit(coarse())
    disk.fill()
    refused(daemon.post("/v1/jobs", coarse()), 507, "disk_full")
    assert cancel(daemon, blocker)["state"] == "cancelled"
    daemon.delete(f"/v1/jobs/{unwanted}").expect(204)
    wait_for(lambda: records(daemon, "outage", level="error", cause="disk"))

    daemon.kill()
    assert daemon.start().result(done) == result
    daemon.get(result["points"][0]["resonances"][0]["links"]["vtu"]).expect(200)
    assert daemon.job(queued)["state"] == "queued"
    disk.clear()
    assert daemon.wait(queued)["state"] == "succeeded"
    assert [job["id"] for job in all_jobs(daemon)] == [queued, blocker, done]
    assert daemon.stop() == 0
    assert_sound(disk.path / "fano.db", tmp_path)


@pytest.mark.parametrize("least", ["4M", "0"])
def test_a_job_that_meets_a_full_disk_waits_and_goes_on(disk, least):
    """With no min_free_space it is the worker that finds out."""
    daemon = disk.daemon
    daemon.arguments += ["--min-free-space", least, "--max-crashes", "1", "--job-threads", "1"]
    job, pid = half_done(daemon.start(), daemon, coarse_sweep(8))
    wait_for((disk.path / "fano.db.reserve").exists)
    disk.fill()
    with suppress(ProcessLookupError):
        os.kill(pid, signal.SIGCONT)
    wait_for(lambda: records(daemon, "job", job=job, state="queued")[1:])
    disk.clear()
    assert len(daemon.result(job)["points"]) == 8
    wait_for(lambda: not outages(daemon))


@pytest.mark.skipif(SANITIZED, reason="its worker would take long to write megabytes")
def test_a_job_that_would_fill_the_disk_stops_and_blocks_nobody(disk):
    daemon = disk.daemon.start()
    ada, bob = users(daemon, "ada", "bob")
    wait_for((disk.path / "fano.db.reserve").exists)
    disk.leave((4 << 20) + (4 << 20))
    large = ada.submit(coarse_sweep(4000))
    wait_for(lambda: ada.job(large)["progress"]["phase"] == "waiting for room on the disk")
    assert disk.free() > 4 << 20 and outages(daemon) == []
    assert records(daemon, "disk", job=large, level="warning")
    wait_for(lambda: (disk.path / "fano.db-wal").stat().st_size == 0, "the log to be emptied")
    small = [(user, user.submit(coarse())) for user in (bob, ada)]
    assert [user.wait(job, 120)["state"] for user, job in small] == ["succeeded"] * 2
    points = len(finished_points(ada, large))
    disk.clear()
    wait_for(lambda: len(finished_points(ada, large)) > points > 0)


@pytest.mark.parametrize("order", [reversed, list], ids=["oldest first", "newest first"])
def test_deleted_specs_give_their_space_back(disk, order):
    daemon = disk.daemon.start()
    admin, bob = users(daemon, "admin", "bob")
    admin.post("/v1/queue/pause").expect(200)
    wait_for((disk.path / "fano.db.reserve").exists)
    large = json.dumps(coarse()).ljust(3 << 20)
    replies = (admin.post("/v1/jobs", large) for _ in range(10))
    refused(next(reply for reply in replies if reply.status != 201), 507, "disk_full")
    disk.fill()
    refused(bob.post("/v1/jobs", coarse()), 507, "disk_full")
    for job in order(all_jobs(admin)):
        admin.delete(job["links"]["self"]).expect(204)
    bob.submit(coarse())
    wait_for(lambda: sum(path.stat().st_size for path in disk.path.glob("fano.db*")) < 2 << 20)


def test_a_quota_stops_only_its_user(start_daemon):
    daemon = start_daemon("--workers", 1, "--max-disk-per-user", "150K")
    admin, ada, bob = users(daemon, "admin", "ada", "bob")
    admin.post("/v1/queue/pause").expect(200)
    refused(ada.post("/v1/jobs", json.dumps(coarse()).ljust(600000)), 507, "quota_exceeded")
    large, waiting = ada.submit(coarse_sweep(1000)), ada.submit(coarse())
    admin.post("/v1/queue/resume").expect(200)
    large = ada.wait(large)
    assert (large["state"], large["error"]["code"]) == ("failed", "quota_exceeded")
    files = [path for path in folder_of(daemon, large["id"]).rglob("*") if path.is_file()]
    assert large["bytes"] == len(json.dumps(coarse_sweep(1000))) + sum(
        path.stat().st_size for path in files)
    info = ada.get("/v1/info").json
    assert info["used_bytes"] == large["bytes"] + ada.job(waiting)["bytes"]
    assert info["used_bytes"] > info["limits"]["disk_bytes_per_user"] == 150 << 10

    refused(ada.post("/v1/jobs", coarse()), 507, "quota_exceeded")
    refused(ada.post(large["links"]["retry"]), 507, "quota_exceeded")
    bob.solve(coarse())
    assert "quota" in ada.job(waiting)["progress"]["phase"]
    ada.delete(large["links"]["self"]).expect(204)
    assert ada.wait(waiting)["bytes"] == ada.get("/v1/info").json["used_bytes"]
    assert ada.job(waiting)["state"] == "succeeded"


def submit_until_full(daemon):
    """Every job that was acknowledged must be there, and no other."""
    ids = [job["id"] for job in all_jobs(daemon)]
    for _ in range(200):
        reply = daemon.post("/v1/jobs", coarse(comment="x" * 20000))
        if reply.status != 201:
            break
        ids.insert(0, reply.json["id"])
    refused(reply, 507, "disk_full")
    assert [job["id"] for job in all_jobs(daemon)] == ids
    return ids


def test_the_database_itself_meets_a_full_disk(disk, tmp_path):
    daemon = disk.daemon
    daemon.arguments += ["--min-free-space", "0"]
    hold(daemon.start())
    wait_for((disk.path / "fano.db.reserve").exists)
    disk.fill()
    ids = submit_until_full(daemon)
    assert cancel(daemon, ids[-1])["state"] == "cancelled"
    daemon.kill()
    disk.clear()
    assert [job["id"] for job in all_jobs(daemon.start())] == ids
    assert daemon.stop() == 0
    assert_sound(disk.path / "fano.db", tmp_path)


def test_a_limit_on_file_size_counts_as_a_full_disk(start_blocked, tmp_path):
    daemon = start_blocked()
    resource.prlimit(daemon.process.pid, resource.RLIMIT_FSIZE, (1 << 19, 1 << 19))
    ids = submit_until_full(daemon)
    daemon.kill()
    assert [job["id"] for job in all_jobs(daemon.start())] == ids
    assert daemon.stop() == 0
    assert_sound(daemon.data / "fano.db", tmp_path)
