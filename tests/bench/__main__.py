"""`make bench`: the table and the chart of docs/performance.md. It wants an idle machine.

Arguments choose parts: peer, operators, growth, spectrum, chart.
"""

import json
import math
import sys
import tempfile

from bench import chart
from bench.measure import peer, run
from support import BUILD, ROOT, example, fano

GOLD = example("gold-slit")
MATRICES = {"order": 6, "mesh_size": 0.15, "dtn_orders": 5, "real_corner_layers": True}
LUS = ["petsc/amd", "petsc/nd", "petsc/qmd", "umfpack", "mumps", "superlu/nd"]
WITHOUT_CUT = [40, 36, 32, 4, 1]  # of the 41 kappas


def row(work, figure, floor=None, ceiling=None, detail=""):
    met = figure >= floor if floor else figure <= ceiling
    target = f"at least {floor}" if floor else f"at most {ceiling}"
    print(f"| {work} | {figure:.3g} | {target}{'' if met else ': MISSED'} | {detail} |", flush=True)


def zone(points, **solver):
    return {**GOLD, "kappa": {"unit": "pi/d", "from": 0, "to": 1, "points": points},
            "solver": solver}


def distance(theirs, ours):
    """The two must have found the same eigenvalues."""
    assert len(theirs) == len(ours), (theirs, ours)
    return max(min(abs(complex(*k) - own) for k in theirs) for own in ours)


def against_peer():
    one = run({**GOLD, "solver": MATRICES}, repeats=5)
    sweep = run(zone(41, **MATRICES))
    with tempfile.TemporaryDirectory() as folder:
        fano("export", "-", "--out", folder, stdin={**GOLD, "solver": MATRICES}).check_returncode()
        trials = peer(folder, GOLD["region"],
                      [{"kappa": math.pi, "count": len(one.ks()), "lu": lu} for lu in LUS * 2])
        best = min(trials, key=lambda trial: trial["seconds"])
        solves = peer(folder, GOLD["region"],
                      [{"kappa": math.pi * i / 40, "count": len(sweep.ks(i)), "lu": best["lu"]}
                       for i in WITHOUT_CUT for _ in range(3)])
    solves = [min(solves[i:i + 3], key=lambda solve: solve["seconds"])
              for i in range(0, len(solves), 3)]
    apart = max(distance(best["ks"], one.ks()),
                *(distance(solve["ks"], sweep.ks(i)) for i, solve in zip(WITHOUT_CUT, solves)))
    assert apart < 1e-7 and sweep.unknowns == one.unknowns, apart
    theirs = 41 * sum(solve["seconds"] for solve in solves) / len(solves)
    row("One κ, same matrices: speed over SLEPc's", best["seconds"] / one.solve, 2,
        detail=f"{one.solve:.2f} s, {best['seconds']:.2f} s ({best['lu']}); "
               f"{one.unknowns} unknowns")
    row("41 κ, same matrices: speed over SLEPc's", theirs / sweep.solve, 10,
        detail=f"{sweep.solve:.2f} s, {theirs:.1f} s; eigenvalues {apart:.0e} apart")
    turns = [[run(zone(41, tolerance=1e-5), threads, 1) for threads in (1, 2)] for _ in range(5)]
    whole, two = (min(runs, key=lambda each: each.wall) for runs in zip(*turns))
    row("41 κ at tolerance 1e-5, whole process: speed over SLEPc's solves", theirs / whole.wall, 5,
        detail=f"{whole.wall:.2f} s")
    row("That job: speed on two threads over one", whole.wall / two.wall, 1.7,
        detail=f"{two.wall:.2f} s")
    row("That job: peak memory, MB", whole.megabytes, ceiling=500)
    dense = run(zone(410, tolerance=1e-5), repeats=2)
    row("410 κ over 41: time", dense.wall / whole.wall, ceiling=6, detail=f"{dense.wall:.1f} s")
    row("410 κ over 41: memory", dense.megabytes / whole.megabytes, ceiling=1.5,
        detail=f"{dense.megabytes:.0f} MB")


def operators():
    reduced = run({**GOLD, "solver": {"order": 6}})
    full = run({**GOLD, "solver": {"order": 6, "operator": "full"}}, repeats=2)
    apart = distance([(k.real, k.imag) for k in full.ks()], reduced.ks())
    row("Order 6: CPU time of `reduced` over `full`", reduced.cpu / full.cpu, ceiling=0.2,
        detail=f"{reduced.cpu:.2f} s, {full.cpu:.1f} s; eigenvalues {apart:.0e} apart")
    default = run(GOLD)
    row("The default job: peak memory, MB", default.megabytes, ceiling=500,
        detail=f"{default.wall:.2f} s")


def compare(what, small, large):
    modes = len(large.ks()) / len(small.ks())
    sizes = f"{small.unknowns} and {large.unknowns} unknowns"
    row(f"Ten times the {what}: time per mode", large.wall / small.wall / modes, ceiling=25,
        detail=f"{small.wall:.2f} s, {large.wall:.1f} s; {sizes}")
    row(f"Ten times the {what}: memory per mode", large.megabytes / small.megabytes / modes,
        ceiling=15, detail=f"{small.megabytes:.0f} MB, {large.megabytes:.0f} MB; "
                           f"{len(small.ks())} and {len(large.ks())} modes")


def growth():
    compare("unknowns", run({**GOLD, "solver": MATRICES}),
            run({**GOLD, "solver": {**MATRICES, "mesh_size": 0.0335}}, repeats=2))
    slits = [{"center": i + 0.5, "width": 0.05 + 0.001 * i} for i in range(10)]
    layer = {**GOLD["geometry"]["layers"][0], "slits": slits}
    compare("slits", run(GOLD),
            run({**GOLD, "geometry": {"period": 10, "layers": [layer]}}, repeats=1))


def spectrum():
    spec = json.loads((ROOT / "tests/cases/specs/spectrum-gold-on-glass.json").read_text())
    spec["spectrum"]["wavelengths"] = {"from": 700, "to": 1200, "points": 500}
    reduced = run(spec)
    full = run({**spec, "solver": {"operator": "full"}}, repeats=1)
    row("500 wavelengths: CPU time of `reduced` over `full`", reduced.cpu / full.cpu, ceiling=0.1,
        detail=f"{reduced.cpu:.2f} s, {full.cpu:.1f} s")


def draw():
    path = BUILD / "error-against-time.svg"
    chart.draw(path)
    print(f"\nThe chart is {path}")


PARTS = {"peer": against_peer, "operators": operators, "growth": growth, "spectrum": spectrum,
         "chart": draw}

if __name__ == "__main__":
    print("| Work | Measured | Target | From |\n|---|---|---|---|")
    for part in sys.argv[1:] or PARTS:
        PARTS[part]()
