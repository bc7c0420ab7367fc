"""The `character` of modes whose nature is known."""

import pytest

from support import solve


def characters(layers, below="Au", kappa=0.2, **solver):
    spec = {"length_unit": "nm", "materials": {"glass": {"model": "constant", "n": 1.5}},
            "geometry": {"period": 700, "below": below, "layers": layers},
            "kappa": {"unit": "pi/d", "values": [kappa]}, "solver": {"tolerance": 1e-3, **solver},
            "region": {"wavelength": [650, 900]}}
    return [mode["character"] for mode in solve(spec, "--threads", 1)["points"][0]["resonances"]]


def grooved(material, thickness):
    return {"material": material, "thickness": thickness, "slits": [{"width": 350}]}


@pytest.mark.parametrize("layers, members", [
    ([grooved("Au", 20)], {}),
    ([grooved("Au", 20)], {"padding": 1000}),
    ([grooved("Au", 50)], {"kappa": 0}),
    ([grooved("glass", 30)], {}),
    ([{"material": "glass", "thickness": 10}], {}),
    ([grooved("Au", 20), {"material": "Au", "thickness": 100}], {"below": "glass"})])
def test_the_two_plasmons_of_a_shallow_grating_are_surface_modes(layers, members):
    assert characters(layers, **members) == ["surface"] * 2


def test_the_modes_of_a_thick_waveguide_are_not():
    found = characters([{"material": "glass", "thickness": 500}], below="vacuum")
    assert found and "surface" not in found
