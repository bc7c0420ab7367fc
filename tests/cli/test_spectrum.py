"""Spectra in every form, on a plain film whose answer is Airy's formula."""

import re

import numpy as np
import pytest

from cli.outputs import (Plot, check_schema, csv_rows, job_folder, load, number, solve_into,
                         succeed)
from support import fano

FILM = {
    "length_unit": "nm", "task": "spectrum", "polarization": "Ez",
    "materials": {"film": {"model": "constant", "n": 2}},
    "geometry": {"period": 500, "layers": [{"material": "film", "thickness": 200}]},
    "spectrum": {"angle": {"values": [30, 0]}, "wavelengths": {"values": [900, 600, 700]}},
    "sweep": {"pointer": "/geometry/layers/0/thickness", "values": [200, 150]},
    "solver": {"tolerance": 1e-5},
    "probes": [[100, 50]],
}
STRIP = 410  # in a plot of one panel, the phases are below this


def transmittance(wavelength, angle, thickness):
    outer = np.cos(np.radians(angle))
    inner = np.sqrt(3 + outer**2)
    contrast = (inner / outer - outer / inner) / 2
    return 1 / (1 + (contrast * np.sin(2 * np.pi * inner * thickness / wavelength))**2)


def assert_film(result):
    check_schema(result, "Result")
    waves = [(w, a, t) for t in (200, 150) for a in (30, 0) for w in (900, 600, 700)]
    assert [(row["wavelength"], row["angle"], row["parameter"])
            for row in result["spectrum"]] == waves
    assert [row["transmittance"] for row in result["spectrum"]] == pytest.approx(
        [transmittance(*wave) for wave in waves], abs=1e-5)


def test_json_csv_table_and_plot_agree(tmp_path):
    table = succeed("solve", "-", "--out", tmp_path, stdin=FILM).stdout
    result = load(tmp_path / "result.json")
    assert_film(result)
    for row, entry in zip(csv_rows(tmp_path), result["spectrum"], strict=True):
        assert float(row["transmitted_0"]) == entry["transmitted"]["0"]
        assert float(row["reflectance"]) == entry["reflectance"]
        assert float(row["far_side_power"]) == entry["far_side_power"]
        assert float(row["absorbed_film"]) == entry["absorbed"]["film"] == 0
        assert float(row["t_im_0"]) == entry["t"]["0"]["im"]
        assert float(row["r_phase_0"]) == pytest.approx(np.angle(number(entry["r"]["0"]), deg=True))
        assert float(row["probe_0_Hx_re"]) == entry["probes"][0]["H"][0]["re"]
        assert float(row["probe_0_E_abs"]) == pytest.approx(abs(number(entry["probes"][0]["E"][2])))
        # Order -1 propagates below 750 nm at 30 degrees, and has an empty cell elsewhere.
        assert (row["reflected_-1"] != "") == (entry["angle"] == 30 and entry["wavelength"] < 750)
        assert f"{entry['transmittance']:.7f}" in table
    assert "angle = 30 deg, layer 0 thickness = 150 nm" in Plot(tmp_path).texts
    assert fano("render", tmp_path, 0, 0, "png").returncode == 2


def test_parts_that_end_in_the_middle_of_a_spectrum(tmp_path):
    job_folder(tmp_path, FILM)
    for part in range(3):
        succeed("run", tmp_path, "--part", f"{part}/3")
    succeed("merge", tmp_path)
    assert_film(load(tmp_path / "result.json"))


def test_the_curve_can_be_read_off_the_axes(tmp_path):
    solve_into(tmp_path, {**FILM, "sweep": None, "spectrum": {**FILM["spectrum"], "angle": 0}})
    plot = Plot(tmp_path)
    x, y = plot.dots()[3:6].T
    assert plot.bottom_axis()(x) == pytest.approx([600, 700, 900], abs=0.2)
    assert plot.left_axis(bottom=STRIP)(y) == pytest.approx(
        transmittance(np.array([600, 700, 900]), 0, 200), abs=1e-3)
    *_, curve = (path.get("d") for path in plot.all("path")
                 if path.get("stroke") == "#0072b2" and "L" in path.get("d"))
    heights = [float(height) for height in re.findall(r" ([\d.]+)", curve)]
    entries = sorted(load(tmp_path / "result.json")["spectrum"], key=lambda e: e["wavelength"])
    assert plot.left_axis(top=STRIP)(heights) == pytest.approx(
        [np.angle(number(entry["r"]["0"]), deg=True) for entry in entries], abs=0.5)


def test_a_lossy_far_side_is_plotted_by_the_power_that_enters_it(tmp_path):
    solve_into(tmp_path, {
        "length_unit": "none", "task": "spectrum", "spectrum": {"wavelengths": [6.5, 6.7]},
        "materials": {"lossy": {"model": "drude", "plasma": 1, "damping": 0.3}},
        "geometry": {"period": 1, "below": "lossy"}})
    plot, entries = Plot(tmp_path), load(tmp_path / "result.json")["spectrum"]
    assert entries[1]["transmittance"] == 0 and "Into the far side" in plot.texts
    assert plot.left_axis(bottom=STRIP)(plot.dots()[2:4, 1]) == pytest.approx(
        [1 - entry["reflectance"] for entry in entries], abs=1e-3)


def test_many_angles_make_maps(tmp_path):
    solve_into(tmp_path, {**FILM, "sweep": None, "spectrum": {
        "angle": {"from": 0, "to": 40, "points": 7},
        "wavelengths": {"from": 900, "to": 1000, "points": 8}}})
    texts = Plot(tmp_path).texts
    assert texts.count("Angle (deg)") == texts.count("Wavelength (nm)") == 3


def test_a_sweep_of_the_angle_is_labelled_by_its_own_values(tmp_path):
    solve_into(tmp_path, {**FILM, "spectrum": {**FILM["spectrum"], "angle": 5},
                          "sweep": {"pointer": "/spectrum/angle", "values": [10, 20]}})
    angles = [text for text in Plot(tmp_path).texts if "angle" in text]
    assert [text.split(" = ")[1] for text in angles] == ["10 deg", "20 deg"]
