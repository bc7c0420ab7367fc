"""Seeded trials of conducting sheets: `make trials-sheets`.

Each kind draws a job, and returns its faults and the largest ratio of a true error to its estimate.
Stacks and ribbons have independent answers. Tangles draw sheets across slits, shapes and
conductors, and compare the solver with itself on a shifted, finer mesh."""

import argparse
import copy
import json
import math
import sys
import time
from collections.abc import Callable
from typing import Any

import numpy as np

from physics.modes import error, in_gap, ks, pair_off, point, result, z
from reference.materials import permittivity
from reference.sheets import Ribbon, Spec, Stack, conductivity

ORDERS = 100  # of a stack's modes; its regions and gaps stop short of the last
SINGULAR = ("sheet_wave_limit", "permittivity_pole", "permittivity_zero", "surface_plasmon_limit")
MOST_RIBBON_MODES = 15  # that the functions of a ribbon's current resolve


class Trial:
    def __init__(self, kind: str, seed: int) -> None:
        self.random = np.random.default_rng([seed, list(KINDS).index(kind)])
        self.faults: list[str] = []
        self.worst = 0.0
        self.compared = 0
        self.period = self.spread(0.1, 10)
        self.spec: Spec = {"length_unit": "um", "materials": {},
                           "geometry": {"period": self.period},
                           "polarization": "Hz" if self.chance(0.7) else "Ez"}
        self.geometry = self.spec["geometry"]
        KINDS[kind](self)

    def chance(self, share: float) -> bool:
        return bool(self.random.random() < share)

    def between(self, low: float, high: float) -> float:
        return float(self.random.uniform(low, high))

    def spread(self, low: float, high: float) -> float:
        return math.exp(self.between(math.log(low), math.log(high)))

    def pick(self, *options: Any) -> Any:
        return options[self.random.integers(len(options))]

    def define(self, **material: Any) -> str:
        name = f"m{len(self.spec['materials'])}"
        self.spec["materials"][name] = material
        return name

    def dielectric(self, lossy: bool = False) -> str:
        return self.define(model="constant", eps={"re": self.spread(1, 12),
                                                  "im": lossy * self.spread(0.01, 1)})

    def metal(self, k: float) -> str:
        return self.define(model="drude", plasma=k * self.spread(12, 300),
                           damping=k * self.spread(0.01, 0.3))

    def has_metal(self) -> bool:
        names = [self.geometry["below"], *(layer["material"] for layer in self.geometry["layers"])]
        return any("plasma" in self.spec["materials"].get(name, {}) for name in names)

    def sheet_material(self, k: float, beta: float, flat: bool = False) -> str:
        """For Hz, its wave at k has about that wavenumber between two media of eps = 3. On a metal
        a capacitive sheet's is thousands of times that, so only a flat spectrum gets one."""
        chi = 6 / beta if self.spec["polarization"] == "Hz" else self.spread(0.05, 8) / k
        kind = self.random.random()
        if kind < 0.55 or (self.has_metal() and not flat):
            return self.define(model="graphene", fermi_energy_ev=chi * k * k / 0.14793,
                               relaxation_time_fs=self.spread(8, 300) / (0.29979 * k))
        if kind < 0.75:
            sigma = k * chi / 376.73 * np.exp(1j * self.pick(1.5, 1.3, 0, -1.2, math.pi / 2))
            return self.define(model="sheet", conductivity={"re": sigma.real, "im": sigma.imag})
        thickness = 1e-3 * self.period
        line = {"delta_eps": chi / thickness * self.spread(0.3, 2),
                "damping": k * self.spread(2e-3, 0.05),
                "frequency": k * self.pick(0.4, 0.8, 1.6)}
        bulk = self.define(model="lorentz_drude", oscillators=[line],
                           eps_inf=1 + line["delta_eps"] * self.spread(0.05, 2))
        return self.define(model="sheet", material=bulk, thickness=thickness)

    def draw_layers(self, k: float, metals: bool) -> list[float]:
        """Returns the heights that a sheet may have."""
        d = self.period
        layers = [{"material": self.metal(k) if metals and self.chance(0.15)
                   else self.dielectric(self.chance(0.3)),
                   "thickness": d * self.spread(0.004, 0.8)}
                  for _ in range(self.pick(0, 1, 1, 2, 3))]
        below = self.pick("pec", self.metal(k) if metals else "pec", *[self.dielectric()] * 4)
        self.geometry.update(above=self.dielectric(), below=below, layers=layers)
        levels = [0.0, *map(float, np.cumsum([layer["thickness"] for layer in layers[::-1]]))]
        heights = levels[below == "pec":] + [levels[-1] + d * self.spread(0.004, 0.4)]
        heights += [low + (high - low) * self.between(0.2, 0.8)
                    for low, high in zip(levels, levels[1:])]
        return heights + ([] if below == "pec" else [-d * self.spread(0.01, 0.3)])

    def draw_sheets(self, heights: list[float], count: int, k: float, beta: float,
                    flat: bool = False) -> None:
        chosen = self.random.permutation(heights)[:count]
        self.geometry["sheets"] = [{"material": self.sheet_material(k, beta, flat), "y": float(y)}
                                   for y in chosen]

    def cut_ribbon(self, sheet: dict[str, Any]) -> None:
        sheet.update(width=self.period * self.between(0.15, 0.85),
                     center=self.period * self.between(-1, 1))

    def light(self, k: float, count: int, sides: bool) -> None:
        wavelengths = [2 * math.pi / k * self.between(0.8, 1.5) for _ in range(count)]
        below = permittivity(self.spec, self.geometry["below"])
        lit = "below" if sides and below and not below.terms and self.chance(0.3) else "above"
        self.spec.update(task="spectrum", spectrum={
            "wavelengths": wavelengths, "angle": self.pick(0, self.between(-70, 70)), "from": lit})

    def frame(self, k: float, kappa: float) -> None:
        self.spec.update(kappa=kappa, region={"re": [k * self.between(0.35, 0.7), k],
                                              "im": [-k * self.spread(0.04, 0.2), 0.01 * k]})

    def compare(self, what: str, found: complex, exact: complex, estimate: float,
                slack: float) -> None:
        off = max(abs(found - exact) - slack, 0)
        self.compared += 1
        self.worst = max(self.worst, off / estimate if off else 0)
        if not off <= 3 * estimate:
            self.faults.append(f"{what}: {found} for {exact}, with an estimate of {estimate:.1e}")

    def entries(self, spec: Spec, **solver: Any) -> list[dict[str, Any]]:
        spectrum = result(spec, **solver)["spectrum"]
        for entry in spectrum:
            if not entry["converged"] and not solver:
                self.faults.append(f"an error of {entry['error']} at {entry['wavelength']}")
            shares = entry["reflectance"] + entry["transmittance"] + sum(entry["absorbed"].values())
            self.compare("balance", shares, 1, entry["error"] + entry["absorbed_error"], 1e-11)
        return spectrum

    def search(self, spec: Spec, **solver: Any) -> dict[str, Any]:
        found = point(spec, **solver)
        self.faults += [f"a gap: {gap}" for gap in found["unsearched"] if gap["reason"] not in
                        SINGULAR]
        self.faults += [f"not converged: {mode['k']}" for mode in found["resonances"]
                        if not mode["converged"] and not solver]
        return found

    def inside(self, k: complex, by: float) -> bool:
        re, im = self.spec["region"]["re"], self.spec["region"]["im"]
        return min(k.real - re[0], re[1] - k.real, k.imag - im[0], im[1] - k.imag) > by * abs(k)

    def compare_modes(self, found: dict[str, Any], exact: list[complex],
                      slacks: list[float]) -> None:
        pairs, extra, missing = pair_off(ks(found), exact, 1e-4)
        self.faults += [f"missed {exact[j]}" for j in missing
                        if self.inside(exact[j], 1e-6) and not in_gap(found, exact[j])]
        self.faults += [f"no such mode: {ks(found)[i]}" for i in extra
                        if self.inside(ks(found)[i], 1e-6) and not in_gap(found, ks(found)[i])]
        for i, j in pairs:
            self.compare("k", ks(found)[i], exact[j], error(found["resonances"][i]), slacks[j])


def stack_spectrum(t: Trial) -> None:
    k = t.spread(0.02, 8) / t.period
    t.draw_sheets(t.draw_layers(k, metals=True), t.pick(1, 2, 3), k, k * t.spread(1, 300), True)
    t.light(k, 3, sides=True)
    lit = 1 if t.spec["spectrum"]["from"] == "above" else -1
    for entry in t.entries(t.spec):
        exact = Stack(t.spec).respond(entry["wavelength"], entry["angle"], lit)
        t.compare("r", z(entry["r"]["0"]), exact["r"], entry["error"], 1e-11)
        t.compare("far side", entry["far_side_power"], exact["far_side_power"],
                  entry["absorbed_error"], 1e-11)
        for name, loss in exact["absorbed"].items():
            t.compare(name, entry["absorbed"][name], loss, entry["absorbed_error"], 1e-11)


def stack_modes(t: Trial) -> None:
    k = (t.spread(0.05, 2) if t.spec["polarization"] == "Hz" else t.spread(1, 4)) / t.period
    t.draw_sheets(t.draw_layers(k, metals=True), t.pick(1, 1, 2, 3), k, t.spread(6, 30) / t.period)
    search_stack(t, k)


def polar_modes(t: Trial) -> None:
    """On a polar crystal, or just above one, with a pole of its eps in the region."""
    k = t.spread(0.05, 0.5) / t.period
    t.spec["polarization"] = "Hz"
    line = {"delta_eps": t.spread(0.3, 3), "frequency": k * t.between(0.7, 1.05),
            "damping": k * t.spread(2e-3, 0.02)}
    t.geometry.update(above=t.dielectric(), layers=[], below=t.define(
        model="lorentz_drude", eps_inf=t.spread(2, 7), oscillators=[line]))
    t.draw_sheets([0, t.period * t.spread(0.01, 0.1)], 1, k, t.spread(4, 15) / t.period)
    search_stack(t, k)


def search_stack(t: Trial, k: float) -> None:
    t.frame(k, t.pick(0, t.between(-1, 1), t.between(-1, 1)) * math.pi / t.period)
    found = t.search(t.spec)
    re, im = t.spec["region"]["re"], t.spec["region"]["im"]
    grid = np.add.outer(np.linspace(*re, 16), 1j * np.linspace(im[0], 0, 2)).ravel()
    rings = [z(gap["center"]) + gap["radius"] * 1.1j ** n for gap in found["unsearched"]
             for n in range(4)]
    exact = Stack(t.spec).modes(t.spec["kappa"], np.array([*grid, *rings, *ks(found)]), ORDERS)
    exact = [k for k in exact if t.inside(k, -1e-3)]
    t.compare_modes(found, exact, [1e-12 * abs(k) for k in exact])


def ribbon(t: Trial, kappa: float, count: int) -> Ribbon:
    """The sums over orders must reach where the last function's transform is asymptotic."""
    return Ribbon(t.spec, kappa, count,
                  int(count * count * t.period / t.geometry["sheets"][0]["width"]))


def ribbon_spectrum(t: Trial) -> None:
    k = t.spread(0.03, 4) / t.period
    t.draw_sheets(t.draw_layers(k, metals=False), t.pick(1, 1, 2), k, t.spread(2, 40) / t.period)
    t.cut_ribbon(t.geometry["sheets"][0])
    t.light(k, 1, sides=False)
    (entry,) = t.entries(t.spec)
    k = 2 * math.pi / entry["wavelength"]
    kappa = k * Stack(t.spec).eps(math.inf, k).real ** 0.5 * math.sin(math.radians(entry["angle"]))
    own = t.geometry["sheets"][0]
    around = sum(Stack(t.spec).eps(own["y"] + side * 1e-9 * t.period, k) for side in (1, -1))
    beta = 1j * k * around / conductivity(t.spec, own["material"])(k)
    waves = int(max(beta.real, 0) * own["width"] / 2) if t.spec["polarization"] == "Hz" else 0
    rough, exact = (np.array(ribbon(t, kappa, max(count, waves + count // 3)).respond(k))
                    for count in (48, 72))
    slack = abs(rough - exact) + 1e-10
    t.compare("R", entry["reflected"]["0"], exact[0], entry["error"], slack[0])
    t.compare("A", entry["absorbed"][own["material"]], exact[1], entry["absorbed_error"], slack[1])


def ribbon_modes(t: Trial) -> None:
    t.spec["polarization"] = "Hz"
    k = t.spread(0.02, 0.15) / t.period
    t.draw_sheets(t.draw_layers(k, metals=False), 1, k, t.spread(8, 30) / t.period)
    t.cut_ribbon(t.geometry["sheets"][0])
    t.frame(k, t.pick(0, 1, t.between(0.3, 1), -t.between(0.3, 1)) * math.pi / t.period)
    found = t.search(t.spec)
    if len(ks(found)) > MOST_RIBBON_MODES:
        return
    rough, fine = (ribbon(t, t.spec["kappa"], count) for count in (32, 48))
    exact = [fine.polish(k) for k in ks(found)]
    t.compare_modes(found, exact, [abs(rough.polish(k) - k) + 1e-10 * abs(k) for k in exact])
    if found["complete"] and rough.count(**t.spec["region"]) != len(exact):
        t.faults.append(f"the count is not {len(exact)}")


def draw_tangle(t: Trial, k: float) -> None:
    """Sheets that end on walls, on each other and anywhere else."""
    d, beta = t.period, t.spread(3, 15) / t.period
    height, left, right = d * t.spread(0.05, 0.5), d * t.between(0.1, 0.4), d * t.between(0.6, 0.9)
    solid = t.pick("pec", t.metal(k), t.dielectric(), t.dielectric(True))
    taper = t.pick(1, 1, t.between(0.3, 0.9))
    slit = {"top_width": right - left, "bottom_width": taper * (right - left),
            "center": (left + right) / 2, "material": t.dielectric()}
    t.geometry.update(above=t.dielectric(), below=t.pick("pec", *[t.dielectric(t.chance(0.2))] * 3),
                      layers=[{"material": solid, "thickness": height, "slits": [slit]}], sheets=[])
    if t.chance(0.3):
        t.geometry["shapes"] = [{"type": "circle", "material": t.pick("pec", t.dielectric()),
                                 "radius": 0.12 * d,
                                 "center": [d / 2, height + t.pick(0.05, 0.15) * d]}]
    for y in t.random.permutation([height, height / 2, 0, height + 0.04 * d])[:t.pick(1, 1, 2)]:
        cuts = sorted(t.random.permutation([left, right, 0.47 * d, 0.97 * d])[:t.pick(1, 2, 3)])
        for start, end in zip(cuts, cuts[1:] + [cuts[0] + d]):
            if start == cuts[0] or t.chance(0.5):
                t.geometry["sheets"].append({"material": t.sheet_material(k, beta), "y": float(y),
                                             "width": end - start, "center": (start + end) / 2})


def shifted(t: Trial) -> Spec:
    spec, shift = copy.deepcopy(t.spec), t.period * t.between(0, 1)
    for item in spec["geometry"]["sheets"] + spec["geometry"]["layers"][0]["slits"]:
        item["center"] += shift
    for shape in spec["geometry"].get("shapes", []):
        shape["center"][0] += shift
    return spec


def tangle_spectrum(t: Trial) -> None:
    k = t.spread(0.1, 4) / t.period
    draw_tangle(t, k)
    t.light(k, 2, sides=False)
    finer = t.entries(shifted(t), tolerance=1e-8, mesh_size=0.11 * t.period,
                      padding=0.31 * t.period)
    for entry, exact in zip(t.entries(t.spec), finer):
        t.compare("r", z(entry["r"]["0"]), z(exact["r"]["0"]), entry["error"], exact["error"])
        for name, loss in exact["absorbed"].items():
            t.compare(name, entry["absorbed"][name], loss, entry["absorbed_error"],
                      exact["absorbed_error"])


def tangle_modes(t: Trial) -> None:
    k = (t.spread(0.1, 2) if t.spec["polarization"] == "Hz" else t.spread(2, 5)) / t.period
    draw_tangle(t, k)
    t.frame(k, t.between(-1, 1) * math.pi / t.period)
    finer = t.search(shifted(t), tolerance=1e-8, mesh_size=0.07 * t.period)
    t.compare_modes(t.search(t.spec), ks(finer), [error(mode) for mode in finer["resonances"]])


KINDS: dict[str, Callable[[Trial], None]] = {
    kind.__name__: kind for kind in (stack_spectrum, stack_modes, ribbon_spectrum, ribbon_modes,
                                     tangle_spectrum, tangle_modes, polar_modes)}


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--first", type=int, default=0)
    parser.add_argument("--trials", type=int, default=50, help="of each kind")
    parser.add_argument("kinds", nargs="*", default=list(KINDS))
    arguments = parser.parse_args()
    failed = 0
    for kind in arguments.kinds:
        began, trials = time.monotonic(), []
        for seed in range(arguments.first, arguments.first + arguments.trials):
            trials.append(Trial(kind, seed))
            if trials[-1].faults:
                print(kind, seed, *trials[-1].faults, json.dumps(trials[-1].spec), sep="\n  ",
                      flush=True)
        faulty = sum(bool(trial.faults) for trial in trials)
        failed += faulty
        print(f"{kind}: {faulty} of {len(trials)} failed; "
              f"{sum(t.compared for t in trials)} numbers, "
              f"off by at most {max(t.worst for t in trials):.2g} of their estimates; "
              f"{time.monotonic() - began:.0f} s", flush=True)
    return int(failed > 0)


if __name__ == "__main__":
    sys.exit(main())
