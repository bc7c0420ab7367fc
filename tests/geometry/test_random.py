"""Seeded random structures through `fano solve`. `make test-geometry` tries more of them."""

import random

import numpy as np
import pytest
from scipy.optimize import linear_sum_assignment

from geometry.profiles import random_profile_spec
from geometry.structures import (PERIOD, STYLES, depth_in_region, in_unit, mirrored, random_spec,
                                 seeds, shifted)
from support import solve


def search(spec, factor=1):
    """The point of the result, and its resonances as rows of k and the error's two parts."""
    point, = solve(spec, "--threads", 1)["points"]
    rows = [[complex(mode["k"]["re"], mode["k"]["im"]), mode["error"]["re"], mode["error"]["im"]]
            for mode in point["resonances"]]
    return point, factor * np.array(rows).reshape(-1, 3)


def is_excused(spec, point, factor, row):
    """The other run may lack a mode at the region's edge, or in a gap that it owns up to."""
    k, error = row[0], abs(row[1] + 1j * row[2])
    return depth_in_region(spec, k) < 2 * error or any(
        abs(k - factor * complex(gap["center"]["re"], gap["center"]["im"])) <=
        factor * gap["radius"] + error for gap in point["unsearched"])


def assert_same_resonances(spec, other, factor=1):
    (first, ours), (second, theirs) = search(spec), search(other, factor)
    apart = ours[:, None, 0] - theirs[None, :, 0]
    agree = ((abs(apart.real) <= (ours[:, None, 1] + theirs[None, :, 1]).real) &
             (abs(apart.imag) <= (ours[:, None, 2] + theirs[None, :, 2]).real))
    pairs = [pair for pair in zip(*linear_sum_assignment(agree, maximize=True)) if agree[pair]]
    for row in np.delete(ours, [i for i, _ in pairs], axis=0):
        assert is_excused(spec, second, factor, row), f"{row} is not among\n{theirs}"
    for row in np.delete(theirs, [j for _, j in pairs], axis=0):
        assert is_excused(spec, first, 1, row), f"{row} is not among\n{ours}"
    return len(pairs)


# Seed 0 has a sharp metal corner that is slow to solve, and is left to the longer run.
@pytest.mark.parametrize("seed", seeds("1:5"))
@pytest.mark.parametrize("style", STYLES[:3])
def test_shifting_mirroring_and_units_change_no_resonance(style, seed):
    """All three at once. The layer of silicon sees to it that there are resonances to compare."""
    dice = random.Random(f"{style} {seed}")
    spec = {**random_spec(style, seed, most_shapes=2), "solver": {"tolerance": 1e-4}}
    spec["geometry"]["layers"].insert(0, {"material": "silicon", "thickness": 800, "slits": []})
    distance = PERIOD * dice.choice((dice.uniform(-3, 3), dice.randint(-9, 9) / 10))
    other, factor = in_unit(mirrored(shifted(spec, distance)), dice.choice(("um", "mm", "m")))
    # A metal that just touches another makes a cusp, whose continuum can swallow every mode.
    assert assert_same_resonances(spec, other, factor) > 0 or search(spec)[0]["suspects"]


@pytest.mark.parametrize("make, seed", [*((random_spec, seed) for seed in seeds("0:12")),
                                        *((random_profile_spec, seed) for seed in seeds("0:2"))])
@pytest.mark.parametrize("style", STYLES)
def test_any_geometry_is_solved_and_is_reciprocal(style, make, seed):
    """The specular reflectance is the same at opposite angles, whatever the structure's symmetry
    and loss, and no power is made. Elements of any order obey both laws."""
    spec = make(style, seed)
    del spec["kappa"], spec["region"]
    spec.update(task="spectrum", solver={"order": 2},
                spectrum={"wavelengths": 2600, "angle": {"values": [-20, 20]}})
    left, right = solve(spec, "--threads", 1)["spectrum"]
    assert left["reflected"]["0"] == pytest.approx(right["reflected"]["0"], abs=1e-5)
    assert left["reflectance"] + left["transmittance"] <= 1 + 1e-5
