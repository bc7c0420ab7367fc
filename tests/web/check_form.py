"""Changes that reach across the form, and what it shows of materials and shapes."""

import json

import numpy as np
import pytest

from support import example
from web.browser import field
from web.plots import plotted

VALID = "#verdict[data-state=valid]"


def start_with(page, daemon, spec):
    page.open(f"{daemon.url}/healthz")
    page.script("sessionStorage.setItem('fano-draft', arguments[0])", json.dumps(spec))
    page.driver.get_log("browser")  # that address has no icon
    page.open(daemon.url)
    page.find(VALID)


def draft(page):
    return json.loads(page.script("return sessionStorage.getItem('fano-draft')"))


def in_unit(unit, s):
    """Numbers of every dimension, where s is the size of a nanometre."""
    return {
        "length_unit": unit, "probes": [[300 * s, 50 * s]], "solver": {"padding": 250 * s},
        "materials": {"metal": {"model": "drude", "plasma": 0.0625 / s, "eps_inf": 2},
                      "other": {"model": "drude", "unit": "eV", "plasma": 9}},
        "geometry": {"period": 500 * s, "layers": [{"repeat": 2, "layers": [
            {"material": "metal", "thickness": 125 * s}]}], "shapes": [
            {"type": "ellipse", "material": "other", "center": [0, 500 * s],
             "semi_axes": [125 * s, 50 * s], "angle": 30}]},
        "kappa": {"from": 0, "to": 0.002 / s, "points": 3},
        "region": {"re": [0.004 / s, 0.005 / s], "im": [-0.001 / s, 0]},
        "sweep": {"pointer": "/geometry/period", "values": [500 * s, 750 * s]}}


def test_a_change_of_unit_keeps_the_structure_unless_the_numbers_are_wanted(page, daemon):
    start_with(page, daemon, in_unit("nm", 1))
    page.choose(field("/length_unit"), "µm")
    assert draft(page) == in_unit("um", 0.001)
    page.press("Keep the old numbers")
    assert draft(page) == in_unit("um", 1)


def test_a_change_of_task_keeps_the_angle_and_the_wavelengths(page, daemon):
    start_with(page, daemon, {**example("sensor-spectrum"), "spectrum": {
        "wavelengths": {"from": 900, "to": 1000, "points": 7}, "angle": 12}})
    page.choose(field("/task"), "resonances")
    spec = draft(page)
    assert (spec["angle"], spec["region"]["wavelength"]) == ({"values": [12]}, [900, 1000])
    page.type(field("/angle/values"), "20")
    page.type(field("/region/wavelength/1"), "1100")
    page.choose(field("/task"), "spectrum")
    assert draft(page)["spectrum"] == {"wavelengths": {"from": 900, "to": 1100, "points": 7},
                                       "angle": {"values": [20]}}


def test_a_table_is_no_spec_but_shows_under_its_fit_as_a_material(page, daemon, tmp_path):
    rows = [[w, 1.5 + 4e3 / w ** 2, 0] for w in range(600, 1601, 100)]
    path = tmp_path / "glass.csv"
    path.write_text("wavelength (nm),n,k\n" + "".join("{},{},{}\n".format(*row) for row in rows))
    start_with(page, daemon, example("gold-on-glass-bands"))
    before = draft(page)
    page.find(".title input[type=file]").send_keys(str(path))
    page.expect("#notice", "glass.csv is not a spec")
    assert draft(page) == before

    page.choose(field("/materials/0/model"), "measured table")
    page.expect("#verdict", "Choose a file of n and k")
    page.find(".form input[type=file]").send_keys(str(path))
    page.press("n and k")
    page.find("#material .chart .table-rows[d^=M]")
    series = plotted(page, "material")[1]
    assert series["table"][:7, :2] == pytest.approx(np.array(rows)[1:8, :2])
    wavelength, n = series["fit"][:300, :2].T
    assert n == pytest.approx(1.5 + 4e3 / wavelength ** 2, abs=1e-3)


def test_groups_and_profiles_are_drawn_where_they_are(page, daemon):
    """The spline is through eight points of the cosine, which it follows to 0.2 %."""
    def height(x):
        return 400 + 100 * np.cos(2 * np.pi * (x - 150) / 800)

    shape = {"type": "profile", "material": "SiO2", "thickness": 50}
    start_with(page, daemon, {**example("gold-on-glass-bands"), "geometry": {
        "period": 800, "below": "glass",
        "layers": [{"repeat": 3, "layers": [{"material": "TiO2", "thickness": 30},
                                            {"material": "MgF2", "thickness": 40}]}],
        "shapes": [{**shape, "y": 400, "amplitude": 100, "center": 150},
                   {**shape, "points": [[x, height(x)] for x in range(150, 950, 100)]}]}})
    tried = [[x, height(x) + step] for x in (200, 430, 777, 910) for step in (1, -1, -49, -51)]
    *layers, cosine, spline = page.script("""
        return [...document.querySelectorAll("#cell g path[transform='translate(0 0)']")].map(
            (path) => [path.getBBox().y, arguments[0].map(
                ([x, y]) => path.isPointInFill(new DOMPoint(x, y)))])""", tried)
    assert [bottom for bottom, _ in layers] == [0, 40, 70, 110, 140, 180]
    assert cosine[1] == spline[1] == [False, True, True, False] * 4
