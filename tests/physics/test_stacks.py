"""Unpatterned stacks against the transfer matrix, and the plasmon of a flat metal."""

import math
import random

import numpy as np
import pytest

from cases.known import case
from physics.modes import assert_modes, point, result
from physics.stack import reflectance_and_transmittance, roots_of_order, stack_modes
from physics.structures import GOLD, random_kappa, random_stack

both_polarizations = pytest.mark.parametrize("polarization", ["Hz", "Ez"])


@both_polarizations
def test_the_reference_gives_the_closed_forms_of_a_slab(polarization):
    slab = case("uniform-slab", polarization=polarization, region={"re": [1, 5], "im": [-1, 0]})
    assert sorted(roots_of_order(slab, 0), key=abs) == pytest.approx(
        [m * math.pi / 2 - 0.5j * math.log(3) for m in (1, 2, 3)], abs=1e-12)
    assert reflectance_and_transmittance(slab, 8, 0) == pytest.approx((0.36, 0.64))
    reflectance, _ = reflectance_and_transmittance(slab, 8, math.degrees(math.atan(2)))
    assert (reflectance < 1e-20) == (polarization == "Hz")  # Brewster's angle


@both_polarizations
@pytest.mark.parametrize("seed", range(6))
def test_resonances(polarization, seed):
    rng = random.Random(seed)
    spec = {**random_stack(rng, polarization), "kappa": random_kappa(rng),
            "region": {"re": [0.7, 4.8], "im": [-1.2, 0]}}
    exact = stack_modes(spec)
    found = point(spec)
    assert exact and found["complete"]
    assert_modes(found, exact)


@both_polarizations
@pytest.mark.parametrize("seed", range(3))
def test_spectrum(polarization, seed):
    spec = {**random_stack(random.Random(100 + seed), polarization), "task": "spectrum",
            "spectrum": {"angle": {"values": [0, 35, -80]},
                         "wavelengths": {"values": [0.9, 1.33, 2.1, 5]}}}
    entries = result(spec)["spectrum"]
    assert len(entries) == 12
    for entry in entries:
        r, t = reflectance_and_transmittance(spec, entry["wavelength"], entry["angle"])
        got = [entry["reflected"]["0"], entry["reflectance"], entry["transmittance"],
               entry["absorptance"]]
        assert entry["converged"]
        assert got == pytest.approx([r, r, t, 1 - r - t], abs=min(1e-6, 3 * entry["error"] + 1e-11))


@pytest.mark.parametrize("polarization, below", [("Hz", "metal"), ("Ez", "pec"), ("Ez", "vacuum")])
def test_a_cavity_under_a_metal(polarization, below):
    spec = {"length_unit": "none", "polarization": polarization, "kappa": 1.1,
            "materials": {"metal": {"model": "drude", "plasma": 20, "damping": 0.3},
                          "glass": {"model": "constant", "n": 1.5}},
            "geometry": {"period": 1, "above": "metal", "below": below,
                         "layers": [{"material": "glass", "thickness": 0.7}]},
            "region": {"re": [0.5, 4.8], "im": [-0.4, 0]}}
    exact = stack_modes(spec)
    found = point(spec)
    assert exact and found["complete"]
    assert_modes(found, exact)


def test_a_gap_plasmon_between_thin_films():
    """It is several times shorter than that of a film or a gap alone. Slits of nearly the same eps
    on both sides keep the films in triangles."""
    film, gap = {"material": "metal", "thickness": 0.00175}, {"material": "n", "thickness": 0.0025}
    faint = {"material": "vacuum", "thickness": 0.1, "slits": [{"width": 0.4, "material": "faint"}]}
    spec = {"length_unit": "none", "kappa": 1.56,
            "materials": {"metal": {"model": "drude", "plasma": 22.92, "damping": 0.05},
                          "n": {"model": "constant", "eps": 1.8},
                          "faint": {"model": "constant", "eps": 1 + 1e-12}},
            "geometry": {"period": 1, "layers": [faint, film, gap, film, gap, film, faint]},
            "region": {"re": [2.73, 2.745], "im": [-0.03, -0.02]}}
    exact = roots_of_order(spec, 1.56 - 22 * 2 * math.pi)
    found = point(spec, tolerance=1e-4)
    assert exact and found["complete"]
    assert_modes(found, exact, tolerance=1e-4)


def test_a_coarse_mesh_size_loses_no_mode():
    spec = {"length_unit": "none", "polarization": "Ez", "kappa": 1, "solver": {"mesh_size": 0.5},
            "materials": {"dense": {"model": "constant", "n": 6}},
            "geometry": {"period": 1, "layers": [{"material": "dense", "thickness": 0.5}]},
            "region": {"re": [4.25, 4.262], "im": [-0.01, 0]}}
    exact = stack_modes(spec)
    assert exact
    assert_modes(point(spec), exact)


def flat_gold(material, **members):
    return {"length_unit": "none", "materials": {"gold": GOLD}, "kappa": 2,
            "geometry": {"period": 1, "below": "gold",
                         "layers": [{"material": material, "thickness": 0.3}]},
            "region": {"re": [0.5, 2.8], "im": [-0.2, 0]}, **members}


@pytest.mark.parametrize("layer", ["gold", "vacuum"])
def test_the_plasmon_of_a_flat_metal(layer):
    """kappa^2 (eps + 1) = eps k^2 is a quartic in k, whether or not the face lies in the mesh."""
    drude = np.poly1d([1, 1j * GOLD["damping"], 0])
    eps = drude - GOLD["plasma"] ** 2  # times `drude`
    exact = [k for kappa in (2, 2 - 2 * math.pi)
             for k in (eps * np.poly1d([1, 0, 0]) - kappa ** 2 * (eps + drude)).roots
             if 0.5 < k.real < 2.8]
    found = point(flat_gold(layer))
    assert len(exact) == 2 and found["complete"]
    assert_modes(found, exact)
    assert [mode["character"] for mode in found["resonances"]] == ["surface"] * 2


def test_plasmons_among_false_eigenvalues():
    """Up to |eps + 1| = 0.03, the mesh's own waves lie among them and mix with them."""
    drude = np.poly1d([1, 0.01j, 0])
    eps = drude - 400
    exact = [k for kappa in 1 + 2 * math.pi * np.arange(-20, 21)
             for k in (eps * np.poly1d([1, 0, 0]) - (eps + drude) * kappa ** 2).roots
             if 13 < k.real < 14.03]
    found = point(flat_gold("air", kappa=1, region={"re": [13, 14.03], "im": [-0.1, 0]},
                            materials={"gold": {"model": "drude", "plasma": 20, "damping": 0.01},
                                       "air": {"model": "constant", "n": 1}},
                            geometry={"period": 1, "below": "gold",
                                      "layers": [{"material": "air", "thickness": 0.1}]}))
    assert len(exact) == 17
    assert_modes(found, exact)


def test_a_flat_metal_has_no_plasmon_for_ez():
    found = point(flat_gold("gold", polarization="Ez"))
    assert found["complete"] and found["resonances"] == []
