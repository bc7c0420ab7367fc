"""The data folders that earlier versions wrote open whole. keep.py makes them."""

import json
import sqlite3
import tarfile
from contextlib import closing
from xml.etree import ElementTree

import pytest

from api.control import all_jobs, announced, checked_daemon, command, events, folder_of
from api.keep import KEPT, KEY, thinned
from support import FANOD, run, solve
from support.known import result_ks


@pytest.fixture(scope="module", params=sorted(KEPT.glob("*.tar.xz")), ids=lambda path: path.name)
def kept(request, tmp_path_factory):
    folder = tmp_path_factory.mktemp("fanod")
    with tarfile.open(request.param) as archive:
        archive.extractall(folder)
    with checked_daemon(folder, "--workers", 1) as daemon:
        daemon.checks.clear()  # a stored result has the members of its own version
        daemon.expected = json.loads((folder / "expected.json").read_text())
        daemon.token = daemon.expected["tokens"]["admin"]
        daemon.version = request.param.name.removesuffix(".tar.xz")
        yield daemon


def assert_holds(found, expected, place=""):
    """Members may have been added since."""
    if isinstance(expected, dict):
        for name, value in expected.items():
            assert_holds(found[name], value, f"{place}/{name}")
    elif isinstance(expected, list):
        assert len(found) == len(expected), place
        for index, value in enumerate(expected):
            assert_holds(found[index], value, f"{place}/{index}")
    else:
        assert found == pytest.approx(expected, rel=1e-9, abs=1e-9), place


def ended(kept):
    return [entry for entry in kept.expected["jobs"] if entry["job"]["finished"]]


def test_this_version_has_its_folder():
    assert (KEPT / f"{run(FANOD, '--version').split()[1]}.tar.xz").exists(), "run `make keep-data`"


def test_ended_jobs_answer_as_they_did(kept):
    assert [job["id"] for job in all_jobs(kept)] == [
        entry["job"]["id"] for entry in kept.expected["jobs"]]
    assert {entry["job"]["state"] for entry in ended(kept)} == {"succeeded", "failed", "cancelled"}
    for entry in ended(kept):
        assert_holds(kept.job(entry["job"]["id"]), entry["job"])
        assert_holds(events(kept, entry["job"]["id"]), entry["events"])
        assert {path: kept.get(path).text for path in entry["texts"]} == entry["texts"]


def test_their_fields_are_the_same(kept):
    with_fields = [entry for entry in ended(kept) if entry["fields"]]
    assert {entry["job"]["state"] for entry in with_fields} == {"succeeded", "cancelled"}
    for entry in with_fields:
        for path, samples in entry["fields"].items():
            assert_holds(thinned(kept.get(path).expect(200).json), samples, path)
        grid = ElementTree.fromstring(kept.get(path.replace(".json", ".vtu")).expect(200).body)
        assert "u_abs" in {array.get("Name") for array in grid.iter("DataArray")}
        assert kept.get(path.replace(".json", ".png")).expect(200).body.startswith(b"\x89PNG")


def test_unfinished_jobs_go_on(kept):
    left = [entry for entry in kept.expected["jobs"] if not entry["job"]["finished"]]
    assert [entry["job"]["state"] for entry in left] == ["queued", "running"]
    for entry in left:
        job, progress = entry["job"], entry["job"]["progress"]
        spec = json.loads(entry["texts"][job["links"]["spec"]])
        # Its first points may be from another version of the solver.
        assert result_ks(kept.result(job["id"])) == pytest.approx(result_ks(solve(spec)), rel=1e-3)
        assert sorted(announced(events(kept, job["id"]))) == list(range(progress["total"]))
        assert (f"{progress['total'] - progress['finished']} of {progress['total']} point"
                in kept.get(job["links"]["log"]).text)
        result = kept.result(job["id"])
        mixed = [warning["detail"] for warning in result["warnings"]
                 if warning["code"] == "mixed_versions"]
        assert len(mixed) == (progress["finished"] > 0 and kept.version != result["version"])
        assert all(f"Fano {kept.version}" in detail for detail in mixed)


def test_every_job_has_a_summary_and_a_size(kept):
    jobs = [kept.wait(job["id"]) for job in all_jobs(kept)]
    assert {job["task"] for job in jobs} == {"resonances", "spectrum"}
    for job in jobs:
        files = [path for path in folder_of(kept, job["id"]).rglob("*") if path.is_file()]
        assert job["bytes"] == len(kept.get(job["links"]["spec"]).body) + sum(
            path.stat().st_size for path in files)
        assert job["task"] in job["summary"]
        if job["state"] == "succeeded" and job["task"] == "resonances":
            assert job["summary"].endswith(f": {len(result_ks(kept.result(job['id'])))} found")
    ada = kept.with_token(kept.expected["tokens"]["ada"])
    assert ada.get("/v1/info").json["used_bytes"] == sum(job["bytes"] for job in all_jobs(ada))


def test_its_database_is_sound_and_can_shrink(kept):
    with closing(sqlite3.connect(kept.data / "fano.db")) as database:
        assert database.execute("PRAGMA integrity_check").fetchall() == [("ok",)]
        assert database.execute("PRAGMA auto_vacuum").fetchone() == (2,)


def test_tokens_owners_and_keys_hold(kept):
    ada, gone = (kept.with_token(kept.expected["tokens"][name]) for name in ("ada", "gone"))
    gone.get("/v1/jobs").expect(401)
    assert len(all_jobs(ada)) == len(kept.expected["jobs"]) - 1
    assert ada.post("/v1/jobs", kept.expected["keyed"], KEY).headers["Idempotent-Replayed"]


def test_it_can_be_backed_up(kept, tmp_path):
    assert f"{len(kept.expected['jobs'])} jobs" in command(kept, "backup", tmp_path / "backup")
