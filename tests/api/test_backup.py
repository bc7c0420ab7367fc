"""Backup and restore."""

import pytest

from api.control import all_jobs, cancel, checked_daemon, coarse, command, folder_of, hold
from support import run


@pytest.fixture(scope="module")
def served(tmp_path_factory):
    """A daemon at work, with a job in each state but `failed`, and a backup taken meanwhile."""
    folder = tmp_path_factory.mktemp("fanod")
    with checked_daemon(folder, "--workers", 1) as daemon:
        daemon.token = daemon.add_token("ada")
        daemon.done = daemon.wait(daemon.submit(coarse()))
        daemon.running = hold(daemon)[0]
        daemon.queued = daemon.submit(coarse())
        daemon.cancelled = cancel(daemon, daemon.submit(coarse()))
        daemon.backup = folder / "backup"
        assert "4 jobs" in command(daemon, "backup", daemon.backup)
        yield daemon


def test_a_restored_server_has_every_job_and_token(served, new_daemon, tmp_path):
    run("sha256sum", "--check", "--strict", "SHA256SUMS", cwd=served.backup)
    elsewhere = ["--database", tmp_path / "local" / "jobs.db"]
    copy = new_daemon("--workers", 1, *elsewhere)
    assert "4 jobs" in command(copy, "restore", served.backup, *elsewhere)
    copy.start().get("/v1/jobs").expect(401)
    copy.token = served.token
    assert [job["id"] for job in all_jobs(copy)] == [job["id"] for job in all_jobs(served)]
    assert copy.job(served.cancelled["id"]) == served.cancelled
    for name in ("", "/spec", "/log", "/result", "/result.csv", "/plot.svg", "/events",
                 "/points/0/modes/0.vtu"):
        path = served.done["links"]["self"] + name
        assert copy.get(path).expect(200).body == served.get(path).body
    assert cancel(copy, served.running)["state"] == "cancelled"
    assert copy.wait(served.queued)["state"] == "succeeded"


def test_a_restore_revives_no_token_in_a_folder_that_has_its_own(served, new_daemon):
    copy = new_daemon()
    copy.token = copy.add_token("ada")
    assert "kept the tokens" in command(copy, "restore", served.backup)
    assert len(all_jobs(copy.start())) == 4
    copy.with_token(served.token).get("/v1/jobs").expect(401)


def test_nothing_is_overwritten(served, new_daemon):
    assert "new or empty" in command(served, "backup", served.backup, status=2)
    assert "another fanod" in command(served, "restore", served.backup, status=1)
    used = new_daemon()
    assert "no database" in command(used, "backup", used.data.parent / "backup", status=1)
    used.start().stop()
    assert "there is a database" in command(used, "restore", served.backup, status=2)


@pytest.mark.parametrize("name, said", [
    ("fano.db", "checksum"), ("jobs/*/*/result.json", "checksum"), ("SHA256SUMS", "damaged")])
def test_a_damaged_backup_is_not_restored(served, new_daemon, tmp_path, name, said):
    run("cp", "-r", served.backup, tmp_path / "backup")
    (path,) = (tmp_path / "backup").glob(name)
    path.write_bytes(path.read_bytes()[:-3])
    daemon = new_daemon()
    assert said in command(daemon, "restore", tmp_path / "backup", status=1)
    assert not (daemon.data / "fano.db").exists()
    assert "4 jobs" in command(daemon, "restore", served.backup)


def test_a_backup_that_fails_cannot_be_taken_for_a_whole_one(served, new_daemon, tmp_path):
    folder = folder_of(served, served.done["id"])
    folder.rename(tmp_path / "away")
    try:
        assert served.done["id"] in command(served, "backup", tmp_path / "backup", status=1)
    finally:
        (tmp_path / "away").rename(folder)
    said = command(new_daemon(), "restore", tmp_path / "backup", status=1)
    assert "not a complete backup" in said
