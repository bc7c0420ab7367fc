"""Seeded plane waves at any azimuth and polarisation, against the second solver.

usage: python3 -m trials.conical_spectra FIRST COUNT. The exit status is 1 after a fault."""

import json
import math
import random
import sys

import numpy as np

from reference.diffraction import diffraction
from reference.region import Region
from reference.structure import Structure
from reference.units import number
from support import solve

from .trial import CONICAL, draw


def draw_wave(seed):
    """A conical trial's structure, lit in its region. A third are under a prism."""
    spec, rng = draw(seed, CONICAL)[0], random.Random(seed)
    k = Region(spec).outline().real.mean()
    for member in ("kappa", "kappa_z", "region"):
        del spec[member]
    if rng.random() < 1 / 3:
        for layer in spec["geometry"]["layers"]:
            for slit in layer.get("slits", []):
                slit.setdefault("material", spec["geometry"].get("above", "vacuum"))
        spec["materials"]["prism"] = {"model": "constant", "n": rng.uniform(1.5, 2.5)}
        spec["geometry"]["above"] = "prism"
    jones = rng.choice(["s", "p", {"s": rng.random(), "p": {"re": rng.uniform(-1, 1), "im": 0.5}}])
    return {**spec, "task": "spectrum", "spectrum": {
        "wavelengths": 2 * math.pi / k / rng.choice([1, 1, 1.7]), "polarization": jones,
        "angle": rng.choice([rng.uniform(-75, 75)] * 5 + [0, rng.uniform(80, 89)]),
        "azimuth": rng.choice([rng.uniform(-180, 180)] * 5 + [90])}}


def weights(polarization):
    if isinstance(polarization, str):
        return [polarization == "s", polarization == "p"]
    return [number(polarization[plane]) for plane in "sp"]


def order_field(spec, entry, side, order):
    """The vector E of an order, from its s and p."""
    structure = Structure(spec)
    k = 2 * math.pi * structure.period / entry["wavelength"]
    theta, phi = math.radians(entry["angle"]), math.radians(entry["azimuth"])
    trace = k * math.sqrt(structure.eps(structure.above, k).real) * math.sin(theta)
    along, kappa_z = trace * math.cos(phi) + 2 * math.pi * order, trace * math.sin(phi)
    square = structure.eps(structure.above if side == "r" else structure.below, k) * k * k + 0j
    zeta = np.sqrt(square - along ** 2 - kappa_z ** 2) * (1 if side == "r" else -1)
    incident = np.array([-math.sin(phi), 0, math.cos(phi)])
    s = np.array([-kappa_z, 0, along]) if order else incident
    s = s / np.linalg.norm(s) * (1 if s @ incident >= 0 else -1)
    p = np.cross(s, [along, zeta, kappa_z]) / np.sqrt(square)
    amplitudes = entry[side][str(order)]
    return number(amplitudes["s"]) * s + number(amplitudes["p"]) * p


def faults_of(spec):
    """What is wrong with Fano's entry, and its error over its estimate where that can be told."""
    (entry,), wave = solve(spec, "--threads", 1)["spectrum"], spec["spectrum"]
    true = diffraction(spec, entry["wavelength"], entry["angle"], entry["azimuth"],
                       weights(wave["polarization"]), entry["error"] / 10)
    listed = {(side, int(order)): value for side, name in (("r", "reflected"), ("t", "transmitted"))
              for order, value in entry[name].items()}
    if listed.keys() != true.efficiencies.keys():
        return [f"the orders are {list(listed)}, not {list(true.efficiencies)}"], None
    off = max(max(abs(value - true.efficiencies[key]),
                  np.linalg.norm(order_field(spec, entry, *key) - true.fields[key]) / math.sqrt(2))
              for key, value in listed.items())
    balance = abs(entry["reflectance"] + entry["transmittance"] + entry["absorptance"] - 1)
    faults = [f"{what} by {value:.1e}, with an estimate of {entry['error']:.1e}"
              for what, value, slack in (("off", off, 2 * true.uncertainty),
                                         ("out of balance", balance / 3, 0))
              if not value <= entry["error"] + slack]
    faults += ["not converged"] * (not entry["converged"])
    return faults, off / entry["error"] if true.uncertainty < 0.3 * entry["error"] else None


def main(first, count):
    shares, failed = [], 0
    for seed in range(first, first + count):
        spec = draw_wave(seed)
        faults, share = faults_of(spec)
        shares += [share] * (share is not None)
        failed += bool(faults)
        if faults:
            print(f"seed {seed}:", *faults, json.dumps(spec), sep="\n  ", flush=True)
    print(f"{count} waves, {failed} with a fault. The second solver could test {len(shares)} "
          f"estimates; the largest error is {max(shares, default=0):.2f} of its estimate.")
    return int(failed > 0)


if __name__ == "__main__":
    raise SystemExit(main(*map(int, sys.argv[1:])))
