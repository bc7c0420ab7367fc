"""The paper's method and tables."""

import math

import pytest

from cases.known import case, expected_ks
from physics.modes import assert_modes, ks, point, z
from physics.paper import (ASYMPTOTIC, SEARCHES, check_search, linear_elements, orders,
                           without_square)


@pytest.mark.parametrize("name, count", [("pec-slit-0.05", 1), ("sheet-metal", 4), ("gold-slit", 4),
                                         ("gold-across-threshold", 6), ("sensor-on-glass", 4),
                                         ("rods-standing-bic", 5)])
def test_the_operators_agree_on_one_discretisation(name, count):
    reduced, full = (point(case(name), order=3, corner_layers=1, operator=operator)
                     for operator in ("reduced", "full"))
    assert len(ks(full)) == count and full["complete"] and reduced["complete"]
    assert ks(reduced) == pytest.approx(ks(full), rel=1e-9, abs=0)
    for mode in full["resonances"]:
        assert abs(z(mode["smallest_eigenvalue"])) < 1e-12  # the paper's test of acceptance
    for mode in reduced["resonances"]:
        assert mode.get("smallest_eigenvalue") is None
        assert mode["error"] is None and mode["converged"] is None


def test_linear_elements_converge_from_above_at_order_four_thirds():
    """The corners' h^(4/3) takes over from a large h^2, so the order comes down from 2."""
    values = [k for _, k in linear_elements(6)]
    (exact,) = expected_ks("pec-slit-0.05")
    assert len(values) == 6 and values == sorted(values, reverse=True) and values[-1] > exact.real
    observed = orders(values)
    assert observed == sorted(observed, reverse=True) and 4 / 3 < observed[-1] < observed[0] < 2
    rest = without_square(values)
    assert orders(rest)[-1] == pytest.approx(4 / 3, abs=0.05)
    limit = rest[-1] - (rest[-2] - rest[-1]) / (2 ** (4 / 3) - 1)
    assert abs(limit - exact) < 0.02 * (values[-1] - exact.real)


def test_eighty_disks_keep_only_those_round_the_two_modes():
    found = point(case("pec-slit-wide-window"), disks=[10, 8])
    exact = expected_ks("pec-slit-wide-window")
    assert_modes(found, exact, uncertainties=[4e-8] * 2)
    assert len({z(disk["center"]) for disk in found["indicators"]}) == 80
    assert len(found["indicators"]) == 80
    for disk in found["indicators"]:
        distance = min(abs(k - z(disk["center"])) for k in exact) / disk["radius"]
        assert disk["kept"] == (disk["value"] > 0.2)
        assert distance < 1.2 if disk["kept"] else distance > 1


def test_the_distance_to_the_asymptotic_values_shrinks_as_their_remainder():
    ratios = []
    for width, asymptotic in ASYMPTOTIC.items():
        (k,) = ks(point(case(f"pec-slit-{width}")))
        ratios.append((k.real - asymptotic) / (width * math.log(width)) ** 2)
    assert 0 < max(ratios) < 1.1 * min(ratios)  # while the distance itself falls elevenfold


def test_the_large_disk_across_a_threshold_has_none_of_the_false_values_along_the_cut():
    spec, printed = SEARCHES["across a threshold"]
    found = point(spec)
    check_search(found, printed)
    assert_modes(found, expected_ks("gold-across-threshold"), uncertainties=[8e-7] * 6)
    assert ks(found, "thresholds") == pytest.approx([math.pi / 2] * 2)


def test_the_large_disk_in_the_critical_interval_is_complete():
    """`make validation` also runs the trapezoid's."""
    spec, printed = SEARCHES["in the critical interval"]
    found = point(spec)
    check_search(found, printed)
    damping = spec["materials"]["gold"]["damping"]
    (threshold,) = found["corner_thresholds"]  # where eps = -3
    assert z(threshold["k"]) == pytest.approx(math.sqrt(4.6**2 - damping**2) / 2 - 0.5j * damping)
    assert sorted(threshold["materials"]) == ["gold", "vacuum"]
