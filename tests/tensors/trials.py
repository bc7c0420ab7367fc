"""Seeded trials of tensors. Each returns the ratios of true errors to estimated ones.

    python3 -m tensors.trials [--first N] [--trials N] [FAMILY...]"""

import argparse
import math
import statistics
import sys
import time
import traceback
from collections.abc import Callable
from random import Random

import pytest

from physics.modes import assert_modes, error, in_gap, ks, pair_off, point, result, z
from physics.structures import between, random_kappa

from . import maxwell
from .maxwell import Spec
from .structures import (gyrotropic, mapped, random_grating, random_isotropic, random_stack,
                         transposed, twisted)


def lit(spec: Spec, wavelengths: list[float], angles: list[float], **solver: float) -> list[Spec]:
    light = {"wavelengths": {"values": wavelengths}, "angle": {"values": angles}}
    entries: list[Spec] = result({**spec, "task": "spectrum", "spectrum": light},
                                 **solver)["spectrum"]
    assert len(entries) == len(wavelengths) * len(angles)
    return entries


def stack_spectrum(rng: Random) -> list[float]:
    spec, ratios = random_stack(rng, hyperbolic=True), []
    for entry in lit(spec, [between(rng, 1.3, 2), between(rng, 2, 5)], [0, 35, -60]):
        r, t, reflectance, through = maxwell.response(spec, entry["wavelength"], entry["angle"])
        off = max(abs(z(entry["r"]["0"]) - r), abs(z(entry["t"]["0"]) - t)
                  if "0" in entry["t"] else 0,
                  abs(entry["reflectance"] - reflectance))
        assert entry["converged"] and off <= min(1e-6, 3 * entry["error"] + 1e-11), (off, entry)
        assert entry["far_side_power"] == pytest.approx(through, abs=1e-6)
        assert entry["reflectance"] + entry["transmittance"] + sum(entry["absorbed"].values()) \
            == pytest.approx(1, abs=1e-6)
        ratios.append(off / max(entry["error"], 1e-11))
    return ratios


def stack_poles(rng: Random) -> list[float]:
    spec = {**random_stack(rng, hyperbolic=False), "region": {"re": [0.9, 3.6], "im": [-0.7, 0]}}
    spec.update({"angle": between(rng, -25, 25)} if rng.random() < 0.25
                else {"kappa": rng.choice([-1, 1]) * random_kappa(rng)})
    if "angle" in spec:
        spec["region"]["im"][1] = 0.3
    exact, found = maxwell.stack_modes(spec), point(spec)
    assert found["complete"], found["unsearched"]
    assert_modes(found, exact)
    return [abs(ks(found)[i] - exact[j]) / max(error(found["resonances"][i]), 1e-12)
            for i, j in pair_off(ks(found), exact)[0]]


def same_modes(first: Spec, second: Spec, complete: bool = True) -> list[float]:
    assert not complete or first["complete"] and second["complete"], second["unsearched"]
    pairs, extra, missing = pair_off(ks(first), ks(second))
    assert [ks(first)[i] for i in extra if not in_gap(second, ks(first)[i])] == []
    assert [ks(second)[j] for j in missing if not in_gap(first, ks(second)[j])] == []
    ratios = []
    for i, j in pairs:
        a, b = first["resonances"][i], second["resonances"][j]
        assert not complete or a["converged"] and b["converged"], (a, b)
        ratios.append(abs(z(a["k"]) - z(b["k"])) / (error(a) + error(b) + 1e-12))
        assert ratios[-1] <= 3, (a, b)
    return ratios


def same_light(first: Spec, second: Spec) -> float:
    assert first["converged"] and second["converged"], (first, second)
    assert [set(second[side]) for side in ("reflected", "transmitted")] \
        == [set(first[side]) for side in ("reflected", "transmitted")]
    off = max(abs(first[side][n] - second[side][n])
              for side in ("reflected", "transmitted") for n in first[side])
    ratio: float = off / (first["error"] + second["error"] + 1e-11)
    assert ratio <= 3
    assert abs(second["absorptance"] - first["absorptance"]) \
        <= 3 * (first["error"] + second["error"]) + 1e-11
    return ratio


def search(rng: Random) -> Spec:
    return {"kappa": between(rng, -3, 3), "region": {"re": [2, 6], "im": [-0.8, 0]}}


def random_map(rng: Random) -> tuple[float, float]:
    return between(rng, 0.6, 1.6), rng.choice([0, between(rng, -0.5, 0.5)])


def mapped_poles(rng: Random) -> list[float]:
    spec = {**random_isotropic(rng, "ddmmp"), **search(rng)}
    return same_modes(point(spec), point(mapped(spec, *random_map(rng))))


def mapped_critical_poles(rng: Random) -> list[float]:
    """Across an end of the corners' critical interval."""
    spec = {**random_isotropic(rng, "c"), "kappa": between(rng, 2.6, 3.1),
            "region": {"re": [2.2, 3.4], "im": [-0.2, 0]}, "solver": {"tolerance": 1e-5}}
    plain, other = point(spec), point(mapped(spec, between(rng, 0.75, 1.3), 0))
    assert ks(other, "corner_thresholds") == pytest.approx(ks(plain, "corner_thresholds"), rel=1e-7)
    return same_modes(plain, other, plain["complete"])


def mapped_spectrum(rng: Random) -> list[float]:
    spec, (stretch, shear) = random_isotropic(rng, "dmmcp"), random_map(rng)
    wavelengths, angle = [between(rng, 1.9, 2.6) if spec["geometry"]["below"] == "air"
                          else between(rng, 0.9, 2)], between(rng, -60, 60)
    x, y = math.sin(math.radians(angle)), math.cos(math.radians(angle))
    image = math.degrees(math.atan2(x, (y + shear * x) / stretch))
    return [same_light(*lit(spec, wavelengths, [angle]),
                       *lit(mapped(spec, stretch, shear), wavelengths, [image]))]


def twisted_poles(rng: Random) -> list[float]:
    spec = {**random_isotropic(rng, "dn"), **search(rng)}
    return same_modes(point(spec), point(twisted(spec, between(rng, -0.02, 0.02))))


def reversed_poles(rng: Random) -> list[float]:
    """Reversing the magnetisation is reversing kappa. The second search is the finer one."""
    spec = {**random_grating(rng, "gbldm"), **search(rng)}
    ridge = spec["geometry"]["shapes"][0]["material"]
    if ridge == "metal" or "plasma" in spec["materials"].get(f"{ridge}-xx", {}):
        spec["region"]["re"][1] = 3.8  # below the critical interval, which handed_poles tries
    return same_modes(point(spec, tolerance=1e-5),
                      point({**transposed(spec), "kappa": -spec["kappa"]}, tolerance=1e-7))


def reversed_spectrum(rng: Random) -> list[float]:
    """The same for the specular reflection, against geometric layers that know no exponent's
    value. Power balances, and only lossy materials absorb."""
    spec, wavelengths = random_grating(rng, "gbldm"), [between(rng, 1.3, 2.5)]
    angle = between(rng, -60, 60)
    (own,) = lit(spec, wavelengths, [angle])
    (other,) = lit(transposed(spec), wavelengths, [-angle], order=10, corner_layers=12,
                   refinements=1)
    ratio = abs(z(own["r"]["0"]) - z(other["r"]["0"])) / (own["error"] + 5e-7)
    assert own["converged"] and ratio <= 3, (own, other)
    for entry in (own, other):
        assert entry["reflectance"] + entry["transmittance"] + sum(entry["absorbed"].values()) \
            == pytest.approx(1, abs=1e-6)
        assert min(entry["absorbed"].values()) >= 0
    return [ratio]


def handed_grating(rng: Random) -> Spec:
    """Metal strips on a magnetised film, whose corners of three materials turn critical."""
    materials = {"metal": {"model": "drude", "plasma": between(rng, 8, 10),
                           "damping": rng.choice([0, 0.1])},
                 "film": gyrotropic(between(rng, 3.5, 6), between(rng, -1, 1) ** 3)}
    return {"length_unit": "none", "materials": materials, "geometry": {"period": 1, "layers": [
        {"material": "metal", "thickness": between(rng, 0.2, 0.4), "slits": [{"width": 0.3}]},
        {"material": "film", "thickness": between(rng, 0.3, 0.6)}]}}


def handed_poles(rng: Random) -> list[float]:
    """Against the reversed structure, on a finer mesh and with other powers at its corners."""
    spec = {**handed_grating(rng), "kappa": between(rng, -3, 3),
            "region": {"re": [2.2, 3.1], "im": [-0.15, 0]}}
    other = {**transposed(spec), "kappa": -spec["kappa"]}
    return same_modes(point(spec, tolerance=1e-5), point(other, tolerance=1e-7, mesh_size=0.13),
                      False)


def handed_spectrum(rng: Random) -> list[float]:
    spec, wavelengths, angles = handed_grating(rng), [between(rng, 1.9, 2.6)], [between(rng, -60,
                                                                                        60)]
    return [same_light(*lit(spec, wavelengths, angles, tolerance=1e-5),
                       *lit(spec, wavelengths, angles, mesh_size=0.1))]


FAMILIES: dict[str, Callable[[Random], list[float]]] = {family.__name__: family for family in (
    stack_spectrum, stack_poles, mapped_poles, mapped_critical_poles, mapped_spectrum,
    twisted_poles,
    reversed_poles, reversed_spectrum, handed_poles, handed_spectrum)}


def main() -> int:
    parser = argparse.ArgumentParser()
    parser.add_argument("--first", type=int, default=0)
    parser.add_argument("--trials", type=int, default=20)
    parser.add_argument("families", nargs="*", default=list(FAMILIES))
    options, failures = parser.parse_args(), 0
    for name in options.families:
        ratios, failed, began = [], [], time.monotonic()
        for seed in range(options.first, options.first + options.trials):
            try:
                ratios += FAMILIES[name](Random(seed))
            except AssertionError as fault:
                failed.append(seed)
                place = traceback.extract_tb(fault.__traceback__)[-1]
                print(f"{name} {seed}: {place.line}\n    {str(fault)[:600]}", flush=True)
        failures += len(failed)
        print(f"{name}: {options.trials} trials, failed {failed}; {len(ratios)} values, true "
              f"error over estimate {statistics.median(ratios or [0]):.2g} (median) and "
              f"{max(ratios or [0]):.2g} (largest); {time.monotonic() - began:.0f} s", flush=True)
    return int(failures > 0)


if __name__ == "__main__":
    sys.exit(main())
