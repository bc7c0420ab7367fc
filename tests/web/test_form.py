"""Changes that reach across the form."""

import numpy as np
import pytest

from support import example
from web.browser import field, visit
from web.drafts import VALID, draft, start_with
from web.plots import plotted


@pytest.fixture(scope="module")
def page(chromium, daemon):
    """Loading the page costs more than these tests, so they share it."""
    with visit(chromium):
        chromium.open(daemon.url)
        chromium.find(VALID)
        yield chromium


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


def test_a_change_of_unit_keeps_the_structure_unless_the_numbers_are_wanted(page, tmp_path):
    start_with(page, tmp_path, in_unit("nm", 1))
    page.choose(field("/length_unit"), "µm")
    assert draft(page) == {**in_unit("um", 0.001), "name": tmp_path.name}
    page.press("Keep the old numbers")
    assert draft(page) == {**in_unit("um", 1), "name": tmp_path.name}

    page.choose(field("/task"), "propagation")
    indices = draft(page)["propagation"]["kappa"]
    page.choose(field("/length_unit"), "mm")
    assert draft(page)["propagation"]["kappa"] == indices and indices["unit"] == "k"


def test_a_change_of_task_keeps_the_angle_and_the_wavelengths(page, tmp_path):
    start_with(page, tmp_path, {**example("sensor-spectrum"), "spectrum": {
        "wavelengths": {"from": 900, "to": 1000, "points": 7}, "angle": 12, "from": "below"}})
    page.choose(field("/task"), "propagation")
    page.choose(field("/task"), "resonances")
    page.expect("#notice", "the angle of a resonance is measured above")
    spec = draft(page)
    assert (spec["angle"], spec["region"]["wavelength"]) == ({"values": [12]}, [900, 1000])
    page.type(field("/angle/values"), "20")
    page.type(field("/region/wavelength/1"), "1100")
    page.choose(field("/task"), "spectrum")
    assert draft(page)["spectrum"] == {"wavelengths": {"from": 900, "to": 1100, "points": 7},
                                       "angle": {"values": [20]}, "from": "below"}


def test_a_table_is_no_spec_but_shows_under_its_fit_as_a_material(page, tmp_path):
    rows = [[w, 1.5 + 4e3 / w ** 2, 0] for w in range(600, 1601, 100)]
    path = tmp_path / "glass.csv"
    path.write_text("wavelength (nm),n,k\n" + "".join("{},{},{}\n".format(*row) for row in rows))
    start_with(page, tmp_path, example("gold-on-glass-bands"))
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
