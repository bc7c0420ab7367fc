"""The task `propagation` through `fano`: its refusals, its files, and a job that is split."""

import csv
from xml.etree import ElementTree

import pytest

from cases.known import case
from cli.outputs import SVG, check_schema, job_folder, load, loads, number, succeed
from support import fano, solve

RECTANGLE = {"unit": "k", "re": [1.53, 1.7], "im": [0, 0.03]}
SPEC = case("propagation-coupler", sensitivities=True, probes=[[0.5, 0.3]],
            propagation={"wavelengths": [2, 1.9, 1.95], "kappa": RECTANGLE},
            sweep={"pointer": "/geometry/layers/0/thickness", "values": [0.4, 0.38]})


def asking(wavelengths=2, **rectangle):
    return {"propagation": {"wavelengths": wavelengths, "kappa": {**RECTANGLE, **rectangle}}}


@pytest.mark.parametrize("members, pointer, words", [
    ({"propagation": None}, "/propagation", "required"),
    ({"task": None}, "/region", '"task": "propagation"'),
    ({"propagation": {"wavelengths": 2, "kappa": 5}}, "/propagation/kappa", "rectangle"),
    (asking([2, -1]), "/propagation/wavelengths", "positive"),
    (asking({"from": 1, "to": 2}), "/propagation/wavelengths/points", "required"),
    (asking(1e7), "/propagation/wavelengths", "of the wavelength"),
    (asking(1e-3, unit="pi/d"), "/propagation/wavelengths", "the period holds"),
    (asking(unit="eV"), "/propagation/kappa/unit", "pi/d"),
    (asking(re=[1, 1], im=[0, 0]), "/propagation/kappa", "single point"),
    (asking(re=[0, 50]), "/propagation/kappa/re", "spans"),
    (asking(re=[1e3, 1e3]), "/propagation/kappa/re", "zones out"),
    (asking(im=[-5, 0]), "/propagation/kappa/im", "e-folds"),
    ({"kappa_z": 1}, "/kappa_z", "not supported"),
    ({"kappa": 1, "sweep": {"pointer": "/kappa", "values": [1]}}, "/sweep/pointer", "no effect"),
])
def test_refusals(members, pointer, words):
    done = fano("solve", "-", "--json", stdin=case("propagation-coupler", **members))
    fault, = loads(done.stdout)["errors"]
    assert fault["pointer"] == pointer and words in fault["detail"]


def test_effective_indices_with_no_unit_draw_a_warning():
    spec = case("propagation-coupler", **asking(600, unit=None, im=[0, 0.01]))
    spec["geometry"]["period"] = 300
    warning, = loads(succeed("validate", "-", stdin=spec).stdout)["warnings"]
    assert (warning["code"], warning["pointer"]) == ("suspicious_unit", "/propagation/kappa")


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    """Solved in three parts, of which the second holds points of both values of the sweep."""
    made = job_folder(tmp_path_factory.mktemp("job"), SPEC)
    for part in 2, 0, 1:
        succeed("run", made, "--part", f"{part}/3", "--links", "/j")
    succeed("merge", made, "--links", "/j")
    return made


def test_the_parts_merge_into_the_whole(folder):
    result = load(folder / "result.json")
    check_schema(result, "Result")
    assert result["warnings"] == []
    assert [(point["wavelength"], point["parameter"]) for point in result["points"]] == [
        (wavelength, thickness) for thickness in (0.4, 0.38) for wavelength in (2, 1.9, 1.95)]
    for p, (point, other) in enumerate(zip(result["points"], solve(SPEC)["points"], strict=True)):
        (wave,), (twin,) = point["waves"], other["waves"]
        assert wave["band"] == 0 and wave["links"]["png"] == f"/j/points/{p}/modes/0.png"
        assert number(wave["kappa"]) == pytest.approx(number(twin["kappa"]), rel=1e-7)
        assert number(wave["probes"][0]["E"][2]) == pytest.approx(
            number(result["points"][0]["waves"][0]["probes"][0]["E"][2]), abs=0.2)


def test_the_csv_and_the_plot(folder):
    rows = list(csv.DictReader((folder / "result.csv").open(encoding="utf-8-sig")))
    for row, point in zip(rows, load(folder / "result.json")["points"], strict=True):
        wave, = point["waves"]
        assert [float(row[name]) for name in (
            "wavelength", "kappa_im", "decay_length", "share_below_-1", "dkappa_dn_re_film")] == [
            point["wavelength"], wave["kappa"]["im"], wave["decay_length"],
            wave["radiated"][1]["share"], wave["dkappa_dn"]["film"]["re"]]
    plot = ElementTree.parse(folder / "plot.svg").getroot()
    assert {"Re κ / k", "Im κ / k"} <= {text.text for text in plot.iter(SVG + "text")}
    assert sum("cx" in circle.attrib for circle in plot.iter(SVG + "circle")) == 12


def test_a_field_has_its_complex_kappa(folder):
    wave, = load(folder / "result.json")["points"][4]["waves"]
    grid = loads(succeed("render", folder, 4, 0, "json", "--y", "0,0.02").stdout)
    check_schema(grid, "Field")
    assert (grid["wavelength"], grid["band"], grid["k"]["im"]) == (1.9, 0, 0)
    assert {"re": grid["kappa"], "im": grid["kappa_im"]} == wave["kappa"]
    assert b'Name="kappa_im"' in succeed("render", folder, 4, 0, "vtu", stdin=b"").stdout


def test_the_table():
    table = succeed("solve", "-", stdin=case("propagation-coupler", sensitivities=True)).stdout
    for words in "1 wave, search complete", "4.9660734", "beam below, order -1", "group index":
        assert words in table


def test_with_no_time_every_point_is_a_gap():
    points = solve({**SPEC, "solver": {"max_seconds": 1e-9}})["points"]
    assert [[gap["reason"] for gap in point["unsearched"]] for point in points] == [
        ["work_limit"]] * 6
