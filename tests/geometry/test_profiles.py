"""Profiles through `fano solve`, against Chandezon's method and against other ways to draw them."""

import numpy as np
import pytest

from geometry import chandezon
from geometry.profiles import raised
from support import solve

METAL = -20 + 1j
HILL = {"points": [[0.05, 0.5], [0.3, 0.62], [0.55, 0.7], [0.7, 0.55], [0.9, 0.45]]}


def z(value):
    return complex(value["re"], value["im"])


def coated(curve, eps, thicknesses, hz, **members):
    """The spec of a chandezon.Stack."""
    names = [f"m{i}" if value else "pec" for i, value in enumerate(eps)]
    shapes = [{"material": names[-1], **raised(curve, -sum(thicknesses))}]
    for i, thickness in enumerate(thicknesses):
        shapes.append({"material": names[i + 1], "thickness": thickness,
                       **raised(curve, -sum(thicknesses[:i]))})
    return {"length_unit": "none", "polarization": "Hz" if hz else "Ez",
            "materials": {name: {"model": "constant", "eps": {"re": value.real, "im": value.imag}}
                          for name, value in zip(names, eps) if value},
            "geometry": {"period": 1, "above": names[0], "below": names[-1],
                         "shapes": [{"type": "profile", **shape} for shape in shapes]}, **members}


def reference(curve, eps, thicknesses, hz, highest):
    shape = (chandezon.spline(curve["points"]) if "points" in curve
             else chandezon.cosine(curve["amplitude"], curve.get("center", 0)))
    return chandezon.Stack(shape, eps, thicknesses, hz, highest)


def lit(**solver):
    return {"task": "spectrum", "spectrum": {"wavelengths": 0.8, "angle": 20}, "solver": solver}


def scattered(stack):
    k = 2 * np.pi / 0.8
    return stack.scatter(k, k * np.sin(np.radians(20)))


# The last two numbers are the reference's highest order, and its error there.
STACKS = {
    "shallow": ({"y": 0.3, "amplitude": 1e-3}, [1, METAL], [], True, 8, 1e-13),
    "glass": ({"y": 0.3, "amplitude": 0.1, "center": 0.2}, [1, 2.25], [], False, 16, 1e-12),
    "deep metal": ({"y": 0.6, "amplitude": -0.6}, [1, METAL], [], True, 45, 1e-9),
    "conductor Hz": ({"y": 0.3, "amplitude": 0.3}, [1, None], [], True, 25, 1e-10),
    "conductor Ez": ({"y": 0.3, "amplitude": 0.3}, [1, None], [], False, 25, 1e-10),
    "thin skin": ({"y": 0.5, "amplitude": 0.1}, [1, -2000 + 3000j], [], True, 20, 1e-10),
    "two coats": ({"y": 0.5, "amplitude": 0.15}, [1, 4 + 0.01j, METAL, 2.25], [0.1, 0.03], True,
                  22, 1e-9),
    "thin film": ({"y": 0.5, "amplitude": 0.2}, [1, METAL, 2.25], [0.002], False, 22, 1e-9),
    "spline": (HILL, [1, 2.25], [], False, 40, 2e-9),
    "mirrored spline": (HILL, [1, -1.6 + 0.1j], [], True, 50, 2e-8)}


@pytest.mark.parametrize("name", STACKS)
def test_amplitudes_and_efficiencies_lie_within_the_stated_error(name):
    *stack, highest, slack = STACKS[name]
    r, t, reflected, transmitted = scattered(reference(*stack, highest))
    entry, = solve(coated(*stack, **lit()), "--threads", 1)["spectrum"]
    assert entry["converged"] and entry["error"] <= 1e-6
    for got, want in ((entry["reflected"], reflected), (entry["transmitted"], transmitted),
                      ({n: z(value) for n, value in entry["r"].items()}, r),
                      ({n: z(value) for n, value in entry["t"].items()}, t)):
        assert got == pytest.approx({str(n): value for n, value in want.items()},
                                    abs=entry["error"] + slack, rel=0)


def test_convergence_with_the_order_is_exponential():
    stack = ({"y": 0.1, "amplitude": 0.1}, [1, METAL], [], True)
    exact = scattered(reference(*stack, 20))[0][0]
    errors = [abs(z(solve(coated(*stack, **lit(order=order)))["spectrum"][0]["r"]["0"]) - exact)
              for order in (6, 8, 10)]
    assert errors[0] > 100 * errors[1] > 1e4 * errors[2] and errors[2] < 1e-10


def test_a_sweep_of_the_amplitude_opens_the_plasmon_gap():
    """Of the two standing plasmons one is even about a crest and radiates. The other is dark."""
    eps = [1, METAL]
    spec = coated({"y": 0.1, "amplitude": 0.02, "center": 0.3}, eps, [], True,
                  region={"re": [5.6, 6.25], "im": [-0.2, 0]},
                  sweep={"pointer": "/geometry/shapes/0/amplitude", "values": [0.02, 0.05]})
    for point in solve(spec, "--threads", 1)["points"]:
        assert point["complete"]
        modes = {mode["parity"]["x"]: mode for mode in point["resonances"]}
        assert len(point["resonances"]) == 2 and modes.keys() == {"even", "odd"}
        stack = reference({"amplitude": point["parameter"]}, eps, [], True, 10)
        k, error = z(modes["even"]["k"]), abs(z(modes["even"]["error"]))
        assert abs(stack.pole(k, 0) - k) <= error + 1e-10


def test_a_spline_mode_is_a_pole_of_the_reference():
    curve = {"points": [[x, 0.3 + (y - 0.5) / 4] for x, y in HILL["points"]]}
    stack = (curve, [1, 4, 2.25], [0.2], False)
    point, = solve(coated(*stack, kappa=0.3, region={"re": [3.8, 4], "im": [-0.1, 0]}),
                   "--threads", 1)["points"]
    mode, = point["resonances"]
    assert abs(reference(*stack, 16).pole(z(mode["k"]), 0.3) - z(mode["k"])) <= (
        abs(z(mode["error"])) + 1e-8)


def efficiencies(**geometry):
    entry, = solve({"length_unit": "none", "geometry": {"period": 1, "below": "glass", **geometry},
                    "materials": {"glass": {"model": "constant", "n": 1.5},
                                  "high": {"model": "constant", "n": 2}}, **lit()})["spectrum"]
    return [*map(z, entry["r"].values()), *map(z, entry["t"].values())]


def test_carving_a_layer_equals_painting_the_profile():
    """The first also lies on a stack of plain layers, and its crests touch the layer's top."""
    stack = [{"repeat": 3, "layers": [{"material": "glass", "thickness": 0.13},
                                      {"material": "high", "thickness": 0.1}]}]
    carved = efficiencies(layers=[{"material": "high", "thickness": 0.4}, *stack], shapes=[
        {"type": "profile", "material": "vacuum", "y": 1.29, "amplitude": 0.1, "thickness": 0.3}])
    painted = efficiencies(layers=[{"material": "high", "thickness": 0.2}, *stack], shapes=[
        {"type": "profile", "material": "high", "y": 0.99, "amplitude": 0.1, "thickness": 0.2}])
    assert carved == pytest.approx(painted, abs=2e-6)


def test_a_flat_profile_is_a_layer():
    layer = efficiencies(layers=[{"material": "high", "thickness": 0.2}])
    for curve in ({"y": 0.2, "amplitude": 0}, {"points": [[0, 0.2], [0.4, 0.2], [1, 0.2]]}):
        assert efficiencies(shapes=[{"type": "profile", "material": "high", **curve}]) == (
            pytest.approx(layer, abs=2e-6))
