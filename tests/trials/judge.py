"""Compare one point of a result with the modes that it should have."""

from dataclasses import dataclass, field
from enum import Enum

import numpy as np
from scipy.optimize import linear_sum_assignment

from reference.units import number

SAME_MODE = 1e-4  # of |k|: modes within this, or within ten times their errors, may be paired
SHARP = 0.3  # a reference tests an estimate if its uncertainty is below this share of it


class Verdict(Enum):
    MISSED = "missed"
    FALSE = "false"
    PAST_ESTIMATE = "past estimate"
    FAILED = "failed"
    INCOMPLETE = "incomplete"
    TIMED_OUT = "timed out"
    INCONCLUSIVE = "inconclusive"


FAULTS = {Verdict.MISSED, Verdict.FALSE, Verdict.PAST_ESTIMATE, Verdict.FAILED}


@dataclass
class Judgement:
    """`findings` are pairs of a verdict and its evidence. `modes` are the reference's in the
    region, and `shares` the errors over their estimates where the reference can tell."""

    findings: list = field(default_factory=list)
    modes: list = field(default_factory=list)
    shares: list = field(default_factory=list)
    suspects: int = 0
    unconverged: int = 0


def pair_off(listed, expected, required):
    """Index pairs, one to one. As many required modes as can be are paired, then as many others,
    and then as many as can be within their errors."""
    ks, errors = (np.array([number(mode[key]) for mode in listed]) for key in ("k", "error"))
    distances = abs(np.subtract.outer(ks, [mode.k for mode in expected]))
    allowed = np.add.outer(abs(errors), [mode.uncertainty for mode in expected])
    reach = np.maximum(10 * allowed, SAME_MODE * abs(ks)[:, None])
    cost = np.minimum(distances / allowed, 1) ** 2 + 10 * (distances > allowed) + distances / reach
    cost = np.where(distances < reach, cost - 1e3 * (1 + np.array(required)), 0)
    return [(i, j) for i, j in zip(*linear_sum_assignment(cost)) if cost[i, j] < 0]


def in_gap(point, k):
    return any(abs(k - number(gap["center"])) <= gap["radius"] for gap in point["unsearched"])


def describe_miss(point, mode):
    near = [suspect["reason"] for suspect in point["suspects"]
            if abs(number(suspect["k"]) - mode.k) < 1e-2 * abs(mode.k)]
    return f"{mode.k:.12g} +- {mode.uncertainty:.1e}" + f", near the suspects {near}" * bool(near)


def judge(point, expected, region, tolerance, searched=None):
    """`expected` is a list of `Resonance`, which may reach beyond the region. If it covers only the
    part `searched`, a mode elsewhere is not called false."""
    listed = point["resonances"]
    judgement = Judgement(modes=[mode for mode in expected if region.depth(mode.k) >= 0],
                          suspects=len(point["suspects"]),
                          unconverged=sum(not mode["converged"] for mode in listed))
    note = judgement.findings.append
    if not point["complete"]:
        note((Verdict.INCOMPLETE, ", ".join(sorted({g["reason"] for g in point["unsearched"]}))))
    required = [mode.is_certain and not in_gap(point, mode.k)
                and region.depth(mode.k) > mode.uncertainty + tolerance * abs(mode.k)
                for mode in expected]
    pairs = dict(pair_off(listed, expected, required)) if listed and expected else {}
    for j, mode in enumerate(expected):
        if required[j] and j not in pairs.values():
            note((Verdict.MISSED, describe_miss(point, mode)))
    for i, mode in enumerate(listed):
        k, error = number(mode["k"]), number(mode["error"])
        if i not in pairs:
            is_covered = not searched or searched.depth(k) > abs(error) + tolerance * abs(k)
            if abs(region.depth(k)) > abs(error) and (is_covered or region.depth(k) < 0):
                note((Verdict.FALSE, f"{k:.12g} +- {abs(error):.1e}"))
            continue
        true = expected[pairs[i]]
        off = k - true.k
        if true.uncertainty < SHARP * abs(error):
            judgement.shares.append(abs(off) / abs(error))
        for part, distance, estimate, uncertainty in (
                ("k", abs(off), abs(error), true.uncertainty),
                ("Im k", abs(off.imag), error.imag, true.im_uncertainty)):
            if distance > estimate + uncertainty:
                note((Verdict.PAST_ESTIMATE,
                      f"{part} of {k:.12g} is off by {distance:.1e}, with an estimate of "
                      f"{estimate:.1e} and a reference good to {uncertainty:.1e}"))
                break
    return judgement
