"""Sensitivities against central differences and closed forms."""

import copy
import math

import pytest

from cases.known import case
from physics.modes import ks, point, result, z


def gold_slit_in_air():
    """The same problem, with constant materials to differentiate by."""
    spec = case("gold-slit", kappa=2.2, region={"re": [0.5, 1.9], "im": [-0.1, 0]})
    spec["materials"]["air"] = {"model": "constant", "n": 1}
    spec["geometry"].update(above="air", below="air")
    return spec


def lossy_rods():
    spec = case("rods-travelling-bic", kappa=1.2)
    spec["materials"] = {"rod": {"model": "constant", "n": 3.4, "k": 0.005}}
    return spec


CASES = {"sensor-on-glass": case("sensor-on-glass", kappa=0.1 * math.pi / 600),
         "gold-slit": gold_slit_in_air(), "rods-ez": lossy_rods()}
STEP = 2e-4


def varied(spec, name, step):
    spec = copy.deepcopy(spec)
    if name == "kappa":
        spec["kappa"] += step
    else:
        spec["materials"][name]["n"] += step
    return spec


@pytest.mark.parametrize("name", CASES)
def test_against_central_differences(name):
    spec = CASES[name]
    modes = point({**spec, "sensitivities": True})["resonances"]
    constants = [key for key, value in spec["materials"].items() if value["model"] == "constant"]
    assert len(modes) >= 3
    unit = 1 / spec["geometry"]["period"]
    for by in ["kappa", *constants]:
        step = STEP * (unit if by == "kappa" else 1)
        after, before = (ks(point(varied(spec, by, sign * step))) for sign in (1, -1))
        differences = [(a - b) / (2 * step) for a, b in zip(after, before, strict=True)]
        got = [z(mode["dk_dkappa"] if by == "kappa" else mode["dk_dn"][by]) for mode in modes]
        assert got == pytest.approx(differences, rel=1e-4, abs=1e-6 * STEP / step), by


def test_scaling_every_index_scales_k_inversely():
    """So the sum of n dk/dn is -k, with the built-in vacuum among the materials."""
    modes = point({**lossy_rods(), "sensitivities": True})["resonances"]
    assert modes and all(sorted(mode["dk_dn"]) == ["rod", "vacuum"] for mode in modes)
    assert [(3.4 + 0.005j) * z(mode["dk_dn"]["rod"]) + z(mode["dk_dn"]["vacuum"])
            for mode in modes] == pytest.approx([-z(mode["k"]) for mode in modes], rel=1e-6)


@pytest.mark.parametrize("kappa", [-1.2, 1.2 + 2 * math.pi, -1.2 - 4 * math.pi])
def test_the_slope_is_odd_and_periodic_in_kappa(kappa):
    got = result({**lossy_rods(), "kappa": [1.2, kappa], "sensitivities": True})
    first, second = ([z(mode["dk_dkappa"]) for mode in found["resonances"]]
                     for found in got["points"])
    assert first and second == pytest.approx([math.copysign(1, kappa) * slope for slope in first],
                                             rel=1e-5)


def test_group_index_and_shift_of_wavelength_follow_from_the_derivatives():
    for mode in point({**CASES["sensor-on-glass"], "sensitivities": True})["resonances"]:
        assert mode["group_index"] == pytest.approx(1 / mode["dk_dkappa"]["re"])
        assert mode["nm_per_riu"] == pytest.approx(
            {name: -2 * math.pi * slope["re"] / mode["k"]["re"] ** 2
             for name, slope in mode["dk_dn"].items()})


def test_a_double_mode_says_why_it_has_none_and_its_neighbour_is_exact():
    """The slab's simple modes are k = (m pi - i ln((n + 1) / (n - 1))) / n."""
    spec = case("uniform-slab", sensitivities=True, region={"re": [3, 3.5], "im": [-0.7, 0]})
    simple, *double = point(spec)["resonances"]
    assert z(simple["dk_dn"]["glass"]) == pytest.approx(-z(simple["k"]) / 2 + 1j / 3, rel=1e-6)
    assert abs(z(simple["dk_dkappa"])) < 1e-6 and simple["no_sensitivities"] is None
    assert [(mode["dk_dkappa"], mode["no_sensitivities"]) for mode in double] == [
        (None, "degenerate")] * 2
