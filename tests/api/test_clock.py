"""A calendar that jumps makes no job expire early."""

import sqlite3
from contextlib import closing

import pytest

from api.control import all_jobs, cancel, coarse, records
from support import BUILD, wait_for

YEAR = 365 * 86400


@pytest.fixture
def daemon(new_daemon, tmp_path):
    """A paused one, whose calendar shift(seconds) moves."""
    def shift(seconds):
        with open(tmp_path / "clock", "r+b") as file:
            file.write(seconds.to_bytes(8, "little", signed=True))
    (tmp_path / "clock").write_bytes(bytes(8))
    made = new_daemon("--retention", "30d", program=BUILD / "tests/api/fanod",
                      env={"FANO_CLOCK": str(tmp_path / "clock")})
    made.shift = shift
    made.start().post("/v1/queue/pause").expect(200)
    return made


def assert_only_the_old_expire(daemon, young):
    """The end of a job that is truly old shows that the daemon has looked."""
    old = cancel(daemon, daemon.submit(coarse()))["id"]
    with closing(sqlite3.connect(daemon.data / "fano.db", timeout=60)) as database, database:
        database.execute("UPDATE jobs SET finished = finished - 31 * 86400000000 WHERE id = ?",
                         [old])
    wait_for(lambda: records(daemon, "job", job=old, state="expired"))
    assert [job["id"] for job in all_jobs(daemon)] == young


def test_a_jump_forward_while_it_runs(daemon):
    job = cancel(daemon, daemon.submit(coarse()))["id"]
    daemon.shift(YEAR)
    assert_only_the_old_expire(daemon, [job])
    assert records(daemon, "clock", level="warning")[0]["seconds"] == pytest.approx(YEAR, abs=60)


def test_a_jump_forward_while_it_is_stopped(daemon):
    job = cancel(daemon, daemon.submit(coarse()))["id"]
    daemon.kill()
    daemon.shift(YEAR)
    assert_only_the_old_expire(daemon.start(), [job])


def test_a_calendar_that_was_behind_and_is_put_right(daemon):
    daemon.shift(-YEAR)
    job = cancel(daemon, daemon.submit(coarse()))["id"]
    daemon.shift(0)
    assert_only_the_old_expire(daemon, [job])
