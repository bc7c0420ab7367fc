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


def damaged_copy(served, tmp_path, name):
    run("cp", "-r", served.backup, tmp_path / "backup")
    (path,) = (tmp_path / "backup").glob(name)
    path.write_bytes(path.read_bytes()[:-3])
    return path


@pytest.mark.parametrize("name, said", [("fano.db", "checksum"), ("SHA256SUMS", "damaged")])
def test_nothing_is_restored_without_a_sound_database(served, new_daemon, tmp_path, name, said):
    damaged_copy(served, tmp_path, name)
    daemon = new_daemon()
    assert said in command(daemon, "restore", tmp_path / "backup", status=1)
    assert not (daemon.data / "fano.db").exists()
    assert "4 jobs" in command(daemon, "restore", served.backup)


def test_a_restore_leaves_out_only_what_is_damaged(served, new_daemon, tmp_path):
    log = damaged_copy(served, tmp_path, "jobs/*/*/log")
    log.with_name("plot.svg").unlink()
    manifest = tmp_path / "backup" / "SHA256SUMS"
    manifest.write_text("not a line\n" + manifest.read_text())
    copy = new_daemon()
    said = command(copy, "restore", tmp_path / "backup", status=1)
    for words in ("4 jobs", f"{log} is damaged", "plot.svg: No such file", "line 1", "3 items"):
        assert words in said
    copy.start().token = served.token
    assert copy.result(served.done["id"]) == served.result(served.done["id"])
    assert copy.get(served.done["links"]["log"]).text == ""


def test_a_backup_saves_all_that_it_can_and_is_not_taken_for_whole(start_daemon, new_daemon,
                                                                   tmp_path):
    daemon = start_daemon()
    gone, harmed, whole = (daemon.wait(daemon.submit(coarse()))["id"] for _ in range(3))
    folder_of(daemon, gone).rename(tmp_path / "away")
    (folder_of(daemon, harmed) / "result.csv").unlink()
    copy = new_daemon()
    for said in (command(daemon, "backup", tmp_path / "backup", status=1),
                 command(copy, "restore", tmp_path / "backup", status=1)):
        assert "3 jobs" in said and "2 items" in said and whole not in said
        assert f"{gone}: No such file" in said and f"{harmed}/result.csv" in said
    copy.start()
    assert [copy.result(job) for job in (harmed, whole)] == [
        daemon.result(job) for job in (harmed, whole)]
    assert copy.get(f"/v1/jobs/{gone}/spec").json == coarse()


@pytest.mark.parametrize("lost, said", [("*.journal", "journal: No such"), ("*.index", "has lost")])
def test_a_backup_tells_of_lost_points(served, tmp_path, lost, said):
    (path,) = (folder_of(served, served.done["id"]) / "parts").glob(lost)
    path.rename(tmp_path / "away")
    try:
        assert said in command(served, "backup", tmp_path / "backup", status=1)
    finally:
        (tmp_path / "away").rename(path)


def test_a_backup_follows_a_job_or_tokens_kept_on_another_disk(served, new_daemon, tmp_path):
    copy = new_daemon()
    command(copy, "restore", served.backup)
    for path in (folder_of(copy, served.done["id"]), copy.data / "tokens.json"):
        path.symlink_to(path.rename(tmp_path / path.name))
    command(copy, "backup", tmp_path / "backup")
    lists = [(folder / "SHA256SUMS").read_text().splitlines()[:-1]  # all but the database
             for folder in (served.backup, tmp_path / "backup")]
    assert sorted(lists[0]) == sorted(lists[1])


def test_an_interrupted_backup_is_refused(served, new_daemon, tmp_path):
    damaged_copy(served, tmp_path, "SHA256SUMS").unlink()
    assert "not a complete backup" in command(new_daemon(), "restore", tmp_path / "backup",
                                              status=1)
