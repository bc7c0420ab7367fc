"""A result's light lines, against the grating equation."""

import math

import numpy as np
import pytest

from cli.outputs import Plot, solve_into

GLASS = {"model": "lorentz_drude", "eps_inf": 1.5,
         "oscillators": [{"delta_eps": 1, "frequency": 12, "damping": 0}]}
FILM = {"length_unit": "none", "polarization": "Ez",
        "materials": {"glass": GLASS, "film": {"model": "constant", "n": 2}},
        "geometry": {"period": 1, "below": "glass",
                     "layers": [{"material": "film", "thickness": 0.2}]},
        "region": {"re": [2, 7], "im": [-0.001, 0]}, "solver": {"order": 2}}


def index(side, k):
    held = min(max(k, 2), 7)
    return {"above": 1, "below": math.sqrt(1.5 + 144 / (144 - held**2))}[side]


def inside(point):
    return {(line["side"], line["order"]) for line in point["light_lines"] if 2 < line["k"] < 7}


def test_at_a_fixed_kappa_they_follow_a_dispersive_substrate(tmp_path):
    result = solve_into(tmp_path, {**FILM, "kappa": [0.5, 3]})
    for point in result["points"]:
        for line in point["light_lines"]:
            assert index(line["side"], line["k"]) * line["k"] == pytest.approx(
                abs(point["kappa"] + 2 * math.pi * line["order"]), rel=1e-12)
        assert inside(point) == {
            (side, m) for side in ("above", "below") for m in range(-9, 9)
            if 2 * index(side, 2) < abs(point["kappa"] + 2 * math.pi * m) < 7 * index(side, 7)}
    plot = Plot(tmp_path)
    assert {"light line above", "light line below"} <= set(plot.texts)


def test_under_a_prism_an_order_grazes_in_both_directions(tmp_path):
    geometry = {"period": 4, "above": "film", "layers": [{"material": "glass", "thickness": 0.2}]}
    (point,) = solve_into(tmp_path, {**FILM, "geometry": geometry, "angle": 50})["points"]
    trace = 2 * math.sin(math.radians(50))
    found = np.array([(line["k"], line["order"], line["direction"])
                      for line in point["light_lines"] if line["side"] == "below"])
    k, order, direction = found.T
    assert direction * k == pytest.approx(k * trace + order * math.pi / 2, rel=1e-12)
    assert sorted(direction[order == -3]) == [-1, 1]
