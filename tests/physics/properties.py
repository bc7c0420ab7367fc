"""Seeded trials of what must hold for any slab. `make properties` runs this file."""

import argparse
import json
import math
import random
import resource
from collections import Counter
from concurrent.futures import ThreadPoolExecutor

import numpy as np

from physics.modes import error, ks, pair_off, point, z
from physics.structures import between, random_search
from support import solve

ROUNDING = 1e-12
COVER = 3  # an estimate may fall short of the error by this factor
COARSE = {"order": 2, "corner_layers": 1, "mesh_size": 0.4}


class Trial:
    """One random search and its variations. `faults` are pairs of a property and what broke it."""

    def __init__(self, seed):
        self.seed = seed
        self.rng = random.Random(seed)
        self.spec = random_search(self.rng)
        self.faults = []
        self.shares = []  # distance to the finer solve over the estimate, by mode
        self.modes = 0

    def run(self):
        for check in (self.base, self.halves, self.zone, self.settings, self.operator, self.finer):
            try:
                check()
            except AssertionError as failure:
                self.faults.append((check.__name__, f"fano failed: {failure}"))
                break
        return self

    def base(self):
        self.found = point(self.spec)
        self.modes = len(self.found["resonances"])
        self.compare("base", self.found)
        for mode in self.found["resonances"]:
            if not mode["converged"] or mode["k"]["im"] > 0 or (mode["q"] or 1) < 0:
                self.faults.append(("base", f"not converged, or not passive: {mode}"))

    def halves(self):
        low, high = self.spec["region"]["re"]
        middle = between(self.rng, 0.7 * low + 0.3 * high, 0.3 * low + 0.7 * high)
        parts = [point({**self.spec, "region": {**self.spec["region"], "re": re}})
                 for re in ([low, middle], [middle, high])]
        self.compare("halves", {key: parts[0][key] + parts[1][key]
                                for key in ("resonances", "unsearched", "suspects")})

    def zone(self):
        """In jobs of their own, since one job would share its work between them."""
        kappa = self.spec["kappa"]
        self.compare("-kappa", point({**self.spec, "kappa": -kappa}))
        self.compare("kappa + 2 pi", point({**self.spec, "kappa": kappa + 2 * math.pi}))

    def settings(self):
        solver = {**self.spec["solver"], "padding": between(self.rng, 0.1, 0.6),
                  "seed": self.rng.randrange(1, 10 ** 6)}
        self.compare(f"settings {solver}",
                     solve({**self.spec, "solver": solver}, "--threads", 2)["points"][0])

    def operator(self):
        """On one coarse mesh, where `full` is affordable and no estimate excuses a difference."""
        reduced, full = (point(self.spec, operator=name, **COARSE) for name in ("reduced", "full"))
        _, extra, missing = pair_off(ks(reduced), ks(full), within=1e-9)
        if extra or missing or reduced["complete"] != full["complete"]:
            self.faults.append(("operator", f"reduced {ks(reduced)}, full {ks(full)}"))

    def finer(self):
        """A solve often does far better than asked, so aim below its estimates."""
        reached = [error(mode) / abs(z(mode["k"])) for mode in self.found["resonances"]]
        fine = point(self.spec, tolerance=max(min([1e-6, *reached]) / 100, 1e-10))
        for mode, better in self.compare("finer", fine):
            off = z(mode["k"]) - z(better["k"])
            noise = ROUNDING * abs(z(mode["k"]))
            self.shares.append(abs(off) / (error(mode) + noise))
            if abs(off.imag) > COVER * (mode["error"]["im"] + better["error"]["im"]) + noise:
                self.faults.append(("finer", f"Im k of {z(mode['k'])} is off by {off.imag:.1e}, "
                                             f"with an estimate of {mode['error']['im']:.1e}"))

    def compare(self, name, other):
        """Note how `other` differs from the first solve, and return the pairs of modes."""
        if other["unsearched"]:
            self.faults.append((name, f"not complete: {other['unsearched']}"))
        mine, theirs = self.found["resonances"], other["resonances"]
        pairs, lost, gained = pair_off(ks(self.found), ks(other))
        for word, modes, lacking in (("lost", [mine[i] for i in lost], other),
                                     ("gained", [theirs[j] for j in gained], self.found)):
            self.faults += [(name, f"{word} {z(mode['k'])}") for mode in modes
                            if not self.is_borderline(mode, lacking)]
        for i, j in pairs:
            a, b = z(mine[i]["k"]), z(theirs[j]["k"])
            stated = error(mine[i]) + error(theirs[j])
            if abs(a - b) > COVER * stated + ROUNDING * abs(a):
                self.faults.append((name, f"{a} moved by {abs(a - b):.1e}, beyond {stated:.1e}"))
        return [(mine[i], theirs[j]) for i, j in pairs]

    def is_borderline(self, mode, lacking):
        """Within the tolerance of the region's sides or bottom, or reported as at a threshold."""
        k, region = z(mode["k"]), self.spec["region"]
        distances = [k.real - region["re"][0], k.real - region["re"][1], k.imag - region["im"][0]]
        distances += [k - z(s["k"]) for s in lacking["suspects"] if s["reason"] == "at_threshold"]
        return min(map(abs, distances)) <= self.spec["solver"]["tolerance"] * abs(k)


def print_figures(trials):
    shares = np.array([share for trial in trials for share in trial.shares] or [0])
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    print(f"{len(trials)} trials, {sum(trial.modes > 0 for trial in trials)} with modes, "
          f"{sum(trial.modes for trial in trials)} modes, "
          f"{(usage.ru_utime + usage.ru_stime) / len(trials):.1f} CPU s a trial")
    print(f"distance to the finer solve over the estimate: median {np.median(shares):.2g}, "
          f"95 % {np.quantile(shares, 0.95):.2g}, largest {shares.max():.2g}, "
          f"{(shares > 1).sum()} of {len(shares)} above 1")
    failures = Counter(name.split(" {")[0] for trial in trials for name in dict(trial.faults))
    print("failed seeds:", [trial.seed for trial in trials if trial.faults], dict(failures))


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--first", type=int, default=0, help="the first seed")
    parser.add_argument("--trials", type=int, default=200)
    parser.add_argument("--jobs", type=int, default=1)
    options = parser.parse_args()
    seeds = range(options.first, options.first + options.trials)
    trials = []
    with ThreadPoolExecutor(options.jobs) as pool:
        for trial in pool.map(Trial.run, map(Trial, seeds)):
            trials.append(trial)
            print(f"seed {trial.seed}: {trial.modes} modes", flush=True)
            if trial.faults:
                print(*(f"  FAILED {name}: {text}" for name, text in trial.faults),
                      f"  {json.dumps(trial.spec)}", sep="\n", flush=True)
    print_figures(trials)
    return any(trial.faults for trial in trials)


if __name__ == "__main__":
    raise SystemExit(main())
