"""Corner elements against geometric layers, on corners of every kind."""

import cmath

import numpy as np
import pytest

from cli.outputs import Samples
from physics.modes import assert_modes, error, ks, point, result, z
from support import solve


def constant(eps):
    return {"model": "constant", "eps": {"re": eps.real, "im": eps.imag}}


def slit(eps, polarization="Hz", below="glass", **members):
    return {"length_unit": "none", "polarization": polarization, "kappa": 1,
            "materials": {"metal": constant(complex(eps)), "glass": constant(1.93 + 0j)},
            "geometry": {"period": 1, "below": below, "layers": [
                {"material": "metal", "thickness": 0.58, "slits": [{"width": 0.38}]}]},
            "region": {"re": [1, 4], "im": [-0.6, 0]}, **members}


def shape(eps, outline, **members):
    spec = slit(eps, **members)
    spec["geometry"] = {"period": 1, "below": "glass", "shapes": [{"material": "metal", **outline}]}
    return spec


CORNERS = {
    "junction": slit(-9 + 0.5j),
    "dielectric on a perfect conductor": slit(6, below="pec"),
    "Ez on a perfect conductor": slit(6, "Ez", below="pec"),
    "Ez in a skin": slit(-3000 + 300j, "Ez", region={"re": [3, 10], "im": [-1, 0]}),
    "curved sides": shape(-14 + 1j, {"type": "ellipse", "center": [0.5, 0.1],
                                     "semi_axes": [0.35, 0.25]}),
    "acute tip": shape(-60 + 6j, {"type": "polygon", "vertices": [[0.4, 0], [0.6, 0], [0.5, 0.6]]}),
    # Its exponents are 0.52 - 1.14i and 1.48 + 1.14i, far from both axes.
    "junction near eps = -1": slit(-1.97 + 0.32j, region={"re": [6.7, 7], "im": [-1, -0.9]},
                                   kappa=2.9726),
}


@pytest.mark.parametrize("name", CORNERS)
def test_the_modes_are_those_of_real_layers(name):
    got = result(CORNERS[name])
    layered = point(CORNERS[name], real_corner_layers=True, tolerance=1e-6)
    assert layered["resonances"] and got["points"][0]["complete"]
    assert got["points"][0]["suspects"] == []
    assert (got["stats"]["corner_layers"] > 0) == (name == "Ez in a skin")
    assert_modes(got["points"][0], ks(layered),
                 uncertainties=[error(mode) / abs(z(mode["k"])) for mode in layered["resonances"]])


@pytest.mark.parametrize("name", ["junction near eps = -1", "curved sides"])
def test_the_full_operator_has_the_same_eigenvalues(name):
    reduced, full = (point(CORNERS[name], order=4, operator=operator)
                     for operator in ("reduced", "full"))
    assert ks(full) and ks(reduced) == pytest.approx(ks(full), rel=1e-7)


def test_the_stored_field_is_that_of_real_layers(tmp_path):
    fields = []
    for name, solver in ("elements", {}), ("layers", {"order": 8, "corner_layers": 12}):
        solve({**CORNERS["junction"], "solver": solver}, "--out", tmp_path / name)
        fields.append(Samples(tmp_path / name, 0, 0).u)
    own, layered = fields
    scale = np.vdot(own, layered) / np.vdot(own, own)
    assert abs(scale) == pytest.approx(1, abs=0.02)
    assert abs(own * scale - layered).max() < 1e-3  # a field is as good as the root of k's error


def test_a_weak_oscillator_leaves_one_gap_and_no_cuts():
    spec = slit(-13 + 0.4j, region={"re": [2.8, 3.2], "im": [-0.1, 0]})
    spec["materials"]["glass"] = {"model": "lorentz_drude", "unit": "k", "eps_inf": 2.25,
                                  "oscillators": [{"delta_eps": 0.02, "frequency": 3,
                                                   "damping": 0.06}]}
    spec["geometry"]["layers"].append({"material": "glass", "thickness": 0.05})
    spec["geometry"]["below"] = "vacuum"
    found = point(spec, tolerance=1e-4)
    (gap,) = found["unsearched"]
    pole, zero = (cmath.sqrt(9 * (1 + part) - 0.03**2) - 0.03j for part in (0, 0.02 / 2.25))
    assert gap["reason"] == "permittivity_pole" and gap["radius"] < 0.01 * 3
    assert max(abs(k - z(gap["center"])) for k in (pole, zero)) < gap["radius"]
    assert found["corner_thresholds"] == [] and found["suspects"] == []


def free_slit(metal, **members):
    return {"length_unit": "none", "materials": {"metal": metal}, "kappa": 0.7,
            "geometry": {"period": 1, "layers": [
                {"material": "metal", "thickness": 0.3, "slits": [{"width": 0.3}]}]}, **members}


def test_a_mode_is_found_as_it_closes_in_on_a_corner_threshold():
    """It is bound ever more weakly as the plasma frequency falls, down to 2e-5 of k."""
    def mode(plasma):
        found = point(free_slit({"model": "drude", "plasma": plasma, "damping": 0.05},
                                region={"re": [1.25, plasma / 2], "im": [-0.05, 0]}),
                      tolerance=1e-5)
        assert found["complete"] and len(found["resonances"]) == 1
        return abs(ks(found)[0] - ks(found, "corner_thresholds")[0])

    assert 0 < mode(2.54) < mode(2.6) < 1e-4


def test_a_lossless_metal_just_outside_the_critical_interval_absorbs_nothing():
    spec = free_slit(constant(-3.000001 + 0j), task="spectrum",
                     spectrum={"angle": 10, "wavelengths": [4, 5, 6]})
    del spec["kappa"]
    for entry in result(spec)["spectrum"]:
        assert entry["converged"] and entry["absorptance"] < 1e-6
