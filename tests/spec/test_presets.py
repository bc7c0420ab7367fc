"""The built-in materials against rows of their pages, to the errors that the manual states."""

import json
import math
import re

import pytest

from spec.asking import accepted, changed, codes, evaluate, faults, indices, permittivities, request
from spec.check_presets import KEPT_ROWS, errors
from spec.pages import PAGES
from support import ROOT, solve
from support.known import result_ks

ROWS = {name: [tuple(row) for row in rows]
        for name, rows in json.loads(KEPT_ROWS.read_text()).items()}
RANGE = r"([\d.]+) to ([\d.]+)"
ERROR = r" \((?:exact|([\d.]+) %)\)"


def stated():
    """{name: (the clear range or None, [(first, last, error)])}, from the manual's table."""
    found = {}
    for line in (ROOT / "docs/materials.md").read_text().splitlines():
        cells = [cell.strip(" `") for cell in line.split("|")[1:-1]]
        if len(cells) == 5 and cells[0] in PAGES:
            clear = re.fullmatch(RANGE, cells[3])
            found[cells[0]] = (clear and [float(end) for end in clear.groups()], [
                (float(first), float(last), float(percent or 0) / 100)
                for first, last, percent in re.findall(RANGE + ERROR, cells[2])])
    return found


STATED = stated()


@pytest.mark.parametrize("name", PAGES)
def test_a_preset_follows_its_page(name):
    clear, ranges = STATED[name]
    for first, last, error in ranges:
        assert max(errors(name, ROWS[name], first, last).values()) < error + 1e-9
    first, last, _ = ranges[-1]
    reply = evaluate(name, {"from": first, "to": last, "points": 500}, "um")
    assert reply["wavelength_range"] == pytest.approx([first, last]) and reply["source"]
    assert min(eps.imag for eps in permittivities(reply)) >= 0
    if clear:
        reply = evaluate(name, {"from": clear[0], "to": clear[1], "points": 50}, "um")
        assert all(index.imag == 0 for index in indices(reply))
        error, = (error for *ends, error in ranges if ends == clear)
        assert codes(reply) == ["poor_fit"] * (error > 0.01)


def test_air_needs_no_unit():
    assert permittivities(evaluate("Air", 1, "none")) == [1]


@pytest.mark.parametrize("name, nm", [("PMMA", 1550), ("Ge", 1550), ("Au-Johnson", 2500)])
def test_just_outside_its_range_a_preset_is_extrapolated(name, nm):
    assert codes(evaluate(name, nm)) == ["outside_material_range"]


@pytest.mark.parametrize("name, nm, says", [
    ("GaAs", 850, "970 to 17000 nm"), ("SiO2", [5000, 9000], "210 to 6700 nm"),
    ("Ge", 633, "cannot be extrapolated"), ("water", 0.633, "`length_unit`")])
def test_further_out_it_is_refused(name, nm, says):
    assert says in faults(request(name, nm), "material")["/material"]


def test_a_job_across_an_absorption_edge_is_told_of_its_false_loss():
    reply = evaluate("Si", [1000, 1200, 1550])
    warning, = reply["warnings"]
    q = float(re.search(r"Q above about (\S+),", warning["detail"])[1])
    assert warning["code"] == "weak_loss" and "within 1200 to 14000 nm" in warning["detail"]
    assert all(0 < 2 * index.imag / index.real < 0.15 / q for index in indices(reply)[1:])


def test_a_job_is_told_where_a_preset_misses_its_page():
    rows = ROWS["Au-Johnson"]
    worst = max(errors("Au-Johnson", rows, 0.1879, 1.937).values())
    warning, = evaluate("Au-Johnson", [187.9, 1937])["warnings"]
    assert warning["code"] == "poor_fit" and f"up to {100 * worst:.2g} %" in warning["detail"]
    assert codes(evaluate("Au-Johnson", [500, 1000])) == []


def film(material, wavelengths):
    return {"length_unit": "nm", "polarization": "Ez", "kappa": 0,
            "geometry": {"period": 200, "above": "air", "below": "air",
                         "layers": [{"material": material, "thickness": 1000}]},
            "region": {"wavelength": wavelengths, "min_q": 5}}


def test_the_specs_own_material_keeps_the_name():
    spec = {**film("Si", [620, 700]), "materials": {"Si": {"model": "constant", "n": 3}}}
    k, = result_ks(solve(spec))
    assert k.real * 3 * 1000 == pytest.approx(9 * math.pi)


def test_a_sweep_has_one_model_throughout():
    """Its first value alone would get the model that has no loss."""
    spec = film("Si", [1300, 1500])
    sweep = {"pointer": "/region/wavelength/0", "values": [1300, 1000]}
    alone, swept = (solve(job)["points"] for job in (spec, changed(spec, {"/sweep": sweep})))
    (clear,), (narrow,), wide = (point["resonances"] for point in alone + swept)
    assert narrow["q"] == pytest.approx(max(wide, key=lambda mode: mode["wavelength"])["q"])
    assert narrow["q"] != pytest.approx(clear["q"], rel=1e-4)


@pytest.mark.parametrize("name, wavelengths", [
    ("Si3N4", [700, 1600]), ("TiO2", [500, 900]), ("Si", [1250, 2500]), ("Si", [500, 850]),
    ("GaAs", [1000, 2000]), ("water", [1400, 1700]), ("Ag-Johnson", [450, 1500]),
    ("Au-Olmon", [650, 1600])])
def test_no_pole_stands_in_the_way_of_a_search(name, wavelengths):
    assert set(codes(accepted(film(name, wavelengths)))) <= {"weak_loss"}
