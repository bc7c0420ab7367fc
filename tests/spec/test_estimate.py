"""The estimate follows the causes of cost. `make bench-estimate` has its memory and time."""

import pytest

from spec.asking import accepted, changed
from spec.costs import FIXED, OTHERS
from support import solve


def estimate(changes):
    return accepted(changed("sensor", changes))["estimate"]


@pytest.mark.parametrize("name", ["rounded", "thin-slit", "deep", "long-period", "star", "mirror"])
def test_unknowns_are_within_a_factor_of_two(name):
    changes = {**OTHERS[name], "/solver/order": 4, "/sensitivities": False}
    real = solve(changed("sensor", changes))["stats"]["unknowns"]
    assert real / 2 < estimate(changes)["unknowns"] < 2 * real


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
