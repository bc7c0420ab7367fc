"""Every mode and no false one, or else a plain word of what is not known."""

import json
import math
import random

import numpy as np
import pytest

from cases.known import case, expected_ks
from physics.modes import assert_modes, error, in_gap, ks, point, result, z
from physics.stack import stack_modes
from physics.structures import GOLD
from support import fano, solve

SLAB = case("uniform-slab", region={"re": [0.7, 6.6], "im": [-0.7, 0]})
HAIRS = [1e-12, 1e-8, 1e-5, 1e-3]


@pytest.mark.parametrize("kappa", [0, math.pi, -1, -math.pi, 2 * math.pi, 7, -3 * math.pi - 1e-6,
                                   *HAIRS, *(math.pi - hair for hair in HAIRS), math.pi + 1e-5])
def test_a_slab_at_any_kappa(kappa):
    """Its modes are double at 0 and pi, and close pairs beside them. So are its thresholds."""
    spec = {**SLAB, "kappa": kappa}
    found = point(spec)
    assert found["complete"] and found["kappa"] == kappa
    assert_modes(found, stack_modes(spec))
    branches = {(n, side): abs(kappa + 2 * math.pi * n) for n in range(-4, 5)
                for side in ("above", "below") if 0.7 < abs(kappa + 2 * math.pi * n) < 6.6}
    assert len(found["thresholds"]) == len(branches)
    assert {(b["order"], b["side"]): z(b["k"]) for b in found["thresholds"]} == pytest.approx(
        branches)


def test_gold_slits_at_kappas_as_typed():
    """The bands are flat at the zone's centre and edge, so a hair does not move them."""
    index_in_known = {1e-7: 0, -2: 0, 2 - 1e-9: 0, 1 - 1e-7: 7, -1: 7, 3 + 1e-9: 7, -0.25: 2,
                      2.25: 2, -41.75: 2}
    got = result(case("gold-slit", kappa={"unit": "pi/d", "values": list(index_in_known)}))
    for found, (kappa, index) in zip(got["points"], index_in_known.items(), strict=True):
        exact = expected_ks("gold-bands", index)
        assert found["complete"] and found["kappa"] == pytest.approx(kappa * math.pi)
        assert_modes(found, exact, uncertainties=[6e-8 if k.real < 1 else 8e-7 for k in exact])


def gap_at(found, k):
    """The reasons of the gaps that hold k."""
    assert found["complete"] is False
    return {gap["reason"] for gap in found["unsearched"]
            if abs(k - z(gap["center"])) < gap["radius"]}


def where_gold_is(eps):
    half = GOLD["damping"] / 2
    return complex(math.sqrt(GOLD["plasma"] ** 2 / (1 - eps) - half ** 2), -half)


def test_a_region_that_holds_zero():
    got = result(case("gold-slit", region={"re": [-0.1, 1], "im": [-0.1, 0.1]}))
    (found,) = got["points"]
    assert gap_at(found, 0) and gap_at(found, -0.09 + 0.09j)
    assert gap_at(found, -1j * GOLD["damping"])
    assert sum(in_gap(found, 0.01 * step - 0.01j) for step in range(100)) < 10
    assert_modes(found, expected_ks("gold-slit")[:1], uncertainties=[6e-8])
    assert "incomplete_search" in [warning["code"] for warning in got["warnings"]]


@pytest.mark.parametrize("eps, reason, re", [(0, "permittivity_zero", [4.2, 5.2]),
                                             (-1, "surface_plasmon_limit", [2.6, 3.5])])
def test_a_film_has_its_modes_up_to_the_gap_round_a_singular_permittivity(eps, reason, re):
    spec = {"length_unit": "none", "materials": {"gold": GOLD}, "kappa": 1,
            "geometry": {"period": 1, "layers": [{"material": "gold", "thickness": 0.3}]},
            "region": {"re": re, "im": [-0.3, 0]}}
    found = point(spec)
    assert reason in gap_at(found, where_gold_is(eps))
    assert all(gap["radius"] < 0.15 for gap in found["unsearched"])
    exact = [k for k in stack_modes(spec, orders=8)
             if not in_gap(found, k) or any(abs(k - ours) < 1e-5 for ours in ks(found))]
    assert exact
    assert_modes(found, exact)


@pytest.mark.parametrize("eps, reason", [(0, "permittivity_zero"), (-1, "surface_plasmon_limit")])
def test_slits_round_a_singular_permittivity(eps, reason):
    k = where_gold_is(eps)
    spec = case("gold-slit", region={"re": [k.real - 0.12, k.real + 0.12], "im": [-0.05, 0]})
    spec["geometry"]["layers"] = [{"material": "gold", "thickness": 0.3, "slits": [{"width": 0.3}]}]
    assert reason in gap_at(point(spec, tolerance=1e-3), k)


def test_ez_is_regular_where_hz_is_not():
    found = point(case("gold-slit", polarization="Ez", region={"re": [3, 4.8], "im": [-0.1, 0]}))
    assert found["complete"]


@pytest.mark.parametrize("solver", [{}, {"order": 5}])
def test_q_is_only_a_bound_where_no_decay_is_resolved(solver):
    modes = point(case("rods-standing-bic"), **solver)["resonances"]
    assert [mode["kind"] for mode in modes] == ["bic", "leaky", "bic", "leaky", "bic"]
    for mode in modes[::2]:
        assert mode["q"] is None and mode["q_lower_bound"] > 1e6
    for mode in modes[1::2]:
        assert mode["q"] == pytest.approx(mode["k"]["re"] / (-2 * mode["k"]["im"]))
        assert 0.999 * mode["q"] < mode["q_lower_bound"] <= mode["q"]


def test_a_very_high_q_is_right_or_only_a_bound():
    got = result(case("rods-travelling-bic"), tolerance=1e-9)
    for index, (found, at) in enumerate(zip(got["points"], (0, 2))):
        mode, k = found["resonances"][at], expected_ks("rods-travelling-bic", index)[at]
        assert mode["q_lower_bound"] == pytest.approx(
            mode["k"]["re"] / (2 * (abs(mode["k"]["im"]) + mode["error"]["im"])))
        assert mode["q"] == pytest.approx(k.real / (-2 * k.imag), rel=0.01)  # 4e7 and 4e9


def field(folder, index, mode):
    sample = json.loads((folder / f"points/{index}/modes/{mode}.json").read_text())
    return (np.array(sample["re"]) + 1j * np.array(sample["im"])).ravel()


def test_a_double_mode_comes_twice_with_independent_fields(tmp_path):
    spec = case("uniform-slab", region={"re": [3.2, 3.5], "im": [-0.1, 0]})
    first, second = ks(solve(spec, "--threads", 1, "--out", tmp_path)["points"][0])
    assert first == pytest.approx(second, rel=1e-6)
    assert np.linalg.cond(np.transpose([field(tmp_path, 0, m) for m in (0, 1)])) < 10


def test_cavity_and_surface_modes_are_told_apart():
    spec = case("gold-rounded-corners", region={"re": [2.43, 2.48], "im": [-0.03, 0]})
    modes = point(spec, tolerance=1e-3)["resonances"]
    assert [(mode["character"], mode["kind"]) for mode in modes] == [("surface", "guided"),
                                                                     ("cavity", "guided")]


@pytest.mark.parametrize("solver", [{"tolerance": 1e-12, "real_corner_layers": True},
                                    {"dtn_orders": 1, "padding": 0.02}])
def test_a_tolerance_out_of_reach_is_said_with_the_error_reached(solver):
    got = result(case("pec-slit-0.05"), **solver)
    (mode,) = got["points"][0]["resonances"]
    (exact,) = expected_ks("pec-slit-0.05")
    assert mode["converged"] is False
    assert error(mode) > solver.get("tolerance", 1e-6) * abs(exact)
    assert abs(z(mode["k"]) - exact) < 3 * error(mode) + 4e-8 * abs(exact)
    assert "tolerance_not_reached" in [warning["code"] for warning in got["warnings"]]


@pytest.mark.parametrize("polarization", ["Hz", "Ez"])
def test_minus_kappa_beside_kappa_is_what_it_is_alone(polarization, tmp_path):
    """The two share their k, but with loss and no mirror line their fields are unrelated."""
    spec = {"length_unit": "none", "polarization": polarization, "sensitivities": True,
            "materials": {"rod": {"model": "constant", "n": 3, "k": 0.05}},
            "geometry": {"period": 1, "shapes": [{"type": "ellipse", "material": "rod", "angle": 30,
                                                  "center": [0.4, 0], "semi_axes": [0.4, 0.2]}]},
            "region": {"re": [2.5, 4], "im": [-0.3, 0]}}
    alone, beside = (solve({**spec, "kappa": kappa}, "--threads", 1, "--out", tmp_path / name)
                     ["points"][-1] for name, kappa in (("a", [-1.1]), ("b", [1.1, -1.1])))
    assert ks(alone) and ks(beside) == pytest.approx(ks(alone), rel=2e-6)
    for m, (one, other) in enumerate(zip(alone["resonances"], beside["resonances"])):
        assert z(other["dk_dkappa"]) == pytest.approx(z(one["dk_dkappa"]), rel=1e-4)
        assert z(other["dk_dn"]["rod"]) == pytest.approx(z(one["dk_dn"]["rod"]), rel=1e-4)
        u, v = field(tmp_path / "a", 0, m), field(tmp_path / "b", 1, m)
        assert abs(np.vdot(u, v)) > 0.9999 * np.linalg.norm(u) * np.linalg.norm(v)


def test_a_kappa_and_its_mirror_image_in_one_job(tmp_path):
    """They share one search. In a lopsided lossy structure their fields are still unrelated."""
    spec = {"length_unit": "none", "region": {"re": [1.5, 4], "im": [-0.2, 0]},
            "materials": {"rod": {"model": "constant", "n": 2.5, "k": 0.05}},
            "geometry": {"period": 1, "shapes": [
                {"type": "ellipse", "material": "rod", "center": [0.3, 0.4],
                 "semi_axes": [0.4, 0.2], "angle": 30}]}}
    points = []
    for name, kappas in ("both", [-2, 2]), ("alone", [-2]):
        points.append(solve({**spec, "kappa": kappas}, "--out", tmp_path / name)["points"][0])
    assert len(points[0]["resonances"]) > 1 and points[0]["complete"]
    assert ks(points[0]) == pytest.approx(ks(points[1]), rel=1e-6)
    for mode in range(len(points[0]["resonances"])):
        fields = []
        for name in "both", "alone":
            path = tmp_path / "field.json"
            assert fano("render", tmp_path / name, 0, mode, "json", "--out", path).returncode == 0
            samples = json.loads(path.read_text())
            fields.append(np.array(samples["re"]) + 1j * np.array(samples["im"]))
        assert abs(np.vdot(*fields)) > (1 - 1e-6) * math.prod(map(np.linalg.norm, fields))


@pytest.mark.parametrize("seed", range(30))
def test_more_close_modes_than_probes(seed):
    """Closed cavities of nearly one height have a mode each, at k = pi / height."""
    rng = random.Random(seed)
    count, spread = rng.choice([3, 4, 5]), 10 ** rng.uniform(-4.5, -2)
    heights = [0.6 * (1 + spread * rng.random()) for _ in range(count)]
    shapes = [{"type": "rectangle", "material": "vacuum", "center": [(i + 0.5) / count, 0.5],
               "size": [0.8 / count, height]} for i, height in enumerate(heights)]
    spec = {"length_unit": "none", "region": {"re": [3.5, 6.2], "im": [-1.5, 1]},
            "geometry": {"period": 1, "below": "pec", "shapes": shapes,
                         "layers": [{"material": "pec", "thickness": 1}]}}
    found = point(spec, order=3, corner_layers=0, seed=seed)
    assert found["complete"]
    assert ks(found) == pytest.approx(sorted(math.pi / height for height in heights), rel=1e-5)


@pytest.mark.parametrize("unit, scale", [("nm", 1e6), ("m", 1e-3)])
def test_a_good_conductor_in_any_unit(unit, scale):
    spec = case("conductor-copper-slit", length_unit=unit)
    spec["region"]["wavelength"] = [scale * end for end in spec["region"]["wavelength"]]
    spec["geometry"] = {"period": 2 * scale, "layers": [
        {"material": "copper", "thickness": scale, "slits": [{"width": 0.4 * scale}]}]}
    assert_modes(point(spec), [k / scale for k in expected_ks("conductor-copper-slit")],
                 uncertainties=[6e-6])


def test_two_conductors_may_touch():
    """No wave runs along their contact, so it needs no mesh as fine as their skins."""
    spec = case("conductor-copper-slit")
    spec["materials"]["brass"] = {**spec["materials"]["copper"], "damping": 300}
    spec["geometry"]["layers"] = [{"material": name, "thickness": 0.5, "slits": [{"width": 0.4}]}
                                  for name in ("copper", "brass")]
    got = result(spec, tolerance=1e-4)
    assert ks(got["points"][0]) == pytest.approx(expected_ks("conductor-copper-slit"), rel=1e-3)
    assert got["stats"]["unknowns"] < 50000


def test_a_region_that_starts_beside_zero_leaves_out_the_eddy_currents():
    found = point(case("gold-slit", region={"re": [0.001, 0.9], "im": [-0.1, 0]}))
    assert gap_at(found, 0.001 - 1j * GOLD["damping"]) == {"permittivity_pole"}
    assert_modes(found, expected_ks("gold-slit")[:1], uncertainties=[6e-8])
