"""The estimate follows the causes of cost. `make bench-estimate` has its memory and time."""

import pytest

from spec.asking import accepted, changed
from spec.costs import FIXED, LAYER, OTHERS
from support import solve


def estimate(changes):
    return accepted(changed("sensor", changes))["estimate"]


@pytest.mark.parametrize("name", ["rounded", "thin-slit", "deep", "long-period", "star", "mirror"])
def test_unknowns_are_within_a_factor_of_two(name):
    changes = {**OTHERS[name], "/solver/order": 4, "/sensitivities": False}
    real = solve(changed("sensor", changes))["stats"]["unknowns"]
    assert real / 2 < estimate(changes)["unknowns"] < 2 * real


def drude_slit(low, high, **solver):
    """Its corners' critical interval runs from k = 2.3 to 3.98."""
    return {"length_unit": "none", "materials": {"metal": {"model": "drude", "plasma": 4.6,
                                                           "damping": 0.036}},
            "geometry": {"period": 1, "layers": [
                {"material": "metal", "thickness": 0.3, "slits": [{"width": 0.3}]}]},
            "region": {"re": [low, high], "im": [-0.05, 0]}, "solver": solver}


@pytest.mark.parametrize("solver", [{}, {"corner_layers": 20}], ids=["elements", "layers"])
def test_unknowns_in_a_critical_interval_are_within_a_factor_of_two(solver):
    spec = drude_slit(2.4, 2.6, order=4, **solver)
    real = solve(spec)["stats"]["unknowns"]
    assert real / 2 < accepted(spec)["estimate"]["unknowns"] < 2 * real


def test_corner_elements_need_fewer_unknowns_than_layers():
    elements, layers = (accepted(drude_slit(2.4, 2.6, real_corner_layers=real))["estimate"]
                        for real in (False, True))
    assert 4 * elements["unknowns"] < layers["unknowns"]


def test_a_corner_threshold_adds_a_slice():
    before, inside, across = (accepted(drude_slit(low, low + 0.2))["estimate"]["seconds"]
                              for low in (1.5, 2.35, 2.2))
    assert across > 1.5 * inside > 3 * before


def test_a_narrow_gap_under_a_shape_adds_unknowns():
    near, far = (estimate({LAYER + "/slits": [], "/geometry/shapes": [
        {"type": "circle", "material": "Ag", "radius": 60, "center": [0, 160 + gap]}]})
        for gap in (1, 100))
    assert near["unknowns"] > 1.5 * far["unknowns"]


def test_max_seconds_caps_the_time_of_a_whole_sweep():
    sweep = {"/sweep": {"pointer": LAYER + "/thickness", "values": [6000] * 20}}
    free, capped, ample = (estimate({**sweep, **limit}) for limit in
                           ({}, {"/solver/max_seconds": 2}, {"/solver/max_seconds": 1e6}))
    assert free["seconds"] > 10 and ample == free
    assert capped == {**free, "seconds": pytest.approx(2, abs=0.1)}


def test_each_refinement_has_four_times_the_unknowns():
    one, two = (estimate({"/solver": {**FIXED, "corner_layers": 0, "refinements": n}})
                for n in (3, 4))
    assert two["unknowns"] == pytest.approx(4 * one["unknowns"], rel=1e-3)
    assert two["memory_bytes"] > 2 * one["memory_bytes"]


def test_a_sweep_needs_the_memory_of_its_largest_value_and_the_time_of_all():
    thickness = "/geometry/layers/0/thickness"
    swept = estimate({"/sweep": {"pointer": thickness, "values": [6000] * 20 + [100]}})
    largest = estimate({thickness: 6000})
    assert swept["memory_bytes"] == largest["memory_bytes"] > estimate({})["memory_bytes"]
    assert swept["seconds"] > 5 * largest["seconds"]
