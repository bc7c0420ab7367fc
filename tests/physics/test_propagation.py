"""Complex kappa at a real wavelength, against exact answers and the other tasks."""

import cmath
import json
import math

import numpy as np
import pytest

from cases.known import case
from physics.waves import (check_exact, check_grating, check_stack, grating_trial, kappas,
                           resonance_trial, spec_of, stack_trial, z)
from support import fano, solve

PI = math.pi
GUIDE = {"layers": [{"material": "film", "thickness": 0.1, "slits": [{"width": 0.5}]},
                    {"material": "film", "thickness": 0.5}]}
GROOVES = {"below": "metal",
           "layers": [{"material": "metal", "thickness": 0.2, "slits": [{"width": 0.3}]}]}


def guide(k, re, im, **members):
    return spec_of("Ez", {"film": 6}, GUIDE, k, re, im, **members)


def newton(function, at):
    for _ in range(30):
        at -= 1e-8 * function(at) / (function(at + 1e-8) - function(at))
    assert abs(function(at)) < 1e-13
    return at


def resonances(spec, kappa, re, depth=0.05, **members):
    spec = {key: value for key, value in spec.items() if key != "propagation"}
    return solve({**spec, "task": "resonances", "kappa": kappa, **members,
                  "region": {"re": re, "im": [-depth, 0]}})["points"][0]["resonances"]


@pytest.mark.parametrize("trial, seed", [(stack_trial, 1), (stack_trial, 9), (stack_trial, 11),
                                         (grating_trial, 1), (resonance_trial, 0)])
def test_a_few_trials(trial, seed):
    assert trial(seed)


def test_the_trials_notice_a_missed_a_false_and_an_overconfident_wave():
    spec = guide(1.2, [0, PI], [0, 0.1])
    point, = solve(spec)["points"]
    found, = kappas(point)
    check_exact(spec, point, [found])
    for exact in [found, 1 + 0j], [], [found + 5e-7]:
        with pytest.raises(AssertionError):
            check_exact(spec, point, exact)


def test_a_flat_plasmon_is_once_in_each_zone_and_radiates_nothing():
    k, eps = 5, -9 + 1j
    beta = k * cmath.sqrt(eps / (eps + 1))
    spec = spec_of("Hz", {"metal": eps}, {"below": "metal"}, k, [-7, 12], [-0.2, 0.2])
    point, = solve(spec)["points"]
    check_exact(spec, point, [beta + 2 * PI * n for n in (-1, 0, 1)]
                + [2 * PI * n - beta for n in (0, 1, 2)])
    for wave in point["waves"]:
        assert z(wave["effective_index"]) == pytest.approx(z(wave["kappa"]) / k, rel=1e-14)
        assert wave["decay_length"] == pytest.approx(1 / (2 * beta.imag), rel=1e-6)
        assert wave["direction"] == np.sign(wave["kappa"]["im"]) and wave["radiated"] == []
    listed = sorted((t["kappa"]["re"], t["order"], t["side"]) for t in point["thresholds"])
    exact = sorted((sign * k - 2 * PI * n, n, "above") for sign in (1, -1) for n in range(-3, 3)
                   if -7 < sign * k - 2 * PI * n < 12)
    assert listed == [(pytest.approx(at), n, side) for at, n, side in exact]


def test_a_plasmon_leaks_into_a_prism_in_one_beam():
    spec = spec_of("Hz", {"metal": -12 + 1.2j, "prism": 2.3},
                   {"below": "prism", "layers": [{"material": "metal", "thickness": 0.1}]},
                   5, [5.05, 6], [0, 0.3])
    assert len(check_stack(spec)) == 1
    wave, = solve(spec)["points"][0]["waves"]
    angle = math.degrees(math.asin(wave["effective_index"]["re"] / math.sqrt(2.3)))
    assert wave["radiated"] == [{"side": "below", "order": 0, "angle": pytest.approx(angle),
                                 "share": pytest.approx(1)}]


def test_a_long_wave_keeps_its_tolerance_near_zero():
    slab = {"layers": [{"material": "film", "thickness": 900}]}
    assert len(check_stack(spec_of("Hz", {"film": 4}, slab, 1e-3, [-1, 2], [0, 1e-4]))) == 2


def test_two_waves_merge_at_each_edge_of_a_stop_band():
    low, high = (mode["k"]["re"] for mode in resonances(
        guide(1, [0, 1], [0, 1]), PI, [1, 2], solver={"tolerance": 1e-11}))
    ks = [low * 0.999, low, (low + high) / 2, high, high * 1.001]
    points = solve(guide(ks, [3, 3.3], [-0.1, 0.1]))["points"]
    assert all(point["complete"] and len(point["waves"]) == 2 for point in points)
    for wave in points[1]["waves"] + points[3]["waves"]:
        assert abs(z(wave["kappa"]) - PI) <= abs(z(wave["error"])) < 1e-5
    for point, directions in (points[0], [1, -1]), (points[4], [-1, 1]):
        assert sum(kappas(point)) == pytest.approx(2 * PI, abs=1e-6)
        assert [(wave["direction"], wave["decay_length"]) for wave in point["waves"]] == [
            (direction, None) for direction in directions]
    assert [kappa.real for kappa in kappas(points[2])] == pytest.approx([PI, PI], abs=1e-6)
    assert len(check_grating(guide(ks[2], [PI, PI], [0, 0.1]), level=2)) == 1


@pytest.mark.parametrize("n, re, im", [(1.1, [3, 3.3], [-0.1, 0.1]), (2, [3, PI], [0, 0.1])])
def test_the_error_covers_a_wave_at_the_very_edge_of_a_stop_band(n, re, im):
    """Between two conductors, a row of blocks has the waves of a Bragg mirror."""
    def one_plus_cosine(k):
        return (1 + math.cos(k / 2) * math.cos(n * k / 2)
                - (n + 1 / n) / 2 * math.sin(k / 2) * math.sin(n * k / 2))

    edge = newton(one_plus_cosine, 1.9 * PI / (1 + n))
    blocks = {"below": "pec", "layers": [
        {"material": "pec", "thickness": 0.5},
        {"material": "block", "thickness": 0.25, "slits": [{"width": 0.5}]}]}
    ks = edge * (1 + np.array([-1e-10, -1e-12, 0, 1e-12, 1e-10]))
    for k, point in zip(ks, solve(spec_of("Hz", {"block": n * n}, blocks, ks, re, im))["points"]):
        split = 2 * cmath.asin(cmath.sqrt(one_plus_cosine(k) / 2))
        assert point["complete"] and point["waves"]
        for wave in point["waves"]:
            off = min((z(wave["kappa"]) - PI + sign * split for sign in (1, -1)), key=abs)
            assert abs(off.real) < wave["error"]["re"] + 1e-9
            assert abs(off.imag) < wave["error"]["im"] + 1e-9
            assert abs(z(wave["error"])) < 2e-5


def test_a_guide_at_its_cut_off_has_no_decay_length():
    plates = {"below": "pec", "layers": [{"material": "pec", "thickness": 0.5},
                                         {"material": "vacuum", "thickness": 2.5}]}
    k = PI / 2.5
    point, = solve(spec_of("Ez", {}, plates, k, [0, k / 2], [0, k / 2]))["points"]
    assert point["waves"] or not point["complete"]
    for wave in point["waves"]:
        assert abs(z(wave["kappa"])) < abs(z(wave["error"])) and wave["decay_length"] is None


def test_bands_cross_and_keep_their_numbers():
    """In a flat guide, the forward wave meets the backward one of the next zone."""
    spec = spec_of("Ez", {"film": 6}, {"layers": [{"material": "film", "thickness": 0.5}]},
                   np.random.default_rng(0).permutation(np.linspace(1.6, 1.9, 8)),
                   [2.5, 3.8], [0, 0])
    assert len({(wave["band"], wave["direction"])
                for point in solve(spec)["points"] for wave in point["waves"]}) == 2


def test_the_beams_are_the_harmonics_of_the_field_on_the_faces():
    count, top, k = 32, 0.4 + 0.636619772368, PI
    x = (np.arange(count) + 0.5) / count
    probes = [[at, y] for y in (top + 0.2, -0.2) for at in x] + [[x[0] + 3, -0.2]]
    wave, = solve(case("propagation-coupler", probes=probes))["points"][0]["waves"]
    kappa, u = z(wave["kappa"]), np.array([z(probe["E"][2]) for probe in wave["probes"]])
    assert u[-1] / u[count] == pytest.approx(cmath.exp(3j * kappa), rel=1e-5)
    powers = []
    for beam, eps, line in zip(wave["radiated"], (1, 2.3), u[:-1].reshape(2, -1), strict=True):
        along = kappa - 2 * PI
        zeta = cmath.sqrt(eps * k * k - along ** 2)
        powers.append(zeta.real * abs(np.mean(line * np.exp(-1j * along * x + -0.2j * zeta))) ** 2)
        assert (beam["side"], beam["order"]) == ("above" if eps == 1 else "below", -1)
        assert math.sin(math.radians(beam["angle"])) == pytest.approx(along.real / k / eps ** 0.5)
    assert [beam["share"] for beam in wave["radiated"]] == pytest.approx(
        powers / sum(powers), abs=1e-5)
    h_y = np.array([z(probe["H"][1]) for probe in wave["probes"][count:-1]])
    harmonic = np.exp(-1j * along * x)
    assert h_y @ harmonic == pytest.approx(-along / k * (u[count:-1] @ harmonic), rel=1e-4)


def test_derivatives_match_differences():
    def spec(k, index, **members):
        made = spec_of("Hz", {"water": index ** 2}, {**GROOVES, "above": "water"}, k, [1.8, 2.6],
                       [0, 0.2], solver={"tolerance": 1e-8}, **members)
        made["materials"]["metal"] = {"model": "drude", "plasma": 9, "damping": 0.2}
        return made

    def kappa(k, index):
        return kappas(solve(spec(k, index))["points"][0])[0]

    wave, = solve(spec(1.4, 1.33, sensitivities=True))["points"][0]["waves"]
    by_k = (kappa(1.4001, 1.33) - kappa(1.3999, 1.33)) / 2e-4
    by_n = (kappa(1.4, 1.3301) - kappa(1.4, 1.3299)) / 2e-4
    assert z(wave["dkappa_dk"]) == pytest.approx(by_k, rel=1e-4)
    assert wave["group_index"] == wave["dkappa_dk"]["re"]
    assert {name: z(slope) for name, slope in wave["dkappa_dn"].items()} == {
        "water": pytest.approx(by_n, rel=1e-4)}


def test_a_lossless_critical_corner_absorbs_as_scaled_layers_do():
    arguments = ("Hz", {"metal": -2}, GROOVES, 1.3, [1.35, 2], [0, 0.4])
    (wave,), (other,) = (solve(spec_of(*arguments, solver=solver))["points"][0]["waves"]
                         for solver in ({}, {"corner_layers": 20, "tolerance": 1e-4}))
    assert wave["converged"] and wave["kappa"]["im"] > 0.2
    assert abs(z(wave["kappa"]) - z(other["kappa"])) < abs(z(wave["error"]) + z(other["error"]))


@pytest.mark.parametrize("material, reason", [
    ({"model": "constant", "eps": -1.002}, "surface_plasmon_limit"),
    ({"model": "drude", "plasma": 2, "damping": 0}, "permittivity_zero"),
    ({"model": "lorentz_drude", "oscillators": [{"delta_eps": 1, "frequency": 2}]},
     "permittivity_pole")])
def test_a_singular_wavelength_is_a_gap(material, reason):
    spec = spec_of("Hz", {}, {"below": "metal"}, 2, [0, PI], [0, 0.1])
    result = solve({**spec, "materials": {"metal": material}})
    point, = result["points"]
    assert not point["complete"] and [gap["reason"] for gap in point["unsearched"]] == [reason]
    assert "incomplete_search" in [warning["code"] for warning in result["warnings"]]


def test_a_table_gives_its_own_rows_and_the_line_between():
    rows = [[0.6, 0.25, 3.0], [0.7, 0.13, 4.1], [0.8, 0.19, 4.9], [0.9, 0.15, 5.7]]
    result = solve({
        "length_unit": "um", "task": "propagation", "geometry": {"period": 0.1, "below": "metal"},
        "materials": {"metal": {"model": "table", "rows": rows}}, "probes": [[0, -0.01]],
        "propagation": {"wavelengths": [0.8, 0.65], "kappa": {"unit": "k", "re": [1, 2],
                                                              "im": [0, 0.1]}}})
    assert result["warnings"] == []
    for point, eps in zip(result["points"], [(0.19 + 4.9j) ** 2, (0.19 + 3.55j) ** 2], strict=True):
        wave, = point["waves"]
        index, (probe,) = cmath.sqrt(eps / (eps + 1)), wave["probes"]
        assert z(wave["effective_index"]) == pytest.approx(index, rel=1e-7)
        assert z(probe["E"][1]) / z(probe["H"][2]) == pytest.approx(index / eps, rel=1e-4)


@pytest.mark.parametrize("polarization, s", [("Hz", 0.01 + 0.25j), ("Ez", 0.05 - 2j)])
def test_the_wave_of_a_sheet(polarization, s):
    """s is its conductivity times the impedance of vacuum."""
    def mismatch(beta):
        above, below = np.sqrt(beta ** 2 - np.array([1, 2]) * k * k)
        return (above + below - 1j * k * s if polarization == "Ez"
                else 1 / above + 2 / below + 1j * s / k)

    k, sigma = 2, s / 376.730313412
    beta = newton(mismatch, 3j * k / s if polarization == "Hz" else 3.2 + 0j)
    spec = spec_of(polarization, {"glass": 2},
                   {"below": "glass", "sheets": [{"material": "sheet", "y": 0}]},
                   k, [beta.real - 3, beta.real + 3], [0, 2])
    spec["materials"]["sheet"] = {"model": "sheet",
                                  "conductivity": {"re": sigma.real, "im": sigma.imag}}
    check_exact(spec, solve(spec)["points"][0], [beta])


@pytest.mark.parametrize("s, top", [(0.15j, 0), (0.006 + 0.15j, 1), (0.0005 + 0.01j, 0.1)])
def test_a_short_wave_of_a_sheet_costs_only_where_the_rectangle_holds_it(s, top):
    k, sigma = 1.5, s / 376.730313412
    beta = k * cmath.sqrt(1 - 4 / s ** 2)
    spec = spec_of("Hz", {}, {"sheets": [{"material": "sheet", "y": 0}]}, k, [0, PI], [0, top])
    spec["materials"]["sheet"] = {"model": "sheet",
                                  "conductivity": {"re": sigma.real, "im": sigma.imag}}
    result = solve(spec)
    check_exact(spec, result["points"][0], [beta - 6 * PI] if beta.imag <= top else [])
    unknowns = result["stats"]["unknowns"]
    estimate = json.loads(fano("validate", "-", stdin=spec).stdout)["estimate"]
    assert 1 / 3 < estimate["unknowns"] / unknowns < 3
    assert beta.imag <= top or unknowns < 5000


def test_a_magnetised_metal_has_another_plasmon_each_way():
    def mismatch(beta):
        determinant = eps * eps + xy * xy
        inside = np.sqrt(beta ** 2 - k * k * determinant / eps)
        return (eps * inside + 1j * beta * xy) / determinant + np.sqrt(beta ** 2 - k * k)

    k, eps, xy = 1.5, -6 + 0.3j, 3j
    spec = spec_of("Hz", {}, {"below": "metal"}, k, [-3, 3], [-0.2, 0.2])
    diagonal = {"re": eps.real, "im": eps.imag}
    spec["materials"] = {"metal": {"model": "tensor", "xx": diagonal, "yy": diagonal, "zz": 1,
                                   "xy": {"im": xy.imag}, "yx": {"im": -xy.imag}}}
    exact = [newton(mismatch, sign * (1.7 + 0.01j)) for sign in (1, -1)]
    assert abs(sum(exact)) > 0.1
    check_exact(spec, solve(spec)["points"][0], exact)


def test_a_beam_enters_a_turned_crystal_and_matches_its_resonance():
    spec = spec_of("Hz", {"film": 9}, {
        **GUIDE, "below": "crystal", "sheets": [{"material": "ribbon", "y": 0.6, "width": 0.2,
                                                 "center": 0}]}, 1, [0, 1], [0, 1])
    spec["materials"].update(
        crystal={"model": "tensor", "xx": 2, "yy": 2.6, "zz": 1, "xy": {"im": 0.2},
                 "yx": {"im": -0.2}, "angle": 30},
        ribbon={"model": "sheet", "conductivity": {"im": -2e-4}})
    mode = resonances(spec, 0.8, [2, 3], sensitivities=True)[0]
    k = z(mode["k"])
    spec["propagation"] = {"wavelengths": mode["wavelength"],
                           "kappa": {"re": [0.7, 0.9], "im": [-0.1, 0.1]}}
    wave, = solve({**spec, "sensitivities": True,
                   "probes": [[(x + 0.5) / 8, y] for y in (-0.2, -1.2) for x in range(8)]}
                  )["points"][0]["waves"]
    slowness = (1 / z(mode["dk_dkappa"]) + z(wave["dkappa_dk"])) / 2
    assert z(wave["kappa"]) == pytest.approx(0.8 - 1j * k.imag * slowness, abs=3e-6)
    above, below = wave["radiated"]
    assert above["share"] + below["share"] == pytest.approx(1)
    # The wave vector of the lower beam lies on the crystal's index ellipse.
    turned = math.radians(below["angle"] - 90 - 30)
    index = (2 * 2.6 - 0.04) ** 0.5 / math.hypot(2 ** 0.5 * math.cos(turned),
                                                 2.6 ** 0.5 * math.sin(turned))
    assert index * k.real * math.sin(math.radians(below["angle"])) == pytest.approx(
        wave["kappa"]["re"])
    near, far = np.reshape([z(probe["H"][2]) * cmath.exp(-1j * z(wave["kappa"]) * probe["point"][0])
                            for probe in wave["probes"]], (2, 8)).sum(axis=1)
    zeta = index * k.real * math.cos(math.radians(below["angle"]))
    assert far / abs(far) == pytest.approx(near / abs(near) * cmath.exp(1j * zeta), abs=1e-4)
