"""Real corner layers are trusted just where every exponent keeps a positive real part."""

import math

import numpy as np
import pytest

from reference.corner import exponent, has_exponent_below
from trials.real_layers import LEAST_EXPONENT, bounding_box, corners, valid_boxes


def square(metal):
    vertices = [[0, 0], [0.3, 0], [0.3, 0.3], [0, 0.3]]
    return {"length_unit": "none", "polarization": "Hz", "materials": {"metal": metal},
            "geometry": {"period": 1, "shapes": [
                {"type": "polygon", "material": "metal", "vertices": vertices}]},
            "region": {"re": [2.7, 3], "im": [-0.4, 0]}}


def test_the_winding_count_agrees_with_the_closed_form_of_a_right_angle():
    rng = np.random.default_rng(0)
    ratios = -np.exp(rng.uniform(-2, 2, 500) + 1j * rng.normal(0, 0.2, 500))
    ratios = ratios[abs(exponent(ratios) - 0.15) > 1e-3]
    found = has_exponent_below(0.15, [(math.pi / 2, ratios), (1.5 * math.pi, 1)])
    assert list(found) == list(exponent(ratios) < 0.15) and found.any() and not found.all()


@pytest.mark.parametrize("degrees", [20, 60, 160])
def test_it_finds_the_ends_of_the_critical_interval(degrees):
    angle, end = math.radians(degrees), (360 - degrees) / degrees
    ratios = -np.array([1.01 * end, 0.99 * end, 1.01 / end, 0.99 / end])
    found = has_exponent_below(0.02, [(angle, ratios), (2 * math.pi - angle, 1)])
    assert list(found) == [False, True, True, False]


def test_a_drude_metal_is_compared_only_above_its_continuum():
    """Its eps is real and critical at half its damping below the axis, and regular again deeper."""
    (left, right, depth), = valid_boxes(square({"model": "drude", "plasma": 5, "damping": 0.5}))
    k = np.linspace(left, right) - 1j * depth
    assert 0 < depth < 0.25
    assert LEAST_EXPONENT < exponent(1 - 25 / (k * (k + 0.5j))).min() < 1.5 * LEAST_EXPONENT


def test_a_constant_metal_is_compared_everywhere_or_nowhere():
    lossy, lossless = (square({"model": "constant", "eps": {"re": -2, "im": im}}) for im in (1, 0))
    assert valid_boxes(lossy) == [pytest.approx(bounding_box(lossy))]
    assert valid_boxes(lossless) == []


def test_a_sloping_wall_has_an_obtuse_top_and_an_acute_foot():
    slit = {"top_width": 0.5, "bottom_width": 0.3}
    top, foot = corners({"below": "glass",
                         "layers": [{"material": "metal", "thickness": 0.1, "slits": [slit]}]})
    assert [[(round(math.degrees(angle)), name) for angle, name in one] for one in (top, foot)] == [
        [(135, "metal"), (45, "vacuum"), (180, "vacuum")],
        [(45, "metal"), (135, "vacuum"), (180, "glass")]]
