"""The exported matrices, put together in SciPy, have the eigenvalues that Fano reports."""

import numpy as np
import pytest
from scipy.sparse.linalg import splu

from bench.exported import Exported
from support import example, fano, solve


def newton_step(exported, k, kappa):
    """How far k is from an eigenvalue, by inverse iteration."""
    step = 1e-6 * abs(k)
    slope = (exported.matrix(k + step, kappa) - exported.matrix(k - step, kappa)) / (2 * step)
    lu = splu(exported.matrix(k, kappa).tocsc())
    x = np.random.default_rng(0).standard_normal(slope.shape[0])
    for _ in range(3):
        x = lu.solve(slope @ (x / np.linalg.norm(x)))
    return 1 / np.linalg.norm(x)


@pytest.mark.parametrize("spec", [
    {**example("gold-slit"), "kappa": {"unit": "pi/d", "values": [0.4]}},
    {"length_unit": "nm", "polarization": "Ez", "kappa": {"unit": "pi/d", "values": [-0.3]},
     "materials": {"rod": {"model": "constant", "n": 2.5},
                   "glass": {"model": "constant", "n": 1.5}},
     "geometry": {"period": 500, "below": "glass", "shapes": [
         {"type": "circle", "center": [100, 200], "radius": 150, "material": "rod"}]},
     "region": {"re": [0.004, 0.008], "im": [-0.0005, 0]}},
    {**example("graphene-ribbons"), "kappa": {"unit": "pi/d", "values": [0.7]}},
], ids=["gold", "rods", "ribbons"])
def test_eigenvalues(spec, tmp_path):
    spec = {**spec, "solver": {"order": 3}}
    done = fano("export", "-", "--out", tmp_path / "new", stdin=spec)
    assert done.returncode == 0, done.stderr
    exported = Exported(tmp_path / "new")
    period = exported.description["period"]
    kappa = np.pi * spec["kappa"]["values"][0]
    modes = solve(spec)["points"][0]["resonances"]
    assert modes
    for mode in modes:
        k = period * complex(mode["k"]["re"], mode["k"]["im"])
        assert newton_step(exported, k, kappa) < 1e-8
        assert newton_step(exported, k + 1e-4, kappa) == pytest.approx(1e-4, rel=0.05)


def test_a_spectrum_is_refused(tmp_path):
    done = fano("export", "-", "--out", tmp_path, stdin=example("sensor-spectrum"))
    assert done.returncode == 2 and "/task" in done.stderr
