"""Solve on one thread, and compare lists of modes."""

import numpy as np
from scipy.optimize import linear_sum_assignment

from support import solve


def result(spec, **solver):
    """The result with these settings added to the spec's."""
    return solve({**spec, "solver": {**spec.get("solver", {}), **solver}}, "--threads", 1)


def point(spec, **solver):
    (only,) = result(spec, **solver)["points"]
    return only


def z(number):
    return complex(number["re"], number["im"])


def ks(found, member="resonances"):
    return [z(mode["k"]) for mode in found[member]]


def error(mode):
    return abs(z(mode["error"]))


def pair_off(first, second, within=1e-3):
    """Index pairs of numbers that are relatively close, one to one, and the rest of each list."""
    a, b = np.array(first, complex)[:, None], np.array(second, complex)[None, :]
    distance = np.minimum(abs(a - b) / abs(b), within)
    pairs = [(i, j) for i, j in zip(*linear_sum_assignment(distance)) if distance[i, j] < within]
    return (pairs, sorted(set(range(len(first))) - {i for i, _ in pairs}),
            sorted(set(range(len(second))) - {j for _, j in pairs}))


def assert_modes(found, exact, tolerance=1e-6, uncertainties=None):
    """Every mode and no other, each within the tolerance and within three times its estimate.

    `uncertainties` are the relative errors of the values in `exact`."""
    pairs, extra, missing = pair_off(ks(found), exact)
    assert [exact[j] for j in missing] == [], f"missing from {ks(found)}"
    assert [ks(found)[i] for i in extra] == [], f"not among {exact}"
    for i, j in pairs:
        mode = found["resonances"][i]
        slack = (uncertainties[j] if uncertainties else 1e-12) * abs(exact[j])
        off = abs(z(mode["k"]) - exact[j]) - slack
        assert mode["converged"], mode
        assert off <= tolerance * abs(exact[j]), (mode, exact[j])
        assert off <= 3 * error(mode), (mode, exact[j])


def in_gap(found, k):
    return any(abs(k - z(gap["center"])) <= gap["radius"] for gap in found["unsearched"])
