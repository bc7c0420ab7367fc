"""The tables that end a run of trials."""

import math
from collections import Counter

import numpy as np

from reference.region import Region
from reference.units import METRES

from .judge import Verdict
from .scope import height, permittivities
from .trial import FAMILIES

DOUBLE, CLOSE = 1e-9, 1e-3  # relative distances between two modes


def table(heads, rows):
    """In Markdown."""
    rows = [heads, *([str(cell) for cell in row] for row in rows)]
    widths = [max(map(len, column)) for column in zip(*rows)]
    lines = ["| " + " | ".join(map(str.ljust, row, widths)) + " |" for row in rows]
    return "\n".join([lines[0], "|" + "|".join("-" * (w + 2) for w in widths) + "|", *lines[1:]])


def judgements(trials):
    return [judgement for trial in trials for judgement in trial.judgements]


def modes(trials):
    return [mode for judgement in judgements(trials) for mode in judgement.modes]


def quantiles(values, *shares):
    return [f"{np.quantile(values, share):.2g}" if len(values) else "" for share in shares]


def span(values):
    return " to ".join(quantiles(values, 0, 1)) if values else "none"


def verdict_row(trials):
    counts = Counter(verdict for trial in trials for verdict in dict(trial.findings))
    return [len(trials), len(modes(trials)), *(counts[verdict] for verdict in Verdict),
            sum(judgement.suspects for judgement in judgements(trials)),
            sum(judgement.unconverged for judgement in judgements(trials))]


def error_row(trials):
    shares = [share for judgement in judgements(trials) for share in judgement.shares]
    return [len(shares), *quantiles(shares, 0.5, 0.95, 1),
            *quantiles([mode.uncertainty / abs(mode.k) for mode in modes(trials)], 0.5, 0.95),
            f"{np.mean([trial.fano_seconds for trial in trials]):.2f}",
            f"{np.mean([trial.reference_seconds for trial in trials]):.2f}"]


def coverage(trials):
    specs = [trial.spec for trial in trials]
    middles = [math.sqrt(Region(spec).left * Region(spec).right) for spec in specs]
    metres = [(METRES[spec["length_unit"]], spec, k) for spec, k in zip(specs, middles)
              if spec["length_unit"] != "none"]
    qs = [mode.k.real / -mode.k.imag / 2 for mode in modes(trials)
          if -mode.k.imag > 3 * mode.im_uncertainty]
    gaps = [abs(a.k - b.k) / abs(a.k) for judgement in judgements(trials)
            for i, a in enumerate(judgement.modes) for b in judgement.modes[:i]]
    counts = [len(judgement.modes) for judgement in judgements(trials)]
    return [
        ("Modulus of eps", span([abs(medium(k)) for spec, k in zip(specs, middles)
                                 for medium in permittivities(spec)])),
        ("Wavelength, m", span([2 * math.pi / k * unit for unit, _, k in metres])),
        ("Period, m", span([spec["geometry"]["period"] * unit for unit, spec, _ in metres])),
        ("A layer's thickness, periods",
         span([layer["thickness"] / spec["geometry"]["period"]
               for spec in specs for layer in spec["geometry"].get("layers", [])])),
        ("Trials over 5 periods deep", sum(height(spec["geometry"]) > 5 for spec in specs)),
        ("Q", span(qs)),
        ("Modes with Q below 3, above 1e6, and real",
         f"{sum(q < 3 for q in qs)}, {sum(q > 1e6 for q in qs)}, {sum(counts) - len(qs)}"),
        ("Modes at one kappa", f"{min(counts, default=0)} to {max(counts, default=0)}"),
        ("Points, and those with no mode", f"{len(counts)}, {counts.count(0)}"),
        (f"Pairs within {DOUBLE:g}, and others within {CLOSE:g}",
         f"{sum(gap < DOUBLE for gap in gaps)}, {sum(DOUBLE <= gap < CLOSE for gap in gaps)}"),
        ("Hz, Ez", ", ".join(str(sum(spec.get("polarization") == name for spec in specs))
                             for name in ("Hz", "Ez"))),
        ("Tolerance", span([spec["solver"]["tolerance"] for spec in specs]))]


def summary(trials):
    groups = [(name, [trial for trial in trials if trial.family == name])
              for name in FAMILIES]
    groups = [(name, group) for name, group in groups if group] + [("all", trials)]
    seeds = {verdict: [trial.seed for trial in trials if verdict in dict(trial.findings)]
             for verdict in Verdict}
    return "\n\n".join([
        "Trials with each verdict, and the modes that are suspects or miss the tolerance:",
        table(["family", "trials", "modes", *(verdict.value for verdict in Verdict), "suspects",
               "unconverged"], [[name, *verdict_row(group)] for name, group in groups]),
        "Error over estimate for the modes whose reference can tell, the reference's relative "
        "uncertainty, and CPU seconds a trial:",
        table(["family", "modes", "median", "95 %", "largest", "reference median",
               "reference 95 %", "Fano s", "reference s"],
              [[name, *error_row(group)] for name, group in groups]),
        table(["covered", "range"], coverage(trials)),
        "\n".join(f"{verdict.value}: {','.join(map(str, its))}"
                  for verdict, its in seeds.items() if its)]).rstrip()
