"""fano.solve, and folders that open with their fields."""

import gc
import json
import os
import pickle
import shutil
import signal
import subprocess
import sys
import tarfile
import tempfile
from pathlib import Path

import numpy as np
import pytest
from matplotlib.figure import Figure

import fano
from support import FANO, ROOT, run
from support.specs import quick, slow
from support.wait import wait_for


@pytest.fixture
def scratch(tmp_path_factory, monkeypatch):
    """Where temporary folders go."""
    folder = tmp_path_factory.mktemp("scratch")
    monkeypatch.setattr(tempfile, "tempdir", str(folder))
    return folder


def test_it_gives_what_a_server_gives_and_leaves_nothing(daemon, scratch, tmp_path):
    here, there = fano.solve(quick(), threads=1), fano.Client(daemon.url).run(quick())
    assert here.spec == there.spec and here.job is None
    assert here.resonances[0].k == pytest.approx(there.resonances[0].k, rel=1e-9)
    ours, theirs = (r.sample(r.resonances[0], periods=2, y=(0.9, 1.1)) for r in (here, there))
    np.testing.assert_allclose(ours.u, theirs.u, atol=1e-4)
    mesh = here.download(here.resonances[0], tmp_path).read_bytes()
    assert b"<VTKFile" in mesh

    pickled, saved = pickle.dumps(here), here.save(tmp_path / "saved")
    with pytest.raises(FileExistsError):
        here.save(saved)
    del here
    gc.collect()
    assert not list(scratch.iterdir())
    for copy in (pickle.loads(pickled), fano.open_result(saved)):
        assert copy.download(copy.resonances[0], tmp_path).read_bytes() == mesh


def test_a_table_file_and_the_field_of_a_row(tmp_path):
    (tmp_path / "glass.csv").write_text("wavelength (nm),n,k\n400,1.5,0\n600,1.5,0\n800,1.5,0\n")
    (tmp_path / "spec.yaml").write_text(
        "length_unit: nm\ntask: spectrum\npolarization: Ez\nsolver: {tolerance: 1e-5}\n"
        "materials: {glass: {model: table, file: glass.csv}}\n"
        "geometry: {period: 200, below: glass}\nspectrum: {wavelengths: [500, 600]}\n")
    result = fano.solve(tmp_path / "spec.yaml", threads=1)
    assert result.at(590).reflectance == pytest.approx(0.04, abs=1e-4)
    assert abs(result.sample(result.at(590), y=(-110, -100)).E[2]) == pytest.approx(0.8, abs=1e-3)
    with pytest.raises(ValueError, match="runs from 500 to 600"):
        result.at(0.59)
    glass = fano.Table(tmp_path / "glass.csv")
    assert fano.permittivity(glass, [500], "nm") == pytest.approx([2.25])


def test_errors_name_their_cause_once(scratch, tmp_path):
    with pytest.raises(fano.SpecError) as caught:
        fano.solve(quick(length_unit="furlong"))
    assert str(caught.value) == f"/length_unit: {caught.value.faults[0].detail}"
    with pytest.raises(fano.SpecError) as caught:
        fano.validate(quick(length_unit="furlong", polarization="round"))
    assert str(caught.value).count("furlong") == str(caught.value).count('"round"') == 1
    with pytest.raises(fano.ProgramError, match="absent is not a program.*FANO_PROGRAM"):
        fano.solve(quick(), program=tmp_path / "absent")
    with pytest.raises(fano.JobFailed, match='^fano: --threads needs a whole number.*"0"$'):
        fano.solve(quick(), threads=0)
    (tmp_path / "file").touch()
    with pytest.raises(fano.JobFailed, match="file"):
        fano.solve(quick(), out=tmp_path / "file")
    with pytest.raises(TimeoutError):
        fano.solve(slow(), timeout=0, threads=1)
    assert not list(scratch.iterdir())
    with pytest.warns(fano.ResultWarning, match="TM") as issued:
        fano.solve(quick(polarization="TM"), threads=1)
    assert issued[0].filename == __file__


def test_ctrl_c_stops_the_solver_and_keeps_the_finished_points(tmp_path):
    out, log = tmp_path / "out", tmp_path / "log"
    earlier = fano.solve(quick(), out=out, threads=1)
    script = ("import fano, fano.local, signal, sys; fano.local.QUIET_SECONDS = 0;"
              "signal.signal(signal.SIGINT, signal.default_int_handler);"
              "fano.solve(sys.argv[1], out=sys.argv[2], threads=1)")
    with log.open("w") as errors, subprocess.Popen(
            [sys.executable, "-c", script, json.dumps(slow(name="long")), out], stderr=errors,
            env={**os.environ, "PYTHONPATH": ROOT / "clients" / "python"}) as python:
        try:
            wait_for(lambda: "long: " in log.read_text()
                     and json.loads((out / ".fano/progress.json").read_text())["finished"])
        finally:
            python.send_signal(signal.SIGINT)  # to Python alone, as a notebook may
    assert "KeyboardInterrupt" in log.read_text() and f"kept in {out}" in log.read_text()
    with pytest.raises(ProcessLookupError):
        os.kill(int((out / ".fano/lock").read_text()), 0)

    # The earlier job's result.json is still there, beside the fields of this one.
    with pytest.raises(fano.ProgramError, match="Another job"):
        earlier.sample(earlier.resonances[0])
    with pytest.raises(fano.ProgramError, match="has not finished"):
        fano.open_result(out)
    so_far = fano.open_result(out, partial=True)
    assert so_far.spec["name"] == "long" and so_far.points and not so_far.complete


def test_a_folder_without_its_job_or_the_program_gives_its_files(tmp_path):
    run(FANO, "solve", "-", "--out", tmp_path, "--threads", 1, input=json.dumps(quick()))
    whole = fano.open_result(tmp_path / "result.json")
    wanted = whole.sample(whole.resonances[0]).u
    no_program = fano.open_result(tmp_path, program=tmp_path / "absent")
    np.testing.assert_array_equal(no_program.sample(no_program.resonances[0]).u, wanted)
    shutil.rmtree(tmp_path / ".fano")
    bare = fano.open_result(tmp_path)
    assert bare.plot_field(bare.resonances[0], ax=Figure().subplots()).images
    with pytest.raises(fano.ProgramError, match="no .fano folder"):
        bare.sample(bare.resonances[0], periods=3)
    lone = fano.open_result(shutil.copy(tmp_path / "result.json", tmp_path / "lone.json"))
    with pytest.raises(ValueError, match="no fields"):
        lone.sample(lone.resonances[0])
    with pytest.raises(ValueError, match="holds no result"):
        fano.open_result(tmp_path / "result.csv")


def test_a_folder_of_the_first_release_opens_with_its_fields(tmp_path):
    """It was written by `fano solve --out --fields none` of version 0.1.0."""
    with tarfile.open(Path(__file__).parent / "released" / "out-0.1.0.tar.xz") as files:
        files.extractall(tmp_path)
    old = fano.open_result(tmp_path)
    new = fano.solve(old.spec, threads=1)
    assert old.raw["version"] == "0.1.0" and len(old.resonances) == len(new.resonances) > 1
    fields = [result.sample(result.resonances[-1], y=(-100, 250)) for result in (old, new)]
    for name in "EH":
        then, now = (abs(getattr(field, name)).max(axis=(0, 2)) for field in fields)
        assert then == pytest.approx(now, abs=0.02)
    assert old.plot(Figure().subplots()).lines and old.to_xarray().sizes["kappa"] == 2
