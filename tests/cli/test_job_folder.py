"""`fano run`, `plan` and `merge`: a job ends whole, whatever happens to its worker or its files."""

import fcntl
import re
import resource
import shutil
import struct
import subprocess

import pytest

from cli.outputs import (assert_same_modes, check_schema, job_folder, load, loads, solve_into,
                         succeed)
from support import FANO, fano, wait_for
from support.specs import SLOW_POINTS, quick, slow

THICKNESS = "/geometry/layers/0/thickness"
SPEC = quick(kappa={"unit": "pi/d", "values": [0.95, 1]},
             sweep={"pointer": THICKNESS, "from": 0.98, "to": 1.02, "points": 4})


def to_solve(done):
    return int(re.search(r"(\d+) of \d+ points to solve", done.stderr)[1])


def files(folder):
    return {path: path.read_bytes() for path in folder.rglob("*")
            if path.is_file() and path.name != "lock"}


@pytest.fixture(scope="module")
def finished(tmp_path_factory):
    folder = job_folder(tmp_path_factory.mktemp("job"), SPEC)
    assert succeed("run", folder, "--links", "/v1/jobs/j").stdout == ""
    return folder


@pytest.fixture
def result(finished):
    return load(finished / "result.json")


@pytest.fixture
def interrupted(finished, tmp_path):
    """As if the worker had died after its last point."""
    shutil.copytree(finished, tmp_path, dirs_exist_ok=True)
    for name in ("status.json", "result.json", "result.index"):
        (tmp_path / name).unlink()
    return tmp_path


def test_a_finished_folder(finished, result):
    check_schema(result, "Result")
    status = load(finished / "status.json")
    assert (status["state"], status["error"], status["points"]) == ("succeeded", None, 8)
    assert load(finished / "progress.json") == {
        "format": 1, "fraction": 1, "phase": "done", "finished": 8, "total": 8}
    assert result["points"][5]["resonances"][0]["links"]["vtu"] == "/v1/jobs/j/points/5/modes/0.vtu"


def test_running_it_again_changes_nothing(finished):
    before = files(finished)
    assert "nothing to do" in succeed("run", finished).stderr
    assert files(finished) == before


def test_finished_points_are_not_solved_again(interrupted, result):
    assert loads(succeed("render", interrupted, 7, 0, "json").stdout)["band"] is None
    (interrupted / "result.json.123.tmp").touch()
    assert to_solve(succeed("run", interrupted, "--links", "/v1/jobs/j")) == 0
    assert load(interrupted / "result.json")["points"] == result["points"]
    assert not list(interrupted.glob("*.tmp"))


@pytest.mark.parametrize("damage", ["short index", "short journal", "zeros in the journal"])
def test_a_loss_of_power_costs_only_the_last_points(interrupted, result, damage):
    index, journal = interrupted / "parts/0.index", interrupted / "parts/0.journal"
    index.write_bytes(index.read_bytes()[:-1])  # the mark of the last sync
    path = index if "index" in damage else journal
    data = path.read_bytes()
    cut = len(data) * 5 // 8
    path.write_bytes(data[:cut] + bytes(len(data) - cut if "zeros" in damage else 0))
    assert 0 < to_solve(succeed("run", interrupted)) < 8
    assert_same_modes(load(interrupted / "result.json"), result)
    for point in (0, 7):
        assert loads(succeed("render", interrupted, point, 0, "json").stdout)["band"] == 0


def test_damaged_fields_are_an_error_and_never_a_picture(interrupted):
    journal = interrupted / "parts/0.journal"
    data = bytearray(journal.read_bytes())
    data[data.index(b'"materials"') + 200] ^= 1
    journal.write_bytes(data)
    done = [fano("render", interrupted, point, 0, "json") for point in (0, 1)]
    assert any(d.returncode == 1 and "damaged" in loads(d.stdout)["detail"] for d in done)


def test_a_killed_worker_leaves_its_points_and_no_status(tmp_path):
    def start():
        with open(tmp_path / "log", "w") as log:
            return subprocess.Popen([FANO, "run", tmp_path], stderr=log)

    job_folder(tmp_path, slow())
    progress = tmp_path / "progress.json"
    worker = start()
    try:
        seen = wait_for(lambda: progress.exists() and load(progress)["finished"], "a point")
        assert (tmp_path / "lock").read_text() == f"{worker.pid}\n"
        worker.kill()
        worker.wait()
        assert not (tmp_path / "status.json").exists()
        worker = start()
        left = wait_for(lambda: re.search(rf"(\d+) of {SLOW_POINTS}",
                                          (tmp_path / "log").read_text()))
        assert int(left[1]) <= SLOW_POINTS - seen
    finally:
        worker.kill()
        worker.wait()


def test_solve_resumes_too_but_solves_a_finished_job_afresh(tmp_path):
    solve_into(tmp_path, quick(), "--fields", "none")
    arguments = ("solve", "-", "--out", tmp_path, "--fields", "none")
    assert "going on" not in succeed(*arguments, stdin=quick()).stderr
    (tmp_path / ".fano/status.json").unlink()
    assert "going on from 1 finished" in succeed(*arguments, stdin=quick()).stderr


def test_points_of_another_spec_are_never_used(finished, result, tmp_path):
    shutil.copytree(finished, tmp_path, dirs_exist_ok=True)
    job_folder(tmp_path, {**SPEC, "sweep": {**SPEC["sweep"], "from": 0.96}})
    assert to_solve(succeed("run", tmp_path)) == 8
    assert load(tmp_path / "result.json")["points"][0]["parameter"] == 0.96


def test_a_second_worker_touches_nothing(interrupted):
    before = files(interrupted)
    with open(interrupted / "lock") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        assert fano("run", interrupted).returncode == 3
        assert fano("run", interrupted, "--part", "0/2").returncode == 3
    assert files(interrupted) == before


def test_a_newer_format_is_refused_and_kept(interrupted):
    index = interrupted / "parts/0.index"
    data = index.read_bytes()
    index.write_bytes(data[:8] + struct.pack("<I", 999) + data[12:])
    before = files(interrupted / "parts")
    done = fano("run", interrupted)
    assert done.returncode == 1 and "newer version" in done.stderr
    assert files(interrupted / "parts") == before


def test_a_bad_spec_fails_with_its_faults(tmp_path):
    assert fano("run", job_folder(tmp_path, quick(length_unit="furlong"))).returncode == 2
    status = load(tmp_path / "status.json")
    check_schema(status["error"], "Problem")
    assert (status["state"], status["error"]["errors"][0]["pointer"]) == ("failed", "/length_unit")


def test_a_full_disk_is_named_and_the_job_goes_on_when_there_is_room(finished, result, tmp_path):
    room = (finished / "parts/0.journal").stat().st_size * 5 // 8
    done = fano("run", job_folder(tmp_path, SPEC),
                preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (room, room)))
    assert (done.returncode, load(tmp_path / "status.json")["error"]["code"]) == (4, "disk_full")
    assert not (tmp_path / "result.json").exists()
    assert 0 < to_solve(succeed("run", tmp_path)) < 8
    assert_same_modes(load(tmp_path / "result.json"), result)


def test_parts_run_side_by_side_and_merge_only_when_all_are_there(result, tmp_path):
    job_folder(tmp_path, SPEC)
    workers = [subprocess.Popen([FANO, "run", tmp_path, "--part", f"{part}/3"]) for part in (0, 2)]
    assert [worker.wait(600) for worker in workers] == [0, 0]
    assert load(tmp_path / "parts/2.status.json")["state"] == "succeeded"
    assert not (tmp_path / "status.json").exists()
    assert fano("merge", tmp_path).returncode == 1
    assert load(tmp_path / "status.json")["error"]["code"] == "points_missing"
    succeed("run", tmp_path, "--part", "1/3")
    succeed("merge", tmp_path)
    assert_same_modes(load(tmp_path / "result.json"), result)


@pytest.mark.parametrize("kappas, values, arguments, parts", [
    (41, 1, [], 1),
    (41, 1, ["--part-seconds", 0], 2),
    (3, 50, ["--part-seconds", 0], 50),
    (3, 50, ["--part-seconds", 0, "--max-parts", 7], 7),
])
def test_plan(tmp_path, kappas, values, arguments, parts):
    job_folder(tmp_path, quick(
        kappa={"from": 6, "to": 7, "points": kappas},
        sweep={"pointer": THICKNESS, "values": [1 + i / 1000 for i in range(values)]}))
    plan = loads(succeed("plan", tmp_path, *arguments).stdout)
    assert (plan["points"], plan["parts"]) == (kappas * values, parts)
