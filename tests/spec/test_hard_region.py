"""The warning `hard_region`: for points where modes pile up, and for no ordinary job."""

import json
import math
import re

import pytest

from spec.asking import DROP, accepted, changed, codes
from support import EXAMPLES, ROOT

PLASMA = 4.6
LAYER = "/geometry/layers/0"

# The metal's eps is -1 at k = 3.25, and -4 at k = 2.06. The dye has a pole at k = 1.2 - 0.02 i.
SLIT = {
    "length_unit": "none",
    "materials": {
        "metal": {"model": "drude", "plasma": PLASMA, "damping": 0.04},
        "glass": {"model": "constant", "eps": 4},
        "dye": {"model": "lorentz_drude", "eps_inf": 2, "oscillators": [
            {"delta_eps": 0.05, "frequency": 1.2, "damping": 0.04}]}},
    "geometry": {"period": 1, "layers": [
        {"material": "metal", "thickness": 0.3, "slits": [{"width": 0.3}]}]},
    "region": {"re": [3.1, 3.4], "im": [-0.1, 0]},
}
DYE = {"/geometry/below": "dye", "/region/re": [1, 1.4]}
ON_GLASS = {"/region/re": [1.9, 2.2]}
GLASS = {"material": "glass", "thickness": 0.2}
SPACER = {"material": "vacuum", "thickness": 0.2}
METAL = SLIT["geometry"]["layers"][0]


def circle(material, radius, y):
    return {"type": "circle", "material": material, "radius": radius, "center": [0, y]}


def hard(changes):
    return [warning for warning in accepted(changed(SLIT, changes))["warnings"]
            if warning["code"] == "hard_region"]


def wavelength(warning):
    return float(re.search(r"wavelength of ([\d.]+\d)", warning["detail"])[1])


def test_the_plasmon_limit_is_named_with_its_wavelength_and_a_remedy():
    warning, = hard({})
    assert warning["pointer"] == "/region"
    assert all(word in warning["detail"] for word in ("`metal`", "`vacuum`", "max_seconds"))
    assert wavelength(warning) == pytest.approx(2 * math.pi * math.sqrt(2) / PLASMA, rel=1e-3)


@pytest.mark.parametrize("polarization", ["Hz", "Ez"])
def test_a_pole_is_named_with_its_wavelength(polarization):
    warning, = hard({**DYE, "/polarization": polarization})
    assert "`dye` has a pole" in warning["detail"]
    assert wavelength(warning) == pytest.approx(2 * math.pi / 1.2, rel=1e-3)


@pytest.mark.parametrize("changes", [
    {"/geometry/below": "glass"},
    {LAYER + "/slits/0/material": "glass"},
    {"/geometry/layers": [GLASS, METAL]},
    {"/geometry/layers": [GLASS], "/geometry/shapes": [circle("metal", 0.1, 0.2)]},
    {"/geometry/layers": DROP, "/geometry/shapes": [circle("glass", 0.3, 0),
                                                    circle("metal", 0.1, 0)]},
    {"/geometry/layers": [GLASS], "/geometry/shapes": [
        {"type": "rectangle", "material": "metal", "center": [0, 0.3], "size": [0.4, 0.2]}]},
], ids=["substrate", "filling", "cover", "sunk-rod", "core", "bar"])
def test_materials_that_touch(changes):
    warning, = hard({**ON_GLASS, **changes})
    assert "`glass`" in warning["detail"] and "`metal`" in warning["detail"]


@pytest.mark.parametrize("changes", [
    {"/polarization": "Ez"},
    {"/region/re": [2.2, 3.1]},
    {"/region/im": [-0.5, -0.1]},
    {"/region": {"center": {"re": 3.1, "im": -0.17}, "radius": 0.17}},
    {**DYE, "/region/re": [1.3, 1.6]},
    {**DYE, "/region": {"wavelength": [4.5, 6], "min_q": 100}},
    {**ON_GLASS, "/geometry/layers": [METAL, SPACER, GLASS]},
    {"/geometry/layers": DROP, "/geometry/shapes": [circle("glass", 0.3, 0),
                                                    circle("metal", 0.1, 0)]},
    {"/region": DROP, "/task": "spectrum", "/spectrum/wavelengths": [1.8, 1.93, 2]},
], ids=["Ez", "corner-threshold", "below", "disk", "beside-pole", "above-pole", "apart", "coated",
        "spectrum"])
def test_no_warning(changes):
    assert hard(changes) == []


def test_a_sweep_warns_once_if_any_value_is_hard():
    assert len(hard({"/sweep": {"pointer": "/materials/metal/plasma",
                                "values": [9, PLASMA, 4.5]}})) == 1


def test_ordinary_jobs_draw_no_warning():
    paths = [*ROOT.glob("tests/cases/specs/gold-*.json"), *EXAMPLES.glob("*.json")]
    specs = [json.loads(path.read_text()) for path in paths]
    specs.append(changed("sensor", {"/region": {"wavelength": [450, 1000]}}))
    assert [spec for spec in specs if "hard_region" in codes(accepted(spec))] == []
