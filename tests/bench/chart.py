"""Error against time on the perfectly conducting slit, with the paper's settings and ours."""

from matplotlib.figure import Figure

from bench.measure import run
from support import example

PAPER = {"operator": "full", "order": 1, "corner_layers": 0}


def draw(path):
    spec = example("pec-slit-0.05")
    exact = run({**spec, "solver": {"tolerance": 1e-11}}, repeats=1).ks()[0]
    series = {
        "the paper's settings: order 1, full operator, refined":
            [{**PAPER, "refinements": count} for count in range(4)],
        "the defaults, at tolerances from 1e-3 to 1e-9":
            [{"tolerance": 10.0**-digits} for digits in range(3, 10)],
    }
    figure = Figure(figsize=(6.4, 4), layout="constrained")
    axes = figure.subplots()
    for (label, settings), marker in zip(series.items(), "so"):
        runs = [run({**spec, "solver": solver}, repeats=2) for solver in settings]
        errors = [abs(one.ks()[0] / exact - 1) for one in runs]
        axes.loglog([one.wall for one in runs], errors, marker + "-", label=label)
    axes.set(xlabel="time of the whole process, one thread (s)", ylabel="relative error of k",
             title="A slit of 0.05 periods in a perfect conductor")
    axes.grid(alpha=0.3)
    axes.legend(loc="center right")
    figure.savefig(path, metadata={"Date": None})
