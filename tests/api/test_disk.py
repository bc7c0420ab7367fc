"""A disk that is really full: a small tmpfs, in a mount namespace of the test's own."""

import errno
import os
import resource
import shlex
import signal
import sqlite3
import subprocess
from contextlib import closing
from pathlib import Path

import pytest

from api.control import (all_jobs, cancel, checked_daemon, coarse, hold, records, refused,
                         worker_of)
from support import FANOD, wait_for
from support.specs import slow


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
    wait_for(lambda: records(daemon, "disk", level="warning"))

    daemon.kill()
    assert daemon.start().result(done) == result
    daemon.get(result["points"][0]["resonances"][0]["links"]["vtu"]).expect(200)
    assert daemon.job(queued)["state"] == "queued"
    disk.clear()
    assert daemon.wait(queued)["state"] == "succeeded"
    assert [job["id"] for job in all_jobs(daemon)] == [queued, blocker, done]
    assert daemon.stop() == 0
    assert_sound(disk.path / "fano.db", tmp_path)


def test_a_job_that_meets_a_full_disk_says_so(disk):
    daemon = disk.daemon.start()
    job = daemon.submit(slow())
    pid = worker_of(daemon, job)
    os.kill(pid, signal.SIGSTOP)
    wait_for((disk.path / "fano.db.reserve").exists)
    disk.fill()
    os.kill(pid, signal.SIGCONT)
    job = daemon.wait(job)
    assert (job["state"], job["error"]["code"], job["attempts"]) == ("failed", "disk_full", 1)
    disk.clear()
    daemon.solve(coarse())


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
