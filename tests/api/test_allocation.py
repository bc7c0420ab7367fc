"""Failing allocations: each of a request's in turn, and then some at random while jobs run."""

import ctypes
import http.client
import itertools
import mmap
import subprocess
from contextlib import contextmanager, suppress

import pytest

from api.control import (all_jobs, announced, cancel, checked_daemon, coarse, coarse_sweep, events,
                         hold)
from support import BUILD, example, wait_for
from support.known import result_ks

FAILING = BUILD / "tests/api/fanod"


class Faults(ctypes.Structure):
    """As in failing_malloc.c."""
    _fields_ = [(name, ctypes.c_int64) for name in ("count", "first", "last", "one_in")]

    @contextmanager
    def failing(self, after, length):
        self.first = self.count + after
        self.last = self.first + length - 1
        try:
            yield
        finally:
            self.last = 0


@pytest.fixture(scope="module")
def frail(tmp_path_factory):
    """A daemon with `faults`, tokens, a finished job and a failed one."""
    folder = tmp_path_factory.mktemp("fanod")
    (folder / "faults").write_bytes(bytes(ctypes.sizeof(Faults)))
    daemon = checked_daemon(folder, "--workers", 1, "--request-rate", "none", "--job-time", "1ms",
                            program=FAILING, env={"FANO_FAULTS": str(folder / "faults")})
    with open(folder / "faults", "r+b") as file:
        daemon.faults = Faults.from_buffer(mmap.mmap(file.fileno(), 0))
    daemon.token = daemon.add_token("ada")
    daemon.checks.clear()
    with daemon:
        daemon.failed = daemon.wait(daemon.submit(coarse_sweep(1000)))["id"]
    daemon.arguments += ["--job-time", "1h"]
    with daemon:
        daemon.done = daemon.wait(daemon.submit(coarse_sweep(2, name="a rather long name")))["id"]
        yield daemon


def attempt(daemon, *sent):
    """The reply, or None if the request was refused for want of memory or dropped."""
    with suppress(ConnectionError, http.client.HTTPException):
        reply = daemon.request(*sent)
        if reply.status != 503:
            return reply
        assert reply.json["code"] in ("no_memory", "busy", "tokens_unreadable")
    assert daemon.process.poll() is None, daemon.log[-3000:]
    return None


def each_failure(daemon, request, step=1):
    """Yield the outcome of request() with each allocation failing: alone, and with all after it."""
    for length in (1, 1 << 40):
        refusals = 0
        for after in itertools.count(1, step if length > 1 else 1):
            sent = request()
            with daemon.faults.failing(after, length):
                reply = attempt(daemon, *sent)
            reached = daemon.faults.count >= daemon.faults.first
            refusals += reply is None
            yield sent, reply
            if not reached:
                break
        assert refusals > 0


@pytest.mark.parametrize("path", [
    "/v1/jobs?limit=2&q=NAME", "/healthz", "/v1/jobs/{failed}", "/v1/jobs/{done}/spec",
    "/v1/jobs/{done}/result.csv",
    "/v1/jobs/{done}/points", "/v1/jobs/{done}/points/1", "/v1/jobs/{failed}/result",
    "/v1/materials/Au", "/v1/materials/Ag-McPeak", "/v1/materials/pec", "/v1/info", "/"])
def test_a_reply_is_right_or_refused(frail, path):
    path = path.format(done=frail.done, failed=frail.failed)
    right = frail.get(path)
    for _, reply in each_failure(frail, lambda: ("GET", path), step=5):
        assert reply is None or (reply.status, reply.body) == (right.status, right.body)


@pytest.mark.parametrize("path, body", [
    ("/v1/validate", example("sensor-sweep")), ("/v1/validate", coarse(regoin=1, kappa="x")),
    ("/v1/materials/evaluate",
     {"material": "Au", "length_unit": "nm", "wavelengths": 800.123456789})])
def test_a_spec_is_read_rightly_or_not_at_all(frail, path, body):
    right = frail.post(path, body)
    for _, reply in each_failure(frail, lambda: ("POST", path, body), step=5):
        assert reply is None or (reply.status, reply.text) == (right.status, right.text)


def test_a_stream_is_whole_or_cut_short(frail):
    path = f"/v1/jobs/{frail.done}/events"
    right = frail.get(path).body
    for _, reply in each_failure(frail, lambda: ("GET", path), step=5):
        assert reply is None or right.startswith(reply.expect(200).body)


def test_a_change_is_made_once_or_not_at_all(frail):
    blocker, _ = hold(frail)
    before = all_jobs(frail)[1:]
    keys = ({"Idempotency-Key": str(n)} for n in itertools.count())
    ids = []
    for sent, reply in each_failure(frail, lambda: ("POST", "/v1/jobs", coarse(), next(keys)), 10):
        again = frail.request(*sent).expect(201)
        assert reply is None or reply.expect(201).json == again.json
        ids.append(again.json["id"])
    assert [job["id"] for job in all_jobs(frail, "state=queued&limit=1000")] == ids[::-1]

    left = iter(ids)
    for sent, reply in each_failure(frail, lambda: ("DELETE", f"/v1/jobs/{next(left)}"), 10):
        assert frail.request(*sent).status in ((404,) if reply else (204, 404))
        assert reply is None or reply.status == 204
    for job in [*left, blocker]:
        frail.delete(f"/v1/jobs/{job}").expect(204)
    assert all_jobs(frail) == before


def test_jobs_end_rightly_while_allocations_fail_at_random(frail):
    blocker, _ = hold(frail)
    ids = [frail.submit(coarse_sweep(2)) for _ in range(4)]
    cancel(frail, blocker)
    frail.faults.one_in = 250
    try:
        wait_for(lambda: f'"job":"{ids[-1]}","state":"succeeded"' in frail.log)
    finally:
        frail.faults.one_in = 0
    for job in ids:
        assert result_ks(frail.result(job)) == result_ks(frail.result(frail.done))
        assert frail.job(job)["attempts"] == 1 and sorted(announced(events(frail, job))) == [0, 1]


def test_a_failed_first_start_leaves_a_folder_that_works(frail, new_daemon, tmp_path):
    """The migration is among the steps that fail."""
    daemon = new_daemon()
    plan = tmp_path / "faults"
    for first in range(1, 100000, 97):
        plan.write_bytes(bytes(Faults(first=first, last=1 << 40)))
        with subprocess.Popen([FAILING, "--data", daemon.data, "--listen", "127.0.0.1:0"],
                              env={"FANO_FAULTS": plan}, stdout=subprocess.PIPE,
                              stderr=subprocess.PIPE, text=True) as process:
            if process.stdout.readline():
                process.kill()
                break
            said = process.stderr.read()
            assert process.wait() in (1, 2) and said.splitlines()[-1].startswith("fanod: "), said
    assert first > 97
    daemon.start().submit(coarse())
