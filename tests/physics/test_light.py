"""Amplitudes, near fields and the shares of power under a plane wave."""

import json
import math
import random

import numpy as np
import pytest

from cases.known import case
from physics.modes import result, z
from physics.plane_waves import LitStack
from physics.structures import between, random_slab, random_stack
from support import fano

SEEDS = range(6)
METALS = {"gold": {"model": "constant", "n": 0.2, "k": 4.5},
          "twin": {"model": "constant", "n": 0.2, "k": 4.5},
          "chrome": {"model": "constant", "n": 3.1, "k": 3.3},
          "glass": {"model": "constant", "n": 1.5}}


def lit(spec, wavelengths, angles, side="above", **members):
    return {**spec, "task": "spectrum", **members,
            "spectrum": {"wavelengths": wavelengths, "angle": angles, "from": side}}


def entries(spec, **solver):
    return result(spec, **solver)["spectrum"]


def vectors(probe):
    return np.array([[z(part) for part in probe[name]] for name in "EH"])


def assert_matches_the_stack(spec, entry):
    exact = LitStack(spec, entry["wavelength"], entry["angle"])
    allowed = entry["error"] + 1e-11
    assert entry["converged"] and abs(z(entry["r"]["0"]) - exact.r) <= allowed
    assert entry["t"].keys() == entry["transmitted"].keys()
    if "0" in entry["t"]:
        assert abs(z(entry["t"]["0"]) - exact.t) <= allowed
    allowed = entry["absorbed_error"] + 1e-11
    assert allowed <= 1.1e-6
    assert entry["far_side_power"] == pytest.approx(exact.far_side_power, abs=allowed)
    absorbed = dict.fromkeys(entry["absorbed"], 0) | exact.absorbed_in_layers()
    if exact.names[exact.far] != "pec":
        absorbed[exact.names[exact.far]] += exact.far_side_power - entry["transmittance"]
    assert entry["absorbed"] == pytest.approx(absorbed, abs=allowed)
    for point, probe in zip(spec["probes"], entry["probes"], strict=True):
        fields = exact.fields(*point)
        name = exact.names[exact.medium_at(point[1])]
        assert probe["point"] == point and probe["material"] == (None if name == "pec" else name)
        off = abs(vectors(probe) - fields).max()
        assert off <= 1e-4 * max(1, abs(fields).max()) and off <= probe["error"] + 1e-10


def lit_stack(seed, polarization, side):
    rng = random.Random(seed)
    spec = random_stack(rng, polarization)
    geometry = spec["geometry"]
    if side == "below":
        far = geometry["below"] if geometry["below"] != "pec" else "metal"
        geometry["above"], geometry["below"] = far, geometry["above"]
    geometry["layers"].insert(1, {"material": "water", "thickness": 0.1})
    height = sum(layer["thickness"] for layer in geometry["layers"])
    probes = [[between(rng, -2, 3), between(rng, -0.5, height + 0.5)] for _ in range(10)]
    return lit(spec, [between(rng, 1.2, 4)], [between(rng, -80, 80), between(rng, -80, 80)], side,
               probes=probes + [[0.3, 0], [7.7, height + 5]])


@pytest.mark.parametrize("side", ["above", "below"])
@pytest.mark.parametrize("polarization", ["Hz", "Ez"])
@pytest.mark.parametrize("seed", SEEDS)
def test_a_random_stack(seed, polarization, side):
    spec = lit_stack(seed, polarization, side)
    for entry in entries(spec):
        assert_matches_the_stack(spec, entry)


def test_the_enhancement_of_a_kretschmann_prism():
    stack = {"length_unit": "nm", "geometry": {"period": 300, "below": "prism", "layers": [
        {"material": "silver", "thickness": 53}]},
        "materials": {"prism": {"model": "constant", "n": 1.515},
                      "silver": {"model": "constant", "n": 0.056, "k": 4.28}}}
    spec = lit(stack, [633], [42.6, 42.8, 43, 60], "below", probes=[[0, 53], [100, 400], [9, 20]])
    found = entries(spec)
    for entry in found:
        assert_matches_the_stack(spec, entry)
    assert max(np.linalg.norm(vectors(entry["probes"][0])[0]) ** 2 for entry in found) > 200


def test_a_layer_of_the_half_space_moves_the_face():
    layers = [{"material": name, "thickness": 0.3} for name in ("vacuum", "chrome", "glass")]
    layers[1]["thickness"] = 0.05
    stack = {"length_unit": "none", "materials": METALS,
             "geometry": {"period": 1, "below": "glass", "layers": layers}}
    for side in ("above", "below"):
        spec = lit(stack, [1.7], [25], side, probes=[[0.2, 0.6], [0.2, -1]])
        assert_matches_the_stack(spec, *entries(spec))


def test_a_last_layer_of_a_lossy_substrate_absorbs_as_any_layer_does():
    layers = [{"material": "glass", "thickness": 0.2}, {"material": "dye", "thickness": 0.4}]
    stack = {"length_unit": "none", "geometry": {"period": 1, "below": "dye", "layers": layers},
             "materials": {**METALS, "dye": {"model": "constant", "n": 2, "k": 0.1}}}
    spec = lit(stack, [2.2], [10], probes=[[0, 0.1]])
    (entry,) = entries(spec)
    assert_matches_the_stack(spec, entry)
    assert entry["transmittance"] == pytest.approx(LitStack(spec, 2.2, 10).far_side_power, abs=1e-6)
    assert entry["absorptance"] > 0.1


def scattering_matrix(spec, wavelength, kappa, tolerance):
    """By (side, order) out and in, for waves of unit flux, with the largest error."""
    k = 2 * math.pi / wavelength
    indices = {"above": 1, "below": 1}
    if spec["geometry"]["below"] == "glass":
        indices["below"] = spec["materials"]["glass"]["n"]
    if spec["geometry"]["below"] == "pec":
        del indices["below"]
    sines = {(side, n): (kappa + 2 * math.pi * n) / (k * index)
             for side, index in indices.items() for n in range(-5, 6)}
    power = -1 if spec["polarization"] == "Hz" else 1
    flux = {port: math.sqrt(1 - sine ** 2) * indices[port[0]] ** power
            for port, sine in sines.items() if abs(sine) < 1}
    matrix = {}
    for side in indices:
        ports = [port for port in flux if port[0] == side]
        angles = [math.degrees(math.asin(sines[port])) for port in ports]
        for port, entry in zip(ports, entries(lit(spec, [wavelength], angles, side),
                                              tolerance=tolerance)):
            assert entry["converged"]
            for member, out in (("r", side), ("t", "below" if side == "above" else "above")):
                for order, amplitude in entry[member].items():
                    to = (out, port[1] + int(order))
                    matrix[to, port] = z(amplitude) * math.sqrt(flux[to] / flux[port])
    assert len(matrix) == len(flux) ** 2
    return matrix, list(flux)


@pytest.mark.parametrize("lossless", [True, False])
@pytest.mark.parametrize("seed", SEEDS)
def test_a_random_grating_is_reciprocal_and_without_loss_unitary(seed, lossless):
    rng = random.Random(seed)
    spec, _ = random_slab(rng)
    spec["materials"]["gold"] = {"model": "drude", "plasma": 30, "damping": 1}
    spec["materials"]["metal"]["plasma"] += 15
    for material in spec["materials"].values():
        for loss in {"k", "damping"} & set(material):
            material[loss] = 0 if lossless else 0.1
    wavelength, kappa = between(rng, 0.8, 1.3), between(rng, 0.3, 2.8)
    forward, ports = scattering_matrix(spec, wavelength, kappa, 1e-5)
    backward, _ = scattering_matrix(spec, wavelength, -kappa, 1e-5)
    for ((out, m), (side, n)), value in forward.items():
        assert abs(value - backward[(side, -n), (out, -m)]) < 2e-5
    matrix = np.array([[forward[to, port] for port in ports] for to in ports])
    sizes = np.linalg.svd(matrix, compute_uv=False)
    assert sizes.max() < 1 + 1e-5 and (not lossless or sizes.min() > 1 - 1e-5)


def grating(below, layers, shapes=()):
    return lit({"length_unit": "nm", "materials": METALS, "geometry": {
        "period": 600, "below": below, "layers": layers, "shapes": list(shapes)}}, [700], [15])


GROOVES = {"square": {"type": "polygon", "vertices": [[200, 0], [400, 0], [400, 90], [200, 90]]},
           "V": {"type": "polygon", "vertices": [[280, 0], [400, 90], [200, 90]]},
           "round": {"type": "circle", "center": [300, 100], "radius": 100}}


@pytest.mark.parametrize("groove, polarization", [("square", "Hz"), ("square", "Ez"), ("V", "Hz"),
                                                  ("round", "Ez")])
def test_the_far_side_of_a_groove_is_what_a_twin_material_absorbs(groove, polarization):
    """With one material the face crosses elements; with two it is an interface of the mesh."""
    structure = [{"material": "gold", "thickness": 80}], [{**GROOVES[groove], "material": "vacuum"}]
    one, two = (entries({**grating(below, *structure), "polarization": polarization})[0]
                for below in ("gold", "twin"))
    assert one["converged"] and two["converged"] and 1e-3 < two["absorbed"]["twin"]
    assert two["far_side_power"] == pytest.approx(two["absorbed"]["twin"], abs=1e-12)
    assert one["far_side_power"] == pytest.approx(two["far_side_power"], abs=2e-6)
    assert one["absorbed"]["gold"] == pytest.approx(sum(two["absorbed"].values()), abs=2e-6)


def test_two_absorbers_at_a_corner_share_as_on_real_layers():
    """Real corner layers have real functions, so each material's terms are its loss."""
    spec = grating("glass", [{"material": name, "thickness": thickness, "slits": [{"width": 150}]}
                             for name, thickness in (("gold", 60), ("chrome", 20))])
    (entry,) = entries(spec)
    (layered,) = entries(spec, order=8, corner_layers=14, real_corner_layers=True)
    assert entry["converged"] and entry["absorbed"]["chrome"] > 0.01
    assert entry["absorbed"] == pytest.approx(layered["absorbed"], abs=1e-6)
    assert entry["absorbed"]["glass"] == entry["absorbed"]["vacuum"] == 0
    assert sum(entry["absorbed"].values()) == pytest.approx(entry["absorptance"], abs=1e-12)


def test_loss_at_the_tip_of_a_critical_corner_is_shared_within_its_error():
    """A wave alone has its corners' exact exponents. In a spectrum they are interpolated."""
    stack = {"length_unit": "none", "materials": {
        "metal": {"model": "drude", "plasma": 16.88, "damping": 0.01},
        "silicon": {"model": "constant", "n": 3.5, "k": 0.02}},
        "geometry": {"period": 1, "above": "silicon", "layers": [
            {"material": "metal", "thickness": 0.4, "slits": [{"width": 0.18}]}]}}
    many = entries(lit(stack, [2.1 + 0.04 * i for i in range(6)], [3], "below"))
    assert all(entry["converged"] for entry in many)
    alone, finer = (entries(lit(stack, [2.1], [3], "below"), order=10, refinements=count)[0]
                    for count in (0, 1))
    for entry, allowed in ((many[0], many[0]["absorbed_error"]), (alone, 1e-6)):
        assert entry["far_side_power"] == pytest.approx(finer["far_side_power"], abs=allowed)
        assert entry["absorbed"] == pytest.approx(finer["absorbed"], abs=allowed)


def test_the_transmittance_jumps_with_a_warning_and_the_far_side_power_does_not():
    silica = {"model": "drude", "plasma": 1, "damping": 0.3}
    stack = {"length_unit": "none", "materials": {"lossy": silica},
             "geometry": {"period": 1, "below": "lossy"}}
    zero = 2 * math.pi / math.sqrt(1 - 0.3 ** 2)
    spec = lit(stack, [zero * 0.999, zero * 1.001], [0], probes=[[0, -1]])
    got = result(spec)
    before, after = got["spectrum"]
    assert before["transmittance"] > 0.5 and after["transmittance"] == 0
    assert after["far_side_power"] == pytest.approx(before["far_side_power"], abs=5e-3)
    assert [warning["code"] for warning in got["warnings"]] == ["transmittance_jumps"]
    for entry in got["spectrum"]:
        assert_matches_the_stack(spec, entry)
    assert result(lit(stack, [zero * 1.001, zero * 1.1], [0]))["warnings"] == []


def test_probes_beside_a_sharp_corner_have_honest_errors_and_on_it_no_e():
    spec = case("light-amplitudes", probes=[[252, 102], [300, 50], [262, 95], [250, 100]])
    spec["spectrum"]["wavelengths"] = [950]
    (entry,) = entries(spec)
    (fine,) = entries(spec, order=10, refinements=2)
    for probe, exact in zip(entry["probes"][:3], fine["probes"]):
        assert abs(vectors(probe) - vectors(exact)).max() <= 3 * probe["error"] < 0.01
    corner = entry["probes"][3]
    assert corner["E"][:2] == [None, None] and corner["H"][2] is not None


def test_the_probes_of_a_mode_keep_maxwell_s_equations():
    """In a slab's guided mode, E follows from Hz and the decay outside."""
    spec = {"length_unit": "none", "materials": METALS, "kappa": [2.5, 2.6],
            "geometry": {"period": 1, "layers": [{"material": "glass", "thickness": 0.6}]},
            "region": {"re": [1.8, 2.4], "im": [-0.1, 0]}, "probes": [[0.4, 0.7], [3.4, 2]]}
    for point in result(spec)["points"]:
        (mode,) = point["resonances"]
        k, kappa = z(mode["k"]), point["kappa"]
        decay = np.sqrt(kappa ** 2 - k ** 2)
        (e, h), (_, far) = map(vectors, mode["probes"])
        assert abs(h[2]) > 0.1
        assert e == pytest.approx(np.array([-1j * decay, kappa, 0]) * h[2] / k, abs=1e-4)
        assert far[2] == pytest.approx(h[2] * np.exp(3j * kappa - 1.3 * decay), abs=1e-5)


@pytest.mark.parametrize("members, pointer, said", [
    ({"geometry": {"period": 1, "below": "pec"}}, "/spectrum/from", "perfect conductor"),
    ({"geometry": {"period": 1, "below": "chrome"}}, "/geometry/below", "must be"),
    ({"spectrum": {"wavelengths": 2, "from": "left"}}, "/spectrum/from", "below"),
    ({"probes": [0.5, 1]}, "/probes", "a list of points"),
    ({"probes": [[0, 0], [1, 2, 3]]}, "/probes/1", "two"),
    ({"probes": [[0, 1e5]]}, "/probes/0", "within 10000 periods"),
    ({"probes": [[0, 0]] * 1001}, "/probes", "1000"),
    ({"probes": [[0, 0]] * 101, "spectrum": {"wavelengths": {"from": 2, "to": 3, "points": 10000}}},
     "/probes", "the limit is 100")])
def test_refusals(members, pointer, said):
    flat = {"length_unit": "none", "materials": METALS, "geometry": {"period": 1}}
    spec = lit(flat, 2, 0, "below")
    done = fano("validate", "-", stdin={**spec, **members})
    (fault,) = json.loads(done.stdout)["errors"]
    assert fault["pointer"] == pointer and said in fault["detail"]
