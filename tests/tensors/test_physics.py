"""What the trials do not reach: fields, derivatives, symmetry, singular points and other tasks."""

import copy
import math
from typing import Any

import numpy as np
import pytest

from physics.modes import assert_modes, in_gap, ks, point, result, z
from tensors import maxwell
from tensors.maxwell import Spec
from tensors.structures import gyrotropic, mapped, number, transposed
from tensors.trials import lit, same_light, same_modes

CRYSTAL = {"model": "tensor", "xx": 2.2, "yy": 3.4, "zz": 2.8, "angle": 25,
           "xy": number(0.3j), "yx": number(-0.3j)}
DYED = {"model": "tensor", "xx": number(5 + 0.3j), "yy": number(3 + 0.1j), "zz": number(4 + 0.2j),
        "xy": number(0.5 + 0.05 + 0.8j), "yx": number(0.5 - 0.05 - 0.8j), "angle": -40}
SEARCH = {"region": {"re": [2, 3.6], "im": [-0.5, 0]}}


def stack(materials: Spec, layers: list[tuple[str, float]], **geometry: Any) -> Spec:
    return {"length_unit": "none", "materials": materials, "geometry": {
        "period": 1, "above": "vacuum", "below": "vacuum", **geometry,
        "layers": [{"material": name, "thickness": thickness} for name, thickness in layers]}}


def ridges(materials: Spec, name: str, **geometry: Any) -> Spec:
    spec = stack(materials, [(name, 0.7)], **geometry)
    spec["geometry"]["layers"][0]["slits"] = [{"width": 0.3}]
    return spec


def fields(probe: Spec) -> Any:
    return np.array([z(value) for value in probe["E"] + probe["H"]])


def test_the_fields_of_a_plane_wave_in_slanted_half_spaces() -> None:
    spec = stack({"crystal": CRYSTAL, "dyed": DYED}, [], above="crystal", below="dyed")
    points = [[0.3, 0.1], [-1.4, 2.5], [0.2, -0.1], [0.7, -1.5]]
    (entry,) = lit({**spec, "probes": points}, [1.7], [30])
    k = np.float64(2 * math.pi / 1.7)
    kappa = maxwell.trace(spec, k, 30).real
    r, t, _, _ = maxwell.response(spec, 1.7, 30)

    def wave(name: str, outward: int, x: float, y: float) -> Any:
        ex, across, _ = maxwell.outgoing(spec, name, k, kappa, outward)
        _, _, yx, yy, _ = maxwell.entries(spec, name, k)
        return np.exp(1j * (kappa * x + across * y)) * np.array(
            [ex, (kappa / k - yx * ex) / yy, 0, 0, 0, 1])

    size = np.linalg.norm(wave("crystal", -1, 0, 0)[:3])
    for (x, y), probe in zip(points, entry["probes"], strict=True):
        exact = (wave("crystal", -1, x, y) + r * wave("crystal", 1, x, y) if y > 0
                 else t * wave("dyed", -1, x, y))
        assert fields(probe) == pytest.approx(exact / size, abs=2e-6)


def test_light_from_below_meets_the_structure_turned_over() -> None:
    materials = {"crystal": CRYSTAL, "dyed": DYED}
    spec = {**stack(materials, [("dyed", 0.4)], below="crystal"), "task": "spectrum",
            "spectrum": {"wavelengths": 1.9, "angle": 20, "from": "below"}}
    (entry,) = result(spec)["spectrum"]
    r, t, _, _ = maxwell.response(stack(materials, [("dyed", 0.4)], above="crystal"), 1.9, -20)
    assert [z(entry["r"]["0"]), z(entry["t"]["0"])] == pytest.approx([r, t], abs=1e-7)


def test_each_lossy_tensor_gets_its_own_share_at_a_corner() -> None:
    """The shares at a corner come from the density of loss, which the map must keep too."""
    lossy = {"air": {"model": "constant", "eps": 1},
             "base": {"model": "constant", "eps": number(2 + 0.5j)},
             "ridge": {"model": "constant", "eps": number(-9 + 2j)}}
    ridge = [[0.2, 0], [0.7, 0], [0.7, 0.3], [0.2, 0.3]]
    spec = stack(lossy, [], above="air", below="base",
                 shapes=[{"type": "polygon", "material": "ridge", "vertices": ridge}])
    (plain,), (other,) = lit(spec, [1.6], [0]), lit(mapped(spec, 1.3, 0.3), [1.6], [0])
    same_light(plain, other)
    assert other["far_side_power"] == pytest.approx(plain["far_side_power"], abs=1e-5)
    for name in lossy:
        assert other["absorbed"][name] == pytest.approx(plain["absorbed"][name], abs=1e-5)


@pytest.mark.parametrize("polarization", ["Hz", "Ez"])
def test_derivatives_are_those_of_the_transfer_matrix(polarization: str) -> None:
    materials = {"o": {"model": "constant", "n": 1.5}, "e": {"model": "constant", "n": 1.7},
                 "cell": {**CRYSTAL, "xx": "e", "yy": "o", "zz": "o"}, "dyed": DYED}
    spec = {**stack(materials, [("dyed", 1.2), ("o", 0.2), ("vacuum", 0.3)], above="cell",
                    below="pec"),
            **SEARCH, "angle": 12, "polarization": polarization}
    modes = point({**spec, "sensitivities": True})["resonances"]
    assert modes

    def slope(k: complex, change: Any) -> complex:
        ends = []
        for step in (1e-5, -1e-5):
            other = copy.deepcopy(spec)
            change(other, step)
            ends.append(maxwell.mode_near(other, k))
        return (ends[0] - ends[1]) / 2e-5

    def raise_index(name: str) -> Any:
        return lambda s, step: s["materials"][name].update(n=s["materials"][name]["n"] + step)

    def raise_diagonal(s: Spec, step: float) -> None:
        for key in ("xx", "yy", "zz"):
            s["materials"]["dyed"][key] = number((z(DYED[key]) ** 0.5 + step) ** 2)

    mode = modes[0]
    k = z(mode["k"])
    assert [z(mode["dk_dn"][name]) for name in ("o", "e", "dyed")] + [z(mode["dk_dangle"])] \
        == pytest.approx([slope(k, change) for change in (
            raise_index("o"), raise_index("e"), raise_diagonal,
            lambda s, step: s.update(angle=12 + step))], abs=2e-6)


def test_gyration_parts_opposite_kappas_of_one_job() -> None:
    spec = {**stack({"garnet": gyrotropic(6, 1)}, [("garnet", 0.5)], below="pec"), **SEARCH}
    points = result({**spec, "kappa": {"values": [-1.5, 1.5]}})["points"]
    for found in points:
        assert_modes(found, maxwell.stack_modes({**spec, "kappa": found["kappa"]}, 2))
    assert abs(ks(points[0])[-1] - ks(points[1])[-1]) > 1e-2


@pytest.mark.parametrize("change, polarization, mirrored", [
    ({"angle": 90, "xy": 0, "yx": 0}, "Hz", True), ({"xy": 0, "yx": 0}, "Hz", False),
    ({"angle": 0}, "Hz", False), ({}, "Ez", True)])
def test_only_an_upright_tensor_keeps_the_mirror_lines(change: Spec, polarization: str,
                                                       mirrored: bool) -> None:
    spec = {**ridges({"crystal": {**CRYSTAL, **change}}, "crystal"), "polarization": polarization,
            "region": {"re": [4, 5.5], "im": [-0.3, 0]}}
    modes = point(spec, order=3)["resonances"]
    assert modes
    assert {parity is not None for mode in modes
            for parity in mode["parity"].values()} == {mirrored}


def test_a_hyperbolic_range_is_a_gap_and_the_rest_is_searched() -> None:
    """xx is negative from its pole at 3 to its zero at 3.29."""
    phonon = {"model": "lorentz_drude", "eps_inf": 4,
              "oscillators": [{"delta_eps": 0.8, "frequency": 3, "damping": 0.02}]}
    materials = {"phonon": phonon, "crystal": {"model": "tensor", "xx": "phonon", "yy": 3, "zz": 3}}
    spec = {**stack(materials, [("crystal", 0.4)]), "kappa": 2.5,
            "region": {"re": [1.5, 4], "im": [-0.2, 0]}}
    found = point(spec)
    assert "hyperbolic" in {gap["reason"] for gap in found["unsearched"]} and not found["complete"]
    assert all(in_gap(found, k - 0.01j) for k in np.linspace(3, 3.29, 30))
    assert not any(in_gap(found, k - 0.01j) for k in (2.7, 3.6))
    exact = [k for k in maxwell.stack_modes(spec) if not in_gap(found, k)]
    assert len(exact) > 1
    assert_modes({"resonances": [m for m in found["resonances"] if not in_gap(found, z(m["k"]))]},
                 exact)


def test_undamped_rays_do_not_converge_by_chance() -> None:
    """Orders 4 and 6 agree to 4e-4 here, and both are off by 1e-2."""
    spec = stack({"wires": {"model": "tensor", "xx": -2.29914, "yy": 4.36077, "zz": 2}},
                 [("wires", 0.448852)])
    spec["geometry"]["layers"][0]["slits"] = [{"width": 0.429176}]
    (own,), (other,) = (lit(spec, [1.375232], [-2.04756], **solver)
                        for solver in ({"tolerance": 0.03}, {"order": 9, "refinements": 2}))
    assert max(abs(z(own[side]["0"]) - z(other[side]["0"])) for side in "rt") <= own["error"]


def test_a_magnetised_plasma_has_a_plasmon_limit_for_each_direction() -> None:
    """With eps = 1 - 16 / k^2 and a gyration of 0.3, eps +- 0.3 = -1."""
    materials = {"plasma": {"model": "drude", "plasma": 4}, "gyro": gyrotropic("plasma", 0.3)}
    spec = {**stack(materials, [], below="gyro"), "kappa": 3,
            "region": {"re": [1.8, 3.3], "im": [-0.05, 0]}}
    found = point(spec, tolerance=1e-4)
    assert [z(gap["center"]) for gap in found["unsearched"]
            if gap["reason"] == "surface_plasmon_limit"] \
        == pytest.approx([4 / math.sqrt(2.3), 4 / math.sqrt(1.7)])
    exact = [k for k in maxwell.stack_modes(spec, 8) if not in_gap(found, k)]
    assert len(exact) > 1
    assert_modes({"resonances": [m for m in found["resonances"] if not in_gap(found, z(m["k"]))]},
                 exact, 1e-4)


def test_the_threshold_of_a_corner_with_gyration_makes_no_false_mode() -> None:
    """An exponent is 0 at 2.59779 - 0.05007i, beside the threshold where eps = -11."""
    materials = {"metal": {"model": "drude", "plasma": 9, "damping": 0.1},
                 "film": gyrotropic(5, 0.05)}
    spec = stack(materials, [("metal", 0.3), ("film", 0.5)])
    spec["geometry"]["layers"][0]["slits"] = [{"width": 0.3}]
    found = point({**spec, "kappa": 1.3, "region": {"re": [2.58, 2.62], "im": [-0.06, -0.04]}},
                  tolerance=1e-4)
    threshold = math.sqrt(81 / 12 - 0.05 ** 2) - 0.05j
    assert ks(found) == [] and ks(found, "corner_thresholds") == pytest.approx([threshold])
    assert in_gap(found, 2.59779 - 0.05007j)
    assert all(gap["radius"] < 0.002 for gap in found["unsearched"])


def test_a_sweep_turns_a_tensor_or_changes_an_entry() -> None:
    spec = stack({"crystal": CRYSTAL}, [("crystal", 0.6)])
    for member, values in (("angle", [0, 60]), ("xx", [3.4, 5])):
        swept = {**spec, "task": "spectrum", "spectrum": {"wavelengths": 1.5, "angle": 40},
                 "sweep": {"pointer": f"/materials/crystal/{member}", "values": values}}
        for value, entry in zip(values, result(swept)["spectrum"], strict=True):
            own = {**spec, "materials": {"crystal": {**CRYSTAL, member: value}}}
            assert z(entry["t"]["0"]) == pytest.approx(maxwell.response(own, 1.5, 40)[1], abs=1e-7)


@pytest.mark.parametrize("polarization", ["Hz", "Ez"])
def test_a_sheet_between_tensors(polarization: str) -> None:
    materials = {"crystal": CRYSTAL, "dyed": DYED,
                 "film": {"model": "sheet", "conductivity": number(2e-4 + 3e-3j)}}
    spec = {**stack(materials, [("dyed", 0.8)], above="crystal",
                    sheets=[{"material": "film", "y": 0.8}]),
            "polarization": polarization}
    (entry,) = lit(spec, [1.7], [30])
    assert z(entry["r"]["0"]) == pytest.approx(maxwell.response(spec, 1.7, 30)[0], abs=1e-7)
    spec.update(SEARCH, kappa=-1.1)
    assert_modes(point(spec), maxwell.stack_modes(spec))


def test_the_tips_of_a_ribbon_on_a_gyrotropic_film() -> None:
    materials = {"crystal": CRYSTAL,
                 "film": {"model": "sheet", "conductivity": number(2e-4 + 3e-3j)}}
    spec = stack(materials, [("crystal", 0.3)],
                 sheets=[{"material": "film", "y": 0.3, "width": 0.5}])
    (own,), (finer,) = lit(spec, [2.2], [25], tolerance=1e-5), lit(transposed(spec), [2.2], [-25],
                                                                   tolerance=1e-7)
    assert own["converged"] and finer["converged"]
    assert abs(z(own["r"]["0"]) - z(finer["r"]["0"])) <= own["error"] + finer["error"]


def test_the_waves_of_a_gyrotropic_guide_differ_by_direction() -> None:
    spec = stack({"garnet": {**CRYSTAL, "xx": 6, "yy": number(7 + 0.1j)}, "crystal": CRYSTAL},
                 [("garnet", 0.7)], below="crystal")
    box = {"re": [-3.1, 3.1], "im": [-0.5, 0.5]}
    found = point({**spec, "task": "propagation", "propagation": {"wavelengths": 2, "kappa": box}})
    exact = [kappa for n in (-2, -1, 0, 1, 2) for kappa in maxwell.roots_in(
        lambda kappa: maxwell.mismatch(spec, math.pi + 0j * kappa, kappa + 2 * math.pi * n), box)]
    assert found["complete"] and len(exact) > 1
    assert sorted((z(wave["kappa"]) for wave in found["waves"]), key=abs) \
        == pytest.approx(sorted(exact, key=abs), abs=1e-5)


def test_a_hyperbolic_tensor_leaves_no_waves_to_list() -> None:
    spec = stack({"wires": {**CRYSTAL, "xx": -2}}, [("wires", 0.7)])
    found = point({**spec, "task": "propagation", "propagation": {
        "wavelengths": 2, "kappa": {"re": [0, 3], "im": [0, 0.5]}}})
    assert not found["complete"]
    assert {gap["reason"] for gap in found["unsearched"]} == {"hyperbolic"}


def test_the_full_operator_counts_the_modes_of_a_dispersive_tensor() -> None:
    line = {"model": "lorentz_drude", "eps_inf": 3,
            "oscillators": [{"delta_eps": 2, "frequency": 6, "damping": 0}]}
    spec = {**ridges({"line": line, "crystal": {**CRYSTAL, "xx": "line"}}, "crystal"), "kappa": 1,
            "region": {"re": [3, 4], "im": [-0.3, 0]}}
    assert same_modes(point(spec, tolerance=1e-4), point(spec, tolerance=1e-4, operator="full"))
