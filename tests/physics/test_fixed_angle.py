"""Poles at a fixed angle, against the transfer matrix, differences and fitted spectra."""

import copy
import math

import numpy as np
import pytest

from cases.known import case
from physics.modes import assert_modes, ks, point, result, z
from physics.stack import permittivity, stack_modes
from support import fano

MATERIALS = {
    "prism": {"model": "constant", "n": 1.8}, "film": {"model": "constant", "n": 2.6},
    "thin": {"model": "constant", "n": 1.2}, "plasma": {"model": "drude", "plasma": 1.5},
    "metal": {"model": "drude", "plasma": 25, "damping": 0.3}}


def stack(angle, layers, polarization="Ez", im=(-0.3, 0), **sides):
    return {"length_unit": "none", "polarization": polarization, "angle": angle,
            "materials": MATERIALS, "region": {"re": [2.5, 6], "im": list(im)},
            "geometry": {"period": 1, **sides, "layers": [
                {"material": name, "thickness": thickness} for name, thickness in layers]}}


STACKS = {
    "slab": stack(20, [("film", 0.6)], below="thin"),
    "grazing": stack(-89, [("film", 0.4)], "Hz"),
    "dispersive above": stack(35, [("film", 0.6)], above="plasma", below="thin"),
    "dispersive on both sides": stack(8, [("film", 0.6)], "Hz", above="plasma", below="plasma"),
    "dispersive below": stack(50, [("film", 0.6)], below="plasma"),
    "Kretschmann": stack(34.5, [("metal", 0.06)], "Hz", (-0.3, 0.3), above="prism"),
    "under a prism": stack(65, [("vacuum", 0.3), ("thin", 1.2)], im=(-0.2, 0.2), above="prism"),
}


@pytest.mark.parametrize("name", STACKS)
def test_stacks(name):
    spec = STACKS[name]
    found = point(spec)
    exact = stack_modes(spec, 3)
    assert exact and found["complete"] and found["kappa"] is None
    assert_modes(found, exact)
    sine = math.sin(math.radians(spec["angle"]))

    def wavenumber(side, k):
        return k * np.sqrt(permittivity(spec, spec["geometry"].get(side, "vacuum"), k) + 0j)

    for mode in found["resonances"]:
        assert z(mode["kappa"]) == pytest.approx(sine * wavenumber("above", z(mode["k"])))
    assert found["thresholds"]
    for threshold in found["thresholds"]:
        k = z(threshold["k"])
        along = sine * wavenumber("above", k) + 2 * math.pi * threshold["order"]
        assert along ** 2 == pytest.approx(wavenumber(threshold["side"], k) ** 2, rel=1e-10)


def test_the_field_has_the_complex_bloch_factor():
    spec = case("light-fixed-angle", probes=[[100, 200], [100 + 3 * 482.5, 200]])
    (mode,) = point(spec, tolerance=1e-3)["resonances"]
    near, far = (z(probe["H"][2]) for probe in mode["probes"])
    assert far / near == pytest.approx(np.exp(3j * z(mode["kappa"]) * 482.5), rel=1e-6)


def fast_guide(**members):
    """Under the prism the light's trace is slower than the guided mode that order -1 feeds."""
    return {"length_unit": "none", "polarization": "Ez", "materials": MATERIALS, **members,
            "geometry": {"period": 1, "above": "prism", "layers": [
                {"material": "vacuum", "thickness": 0.5},
                {"material": "thin", "thickness": 0.3,
                 "slits": [{"width": 0.4, "material": "vacuum"}]},
                {"material": "thin", "thickness": 0.15}]}}


def fitted_pole(spec, angle, near):
    """Of a rational function through the reflected amplitude, across the line."""
    x = np.linspace(-2, 2, 21)
    wavelengths = 2 * math.pi / (near.real + abs(near.imag) * x)
    given = {key: value for key, value in spec.items() if key not in ("angle", "region")}
    entries = result({**given, "task": "spectrum", "spectrum": {
        "angle": angle, "wavelengths": list(wavelengths)}})["spectrum"]
    r = np.array([z(entry["r"]["0"]) for entry in entries])
    columns = np.column_stack([r, np.vander(x, 7)])
    return near.real + abs(near.imag) * np.linalg.lstsq(columns, r * x, rcond=None)[0][0]


def test_a_line_fitted_at_20_degrees_is_the_pole():
    spec = case("light-fixed-angle", angle=20, region={"wavelength": [660, 740], "min_q": 10})
    (mode,) = point(spec)["resonances"]
    k = z(mode["k"])
    assert abs(fitted_pole(spec, 20, k) - k) < 2e-3 * abs(k.imag)
    del spec["angle"]
    (other,) = ks(point({**spec, "kappa": mode["kappa"]["re"]}))
    assert abs(other.imag / k.imag - 1) > 0.1


def test_a_wedge_holds_the_pole_above_the_axis():
    spec = fast_guide(angle=70, region={"wavelength": [0.57, 0.65], "min_q": 30})
    (mode,) = point(spec)["resonances"]
    k = z(mode["k"])
    assert k.imag > 100 * mode["error"]["im"] and mode["q"] == pytest.approx(k.real / k.imag / 2)
    assert abs(fitted_pole(spec, 70, k) - k) < 2e-3 * k.imag


def test_sensitivities_hold_the_angle():
    spec = case("light-fixed-angle", region={"wavelength": [830, 920], "min_q": 10})
    spec["materials"]["water"] = {"model": "constant", "n": 1.33}
    spec["geometry"].update(above="water", below="water")
    (mode,) = point({**spec, "sensitivities": True})["resonances"]

    def difference(pointer, value, step):
        swept = {**copy.deepcopy(spec),
                 "sweep": {"pointer": pointer, "values": [value - step, value + step]}}
        ((low,), (high,)) = map(ks, result(swept, tolerance=1e-7)["points"])
        return (high - low) / (2 * step)

    assert z(mode["dk_dn"]["water"]) == pytest.approx(
        difference("/materials/water/n", 1.33, 1e-3), rel=1e-4)
    assert z(mode["dk_dangle"]) == pytest.approx(difference("/angle", 15.6, 0.05), rel=1e-4)
    slope, trace = z(mode["dk_dkappa"]), z(mode["kappa"]) / z(mode["k"])
    assert z(mode["dk_dangle"]) == pytest.approx(
        slope / (1 - slope * trace) * z(mode["kappa"]) / math.tan(math.radians(15.6))
        * math.pi / 180)


def test_bands_cross_and_opposite_angles_agree():
    spec = {**stack({"from": -24, "to": 24, "points": 13}, [("film", 0.3)]),
            "region": {"re": [2.6, 3.6], "im": [-0.01, 0]}}
    points = result(spec)["points"]
    for found, opposite in zip(points, reversed(points)):
        assert ks(found) == pytest.approx(ks(opposite), rel=2e-6)
    assert_modes(points[2], stack_modes({**spec, "angle": points[2]["angle"]}))
    bands = {}
    for found in points:
        for mode in found["resonances"]:
            bands.setdefault(mode["band"], []).append(mode["k"]["re"])
    through = [band for band in bands.values() if len(band) > 6]
    assert len(through) == 2
    assert sorted(np.sign(np.diff(band)).mean() for band in through) == [-1, 1]


@pytest.mark.parametrize("members, words", [
    ({"kappa": 0}, "/angle: takes the place of `kappa`"),
    ({"angle": [10, -90]}, "/angle: must lie strictly between -90 and 90"),
    ({"angle": []}, "/angle: is an empty list"),
    ({"geometry": {"period": 482.5, "above": "gold"}}, "/geometry/above: must be a dielectric"),
    ({"task": "spectrum", "spectrum": {"wavelengths": 600}}, "give `spectrum.angle` instead")])
def test_refusals(members, words):
    done = fano("solve", "-", stdin=case("light-fixed-angle", **members))
    assert done.returncode != 0 and words in done.stderr
