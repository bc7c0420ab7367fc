"""`make bench-estimate`: the estimate of `fano validate` against what one thread really needs.
A job that draws the warning `hard_region` is marked, and left out of the summary."""

import json
import math
import resource
import sys
from fnmatch import fnmatch
from statistics import median

from spec.asking import DROP, accepted, changed, codes
from support import EXAMPLES, ROOT, solve


def slits(count, period):
    return [{"width": period / count / 3, "center": period * (i + 0.1 * (i % 3)) / count}
            for i in range(count)]


def star(points, radii):
    return [[300 + radii[i % 2] * math.cos(2 * math.pi * i / points),
             350 + radii[i % 2] * math.sin(2 * math.pi * i / points)] for i in range(points)]


def spectrum(first, last, points, angle=5):
    return {"/task": "spectrum", "/region": DROP, "/sensitivities": DROP, "/spectrum": {
        "angle": angle, "wavelengths": {"from": first, "to": last, "points": points}}}


LAYER = "/geometry/layers/0"
SILICON = {"/materials/Si": {"model": "constant", "n": 3.5}}
NARROW = {"/region": {"wavelength": [900, 950], "min_q": 30}}
FIXED = {"order": 4, "mesh_size": 100, "corner_layers": 3}

# Changes to examples/sensor.json, each of which strains one cause of cost.
OTHERS = {
    "Ez": {"/polarization": "Ez"},
    "loose": {"/solver/tolerance": 1e-3},
    "tight": {"/solver/tolerance": 1e-9},
    "full": {"/solver": {"operator": "full", "tolerance": 1e-4}, **NARROW},
    "fixed": {"/solver": FIXED},
    "refined": {"/solver": {**FIXED, "refinements": 2}},
    "linear": {"/solver": {**FIXED, "order": 1, "refinements": 4}},
    "fine-mesh": {"/solver": {"order": 6, "mesh_size": 20}},
    "visible": {"/region": {"wavelength": [560, 700], "min_q": 10}},
    "green": {"/region": {"wavelength": [480, 540], "min_q": 20}, "/solver/tolerance": 1e-4},
    "corner-thresholds": {"/region": {"wavelength": [450, 1000]}},
    "plasmon-limit": {LAYER + "/material": "Ag", "/geometry/period": 300,
                      "/region": {"wavelength": [360, 420], "min_q": 5}, "/solver/tolerance": 1e-3},
    "layers": {"/solver/real_corner_layers": True},
    "wide-region": {"/region": {"wavelength": [650, 3000], "min_q": 2}},
    "rounded": {LAYER + "/slits/0/corner_radius": 10},
    "thin-film": {LAYER + "/thickness": 1},
    "thin-slit": {LAYER + "/slits/0/width": 0.1, **NARROW},
    "deep": {LAYER + "/thickness": 6000, **NARROW},
    "on-metal": {"/geometry/below": "Ag"},
    "flat": {LAYER + "/slits": DROP},
    "five-slits": {"/geometry/period": 1500, LAYER + "/slits": slits(5, 1500)},
    "twenty-slits": {"/geometry/period": 4000, LAYER + "/slits": slits(20, 4000), **NARROW,
                     "/solver/tolerance": 1e-4},
    "long-period": {"/geometry/period": 8000, **NARROW},
    "thick-silicon": {**SILICON, "/geometry/period": 1500, LAYER: {
        "material": "Si", "thickness": 1000, "slits": {"width": 500}}, **NARROW},
    "mirror": {**SILICON, "/geometry/layers": [
        {"material": "Si", "thickness": 65}, {"material": "glass", "thickness": 150}] * 15,
        **NARROW},
    "staircase": {"/geometry/layers": [
        {"material": "Au", "thickness": 25, "slits": {"width": 400 - 50 * i}} for i in range(6)]},
    "crystal": {**SILICON, "/polarization": "Ez", "/geometry/layers": DROP, **NARROW,
                "/geometry/shapes": [{"type": "circle", "material": "Si", "radius": 120,
                                      "center": [300, 300 + 500 * i]} for i in range(8)]},
    "wire": {"/geometry/shapes": [
        {"type": "circle", "material": "Ag", "radius": 60, "center": [0, 165]}]},
    "star": {"/geometry/shapes": [
        {"type": "polygon", "material": "glass", "vertices": star(16, [200, 120])}]},
    "traced": {"/geometry/shapes": [
        {"type": "polygon", "material": "glass", "vertices": star(60, [200, 200])}], **NARROW},
    "terahertz": {"/length_unit": "um", "/geometry/period": 250, LAYER: {
        "material": "Cu", "thickness": 100, "slits": {"width": 50}},
        "/region": {"wavelength": [380, 600], "min_q": 3}},
    "many-orders": {"/geometry/period": 8000, LAYER + "/slits/0/width": 3000,
                    **spectrum(600, 620, 5)},
    "dense-spectrum": spectrum(700, 1200, 2000),
    "full-spectrum": {**spectrum(700, 1200, 20), "/solver/operator": "full"},
    "large-map": spectrum(900, 1000, 1000, {"from": 0, "to": 3, "points": 40}),
    "many-modes": {**SILICON, "/geometry/period": 1500, "/sensitivities": False, LAYER: {
        "material": "Si", "thickness": 1500, "slits": {"width": 300}}},
    "dense-band": {"/kappa": {"unit": "pi/d", "from": 0.1, "to": 0.2, "points": 600}, **NARROW,
                   "/sensitivities": False},
    "many-kappas": {"/kappa": {"unit": "pi/d", "from": 0, "to": 0.3, "points": 100}},
}


def jobs():
    paths = [*ROOT.glob("tests/cases/specs/*.json"), *EXAMPLES.glob("*.json")]
    known = {path.stem: json.loads(path.read_text()) for path in sorted(paths)}
    return {**known, **{f"other-{name}": changed("sensor", OTHERS[name]) for name in OTHERS}}


def cpu_seconds():
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def measure(spec):
    started = cpu_seconds()
    stats = solve(spec, "--threads", 1)["stats"]
    return {**stats, "seconds": cpu_seconds() - started}


def main(patterns):
    print(f"{'':28}{'MB':>7}{'ratio':>7}{'unknowns':>10}{'ratio':>7}{'CPU s':>8}{'ratio':>7}")
    ratios = []
    for name, spec in jobs().items():
        if not any(fnmatch(name, pattern) for pattern in patterns):
            continue
        reply, real = accepted(spec), measure(spec)
        estimate, hard = reply["estimate"], "hard_region" in codes(reply)
        memory, unknowns, seconds = (estimate["memory_bytes"] / real["peak_bytes"],
                                     estimate["unknowns"] / real["unknowns"],
                                     estimate["seconds"] / real["seconds"])
        if not hard:
            ratios.append((memory, unknowns, seconds))
        print(f"{name:28}{real['peak_bytes'] / 1e6:7.0f}{memory:7.2f}{real['unknowns']:10}"
              f"{unknowns:7.2f}{real['seconds']:8.2f}{seconds:7.2f}{'  hard' * hard}", flush=True)
    for name, column in zip(("memory", "unknowns", "time"), zip(*ratios)):
        print(f"{name}: estimated / real from {min(column):.2f} to {max(column):.2f}, with the "
              f"median {median(column):.2f}, and within a factor of three for "
              f"{sum(1 / 3 <= x <= 3 for x in column)} of {len(column)}")


if __name__ == "__main__":
    main(sys.argv[1:] or ["*"])
