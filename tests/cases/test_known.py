"""Every known case, through `fano solve`."""

import pytest

from cases.known import NAMES, case, expected, expected_ks
from physics.modes import assert_modes, ks, result, z

SPECTRA = [name for name in NAMES if "spectrum" in expected(name)]
PEAKS = [name for name in NAMES if "peak" in expected(name)]
WAVES = [name for name in NAMES if case(name).get("task") == "propagation"]


def inside(k, boxes):
    return any(box["re"][0] <= k.real <= box["re"][1] and box["im"][0] <= k.imag <= box["im"][1]
               for box in boxes)


def resolvable(found, exact, boxes):
    """Without further modes where the reference could not see: in the boxes, or at a threshold."""
    def unseen(k):
        return ((inside(k, boxes)
                 or any(abs(k - branch) < 1e-6 * abs(k) for branch in ks(found, "thresholds")))
                and all(abs(k - known) > 1e-5 * abs(k) for known in exact))
    return {"resonances": [mode for mode in found["resonances"] if not unseen(z(mode["k"]))]}


@pytest.mark.parametrize("name", [name for name in NAMES if name not in SPECTRA + PEAKS + WAVES])
def test_resonances(name):
    spec = case(name)
    got = result(spec)
    allowed = {"outside_material_range"} if name == "conductor-aluminium" else set()
    if any("gaps" in want for want in expected(name)["points"]):
        allowed = {"incomplete_search", "hard_region"}
    assert {warning["code"] for warning in got["warnings"]} <= allowed
    points = zip(got["points"], expected(name)["points"], strict=True)
    for index, (found, want) in enumerate(points):
        exact = expected_ks(name, index)
        assert found["kappa"] == pytest.approx(want.get("kappa"), rel=1e-12)
        assert found.get("angle") == want.get("angle")
        gaps = want.get("gaps", [])
        assert found["complete"] is (found["unsearched"] == []) is (gaps == [])
        for gap in found["unsearched"]:
            assert inside(z(gap["center"]), gaps)
            assert gap["radius"] <= max(box["re"][1] - box["re"][0] for box in gaps) / 2
        assert_modes(resolvable(found, exact, gaps + want.get("open", [])), exact,
                     spec.get("solver", {}).get("tolerance", 1e-6),
                     [2 * row["uncertainty"] for row in want["resonances"]])
        assert ks(found) == sorted(ks(found), key=lambda k: k.real)
        assert all(mode["q"] is None or mode["q"] > 0 for mode in found["resonances"])


@pytest.mark.parametrize("name", SPECTRA)
def test_spectrum(name):
    for got, want in zip(result(case(name))["spectrum"], expected(name)["spectrum"], strict=True):
        assert got["wavelength"] == want["wavelength"] and got["converged"]
        slack = 2 * want["uncertainty"] + 1e-9
        for side in ("reflected", "transmitted"):
            assert got[side] == pytest.approx(want[side], abs=min(1e-6, 3 * got["error"]) + slack)
        for side in {"r", "t"} & set(want):
            assert got[side].keys() == want[side].keys()
            for order, amplitude in want[side].items():
                assert abs(z(got[side][order]) - z(amplitude)) <= got["error"] + slack
        assert got["reflectance"] + got["transmittance"] + got["absorptance"] == pytest.approx(
            1, abs=1e-6)


@pytest.mark.parametrize("name", WAVES)
def test_waves(name):
    got = result(case(name))
    assert got["warnings"] == []
    for found, want in zip(got["points"], expected(name)["points"], strict=True):
        assert found["wavelength"] == want["wavelength"]
        assert found["complete"] and found["suspects"] == []
        assert_modes({"resonances": [{**wave, "k": wave["kappa"]} for wave in found["waves"]]},
                     [z(row) for row in want["waves"]], 1e-6,
                     [2 * row["uncertainty"] for row in want["waves"]])


@pytest.mark.parametrize("name", PEAKS)
def test_peak(name):
    got = result(case(name))
    assert got["warnings"] == [] and all(lines["complete"] for lines in got["lines"])
    for quantity, height in expected(name)["peak"].items():
        assert max(entry[quantity] for entry in got["spectrum"]) == pytest.approx(height, abs=1e-3)


def test_a_missing_extra_wrong_or_overconfident_mode_is_noticed():
    def found(*values, estimate=1e-6):
        return {"resonances": [{"k": {"re": k, "im": 0}, "error": {"re": estimate, "im": 0},
                                "converged": True} for k in values]}
    assert_modes(found(1, 1, 2 + 1e-6), [1, 2, 1])
    for wrong in (found(1, 2), found(1, 1, 2, 2), found(1, 1, 2 + 3e-6),
                  found(1, 1, 2 + 1e-6, estimate=1e-7)):
        with pytest.raises(AssertionError):
            assert_modes(wrong, [1, 2, 1])
