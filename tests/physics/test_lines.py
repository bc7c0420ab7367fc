"""Chosen wavelengths, and the warning for a grid that steps over a line."""

import math
import re

import numpy as np
import pytest

from cases.known import case
from physics.modes import ks, point, result
from physics.stack import reflectance_and_transmittance
from support import fano


def nitride(depth=10, **spectrum):
    spec = case("light-narrow-line")
    spec["geometry"]["layers"][0]["thickness"] = depth
    spec["spectrum"].update(spectrum)
    return spec


def column(entries, name):
    return np.array([entry[name] for entry in entries])


def between(entries):
    """A wavelength within each step, but for those across a threshold."""
    wavelengths = column(entries, "wavelength")
    steps = np.diff(wavelengths)
    assert (steps > 0).all()
    return (wavelengths[:-1] + 0.45 * steps)[steps > 1e-10 * wavelengths[1:]]


def assert_straight(entries, wavelengths, **truth):
    for name, values in truth.items():
        drawn = np.interp(wavelengths, column(entries, "wavelength"), column(entries, name))
        assert abs(drawn - values).max() < 1e-3, name


def assert_right(spec, entries):
    wavelengths = between(entries)
    solved = result({**spec, "spectrum": {**spec["spectrum"], "wavelengths": list(wavelengths)}},
                    tolerance=1e-4)["spectrum"]
    assert_straight(entries, wavelengths, **{
        name: column(solved, name) for name in ("reflectance", "transmittance", "absorptance")})


def test_a_line_of_q_1e7_has_its_full_height():
    got = result(nitride(0.22), tolerance=1e-4)
    ((line,),) = [lines["resonances"] for lines in got["lines"]]  # the BIC beside it is none
    assert line["q"] > 1e7 and got["warnings"] == [] and len(got["spectrum"]) < 500
    assert column(got["spectrum"], "reflectance").max() > 0.999  # a lossless mirror's is 1


def test_overlapping_lines():
    spec = nitride(wavelengths={"from": 830, "to": 810}, angle=0.001)
    got = result(spec, tolerance=1e-4)
    narrow, broad = got["lines"][0]["resonances"]
    assert narrow["q"] > 50 * broad["q"]
    assert abs(narrow["wavelength"] - broad["wavelength"]) < broad["wavelength"] / broad["q"]
    assert column(got["spectrum"], "wavelength")[[0, -1]].tolist() == [810, 830]
    assert_right(spec, got["spectrum"])


def test_sharp_metal_across_a_threshold_has_the_fixed_angle_poles():
    modes = case("light-fixed-angle", region={"wavelength": [590, 700]})
    spec = {key: value for key, value in modes.items() if key not in ("angle", "region")}
    spec.update(task="spectrum", spectrum={"wavelengths": {"from": 590, "to": 700}, "angle": 15.6})
    got = result(spec)
    (lines,) = got["lines"]
    assert ks(lines) == pytest.approx(ks(point(modes)), rel=2e-6) and lines["complete"]
    threshold = 482.5 * (1 + math.sin(math.radians(15.6)))
    assert [2 * math.pi / k.real for k in ks(lines, "thresholds")] == pytest.approx([threshold] * 2)
    assert_right(spec, got["spectrum"])


def test_a_cavity_from_below_at_several_angles_and_thicknesses():
    """The transfer matrix sees the same stack upside down."""
    materials = {"glass": {"model": "constant", "n": 1.5},
                 "metal": {"model": "drude", "plasma": 30, "damping": 0.01}}

    def stack(gap, **geometry):
        layers = [("metal", 0.09), ("glass", gap), ("metal", 0.09)]
        return {"length_unit": "none", "materials": materials, "geometry": {
            "period": 0.2, **geometry,
            "layers": [{"material": name, "thickness": size} for name, size in layers]}}

    got = result({**stack(1, below="glass"), "task": "spectrum",
                  "sweep": {"pointer": "/geometry/layers/1/thickness", "values": [0.7, 0.6]},
                  "spectrum": {"wavelengths": {"from": 1.5, "to": 2.6}, "angle": [0, 30],
                               "from": "below"}})
    assert [(lines["parameter"], lines["angle"]) for lines in got["lines"]] == [
        (0.7, 0), (0.7, 30), (0.6, 0), (0.6, 30)]
    assert sum(lines["count"] for lines in got["lines"]) == len(got["spectrum"])
    for lines in got["lines"]:
        entries = got["spectrum"][lines["first"]:][:lines["count"]]
        assert set(column(entries, "angle")) == {lines["angle"]}
        assert [(mode["band"], mode["q"] > 500) for mode in lines["resonances"]] == [(0, True)]
        wavelengths = between(entries)
        r, t = zip(*(reflectance_and_transmittance(stack(lines["parameter"], above="glass"),
                                                   wavelength, lines["angle"])
                     for wavelength in wavelengths))
        assert_straight(entries, wavelengths, reflectance=r, transmittance=t)


def listed(spec):
    (lines,) = result(spec, tolerance=1e-4)["lines"]
    return [mode["wavelength"] for mode in lines["resonances"]]


def test_the_lines_of_a_flat_stack_do_not_depend_on_its_period():
    """With the longer one, the plasmon that runs backward has a pole in the range too."""
    spec = nitride(wavelengths={"from": 700, "to": 900}, angle=72, **{"from": "below"})
    spec["polarization"] = "Hz"
    spec["geometry"]["layers"] = [{"material": "Au", "thickness": 50}]
    short, long = (listed({**spec, "geometry": {**spec["geometry"], "period": period}})
                   for period in (100, 300))
    assert len(short) == 1 and long == pytest.approx(short, rel=1e-4)


def test_the_lines_of_a_grating_are_those_of_two_of_its_cells():
    spec = nitride(wavelengths={"from": 620, "to": 900}, angle=8)
    single = listed(spec)
    spec["geometry"]["period"] = 1000
    spec["geometry"]["layers"][0]["slits"] = [{"width": 250, "center": x} for x in (250, 750)]
    assert single and listed(spec) == pytest.approx(single, rel=1e-4)


def test_an_odd_mode_that_leaks_into_other_orders_is_no_line_at_normal_incidence():
    spec = nitride(60, wavelengths={"from": 425, "to": 480})
    modes = {key: value for key, value in spec.items() if key not in ("task", "spectrum")}
    poles = point({**modes, "region": {"wavelength": [425, 480]}}, tolerance=1e-4)["resonances"]
    even = [mode["wavelength"] for mode in poles if mode["parity"]["x"] == "even"]
    assert any(mode["parity"]["x"] == "odd" and mode["kind"] == "leaky" for mode in poles)
    assert even and listed(spec) == pytest.approx(even, rel=1e-4)


def test_a_lack_of_time_is_said():
    got = result(nitride(), max_seconds=1e-4)
    assert {"work_limit", "incomplete_search"} <= {warning["code"] for warning in got["warnings"]}
    assert not got["lines"][0]["complete"]


def missed(spec):
    details = [warning["detail"] for warning in result(spec)["warnings"]
               if warning["code"] == "missed_line"]
    return [(float(at), sign, float(q))
            for at, sign, q in re.findall(r"([\d.]+) \(Q (.) ([^,]+),", "".join(details))]


@pytest.mark.parametrize("points", [21, 201])
def test_a_grid_names_the_line_that_it_steps_over(points):
    ((at, sign, q),) = missed(nitride(wavelengths={"from": 740, "to": 1000, "points": points}))
    assert at == pytest.approx(819.545, abs=0.01)
    assert q == pytest.approx(5486, rel=0.1) if sign == "=" else q <= 5486


def test_a_grid_names_a_line_that_no_entry_shows():
    ((at, _, q),) = missed(nitride(0.22, wavelengths={"from": 740, "to": 1000, "points": 201}))
    assert at == pytest.approx(815.8975, abs=0.01) and 1e3 < q < 1.3e7


@pytest.mark.parametrize("angle, thickness", [(0, 40), (7, 40), (70, 75)])
def test_a_grid_names_a_line_beside_a_threshold(angle, thickness):
    """A thin guide is near its cutoff. At 70 degrees, order -1 grazes the glass at 1355."""
    centre = 500 * (1.46 + 1.33 * math.sin(math.radians(angle)))
    ends = {"from": centre - 203, "to": centre + 200}
    spec = nitride(wavelengths=ends, angle=angle)
    spec["geometry"]["layers"][1]["thickness"] = thickness
    (lines,) = result(spec, tolerance=1e-4)["lines"]
    line = min(lines["resonances"], key=lambda mode: abs(mode["wavelength"] - centre))
    assert abs(line["wavelength"] - centre) < 403 / 30
    ends["points"] = 31
    assert line["wavelength"] in [pytest.approx(at, abs=0.05) for at, _, _ in missed(spec)]


def test_a_narrow_line_at_a_fixed_order_draws_a_warning():
    (warning,) = result(nitride(0.5), order=3)["warnings"]
    assert (warning["code"], warning["pointer"]) == ("coarse_spectrum", "/solver/order")


@pytest.mark.parametrize("first, last", [(819, 820), (830, 1000), (640, 745)])
def test_a_grid_that_misses_nothing_has_no_warning(first, last):
    assert missed(nitride(wavelengths={"from": first, "to": last, "points": 101})) == []


@pytest.mark.parametrize("spectrum, words", [
    ({"wavelengths": {"from": 800, "to": 800}}, "/spectrum/wavelengths: is a range of no width"),
    ({"wavelengths": {"from": 800}}, "/spectrum/wavelengths/to: is required"),
    ({"wavelengths": {"from": -1, "to": 800}}, "/spectrum/wavelengths/from: must be"),
    ({"angle": {"from": 0, "to": 10}}, "/spectrum/angle/points: is required"),
    ({"angle": {"from": 0, "to": 10, "points": 2001}}, "the limit is 2000")])
def test_refusals(spectrum, words):
    done = fano("solve", "-", stdin=nitride(**spectrum))
    assert done.returncode != 0 and words in done.stderr
