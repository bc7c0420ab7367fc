"""One trial. Its schedule and its seed fix its family and its spec."""

import os
import random
from dataclasses import dataclass, field

from reference import Inconclusive
from reference.region import Region

from . import conical, lamellar, layered, limits, singular
from .judge import FAULTS, Verdict, judge
from .real_layers import has_a_critical_corner, is_comparable, real_layers
from .scope import holds_a_pole, is_clear_of_cuts, is_in_scope
from .solvers import LAST_EFFORT, Failed, TimedOut

# Seeds take these in turn, so a family that is listed twice gets twice the trials.
SCHEDULE = [lamellar.conductor, lamellar.dielectric, lamellar.plasmonic, lamellar.pec,
            lamellar.stack, lamellar.film, lamellar.deep, lamellar.narrow_line, lamellar.unusual,
            lamellar.pairs, limits.to_pec, limits.to_slab, limits.folded, lamellar.conductor,
            lamellar.dielectric, lamellar.plasmonic, lamellar.stack, lamellar.unusual,
            lamellar.narrow_line, lamellar.conductor]
SINGULAR = [singular.critical, singular.angles, singular.poles]
LAYERED = [layered.bragg, layered.buried, layered.coated]
CONICAL = conical.FAMILIES
FAMILIES = list(dict.fromkeys(draw.__name__ for draw in SCHEDULE + SINGULAR + LAYERED))
PERTURBATIONS = (limits.to_pec, limits.to_slab)


def family_of(seed, schedule=SCHEDULE):
    return schedule[seed % len(schedule)].__name__


def is_trial(family, spec):
    if family in SINGULAR:
        needs = {singular.critical: has_a_critical_corner, singular.poles: holds_a_pole}.get(family)
        return (not needs or needs(spec)) and is_comparable(spec)
    return is_in_scope(spec) and (family not in PERTURBATIONS or is_clear_of_cuts(spec))


def draw(seed, schedule=SCHEDULE):
    """The first spec in scope, and the limit that it tends to, or None."""
    family, rng = schedule[seed % len(schedule)], random.Random(seed)
    while True:
        drawn = family(rng)
        spec, limit = drawn if isinstance(drawn, tuple) else (drawn, None)
        if is_trial(family, spec):
            return spec, limit


def cpu_seconds():
    return sum(os.times()[:4])


@dataclass
class Trial:
    """`judgements` has an entry for each kappa, unless one of the `mishaps` prevented that."""

    seed: int
    family: str
    spec: dict
    judgements: list = field(default_factory=list)
    mishaps: list = field(default_factory=list)
    fano_seconds: float = 0
    reference_seconds: float = 0

    @property
    def findings(self):
        return self.mishaps + [(verdict, f"point {i}: {evidence}")
                               for i, judgement in enumerate(self.judgements)
                               for verdict, evidence in judgement.findings]

    @property
    def faults(self):
        return [finding for finding in self.findings if finding[0] in FAULTS]

    def compare(self, points, expected, searched=None):
        region, tolerance = Region(self.spec), self.spec["solver"]["tolerance"]
        self.judgements = [judge(point, modes, region, tolerance, part) for point, modes, part
                           in zip(points, expected, searched or [None] * len(points), strict=True)]

    def compare_with_solver(self, points, solvers):
        """A coarse count can put a mode on the wrong side of a cut. So the second solver counts
        again, finer and still unaided, before Fano is blamed or the trial is given up."""
        for effort in range(LAST_EFFORT + 1):
            try:
                self.compare(points, solvers.reference(self.spec, effort))
            except Inconclusive:
                if effort == LAST_EFFORT and not self.judgements:
                    raise
                continue
            if effort or not self.faults:
                return


def run_trial(seed, solvers, schedule=SCHEDULE):
    spec, limit = draw(seed, schedule)
    trial, start = Trial(seed, family_of(seed, schedule), spec), cpu_seconds()
    try:
        try:
            points = solvers.fano(spec)
        finally:
            trial.fano_seconds = cpu_seconds() - start
        if limit:
            trial.compare(points, limit(solvers))
        elif schedule == SINGULAR:
            trial.compare(points, *real_layers(solvers, spec))
        else:
            trial.compare_with_solver(points, solvers)
    except (Failed, TimedOut, Inconclusive) as mishap:
        verdicts = {Failed: Verdict.FAILED, TimedOut: Verdict.TIMED_OUT,
                    Inconclusive: Verdict.INCONCLUSIVE}
        trial.mishaps.append((verdicts[type(mishap)], str(mishap)))
    trial.reference_seconds = cpu_seconds() - start - trial.fano_seconds
    return trial
