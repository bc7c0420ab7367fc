"""Corner elements and complex layers against real layers, inside a corner's critical interval.

With enough loss the wave that runs into the corner dies within many real layers. An exponent or a
scaling with the wrong sign would send it back out."""

import math

import pytest

from physics.modes import result
from support import example, solve


def diamond(angle, eps):
    """A rhombus of metal with this angle in degrees at its top and bottom."""
    x, y = (0.3 * f(math.radians(angle / 2)) for f in (math.sin, math.cos))
    return {"length_unit": "none", "task": "spectrum",
            "spectrum": {"angle": 20, "wavelengths": 2.5},
            "materials": {"metal": {"model": "constant", "eps": {"re": eps.real, "im": eps.imag}}},
            "geometry": {"period": 1, "shapes": [{
                "type": "polygon", "material": "metal",
                "vertices": [[0.5 - x, 0], [0.5, -y], [0.5 + x, 0], [0.5, y]]}]}}


def powers(spec, **solver):
    got = result(spec, **solver)
    (entry,) = got["spectrum"]
    return ([entry["reflectance"], entry["transmittance"], entry["absorptance"]],
            got["stats"]["corner_layers"])


@pytest.mark.parametrize("angle, eps", [(90, -2.2), (90, -0.45), (50, -4), (50, -0.25),
                                        (70, -1.9), (70, -0.52)])
def test_corner_elements_agree_with_very_many_real_layers(angle, eps):
    """At 70 degrees the corners of 110 are critical too."""
    spec = diamond(angle, complex(eps, -0.06 * eps))
    own, layers = powers(spec, tolerance=1e-5)
    deep, _ = powers(spec, order=7, corner_layers=70, real_corner_layers=True)
    assert own == pytest.approx(deep, abs=1e-4)
    assert layers == 0
    assert sum(own) == pytest.approx(1, abs=1e-5)


@pytest.mark.parametrize("eps", [-2.2, -0.45])
def test_a_spec_that_asks_for_layers_gets_them_with_their_complex_scaling(eps):
    spec = diamond(90, complex(eps))
    scaled, layers = powers(spec, tolerance=1e-4, corner_layers=3)
    assert 3 <= layers < 35
    assert scaled == pytest.approx(powers(spec)[0], abs=1e-4)


def test_a_lossless_metal_absorbs_in_its_corners_as_a_lossy_one_does_in_the_limit():
    lossless, _ = powers(diamond(90, -2.2 + 0j), tolerance=1e-4)
    lossy, _ = powers(diamond(90, -2.2 + 1e-4j), tolerance=1e-4)
    assert lossless[2] > 0.1
    assert lossless == pytest.approx(lossy, abs=5e-4)


@pytest.mark.parametrize("spec", [
    {"materials": {"metal": {"model": "constant", "eps": {"re": -20, "im": 1}}}, "kappa": 1,
     "geometry": {"period": 1, "shapes": [{"type": "polygon", "material": "metal",
                                           "vertices": [[0.4, 0], [0.6, 0], [0.5, 0.8]]}]},
     "region": {"re": [1, 5], "im": [-0.8, 0]}},
    {**example("gold-slit"), "kappa": 1.57, "region": {"re": [3, 3.06], "im": [-0.1, 0]}},
], ids=["acute tip", "eps near -1"])
def test_the_error_covers_a_change_of_the_fans(spec):
    """A smaller fan turns the error of a wave r^(i eta) without lessening it."""
    spec = {"length_unit": "none", **spec}
    modes = solve(spec)["points"][0]["resonances"]
    others = solve({**spec, "solver": {"order": 10, "refinements": 1}})["points"][0]["resonances"]
    assert len(modes) == len(others) > 0
    for mode, other in zip(modes, others):
        assert mode["converged"]
        for part in "re", "im":
            assert abs(mode["k"][part] - other["k"][part]) <= 2 * mode["error"][part]
