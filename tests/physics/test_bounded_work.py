"""Slices of a crowded region, and the limit on time."""

import math

from scipy.optimize import brentq

from cases.known import case
from physics.modes import assert_modes, in_gap, point, result
from support import example


def test_a_crowded_region_is_sliced_and_loses_no_mode_at_the_seams():
    """A thick layer on a perfect conductor guides modes that follow from one real equation."""
    index, thickness, kappa, low, high = 6, 4, 3.0, 0.6, 2.9
    spec = {"length_unit": "none", "polarization": "Ez", "kappa": kappa,
            "materials": {"core": {"model": "constant", "n": index}},
            "geometry": {"period": 1, "below": "pec",
                         "layers": [{"material": "core", "thickness": thickness}]},
            "region": {"re": [low, high], "im": [-0.01, 0]}}

    def phase(k, along, turns):
        across = math.sqrt((index * k) ** 2 - along**2)
        outside = math.sqrt(along**2 - k * k)
        return across * thickness + math.atan2(across, outside) - turns * math.pi

    exact = []
    for along in (abs(kappa + 2 * math.pi * n) for n in range(-4, 4)):
        start = max(low, along / index * (1 + 1e-12))
        exact += [brentq(phase, start, high, (along, turns), xtol=1e-14) for turns in range(1, 60)
                  if start < high and phase(start, along, turns) < 0 < phase(high, along, turns)]
    got = result(spec, tolerance=1e-3)
    (found,) = got["points"]
    assert found["complete"] and len(exact) > got["stats"]["basis"]
    assert_modes(found, exact, 1e-3)


def test_with_no_time_every_point_is_listed_as_unsearched():
    spec = {**example("gold-slit"), "kappa": [0, 1, 2]}
    got = result(spec, max_seconds=1e-9)
    assert [found["kappa"] for found in got["points"]] == [0, 1, 2]
    (left, right), (bottom, top) = spec["region"]["re"], spec["region"]["im"]
    for found in got["points"]:
        assert found["complete"] is False and found["resonances"] == []
        assert {gap["reason"] for gap in found["unsearched"]} == {"work_limit"}
        assert all(in_gap(found, complex(left + (right - left) * (i + 0.01) / 20.02, im))
                   for i in range(21) for im in (bottom, top))


def test_with_no_time_a_spectrum_is_null_and_says_why():
    got = result(case("spectrum-gold-on-glass"), max_seconds=1e-9)
    assert got["spectrum"] and all(entry["reflectance"] is None for entry in got["spectrum"])
    assert [warning["code"] for warning in got["warnings"]] == ["work_limit"]


def test_time_to_spare_changes_nothing():
    spec = case("pec-slit-0.05")
    assert point(spec, max_seconds=1e4)["resonances"] == point(spec)["resonances"]
