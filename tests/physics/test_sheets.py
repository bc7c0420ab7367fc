"""Conducting sheets against a transfer matrix, a second method for ribbons, and their limits."""

import cmath
import json
import math
from pathlib import Path
from typing import Any

import numpy as np
import pytest

from cases.known import case, expected_ks
from physics.modes import assert_modes, error, in_gap, ks, point, result, z
from reference.sheets import Ribbon, Spec, Stack, conductivity
from spec.asking import DROP, changed
from support import fano
from trials.sheets import Trial

RIBBONS = case("graphene-ribbons")
LIT = case("graphene-ribbons-spectrum")
SHEET = "/geometry/sheets/0"
WHOLE = {SHEET + "/width": DROP}
EXCITON = {"/materials/bulk": {"model": "lorentz_drude", "eps_inf": 16, "oscillators": [
    {"delta_eps": 3, "frequency": 0.1, "damping": 0.001}]},
    "/materials/graphene": {"model": "sheet", "material": "bulk", "thickness": 0.1},
    "/region": {"re": [0.09, 0.12], "im": [-0.005, 0]}}
BOTH = pytest.mark.parametrize("polarization", ["Hz", "Ez"])


def sheets(*spans: tuple[float, float], y: float = 0) -> dict[str, Any]:
    return {"/geometry/sheets": [{"material": "graphene", "y": y, "width": end - start,
                                  "center": (start + end) / 2} for start, end in spans]}


def stack_modes(spec: Spec, orders: int, starts: Any = None) -> list[complex]:
    (left, right), (bottom, top) = spec["region"]["re"], spec["region"]["im"]
    starts = np.linspace(left, right, 12) + 0.1j * bottom if starts is None else starts
    return [k for k in Stack(spec).modes(spec.get("kappa", 0), starts, orders)
            if left <= k.real <= right and bottom <= k.imag <= top]


def amplitudes(spec: Spec) -> list[complex]:
    return [z(entry["r"]["0"]) for entry in result(spec)["spectrum"]]


@pytest.mark.parametrize("kind, seed", [
    *(("stack_spectrum", seed) for seed in range(6)), ("stack_modes", 1), ("ribbon_spectrum", 0),
    ("tangle_spectrum", 0), ("tangle_spectrum", 1), ("tangle_modes", 0)])
def test_trial(kind: str, seed: int) -> None:
    trial = Trial(kind, seed)
    assert trial.faults == [] and trial.compared > 0, trial.spec


def test_the_tips_of_a_ribbon_converge_to_the_second_method() -> None:
    found = point(RIBBONS, tolerance=1e-8)
    ribbon = Ribbon(RIBBONS, 0, 48, 5000)
    exact = [ribbon.polish(k) for k in expected_ks("graphene-ribbons")]
    assert_modes(found, exact, 1e-8, [1e-10] * 2)
    assert [mode["parity"]["x"] for mode in found["resonances"]] == ["even", "odd"]


@pytest.mark.parametrize("changes", [
    {"/geometry/below": "pec", SHEET + "/y": 0.01, "/region/re": [0.02, 0.05]},
    {"/geometry/sheets": [{"material": "graphene", "y": y} for y in (0, 0.02)],
     "/region/re": [0.02, 0.05]},
    {"/region/re": [0.16, 0.25], "/solver": {"dtn_orders": 1}},
], ids=["over a conductor", "a close pair", "with too few orders"])
def test_no_short_plasmon_is_missed(changes: dict[str, Any]) -> None:
    """The first two are over a hundred times shorter than light, and many times shorter than they
    would be on the sheet alone."""
    spec = changed(RIBBONS, {**WHOLE, "/kappa": 0.13, "/region": {"im": [-0.02, 0]}, **changes})
    found, exact = point(spec), stack_modes(spec, 30)
    assert found["complete"] and len(exact) >= 4
    assert_modes(found, exact)


@BOTH
def test_modes_that_pile_up_leave_a_gap_and_the_rest_are_found(polarization: str) -> None:
    spec = changed(RIBBONS, {**WHOLE, **EXCITON, "/kappa": 0.03, "/polarization": polarization})
    found = point(spec)
    (gap,) = found["unsearched"]
    limit = math.sqrt(1 + 3 / 15) if polarization == "Hz" else 1
    assert gap["reason"] == "sheet_wave_limit" and not found["complete"]
    assert gap["center"]["re"] == pytest.approx(0.1 * limit, rel=1e-4) and gap["radius"] < 0.004
    starts = 0.1 - 0.0005j + np.outer([1, -1, -1j], np.geomspace(1e-5, 0.02, 16)).ravel()
    exact = [k for k in stack_modes(spec, 40, starts) if not in_gap(found, k)]
    outside = [mode for mode in found["resonances"] if not in_gap(found, z(mode["k"]))]
    assert exact
    assert_modes({"resonances": outside}, exact)


def test_a_spectrum_resolves_the_waves_that_a_search_leaves_in_a_gap() -> None:
    spec = changed(LIT, {**EXCITON, "/materials/graphene/thickness": 0.004, SHEET + "/width": 0.5,
                         "/spectrum/wavelengths": 2 * math.pi / 0.1035})
    (entry,) = result(spec)["spectrum"]
    _, loss = Ribbon(spec, 0, 24, 9000).respond(0.1035)
    assert entry["converged"]
    assert entry["absorbed"]["graphene"] == pytest.approx(loss, rel=1e-4)


@pytest.mark.parametrize("lifetime", [25, 400])
def test_a_plasmon_that_light_hardly_excites_gets_a_coarser_mesh(lifetime: int) -> None:
    """The ribbon is 18 plasmon wavelengths wide. A probe asks for the wave itself."""
    spec = changed(LIT, {"/materials/graphene/relaxation_time_fs": lifetime,
                         "/spectrum/wavelengths": 10.5, "/solver": {"tolerance": 1e-4}})
    spared, probed = result(spec), result({**spec, "probes": [[4, 3]]})
    coarse, fine = (run["stats"]["unknowns"] / run["stats"]["order"] ** 2
                    for run in (spared, probed))
    assert coarse < 0.75 * fine
    (entry,) = spared["spectrum"]
    reflectance, loss = Ribbon(spec, 0, 72, 10000).respond(2 * math.pi / 10.5)
    assert entry["converged"]
    assert abs(entry["reflected"]["0"] - reflectance) <= entry["error"]
    assert abs(entry["absorbed"]["graphene"] - loss) <= entry["absorbed_error"]


@BOTH
def test_a_thin_layer_tends_to_its_sheet(polarization: str) -> None:
    def film(thickness: float) -> dict[str, Any]:
        return {"/materials/film": {"model": "drude", "plasma": math.sqrt(0.09 / thickness),
                                    "damping": 0.013}}

    base = changed(LIT, {"/polarization": polarization, "/spectrum/wavelengths": 80,
                         "/spectrum/angle": 25, "/solver": {"tolerance": 1e-5}})
    (limit,) = amplitudes(changed(base, {**film(1), "/materials/graphene": {
        "model": "sheet", "material": "film", "thickness": 1}}))
    layers = [{**film(thickness), "/geometry/sheets": [], "/geometry/layers": [
        {"material": "film", "thickness": thickness, "slits": [{"width": 4, "center": 0}]}]}
        for thickness in (4e-3, 4e-4)]
    offs = [abs(amplitudes(changed(base, layer))[0] - limit) for layer in layers]
    assert offs[1] < offs[0] / 6 and offs[1] < 1e-3


def test_strips_that_conduct_well_obey_babinet() -> None:
    spec = changed(LIT, {"/materials/graphene": {"model": "sheet", "conductivity": 1e6},
                         "/geometry/below": "cover", "/spectrum/wavelengths": 20})
    (strips,) = amplitudes(changed(spec, {SHEET + "/width": 3}))
    (gaps,) = amplitudes(changed(spec, {SHEET + "/width": 5, "/polarization": "Ez"}))
    assert abs(strips - gaps - 1) < 2e-6


@pytest.mark.parametrize("one, other", [
    (sheets((0, 4)), sheets((6, 7.5), (7.5, 10))),
    (WHOLE, sheets((1, 4), (4, 9))),
    ({"/geometry/sheets": []}, {"/materials/graphene/fermi_energy_ev": 0}),
    ({"/geometry/below": "pec", "/geometry/sheets": []}, {"/geometry/below": "pec"}),
    (sheets((2, 6)), {"/materials/twin": RIBBONS["materials"]["graphene"], **sheets((2, 3), (3, 6)),
                      SHEET + "/material": "twin"}),
], ids=["wrapped halves", "ribbons that close", "no carriers", "on a conductor", "two materials"])
@BOTH
def test_one_structure_drawn_in_two_ways(one: dict[str, Any], other: dict[str, Any],
                                         polarization: str) -> None:
    spec = changed(LIT, {"/polarization": polarization, "/spectrum/angle": 20})
    first, second = (amplitudes(changed(spec, drawn)) for drawn in (one, other))
    assert first == pytest.approx(second, abs=1e-6)


def test_a_sheet_that_ends_on_conductors_is_its_own_mirror_image() -> None:
    """Between perfectly conducting walls, a sheet has the standing waves of a whole one."""
    cavity = changed(RIBBONS, {
        "/geometry/above": "cover", "/geometry/below": "cover", **WHOLE, SHEET + "/y": 20,
        "/geometry/layers": [{"material": "pec", "thickness": 40, "slits": [{"width": 4}]}],
        "/region": {"re": [0.1, 0.19], "im": [-0.008, -0.006]}})
    whole = changed(cavity, {"/geometry/layers": [], "/kappa": 0})
    exact = sorted({round(k.real, 10): k for k in stack_modes(whole, 6)}.values(), key=abs)
    assert len(exact) >= 2
    assert_modes(point(cavity), exact)


def test_losses_are_parted_between_a_sheet_and_a_metal_at_a_critical_corner() -> None:
    spec = {"length_unit": "nm", "task": "spectrum", "spectrum": {"wavelengths": 560},
            "materials": {"sheet": {"model": "sheet", "conductivity": 2e-3},
                          "metal": {"model": "constant", "eps": {"re": -2, "im": 1}}},
            "geometry": {"period": 400, "sheets": [{"material": "sheet", "y": 30}], "layers": [
                {"material": "metal", "thickness": 60, "slits": [{"width": 100}]}]}}
    (entry,), (layered,) = (result(spec, **solver)["spectrum"]
                            for solver in ({}, {"real_corner_layers": True, "tolerance": 1e-5}))
    assert min(entry["absorbed"]["sheet"], entry["absorbed"]["metal"]) > 0.05
    assert entry["absorbed"] == pytest.approx(
        layered["absorbed"], abs=entry["absorbed_error"] + layered["absorbed_error"])


@BOTH
def test_h_jumps_by_the_current_and_a_probe_on_a_sheet_is_above_it(polarization: str) -> None:
    spec = changed(LIT, {"/polarization": polarization, "/spectrum/wavelengths": 80,
                         "/probes": [[3, 0], [3, -1e-6]]})
    (entry,) = result(spec)["spectrum"]
    (e, h), (e_below, h_below) = ([np.array([z(part) for part in probe[name]]) for name in "EH"]
                                  for probe in entry["probes"])
    current = conductivity(spec, "graphene")(2 * math.pi / 80) * e * [1, 0, 1]
    assert abs(current).max() > 0.5
    assert np.cross([0, 1, 0], h - h_below) == pytest.approx(current, abs=2e-4)
    assert e[::2] == pytest.approx(e_below[::2], abs=2e-4)


@BOTH
def test_the_infinite_field_at_a_tip_is_null(polarization: str) -> None:
    spec = changed(LIT, {"/polarization": polarization, "/spectrum/wavelengths": 80,
                         "/probes": [[2, 0], [14, 0], [6.001, 0]]})
    probes = [result(spec)["spectrum"][0]["probes"]]
    if polarization == "Hz":
        probes += [mode["probes"] for mode in
                   point({**RIBBONS, "probes": spec["probes"]})["resonances"]]
    across, along = "EH" if polarization == "Hz" else "HE"
    for left, right, beside in probes:
        assert left[across][:2] == right[across][:2] == [None, None]
        assert None not in left[along] + right[along] + beside[across]


def test_the_stored_field_shows_the_sheet_and_keeps_its_peak_off_the_tips(tmp_path: Path) -> None:
    for below, ends in (("cover", [2, 6]), ("substrate", [0, 8])):
        spec = changed(RIBBONS, {"/geometry/below": below, "/region/re": [2.5, 5]})
        assert fano("solve", "-", "--out", tmp_path / below, "--fields", "none",
                    stdin=spec).returncode == 0
        field = json.loads(fano("render", tmp_path / below, 0, 0, "json").stdout)
        outline = np.array(field["outline"])
        assert not outline[:, 1::2].any() and [outline[:, ::2].min(), outline[:, ::2].max()] == ends
        x, y = field["peak"]["point"]
        assert math.hypot(abs(x - 4) - 2, y) == pytest.approx(field["peak"]["clearance"], rel=1e-3)
        assert field["peak"]["clearance"] > 0.01


def test_unlike_sheets_have_no_mirror_between_them() -> None:
    pair = changed(RIBBONS, {"/geometry/below": "cover", "/materials/other": {
        **RIBBONS["materials"]["graphene"]}, "/geometry/sheets": [
            {"material": name, "y": y, "width": 4} for name, y in (("graphene", 0), ("other", 2))]})
    found = point(pair)
    assert found["mirrors"] == {"x": 4, "y": 1}
    assert {mode["parity"]["y"] for mode in found["resonances"]} == {"even", "odd"}
    unlike = changed(pair, {"/materials/other/fermi_energy_ev": 0.5, SHEET + "/center": 3})
    assert point(unlike)["mirrors"] == {"x": None, "y": None}


@pytest.mark.parametrize("polarization, eps", [("Hz", {"re": -600, "im": 20}),
                                               ("Ez", {"re": 2000, "im": 20})])
def test_sensitivities_are_the_slopes_of_sweeps(polarization: str, eps: dict[str, float]) -> None:
    spec = changed(RIBBONS, {
        "/polarization": polarization, "/kappa": 0.39, "/sensitivities": True,
        "/materials/bulk": {"model": "constant", "eps": eps},
        "/materials/film": {"model": "sheet", "material": "bulk", "thickness": 0.01},
        "/materials/ink": {"model": "sheet", "conductivity": 1e-4},
        "/geometry/sheets": [{"material": "film", "y": 0}, {"material": "ink", "y": 1, "width": 3},
                             {"material": "graphene", "y": -3, "width": 1}],
        "/region": {"re": [0.11, 0.19], "im": [-0.02, 0]}})
    mode = point(spec)["resonances"][0]
    assert set(mode["dk_dn"]) == {"cover", "substrate", "film"}
    for pointer, middle, step, slope in (
            ("/materials/bulk/eps/re", eps["re"], 0.2,
             z(mode["dk_dn"]["film"]) / (2 * cmath.sqrt(z(eps)))),
            ("/materials/substrate/eps", 4, 0.002, z(mode["dk_dn"]["substrate"]) / 4)):
        swept = result(changed(spec, {"/sensitivities": False, "/sweep": {
            "pointer": pointer, "values": [middle - step, middle + step]}}))["points"]
        assert (ks(swept[1])[0] - ks(swept[0])[0]) / (2 * step) == pytest.approx(slope, rel=1e-3)


def test_the_decay_length_of_a_graphene_plasmon() -> None:
    spec = changed(RIBBONS, {**WHOLE, "/geometry/below": "cover", "/geometry/period": 0.4,
                             "/region": DROP, "/task": "propagation", "/propagation": {
                                 "wavelengths": 8, "kappa": {"re": [35, 48], "im": [0, 3]}}})
    (found,) = result(spec)["points"]
    k = 2 * math.pi / 8
    exact = cmath.sqrt(3 * k * k - (6 * k / conductivity(spec, "graphene")(k)) ** 2)
    (wave,) = found["waves"]
    assert found["complete"] and exact.real > 50 * k
    assert abs(z(wave["kappa"]) - exact) <= error(wave) <= 1e-6 * abs(exact)
    assert wave["decay_length"] == pytest.approx(0.5 / exact.imag, rel=1e-5)


def test_a_sheet_on_a_gyrotropic_crystal_has_other_plasmons_in_each_direction() -> None:
    spec = changed(RIBBONS, {**WHOLE, "/kappa": 0.2,
                             "/region": {"re": [0.12, 0.2], "im": [-0.02, 0]},
                             "/materials/substrate": {
                                 "model": "tensor", "xx": 9, "yy": 4, "zz": 1,
                                 "xy": {"re": 0, "im": 2}, "yx": {"re": 0, "im": -2}}})
    sigma, exact = conductivity(spec, "graphene"), []
    for kappa in 0.2 + math.pi / 4 * np.array([*range(-9, 0), *range(1, 10)]):
        k = 0.15 + 0j
        for _ in range(200):
            # Hz = exp(i kappa x + gamma y) in the crystal, whose Ex follows from D.
            gamma = cmath.sqrt((9 * kappa ** 2 - 32 * k * k) / 4)
            admittance = 3 / cmath.sqrt(kappa ** 2 - 3 * k * k) + 32 / (4 * gamma - 2 * kappa)
            k = k * cmath.sqrt(-1j * sigma(k) / (k * admittance)) ** 0.5
        exact += [k] if 0.12 < k.real < 0.2 else []
    assert len(exact) >= 4
    assert_modes(point(spec), exact)
