"""Seeded trials of the task `propagation`. Usage: python -m physics.waves [--first N] [--trials N]

A trial is a flat stack against its exact dispersion relation, a lamellar grating against the second
solver, or a wave against the resonance that it becomes at a real kappa. Each returns the true error
of every wave over its estimate, and raises AssertionError for a wave that is missed, false or
worse than it claims."""

import argparse
import math
import sys

import numpy as np

from physics.stack import permittivity, waves
from reference import Inconclusive
from reference.bloch_waves import BlochWaves
from support import solve


def z(value):
    return complex(value["re"], value["im"])


def kappas(point):
    return [z(wave["kappa"]) for wave in point["waves"]]


def constant(eps):
    index = np.sqrt(complex(eps))
    return {"model": "constant", "n": index.real, "k": index.imag}


def spec_of(polarization, materials, geometry, k, re, im, **members):
    """The period is 1, and `materials` maps names to permittivities."""
    return {"length_unit": "none", "polarization": polarization, "task": "propagation",
            "materials": {name: constant(eps) for name, eps in materials.items()},
            "geometry": {"period": 1, **geometry},
            "propagation": {"wavelengths": (2 * math.pi / np.atleast_1d(k)).tolist(),
                            "kappa": {"re": [*map(float, re)], "im": [*map(float, im)]}}, **members}


def depth(spec, kappa):
    """How far inside the rectangle."""
    (left, right), (bottom, top) = (spec["propagation"]["kappa"][side] for side in ("re", "im"))
    return np.minimum(np.minimum(kappa.real - left, right - kappa.real),
                      np.minimum(kappa.imag - bottom, top - kappa.imag))


def stack_waves(spec, k, fastest=300):
    """Those of a flat stack in or just beside the rectangle, each in every zone. Newton's method
    starts from a dense grid, and from rings around the branch points."""
    def incoming(beta):
        return waves(spec, k, beta)[0]

    bottom, top = spec["propagation"]["kappa"]["im"]
    along = np.concatenate([np.linspace(0, 4 * k, 160), np.geomspace(k, fastest, 120)]) + 1e-3
    starts = [np.add.outer(np.append(along, -along), 1j * np.linspace(bottom, top, 8)).ravel()]
    rings = np.outer(np.logspace(-9, -1, 17), np.exp(1j * np.arange(0.1, 6.3, 0.5))).ravel()
    for name in {spec["geometry"].get(side, "vacuum") for side in ("above", "below")} - {"pec"}:
        branch = k * np.sqrt(permittivity(spec, name, k) + 0j)
        starts += [branch * (1 + rings), -branch * (1 + rings)]
    beta, roots = np.concatenate(starts), []
    with np.errstate(all="ignore"):
        for _ in range(25):
            value, aside = incoming(beta), 1e-10 * k
            step = aside * value / (incoming(beta + aside) - value)
            beta, done = beta - step, abs(step) < 1e-12 * abs(beta)
            found = beta[done]
            while found.size:
                if all(abs(found[0] - known) > 1e-9 * k for known in roots):
                    roots.append(found[0])
                found = found[abs(found - found[0]) > 1e-9 * k]
            beta = beta[~done & (abs(beta.imag) < 40) & (abs(beta) < 400)]
    copies = np.add.outer(roots, 2 * math.pi * np.arange(-80, 81)).ravel()
    return list(copies[depth(spec, copies) > -1e-6])


def error_ratio(wave, exact, k, uncertainty=1e-11):
    """Each part of the error must cover that part of the true one."""
    kappa, error = z(wave["kappa"]), z(wave["error"])
    slack, off = uncertainty * max(abs(kappa), k), kappa - exact
    assert wave["converged"] and abs(off) <= 1e-6 * max(abs(kappa), k) + slack, (kappa, exact)
    ratio = max(abs(off.real) / (error.real + slack), abs(off.imag) / (error.imag + slack))
    assert ratio <= 1, f"{kappa} is off by {off:.1e}, and claims {error:.1e}"
    return ratio


def check_exact(spec, point, exact):
    """Only a wave on the rectangle's edge may be left out."""
    k, left, ratios = 2 * math.pi / point["wavelength"], list(exact), []
    assert point["complete"], point["unsearched"]
    for wave in point["waves"]:
        nearest = min(left, key=lambda kappa: abs(kappa - z(wave["kappa"])), default=math.inf)
        assert abs(nearest - z(wave["kappa"])) < 1e-3, f"{z(wave['kappa'])} is false"
        ratios.append(error_ratio(wave, nearest, k))
        left.remove(nearest)
    assert [kappa for kappa in left if depth(spec, kappa) > -1e-12] == [], "missed"
    return ratios


def check_stack(spec):
    return [ratio for point in solve(spec)["points"] for ratio in check_exact(
        spec, point, stack_waves(spec, 2 * math.pi / point["wavelength"]))]


def random_eps(rng, metal):
    if metal:
        eps = -math.exp(rng.uniform(math.log(16), math.log(300)))
        return complex(eps, -eps * rng.choice([0, 0.02, 0.1]))
    return complex(rng.uniform(1, 12), rng.choice([0, 0, 0.05]))


def stack_trial(seed):
    rng = np.random.default_rng([1, seed])
    k = math.exp(rng.uniform(math.log(0.05), math.log(7)))
    materials = {"top": rng.uniform(1, 2.3),
                 "bottom": random_eps(rng, True) if rng.random() < 0.3 else rng.uniform(1, 4)}
    layers = []
    for i in range(rng.integers(1, 4)):
        metal = rng.random() < 0.3
        materials[f"m{i}"] = random_eps(rng, metal)
        layers.append({"material": f"m{i}",
                       "thickness": rng.uniform(*(0.15, 0.5) if metal else (0.3, 3)) / k})
    left = rng.choice([0, -math.pi, rng.uniform(-3, 2) * k])
    top = min(rng.choice([0.03, 0.3, 1.5]) * k, 3)
    return check_stack(spec_of(
        str(rng.choice(["Hz", "Ez"])), materials,
        {"above": "top", "below": "pec" if rng.random() < 0.1 else "bottom", "layers": layers},
        k * np.linspace(1, 1.1, rng.choice([1, 1, 3])),
        [left, left + rng.choice([math.pi, 2 * math.pi, 5 * k])], [rng.choice([0, -top]), top]))


def plasmon_trial(seed):
    """Thin films and gaps of a weak metal, whose waves are short, backward or strongly damped."""
    rng = np.random.default_rng([4, seed])
    k = math.exp(rng.uniform(math.log(0.3), math.log(6)))
    eps = -math.exp(rng.uniform(math.log(0.4), math.log(30)))
    materials = {"metal": complex(eps, -eps * rng.choice([0.003, 0.03, 0.2])),
                 "glass": rng.uniform(1.5, 3), "prism": rng.uniform(1, 4)}
    if any(abs(materials["metal"] / other + 1) < 0.04
           for other in (1, materials["glass"], materials["prism"])):
        raise Inconclusive("two permittivities cancel, which is a gap")
    names = ["metal", "glass", "metal", "glass"][rng.integers(2):][:rng.integers(1, 4)]
    layers = [{"material": name, "thickness": math.exp(rng.uniform(math.log(0.08), 0)) / k}
              for name in names]
    below = "metal" if names[-1] == "glass" else "prism"
    top = rng.choice([0.2, 1, 4, 12])
    return check_stack(spec_of("Hz", materials, {"below": below, "layers": layers}, k,
                               [-math.pi, math.pi], [0, top]))


def check_grating(spec, level=3):
    """The waves are counted too, where no cut is in the way and none lies on the edge."""
    point, = solve(spec)["points"]
    assert point["complete"], point["unsearched"]
    (left, right), (bottom, top) = (spec["propagation"]["kappa"][side] for side in ("re", "im"))
    second, ratios = BlochWaves(spec, point["wavelength"], max(top, -bottom)), []
    for wave in point["waves"]:
        rough, exact = (second.nearest(z(wave["kappa"]), at) for at in (level - 1, level))
        assert exact is not None, f"{z(wave['kappa'])} is false"
        if rough is None:
            raise Inconclusive(f"{exact} is not on the coarser truncation")
        ratios.append(error_ratio(wave, exact, second.k,
                                  1e-10 + abs(rough - exact) / max(abs(exact), second.k)))
    corners = [left + 1j * bottom, right + 1j * bottom, right + 1j * top, left + 1j * top]
    if not second.meets_cut(corners) and all(depth(spec, kappa) > 1e-3 for kappa in kappas(point)):
        assert second.count(corners) == len(point["waves"]), "missed"
        check_grating.counted += 1
    return ratios


check_grating.counted = 0


def random_grating(rng):
    metal = rng.random() < 0.35
    k = rng.uniform(0.8, 4.5)
    materials = {"bar": random_eps(rng, metal), "film": rng.uniform(4, 12),
                 "bottom": random_eps(rng, True) if rng.random() < 0.2 else rng.uniform(1, 2.3)}
    if metal:  # keep its corners from the critical interval, which the second solver cannot follow
        materials["bar"] -= 4 * materials["film"]
    layers = [{"material": "bar", "thickness": rng.uniform(0.05, 0.5),
               "slits": [{"width": rng.uniform(0.2, 0.8)}]},
              {"material": "film", "thickness": rng.uniform(0.5, 2) / k}]
    return str(rng.choice(["Hz", "Ez"])), materials, {"below": "bottom", "layers": layers}, k


def grating_trial(seed):
    """The rectangle holds kappa = 0, or the zone's edge, or lies between two thresholds."""
    rng = np.random.default_rng([2, seed])
    polarization, materials, geometry, k = random_grating(rng)
    grazing = np.outer([k, k * np.sqrt(materials["bottom"] + 0j).real], [1, -1]).ravel()
    ends = np.sort(np.add.outer(grazing, 2 * math.pi * np.arange(-3, 4)).ravel())
    middle = rng.choice([0, math.pi, rng.uniform(-8, 8)])
    re = [ends[ends < middle][-1], ends[ends > middle][0]]
    re = (middle + np.array([-1.7, 2.1]) if rng.random() < 0.25
          else np.interp([0.08, 0.9], [0, 1], re))
    top = rng.choice([0.1, 0.4, 1, 4])
    return check_grating(spec_of(polarization, materials, geometry, k, re, [-0.4 * top, top]))


def resonance_trial(seed):
    """To first order in 1 / Q, a resonance at the real kappa0 is a wave at Re k with
    kappa = kappa0 - i Im k / (dk/dkappa). The group velocity at two kappas beside it gives two more
    terms, and the last of them counts as uncertain."""
    rng = np.random.default_rng([3, seed])
    materials = {"film": rng.uniform(4, 9), "bottom": rng.uniform(1, 2.2)}
    layers = [{"material": "film", "thickness": rng.uniform(0.02, 0.08),
               "slits": [{"top_width": rng.uniform(0.4, 0.6), "bottom_width": 0.3}]},
              {"material": "film", "thickness": rng.uniform(0.3, 0.5)}]
    arguments = (str(rng.choice(["Hz", "Ez"])), materials, {"below": "bottom", "layers": layers})
    start = rng.uniform(0.4, 1.2)
    spec = spec_of(*arguments, 1, [0, 1], [0, 1], sensitivities=True)
    del spec["propagation"]
    step = 0.005
    before, at, after = ({mode["band"]: mode for mode in point["resonances"]} for point in solve({
        **spec, "task": "resonances", "kappa": [start - step, start, start + step],
        "region": {"re": [2, 4], "im": [-0.01, 0]}})["points"])
    ratios = []
    for band in [band for band in at if band in before and band in after
                 and at[band]["kind"] == "leaky"][:2]:
        k = z(at[band]["k"])
        slopes = [z(modes[band]["dk_dkappa"]) for modes in (before, at, after)]
        series = [np.diff(slopes, 2)[0] / step ** 2 / 6, (slopes[2] - slopes[0]) / step / 4,
                  slopes[1], 1j * k.imag]
        shift = min(np.roots(series), key=abs)
        point, = solve(spec_of(*arguments, k.real, [start - 0.1, start + 0.1], [-0.1, 0.1],
                               sensitivities=True))["points"]
        wave = min(point["waves"], key=lambda wave: abs(z(wave["kappa"]) - start - shift))
        assert abs(z(wave["dkappa_dk"]) * slopes[1] - 1) < 0.1
        assert wave["direction"] == np.sign(slopes[1].real)
        blur = (abs(z(at[band]["error"])) + abs(series[0] * shift ** 3)) / abs(slopes[1])
        ratios.append(error_ratio(wave, start + shift, k.real, blur / k.real))
    return ratios


TRIALS = {"stack": stack_trial, "plasmon": plasmon_trial,
          "grating": grating_trial, "resonance": resonance_trial}


def main():
    parser = argparse.ArgumentParser()
    parser.add_argument("--first", type=int, default=0)
    parser.add_argument("--trials", type=int, default=100)
    parser.add_argument("--kind", choices=TRIALS, action="append")
    arguments = parser.parse_args()
    failures = 0
    for kind in arguments.kind or TRIALS:
        ratios, inconclusive = [], 0
        for seed in range(arguments.first, arguments.first + arguments.trials):
            try:
                ratios += TRIALS[kind](seed)
            except Inconclusive:
                inconclusive += 1
            except AssertionError as fault:
                failures += 1
                print(f"{kind} {seed} FAILED: {str(fault)[:300]}", flush=True)
        print(f"{kind}: {arguments.trials} trials, {inconclusive} inconclusive, {len(ratios)} "
              f"waves; true error over estimate at most {max(ratios, default=0):.2g}", flush=True)
    print(f"{check_grating.counted} gratings were counted; {failures} trials failed")
    return failures > 0


if __name__ == "__main__":
    sys.exit(main())
