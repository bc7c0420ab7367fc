"""Stacks of plain layers, which have chains of elements in place of triangles."""

import meshio
import numpy as np
import pytest
from scipy.optimize import newton

from bench.exported import Exported
from bench.fourier_modal import spectrum as fourier_spectrum
from bench.test_export import newton_step
from cli.outputs import Samples, solve_into, succeed
from physics.modes import assert_modes, error, ks, point, result, z
from physics.stack import stack_modes, waves
from physics.test_light import assert_matches_the_stack, entries, lit, vectors
from reference import resonances
from support import fano

MATERIALS = {"glass": {"model": "constant", "n": 1.5}, "high": {"model": "constant", "n": 2},
             "silicon": {"model": "constant", "n": 3.5},
             "soot": {"model": "constant", "n": 2, "k": 1.5},
             "metal": {"model": "drude", "plasma": 14, "damping": 0.1}}


def layer(material, thickness, width=None):
    return {"material": material, "thickness": thickness,
            **({"slits": [{"width": width}]} if width else {})}


def structure(layers, polarization="Hz", **sides):
    used = {each["material"] for each in layers} | set(sides.values())
    return {"length_unit": "none", "polarization": polarization,
            "materials": {name: MATERIALS[name] for name in sorted(used & MATERIALS.keys())},
            "geometry": {"period": 1, "layers": layers, **sides}}


def searched(spec, low, high, kappa, depth=0.15, **members):
    return {**spec, "region": {"re": [low, high], "im": [-depth, 0]}, "kappa": kappa, **members}


def in_triangles(spec):
    """The same structure, with a shape that changes nothing in its first and its last layer."""
    layers = spec["geometry"]["layers"]
    height = sum(each["thickness"] for each in layers)
    ends = [(layers[0], height - layers[0]["thickness"] / 2),
            (layers[-1], layers[-1]["thickness"] / 2)]
    shapes = [{"type": "rectangle", "material": each["material"], "center": [0.5, y],
               "size": [0.1, each["thickness"] / 2]} for each, y in ends if "slits" not in each]
    return {**spec, "geometry": {**spec["geometry"], "shapes": shapes}}


def both_ways(spec):
    chained, meshed = result(spec, order=6), result(in_triangles(spec), order=6)
    assert chained["stats"]["unknowns"] < meshed["stats"]["unknowns"]
    return chained, meshed


PAIR = [layer("high", 0.3), layer("glass", 0.4)]
BARS = layer("silicon", 0.25, 0.41)
FILMS = [layer("glass", 0.4), layer("metal", 0.05), layer("glass", 0.06), layer("metal", 0.03),
         layer("soot", 0.1), layer("high", 0.5)]
BURIED = [BARS, layer("glass", 5), layer("silicon", 0.6), *PAIR]


@pytest.mark.parametrize("polarization", ["Hz", "Ez"])
@pytest.mark.parametrize("layers, side, far", [
    (PAIR * 100, "above", "glass"), (FILMS, "above", "soot"), (FILMS, "below", "soot"),
    ([layer("soot", 0.1), *PAIR * 3, layer("soot", 0.2)], "above", "soot"),
    ([layer("metal", 1e-5), *PAIR * 3], "above", "pec"),
    ([layer("high", 0.2), layer("glass", 300)], "above", "vacuum"),
], ids=["bragg", "films", "from below", "far material", "conductor", "thick"])
def test_a_flat_stack_under_light(layers, side, far, polarization):
    sides = {"below": far} if side == "above" else {"above": far, "below": "glass"}
    height = sum(each["thickness"] for each in layers)
    probes = [[0.37 * i, height * share] for i, share in enumerate((-0.01, 0, 0.313, 0.777, 1.02))]
    spec = lit(structure(layers, polarization, **sides), [1.7], [0, 55], side, probes=probes)
    for entry in entries(spec):
        assert_matches_the_stack(spec, entry)


@pytest.mark.parametrize("operator", ["reduced", "full"])
@pytest.mark.parametrize("polarization", ["Hz", "Ez"])
def test_quarter_waves_on_a_conductor_at_their_own_wavelength(polarization, operator):
    """Each part of such a stack resonates, whichever condition ends it."""
    layers = [layer("silicon", 0.3, 0.5), *[layer("high", 0.375), layer("glass", 0.5)] * 4]
    spec = lit(structure(layers, polarization, below="pec"), [3, 1.5], [0])
    for entry in entries(spec, operator=operator):
        assert entry["converged"] and entry["reflectance"] == pytest.approx(1, abs=1e-9)


@pytest.mark.parametrize("polarization", ["Hz", "Ez"])
def test_the_modes_of_a_flat_stack(polarization):
    spec = searched(structure(PAIR * 3, polarization, below="pec"), 2, 3.6, 0.9, 0.3)
    found = point(spec)
    assert found["complete"] and len(found["resonances"]) > 1
    assert_modes(found, stack_modes(spec, orders=1))


def roots_near(spec, kappa):
    """The order's mode that the secant method finds, if that is in the region."""
    low, high = spec["region"]["re"]
    k = newton(lambda k: waves(spec, k, kappa)[0], low - 0.05j, x1=high - 0.05j, tol=1e-12)
    return [k] if low < k.real < high else []


def test_gap_plasmons_of_high_orders():
    layers = [layer("metal", 0.2), layer("glass", 0.002), layer("metal", 0.2)]
    spec = searched(structure(layers), 2.4, 2.6, 0.9)
    exact = [k for n in range(10, 15) for sign in (1, -1)
             for k in roots_near(spec, 0.9 + 2 * np.pi * n * sign)]
    assert exact
    assert_modes(point(spec, tolerance=1e-3), exact, 1e-3)


@pytest.mark.parametrize("polarization, layers, operator", [
    ("Ez", BURIED, "reduced"), ("Hz", BURIED[::-1], "reduced"), ("Ez", BURIED, "full"),
    ("Hz", [BARS, *FILMS[:4], layer("silicon", 0.4)], "reduced"),
], ids=["buried guide", "above", "full", "films"])
def test_modes_against_the_second_solver(polarization, layers, operator):
    spec = searched(structure(layers, polarization, below="glass"), 2.2, 2.5, 0.9, 0.1)
    exact = resonances(spec, 0.9, 1e-7, 0)
    found = point(spec, operator=operator, tolerance=1e-5)
    assert exact and found["complete"]
    assert_modes(found, [mode.k for mode in exact], 1e-5,
                 [mode.uncertainty / abs(mode.k) + 1e-10 for mode in exact])


def test_a_mask_on_a_mirror_against_the_fourier_modal_method():
    """Its period is six wavelengths, so many orders cross all 80 layers."""
    materials = {name: {"model": "constant", "n": n, "k": k} for name, n, k in
                 (("Ta", 0.95, 0.031), ("Si", 0.999, 0.0018), ("Mo", 0.921, 0.0064))}
    spec = {"length_unit": "nm", "polarization": "Ez", "materials": materials, "task": "spectrum",
            "geometry": {"period": 88, "below": "Si", "layers": [
                layer("Ta", 30, 44), *[layer("Si", 4.2), layer("Mo", 2.8)] * 40]},
            "spectrum": {"wavelengths": {"from": 13.5, "to": 13.6, "points": 2}, "angle": 6}}
    exact = fourier_spectrum(spec, 90)
    for i, entry in enumerate(entries(spec, tolerance=1e-5)):
        assert entry["converged"] and len(entry["reflected"]) == 13
        for side, values in zip(("reflected", "transmitted"), exact):
            for order, value in entry[side].items():
                assert value == pytest.approx(values[i][90 + int(order)], abs=1e-6)


def test_a_spectrum_is_that_of_triangles():
    layers = [*PAIR * 2, layer("metal", 0.1, 0.4), *FILMS]
    probes = [[0.2, y] for y in (-0.1, 0.3, 0.55, 0.72, 1.9, 2.5)]
    spec = lit(structure(layers, below="soot"), [1.4, 2.3], [20], probes=probes)
    for own, other in zip(*(each["spectrum"] for each in both_ways(spec))):
        for member in "reflected", "transmitted", "absorbed", "far_side_power":
            assert own[member] == pytest.approx(other[member], abs=2e-5)
        for a, b in zip(own["probes"], other["probes"]):
            assert a["material"] == b["material"] and abs(vectors(a) - vectors(b)).max() < 2e-3


@pytest.mark.parametrize("where", [{"kappa": 0}, {"kappa": 0.9}, {"angle": 40}])
def test_modes_are_described_as_with_triangles(where):
    half = [layer("silicon", 0.5), layer("glass", 1.2), *PAIR]
    spec = {**structure([*half, BARS, *half[::-1]], "Ez"), **where, "sensitivities": True,
            "region": {"re": [2.0, 2.4], "im": [-0.05, 0]}}
    own, other = (each["points"][0]["resonances"] for each in both_ways(spec))
    assert len(own) == len(other) > 1

    def label(mode):
        return str(mode["parity"]), round(mode["k"]["re"], 4)
    for a, b in zip(sorted(own, key=label), sorted(other, key=label)):
        assert z(a["k"]) == pytest.approx(z(b["k"]), abs=1e-6)
        assert a["parity"] == b["parity"] and a["parity"]["y"]
        for name, value in a["dk_dn"].items():
            if value and b["dk_dn"][name]:
                assert z(value) == pytest.approx(z(b["dk_dn"][name]), abs=1e-4)
    assert any(mode["dk_dn"]["high"] for mode in own)


def test_opposite_kappas_share_their_modes():
    spec = searched(structure(BURIED, "Ez", below="glass"), 2.0, 2.5, [0.9, -0.9],
                    sensitivities=True)
    forward, backward = result(spec)["points"]
    assert len(forward["resonances"]) > 1
    assert_modes(backward, ks(forward), uncertainties=[1e-9] * len(ks(forward)))
    for a, b in zip(forward["resonances"], backward["resonances"]):
        assert z(a["dk_dkappa"]) == pytest.approx(-z(b["dk_dkappa"]), abs=1e-6)


@pytest.mark.parametrize("below", ["glass", "pec"])
def test_fields_cover_the_layers(below, tmp_path):
    spec = searched(structure([*PAIR * 2, BARS, *PAIR * 2, layer("silicon", 0.4)], "Ez",
                              below=below), 2.0, 2.5, 0.9, 0.05)
    (found,) = solve_into(tmp_path / "own", spec, "--fields", "none")["points"]
    solve_into(tmp_path / "other", in_triangles(spec), "--fields", "none")
    for mode in 0, len(found["resonances"]) - 1:
        grids = [Samples(tmp_path / name, 0, mode).json for name in ("own", "other")]
        own, other = (np.array(grid["re"]) + 1j * np.array(grid["im"]) for grid in grids)
        assert grids[0]["y"] == pytest.approx(grids[1]["y"], abs=1e-4)
        faces = [{round(y, 6) for _, y, _, end in grid["outline"] if y == end} for grid in grids]
        assert faces[0] == faces[1]
        for y, *rows in zip(grids[0]["y"], grids[0]["material"], grids[1]["material"]):
            assert rows[0] == rows[1] or min(abs(y - face) for face in faces[0]) < 1e-4
        factor = np.vdot(own, other) / np.vdot(own, own)
        assert abs(factor) == pytest.approx(1, abs=0.03) and abs(factor * own - other).max() < 1e-3
    areas = []
    for name in "own", "other":
        succeed("render", tmp_path / name, 0, 0, "vtu", "--out", tmp_path / "mode.vtu")
        mesh = meshio.read(tmp_path / "mode.vtu")
        a, b, c = mesh.points[mesh.cells[0].data].transpose(1, 0, 2)
        area = np.cross(b - a, c - a)[:, 2] / 2
        assert area.min() > 0 and mesh.point_data["u_abs"].max() == pytest.approx(1, abs=1e-5)
        areas.append(np.bincount(mesh.cell_data["material"][0], area))
    assert areas[0] == pytest.approx(areas[1], abs=1e-4)


@pytest.mark.parametrize("below", ["glass", "pec"])
def test_the_exported_matrices(below, tmp_path):
    spec = searched(structure([*PAIR * 2, BARS, *PAIR * 3], "Ez", below=below), 2.0, 3.0, 0.9,
                    solver={"order": 3})
    succeed("export", "-", "--out", tmp_path, stdin=spec)
    found = ks(point(spec))
    assert found
    for k in found[:3]:
        assert newton_step(Exported(tmp_path), k, 0.9) < 1e-8


def test_refinement_and_a_tight_tolerance():
    spec = searched(structure([BARS, *PAIR * 3], "Ez", below="glass"), 2.0, 3.0, 0.9)
    tight = point(spec, tolerance=1e-11)
    assert tight["resonances"] and all(error(mode) < 3e-11 for mode in tight["resonances"])
    assert_modes(point(spec), ks(tight))
    assert_modes(point(spec, refinements=1, tolerance=1e-4), ks(tight), 1e-4)


def test_the_limits_on_height():
    def refusal(layers):
        done = fano("validate", "-", stdin=lit(structure(layers), [0.2], [0]))
        return done.stderr if done.returncode else None
    assert refusal([layer("glass", 0.1, 0.5), layer("glass", 600)]) is None
    assert "limit of 5000" in refusal([layer("glass", 0.1, 0.5), layer("glass", 700)])
    assert "limit of 200" in refusal([layer("glass", 0.1, 0.5), layer("glass", 30),
                                      layer("glass", 0.1, 0.5)])
