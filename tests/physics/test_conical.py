"""Resonances at a kappa_z, or at an angle and an azimuth."""

import cmath
import math

import numpy as np
import pytest
from scipy import special
from scipy.optimize import brentq

from cases.known import case
from physics.modes import assert_modes, error, in_gap, ks, point, result, z
from reference import resonances
from trials.solvers import Solvers
from trials.trial import CONICAL, run_trial

BARS = case("conical-bars")


def fibre(kappa, **geometry):
    """A rod that guides so tightly that its neighbours change k by less than 1e-9."""
    return {"length_unit": "none", "materials": {"core": {"model": "constant", "eps": 12}},
            "geometry": {"period": 1, **geometry, "shapes": [
                {"type": "circle", "material": "core", "center": [0.5, 0.03], "radius": 0.06}]},
            "kappa": kappa, "kappa_z": 36, "region": {"re": [13, 15.5], "im": [-0.1, 0]}}


def test_no_kappa_z_gives_the_modes_of_both_polarisations():
    spec = {**BARS, "kappa": 0, "region": {"re": [3.5, 6], "im": [-0.6, 0]}}
    both = point({**spec, "kappa_z": 0})
    del spec["kappa_z"]
    apart = sorted(((z(mode["k"]).real, name, mode) for name in ("Hz", "Ez")
                    for mode in point({**spec, "polarization": name})["resonances"]))
    assert {name for _, name, _ in apart} == {"Hz", "Ez"} and both["complete"]
    for mode, (_, name, scalar) in zip(both["resonances"], apart, strict=True):
        assert abs(z(mode["k"]) - z(scalar["k"])) <= error(mode) + error(scalar)
        assert mode["polarization_share"][name] == pytest.approx(1, abs=1e-9)
        assert (mode["kind"], mode["parity"]) == (scalar["kind"], scalar["parity"])


def test_a_perfect_conductor_in_one_medium_only_shifts_k_squared():
    spec = {"length_unit": "none", "materials": {"oil": {"model": "constant", "eps": 2.2}},
            "geometry": {"period": 1, "above": "oil", "below": "oil", "layers": [
                {"material": "pec", "thickness": 1.5,
                 "slits": [{"top_width": 0.7, "bottom_width": 0.5, "corner_radius": 0.05}]}]},
            "kappa": 0.9}
    shift = 2 ** 2 / 2.2
    plain = [k for name in ("Hz", "Ez") for k in ks(point(
        {**spec, "polarization": name, "region": {"re": [1.5, 3.62], "im": [-0.25, 0]}},
        tolerance=1e-8))]
    exact = [k for k in (cmath.sqrt(k * k + shift) for k in plain) if k.real > 2.2]
    found = point({**spec, "kappa_z": 2, "region": {"re": [2.2, 3.855], "im": [-0.2, 0]}})
    assert len(exact) >= 2 and found["complete"]
    assert_modes(found, exact, uncertainties=[1e-8] * len(exact))


def test_a_rod_guides_the_two_fundamental_modes_of_a_fibre():
    def mismatch(k, radius=0.06, eps=12, beta=36):
        u, w = radius * math.sqrt(eps * k * k - beta ** 2), radius * math.sqrt(beta ** 2 - k * k)
        j = special.jvp(1, u) / (u * special.jv(1, u))
        kk = special.kvp(1, w) / (w * special.kv(1, w))
        return (j + kk) * (eps * j + kk) - (beta / k * (u ** -2 + w ** -2)) ** 2
    found = point(fibre(1.3))
    assert found["complete"] and found["suspects"] == []
    assert_modes(found, [brentq(mismatch, 13, 15.5, xtol=1e-13)] * 2, uncertainties=[1e-9] * 2)
    assert {mode["kind"] for mode in found["resonances"]} == {"guided"}


def test_a_tightly_guided_mode_does_not_depend_on_kappa():
    """The rod is sunk into a substrate, so its corners have a curved side."""
    spec = fibre([0, 2.5], below="glass")
    spec["materials"]["glass"] = {"model": "constant", "eps": 2}
    first, second = result(spec)["points"]
    assert len(first["resonances"]) == 2
    assert_modes(second, ks(first), uncertainties=[1e-6] * 2)


def test_a_light_line_is_a_gap_with_the_modes_on_both_sides():
    spec = {**BARS, "kappa_z": 2.5, "region": {"re": [2.2, 4.7], "im": [-0.15, 0]}}
    found = point(spec, tolerance=1e-4)
    assert [gap["reason"] for gap in found["unsearched"]] == ["light_line"]
    assert in_gap(found, 2.5) and not in_gap(found, 2.45) and not in_gap(found, 2.55)
    assert [k.real < 2.5 for k in ks(found)][:3] == [True, True, False] and not found["suspects"]
    beside = point({**spec, "region": {"re": [2.2, 2.49], "im": [-0.1, 0.1]}}, tolerance=1e-4)
    assert beside["complete"] and ks(beside) == pytest.approx(ks(found)[:2], rel=2e-4)


@pytest.mark.parametrize("seed", [15, 53, 56])
def test_against_the_second_solver(seed):
    trial = run_trial(seed, Solvers(), CONICAL)
    assert trial.faults == [] and trial.judgements[0].modes, trial.findings


@pytest.mark.parametrize("eps, kappa_z, re", [
    (-0.01 + 1e-5j, 4.1, [2.2, 2.8]), (0.08 + 0.2j, 1.5, [3.5, 4.5])],
    ids=["weak metal", "absorber"])
def test_the_viscosity_moves_no_false_eigenvalue_into_the_region(eps, kappa_z, re):
    spec = {**BARS, "kappa_z": kappa_z, "region": {"re": re, "im": [-0.2, 0]},
            "solver": {"tolerance": 1e-4}, "materials": {
                **BARS["materials"], "odd": {"model": "constant",
                                             "eps": {"re": eps.real, "im": eps.imag}}},
            "geometry": {"period": 1, "layers": [
                {"material": "odd", "thickness": 0.3, "slits": [{"width": 0.4}]},
                {"material": "bar", "thickness": 0.8}]}}
    found = point(spec)
    exact = [mode.k for mode in resonances(spec, 0.2 * math.pi, 1e-5, kappa_z=kappa_z)
             if re[0] < mode.k.real < re[1] and mode.k.imag > -0.2]
    assert found["complete"] and exact
    assert_modes(found, exact, 1e-4, [1e-6] * len(exact))


def test_the_full_operator_agrees():
    spec = {**BARS, "region": {"center": {"re": 4.32, "im": -0.05}, "radius": 0.05}}
    assert ks(point(spec, order=3, operator="full")) == pytest.approx(
        ks(point(spec, order=3)), rel=1e-7)


def test_derivatives_match_differences():
    step, spec = 1e-3, {**BARS, "kappa": 0.6, "solver": {"tolerance": 1e-8}}
    low, middle, high = result({**spec, "kappa_z": [1.2 - step, 1.2, 1.2 + step],
                                "sensitivities": True})["points"]
    denser = [point({**spec, "kappa_z": 1.2, "materials": {"bar": {"model": "constant", "n": n}}})
              for n in (2 - step, 2 + step)]
    for i, mode in enumerate(middle["resonances"]):
        assert z(mode["dk_dkappa_z"]) == pytest.approx(
            (ks(high)[i] - ks(low)[i]) / (2 * step), 1e-4)
        assert z(mode["dk_dn"]["bar"]) == pytest.approx(
            (ks(denser[1])[i] - ks(denser[0])[i]) / (2 * step), 1e-4)
    assert middle["resonances"]


def test_a_pole_at_an_angle_and_azimuth():
    """To first order in its width, it is the pole at the real part of its own kappa and kappa_z,
    moved along the band."""
    spec = {key: value for key, value in BARS.items() if not key.startswith("kappa")}
    low, found, high = result({**spec, "angle": [14.99, 15, 15.01], "azimuth": 60,
                               "sensitivities": True}, tolerance=1e-8)["points"]
    mode = found["resonances"][0]
    k, kappa, kappa_z = (z(mode[name]) for name in ("k", "kappa", "kappa_z"))
    assert abs(kappa_z / kappa - math.sqrt(3)) + abs(kappa / k - math.sin(math.pi / 12) / 2) < 1e-12
    assert z(mode["dk_dangle"]) == pytest.approx((ks(high)[0] - ks(low)[0]) / 0.02, 1e-4)
    fixed = point({**spec, "kappa": kappa.real, "kappa_z": kappa_z.real,
                   "sensitivities": True})["resonances"][0]
    move = 1j * sum(value.imag * (z(fixed[name]) + z(mode[name])) / 2
                    for value, name in ((kappa, "dk_dkappa"), (kappa_z, "dk_dkappa_z")))
    assert abs(z(fixed["k"]) + move - k) < 0.01 * abs(move)


def test_bands_are_linked_along_both_directions():
    spec = {**BARS, "kappa": [0.5, 0.6, -0.6], "kappa_z": [1.3, 1.1, 1.2]}
    points = result(spec, tolerance=1e-4)["points"]
    assert [(p["kappa"], p["kappa_z"]) for p in points[:4]] == [
        (0.5, 1.3), (0.6, 1.3), (-0.6, 1.3), (0.5, 1.1)]
    assert all(ks(a) == pytest.approx(ks(b), rel=2e-4) for a, b in zip(points[1::3], points[2::3]))
    bands = {tuple(mode["band"] for mode in p["resonances"]) for p in points if p["kappa"] > 0}
    assert len(bands) == 1 and len(set(*bands)) == 2


def test_a_modes_field_obeys_maxwells_equations():
    step = 1e-3
    stencil = (0, 0), (step, 0), (-step, 0), (0, step), (0, -step)
    spec = {**BARS, "probes": [[x + dx, y + dy] for x, y in ((0.13, 0.31), (0.55, 0.2), (0.4, 1.5))
                               for dx, dy in stencil]}
    found = point(spec)
    for mode in found["resonances"]:
        values = np.array([[[z(part) for part in probe[name]] for name in "EH"]
                           for probe in mode["probes"]]).reshape(3, 5, 2, 3)
        for (own, right, left, up, down), eps in zip(values, (4, 1, 1)):
            slopes = [(right - left) / (2 * step), (up - down) / (2 * step),
                      1j * found["kappa_z"] * own]
            curl = sum(np.cross(axis, slope) for axis, slope in zip(np.eye(3), slopes))
            wanted = 1j * z(mode["k"]) * np.array([own[1], -eps * own[0]])
            assert abs(curl - wanted).max() < 3e-3 * abs(wanted).max()
