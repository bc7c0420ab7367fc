"""`make bench`: the table and the chart of docs/performance.md. It wants an idle machine.

Arguments choose among PARTS. Fano's times are of whole processes, at default settings and on one
thread, unless a row says otherwise. A unit is SLEPc's time for one kappa of the gold grating.
"""

import functools
import math
import statistics
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor

from bench import chart
from bench.measure import fourier_modal, peer, run
from cases.known import HERE, case
from support import BUILD, example, fano

GOLD = example("gold-slit")
MATRICES = {"order": 6, "mesh_size": 0.15, "dtn_orders": 5, "real_corner_layers": True}
LUS = ["petsc/amd", "petsc/nd", "petsc/qmd", "umfpack", "mumps", "superlu/nd"]
WITHOUT_CUT = [40, 36, 32, 4, 1]  # of the 41 kappas
MOST_FOURIER_ORDERS = 110  # on either side of 0


def row(work, figure, detail=""):
    print(f"| {work} | {figure:.3g} | {detail} |", flush=True)


def ratio(work, numerator, denominator):
    row(work, numerator / denominator, f"{numerator:.3g} s, {denominator:.3g} s")


def zone(points, **solver):
    return {**GOLD, "kappa": {"unit": "pi/d", "from": 0, "to": 1, "points": points},
            "solver": solver}


def distance(theirs, ours):
    """The two must have found the same eigenvalues."""
    assert len(theirs) == len(ours), (theirs, ours)
    return max(min(abs(complex(*k) - own) for k in theirs) for own in ours)


def slepc(solves):
    with tempfile.TemporaryDirectory() as folder:
        fano("export", "-", "--out", folder, stdin={**GOLD, "solver": MATRICES}).check_returncode()
        return peer(folder, GOLD["region"], solves)


@functools.cache
def unit_solve():
    """SLEPc's quickest solve of one kappa, and Fano's run on the same matrices."""
    one = run({**GOLD, "solver": MATRICES})
    trials = slepc([{"kappa": math.pi, "count": len(one.ks()), "lu": lu} for lu in LUS * 2])
    best = min(trials, key=lambda trial: trial["seconds"])
    assert distance(best["ks"], one.ks()) < 1e-7
    return best, one


def in_turns(specs, rounds, repeats=1):
    """The unit and each spec's quickest run. A shared machine's speed drifts within seconds, so
    they take turns."""
    best, one = unit_solve()
    solve = {"kappa": math.pi, "count": len(one.ks()), "lu": best["lu"]}
    units, runs = [best["seconds"]], []
    for _ in range(rounds):
        units += [trial["seconds"] for trial in slepc([solve] * 2)]
        runs.append([run(spec, 1, repeats) for spec in specs])
    row("The unit, in seconds", min(units), f"{best['lu']}; {one.unknowns} unknowns")
    return min(units), [min(own, key=lambda one: one.wall) for own in zip(*runs)]


def gold():
    unit, (default,) = in_turns([GOLD], 5, 5)
    row("`gold-slit`, in units", default.wall / unit,
        f"{default.wall:.3f} s, {default.megabytes:.0f} MB")


def bands():
    unit, (whole,) = in_turns([zone(41, tolerance=1e-5)], 5)
    row("Its 41 κ at 1e-5: speed over 41 units", 41 * unit / whole.wall,
        f"{whole.wall:.2f} s, {whole.megabytes:.0f} MB")
    dense = run(zone(410, tolerance=1e-5), repeats=2)
    ratio("410 κ over 41: time", dense.wall, whole.wall)
    row("410 κ over 41: memory", dense.megabytes / whole.megabytes, f"{dense.megabytes:.0f} MB")


def everyday():
    units = {}
    paths = sorted([*HERE.glob("specs/everyday-*.json"), *HERE.glob("specs/corner-*.json")])
    unit, runs = in_turns([case(path.stem) for path in paths], 5)
    for path, one in zip(paths, runs):
        units[path.stem] = one.wall / unit
        row(f"`{path.stem}`, in units", units[path.stem],
            f"{one.wall:.2f} s, {one.megabytes:.0f} MB")
    row("Their geometric mean, in units", statistics.geometric_mean(units.values()))
    row("The slowest of them, in units", max(units.values()), f"`{max(units, key=units.get)}`")


def ten_slits():
    slits = [{"center": i + 0.5, "width": 0.05 + 0.001 * i} for i in range(10)]
    return {**GOLD, "geometry": {"period": 10,
                                 "layers": [{**GOLD["geometry"]["layers"][0], "slits": slits}]}}


def run_alone(spec):
    return run(spec, 1, 1)


def threads():
    for work, spec in (("One κ of ten slits", ten_slits()),
                       ("`everyday-au-visible-spectrum`", case("everyday-au-visible-spectrum")),
                       ("41 κ of `gold-slit`", zone(41, tolerance=1e-5))):
        turns = [[run(spec, count, 1).wall for count in (1, 2)] for _ in range(3)]
        ratio(f"{work}: speed on two threads over one", *map(min, zip(*turns)))
    spec = zone(41, tolerance=1e-5)
    with ThreadPoolExecutor(2) as pool:
        both = min(max(one.wall for one in pool.map(run_alone, [spec] * 2)) for _ in range(3))
    ratio("The most that the machine gives: two such jobs in turn, over both at once",
          2 * run(spec, 1, 3).wall, both)


def compare(what, small, large):
    modes = len(large.ks()) / len(small.ks())
    row(f"Ten times the {what}: time per mode", large.wall / small.wall / modes,
        f"{small.wall:.2f} s, {large.wall:.1f} s; {small.unknowns} and {large.unknowns} unknowns")
    row(f"Ten times the {what}: memory per mode", large.megabytes / small.megabytes / modes,
        f"{small.megabytes:.0f} MB, {large.megabytes:.0f} MB; "
        f"{len(small.ks())} and {len(large.ks())} modes")


def slits():
    compare("slits", run(GOLD), run(ten_slits(), repeats=3))


def unknowns():
    compare("unknowns", run({**GOLD, "solver": MATRICES}),
            run({**GOLD, "solver": {**MATRICES, "mesh_size": 0.0335}}, repeats=2))


def sweep():
    widths = {"pointer": "/geometry/layers/0/slits/0/width", "from": 0.04, "to": 0.06, "points": 20}
    ratio("A sweep of 20 widths over one", run({**GOLD, "sweep": widths}, repeats=3).wall,
          run(GOLD).wall)


def layers():
    """Gold slits on glass, and on 100 quarter-wave pairs for 1000 nm."""
    grating = {"material": "Au", "thickness": 40, "slits": [{"width": 100}]}
    pair = [{"material": "high", "thickness": 125}, {"material": "glass", "thickness": 167}]
    base = {"length_unit": "nm", "materials": {"glass": {"model": "constant", "n": 1.5},
                                               "high": {"model": "constant", "n": 2}}}
    tasks = {"modes": {"region": {"wavelength": [930, 1080], "min_q": 5}},
             "a spectrum": {"task": "spectrum",
                            "spectrum": {"wavelengths": {"from": 900, "to": 1100, "points": 101}}}}
    for name, task in tasks.items():
        deep, alone = (run({**base, **task, "geometry": {
            "period": 400, "below": "glass", "layers": [grating, *pair * count]}}, repeats=3)
            for count in (100, 0))
        ratio(f"200 Bragg layers under a grating, over the grating alone: {name}", deep.wall,
              alone.wall)


def mask():
    """An absorber line for extreme ultraviolet light, on silicon and on 40 Mo/Si periods."""
    materials = {name: {"model": "constant", "n": n, "k": k} for name, n, k in
                 (("Ta", 0.95, 0.031), ("Si", 0.999, 0.0018), ("Mo", 0.921, 0.0064))}
    line = {"material": "Ta", "thickness": 60, "slits": [{"width": 88}]}
    pair = [{"material": "Si", "thickness": 4.2}, {"material": "Mo", "thickness": 2.8}]
    deep, alone = (run({"length_unit": "nm", "materials": materials, "task": "spectrum",
                        "spectrum": {"wavelengths": [13.5], "angle": 6}, "geometry": {
                            "period": 176, "below": "Si", "layers": [line, *pair * count]}},
                       repeats=3) for count in (40, 0))
    row("An EUV mask on its mirror, over the mask alone", deep.wall / alone.wall,
        f"{deep.wall:.2f} s, {deep.megabytes:.0f} MB; {alone.wall:.2f} s")


def conical():
    """Each twin is the same job in Hz, with no kappa_z or azimuth."""
    def tilted(spec):
        if "spectrum" in spec:
            return {**spec, "spectrum": {**spec["spectrum"], "azimuth": 40}}
        return {**spec, "kappa_z": {"unit": "pi/d", "values": [0.1]}}
    lit = [{**spec, "polarization": "Hz", "spectrum": {**spec["spectrum"], "angle": 20}}
           for spec in map(case, ("everyday-gmr-spectrum", "everyday-au-visible-spectrum"))]
    twins = {"`gold-slit`": GOLD, "Its 41 κ": zone(41, tolerance=1e-5),
             "`everyday-tamm-dbr`": {**case("everyday-tamm-dbr"), "polarization": "Hz"},
             "`everyday-gmr-spectrum`": lit[0], "`everyday-au-visible-spectrum`": lit[1]}
    for work, twin in twins.items():
        turns = [[run(spec, 1, 1).cpu for spec in (tilted(twin), twin)] for _ in range(2)]
        ratio(f"{work}: conical over scalar", *map(min, zip(*turns)))


def efficiency_error(exact, lookup):
    return max(abs(lookup(i, side, order) - value) for i, entry in enumerate(exact)
               for side in ("reflected", "transmitted") for order, value in entry[side].items())


def fewest_orders(error_of, allowed):
    """To within a tenth, or the most that are tried. The error need not fall steadily."""
    if error_of(MOST_FOURIER_ORDERS) > allowed:
        return MOST_FOURIER_ORDERS
    orders = 3
    while orders < MOST_FOURIER_ORDERS and error_of(orders) > allowed:
        orders += max(1, orders // 10)
    return orders


def against_fourier(name, tolerance):
    """The peer is told the fewest orders that reach the error, and only its solves are timed."""
    spec = case(name)
    exact = run({**spec, "solver": {"tolerance": tolerance / 1000}}, repeats=1).result["spectrum"]
    ours = run({**spec, "solver": {"tolerance": tolerance}}, repeats=3)
    reached = efficiency_error(exact, lambda i, side, n: ours.result["spectrum"][i][side][n])

    solved = functools.cache(functools.partial(fourier_modal, spec))

    def error_of(orders):
        theirs = solved(orders)
        return efficiency_error(exact, lambda i, side, n: theirs[side][i][int(n) + orders])

    work = f"`{name}`, both within {tolerance:g}: speed over the Fourier modal method"
    orders = fewest_orders(error_of, tolerance)
    if error_of(orders) > tolerance:
        work += ", which stops short of that error"
    seconds = min(solved(orders)["seconds"], fourier_modal(spec, orders)["seconds"])
    row(work, seconds / ours.wall, f"{ours.wall:.2f} s, error {reached:.0e}; {seconds:.2f} s, "
        f"{2 * orders + 1} orders, error {error_of(orders):.0e}")


def fourier():
    against_fourier("everyday-gmr-spectrum", 1e-6)
    against_fourier("everyday-gmr-spectrum", 1e-3)
    against_fourier("everyday-au-visible-spectrum", 1e-3)


def kernels():
    for line in subprocess.check_output([BUILD / "tests/bench_kernels"], text=True).splitlines():
        work, ours, theirs = line.split("\t")
        ratio(work, float(theirs), float(ours))


def against_peer():
    best, one = unit_solve()
    many = run(zone(41, **MATRICES))
    solves = slepc([{"kappa": math.pi * i / 40, "count": len(many.ks(i)), "lu": best["lu"]}
                    for i in WITHOUT_CUT for _ in range(3)])
    solves = [min(solves[i:i + 3], key=lambda solve: solve["seconds"])
              for i in range(0, len(solves), 3)]
    apart = max(distance(solve["ks"], many.ks(i)) for i, solve in zip(WITHOUT_CUT, solves))
    assert apart < 1e-7 and many.unknowns == one.unknowns, apart
    theirs = 41 * sum(solve["seconds"] for solve in solves) / len(solves)
    ratio("One κ, same matrices: speed over SLEPc's", best["seconds"], one.solve)
    row("41 κ, same matrices: speed over SLEPc's", theirs / many.solve,
        f"{theirs:.1f} s, {many.solve:.2f} s; eigenvalues {apart:.0e} apart")


def operators():
    reduced = run({**GOLD, "solver": {"order": 6}})
    full = run({**GOLD, "solver": {"order": 6, "operator": "full"}}, repeats=2)
    apart = distance([(k.real, k.imag) for k in full.ks()], reduced.ks())
    row("Order 6: CPU time of `reduced` over `full`", reduced.cpu / full.cpu,
        f"{reduced.cpu:.2f} s, {full.cpu:.1f} s; eigenvalues {apart:.0e} apart")


def spectrum():
    spec = case("spectrum-gold-on-glass")
    spec["spectrum"]["wavelengths"] = {"from": 700, "to": 1200, "points": 500}
    ratio("500 wavelengths: CPU time of `reduced` over `full`", run(spec).cpu,
          run({**spec, "solver": {"operator": "full"}}, repeats=1).cpu)


def draw():
    path = BUILD / "error-against-time.svg"
    chart.draw(path)
    print(f"\nThe chart is {path}")


PARTS = {"gold": gold, "bands": bands, "everyday": everyday, "threads": threads, "slits": slits,
         "sweep": sweep, "layers": layers, "mask": mask, "fourier": fourier, "conical": conical,
         "kernels": kernels,
         "peer": against_peer, "unknowns": unknowns, "operators": operators, "spectrum": spectrum,
         "chart": draw}

if __name__ == "__main__":
    if not PARTS.keys() >= set(sys.argv[1:]):
        sys.exit(f"The parts are: {' '.join(PARTS)}")
    print("| Work | Measured | From |\n|---|---|---|")
    for part in sys.argv[1:] or PARTS:
        PARTS[part]()
