"""Work that the solver saves or shares leaves the answer as it is."""

import numpy as np
import pytest

from cases.known import case, expected, expected_ks
from physics.modes import assert_modes, ks, point, result, z
from support import solve


def probed(mode):
    return np.array([z(probe["H"][2]) for probe in mode["probes"]])


def test_modes_that_end_on_different_levels_keep_their_own_fields():
    spec = case("everyday-wire-on-mirror", probes=[[230, 5], [150, 70], [20, 30]],
                sensitivities=True)
    got = result(spec)
    found, fine = got["points"][0], point(spec, order=10)
    errors = [abs(z(mode["error"]) / z(mode["k"])) for mode in found["resonances"]]
    # Order 10 was needed for some, and would have left none of them an error above 1e-7.
    assert got["stats"]["order"] == 10 and min(errors) < 1e-7 < max(errors)
    assert_modes(found, ks(fine), uncertainties=[1e-9] * len(ks(fine)))
    for mode, exact in zip(found["resonances"], fine["resonances"], strict=True):
        ours, theirs = probed(mode), probed(exact)
        overlap = abs(np.vdot(ours, theirs)) / np.linalg.norm(ours) / np.linalg.norm(theirs)
        assert overlap > 1 - 1e-6
        assert z(mode["dk_dn"]["vacuum"]) == pytest.approx(z(exact["dk_dn"]["vacuum"]), rel=1e-3)


@pytest.mark.parametrize("threads", [2, 5])
def test_one_kappa_on_several_threads(threads):
    """Its seven modes are close enough to share factorisations."""
    name = "corner-critical-interval"
    (found,) = solve(case(name), "--threads", threads)["points"]
    assert found["complete"]
    rows = expected(name)["points"][0]["resonances"]
    assert_modes(found, expected_ks(name), uncertainties=[row["uncertainty"] for row in rows])
