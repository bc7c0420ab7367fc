"""Spectra at an azimuth, and with any polarisation."""

import csv
import json
import math

import numpy as np
import pytest

from cases.known import case
from physics.modes import result, z
from physics.plane_waves import LitStack
from support import fano
from trials.conical_spectra import draw_wave, faults_of

MATERIALS = {name: {"model": "constant", "n": index.real, "k": index.imag} for name, index in {
    "glass": 1.5, "high": 2.2 + 0.005j, "metal": 0.2 + 3.5j, "dye": 1.7 + 0.2j}.items()}
TWO_ABSORBERS = {"period": 1, "below": "dye", "layers": [
    {"material": "metal", "thickness": 0.2, "slits": [{"width": 0.4, "material": "dye"}]}]}


def lit(geometry, **wave):
    return {"length_unit": "none", "task": "spectrum", "materials": MATERIALS, "geometry": geometry,
            "spectrum": {"wavelengths": 1.3, **wave}}


def vector(probe):
    return np.array([[z(part) for part in probe[name]] for name in "EH"])


@pytest.mark.parametrize("seed", [2, 6, 7])
def test_against_the_second_solver(seed):
    assert faults_of(draw_wave(seed))[0] == []


@pytest.mark.parametrize("side, angle, names, below", [
    ("above", 40, ["high", "glass"] * 6 + ["metal"], "dye"),
    ("above", -65, ["glass", "high"] * 3, "pec"),
    ("below", 60, ["metal", "dye"], "glass")], ids=["mirror", "on a conductor", "prism"])
def test_a_flat_stack_does_not_know_the_azimuth(side, angle, names, below):
    layers = [{"material": name, "thickness": 0.06 if name == "metal" else 0.17} for name in names]
    jones, phi = np.array([0.6, 0.8j]), math.radians(70)
    spec = {**lit({"period": 0.7, "layers": layers, "below": below}, angle=angle, azimuth=70,
                  polarization={"s": 3, "p": {"im": 4}}, **{"from": side}),
            "probes": [[0, y] for y in (0.03, 0.2, 2.9)]}
    (entry,) = result(spec)["spectrum"]
    stacks = [LitStack({**spec, "polarization": name}, 1.3, angle) for name in ("Ez", "Hz")]
    for plane, weight, stack in zip("sp", jones, stacks):
        assert abs(z(entry["r"]["0"][plane]) - weight * stack.r) <= entry["error"] + 1e-12
    assert entry["far_side_power"] == pytest.approx(
        abs(jones) ** 2 @ [stack.far_side_power for stack in stacks], abs=entry["absorbed_error"])
    for name in set(names):
        assert entry["absorbed"][name] == pytest.approx(
            abs(jones) ** 2 @ [stack.absorbed_in_layers()[name] for stack in stacks],
            abs=entry["absorbed_error"])
    cosine, sine = math.cos(phi), math.sin(phi)
    turn = np.array([[cosine, 0, sine], [0, 1, 0], [-sine, 0, cosine]])
    for probe in entry["probes"]:
        true = sum(weight * stack.fields(*probe["point"]) for weight, stack in zip(jones, stacks))
        assert abs(vector(probe) - true @ turn).max() <= probe["error"]


def test_in_the_plane_s_and_p_are_the_scalar_waves():
    spec = {**lit(TWO_ABSORBERS, angle=35), "probes": [[0.5, 0.1]]}
    scalars = [result({**spec, "polarization": name})["spectrum"][0] for name in ("Ez", "Hz")]
    *named, mixed = (result({**spec, "spectrum": {**spec["spectrum"], "polarization": jones}})
                     ["spectrum"][0] for jones in ("s", "p", {"s": 1, "p": -1}))
    for plane, sign, scalar, entry in zip("sp", (1, -1), scalars, named):
        assert entry["r"]["0"][plane] == scalar["r"]["0"]
        for side in "rt":
            for order, amplitudes in entry[side].items():
                assert z(mixed[side][order][plane]) * math.sqrt(2) == pytest.approx(
                    sign * z(amplitudes[plane]), abs=3e-6)
    for name in ("metal", "dye"):
        assert 2 * mixed["absorbed"][name] == pytest.approx(
            sum(scalar["absorbed"][name] for scalar in scalars), abs=4e-6)
    s, p = (vector(scalar["probes"][0]) for scalar in scalars)
    assert abs(vector(mixed["probes"][0]) * math.sqrt(2) - (s - p)).max() < 3e-4


def test_the_shares_of_the_loss_follow_from_the_change_with_each_loss():
    """To first order in a weak loss, what a material absorbs is all that the loss adds."""
    def entry(first, second):
        spec = lit(TWO_ABSORBERS | {"below": "glass"}, angle=50, azimuth=55, polarization="p")
        spec["materials"] = {**MATERIALS,
                             "metal": {"model": "constant", "eps": {"re": -12, "im": first}},
                             "dye": {"model": "constant", "eps": {"re": 3, "im": second}}}
        return result(spec, tolerance=1e-7)["spectrum"][0]
    both = entry(1e-3, 1e-4)["absorbed"]
    assert both["metal"] == pytest.approx(entry(1e-3, 0)["absorptance"], rel=1e-3)
    assert both["dye"] == pytest.approx(entry(0, 1e-4)["absorptance"], rel=1e-3)


def test_the_power_into_a_lossy_far_side_does_not_depend_on_its_name():
    spec = lit(TWO_ABSORBERS, angle=50, azimuth=55, polarization="p")
    (shared,) = result(spec)["spectrum"]
    (apart,) = result({**spec, "materials": {**MATERIALS, "twin": MATERIALS["dye"]},
                       "geometry": {**TWO_ABSORBERS, "below": "twin"}})["spectrum"]
    slack = shared["absorbed_error"] + apart["absorbed_error"]
    assert shared["far_side_power"] == pytest.approx(apart["far_side_power"], abs=slack)
    assert shared["far_side_power"] + apart["absorbed"]["dye"] + apart["absorbed"]["metal"] \
        == pytest.approx(1 - apart["reflectance"], abs=3 * slack)
    assert slack < 1e-5


def test_chosen_wavelengths_resolve_a_line_at_an_azimuth():
    spec = {**case("conical-bars"), "task": "spectrum", "solver": {"tolerance": 1e-4}, "spectrum": {
        "wavelengths": {"from": 1.25, "to": 1.5}, "angle": 3, "azimuth": [0, 90],
        "polarization": "s"}}
    found = result({key: value for key, value in spec.items()
                    if key not in ("kappa", "kappa_z", "region")})
    assert [lines["azimuth"] for lines in found["lines"]] == [0, 90]
    lines = found["lines"][1]
    sharpest = max(lines["resonances"], key=lambda mode: mode["q"])
    near = [entry["reflectance"] for entry in found["spectrum"][lines["first"]:]
            if abs(entry["wavelength"] / sharpest["wavelength"] - 1) < 3 / sharpest["q"]]
    assert lines["complete"] and sharpest["q"] > 300 and max(near) - min(near) > 0.8


def test_entries_their_columns_and_their_fields(tmp_path):
    spec = {**lit(TWO_ABSORBERS, angle=[20, 40], azimuth=[30, 90, -30], polarization="s"),
            "probes": [[0.5, 0.1]], "solver": {"tolerance": 1e-4}}
    assert fano("solve", "-", "--out", tmp_path, "--fields", 3, stdin=spec).returncode == 0
    entries = json.loads((tmp_path / "result.json").read_text())["spectrum"]
    assert [(entry["angle"], entry["azimuth"]) for entry in entries[:3]] == [
        (20, 30), (40, 30), (20, 90)]
    assert z(entries[4]["r"]["0"]["p"]) == pytest.approx(-z(entries[0]["r"]["0"]["p"]), abs=2e-4)
    row = list(csv.DictReader((tmp_path / "result.csv").open(encoding="utf-8-sig")))[1]
    assert float(row["azimuth"]) == 30 and float(row["r_p_im_0"]) == entries[1]["r"]["0"]["p"]["im"]
    assert "azimuth" in (tmp_path / "plot.svg").read_text().lower()
    field = json.loads(fano("render", tmp_path, 3, "field", "json").stdout)
    i, j = (np.argmin(abs(np.array(field[axis]) - at)) for axis, at in zip("xy", (0.5, 0.1)))
    (again,) = result({**spec, "probes": [[field["x"][i], field["y"][j]]],
                       "spectrum": {**spec["spectrum"], "angle": 40, "azimuth": 90}})["spectrum"]
    assert field["azimuth"] == 90
    assert complex(field["re"][j][i], field["im"][j][i]) == pytest.approx(
        vector(again["probes"][0])["EH".index(field["field"][0]), 2], abs=2e-3)


SHEET = {"materials": {"film": {"model": "sheet", "conductivity": 1e-3}},
         "geometry": {"period": 1, "sheets": [{"material": "film", "y": 0}]}}
TENSOR = {"materials": {"film": {"model": "tensor", "xx": 2, "yy": 3, "zz": 2}},
          "geometry": {"period": 1, "layers": [{"material": "film", "thickness": 1}]}}


@pytest.mark.parametrize("spec, pointer, words", [
    (lit(TWO_ABSORBERS, polarization={"s": 0}), "/spectrum/polarization", "both 0"),
    (lit(TWO_ABSORBERS, polarization=1), "/spectrum/polarization", "complex weights"),
    (lit(TWO_ABSORBERS, azimuth=400), "/spectrum/azimuth", "360"),
    ({**lit(TWO_ABSORBERS), "kappa_z": 1}, "/kappa_z", "spectrum.azimuth"),
    ({**lit({}, azimuth=10), **SHEET}, "/spectrum/azimuth", "sheet"),
    ({**lit({}, polarization={"s": 1, "p": 1}), **TENSOR}, "/spectrum/polarization", "tensor"),
    ({**case("conical-bars"), **TENSOR}, "/kappa_z", "tensor"),
    ({**case("conical-bars"), "azimuth": 3}, "/azimuth", "`kappa_z`"),
    ({**case("conical-bars"), "kappa_z": 1e4}, "/kappa_z", "unit"),
    ({**case("conical-bars"), **dict.fromkeys(("kappa", "kappa_z"), {
        "from": 0, "to": 1, "points": 101})}, "/kappa_z", "split")])
def test_refusals_name_their_cause(spec, pointer, words):
    done = fano("solve", "-", "--json", stdin=spec)
    (fault,) = json.loads(done.stdout)["errors"]
    assert fault["pointer"] == pointer and words in fault["detail"]
