"""A few of the trials of `make trials` and its singular and layered kinds, from every family."""

import pytest

from trials.judge import Verdict
from trials.solvers import Solvers
from trials.trial import FAMILIES, LAYERED, SINGULAR, family_of, run_trial

SEEDS = [3, 5, 8, 9, 11, 34, 47, 52, 62, 66, 99, 110, 116, 199, 200, 619]
SINGULAR_SEEDS = [30, 34, 38]
LAYERED_SEEDS = [1, 5, 6]


def test_every_family_is_tried():
    tried = {family_of(seed) for seed in SEEDS}
    tried |= {family_of(seed, LAYERED) for seed in LAYERED_SEEDS}
    assert tried | {family_of(seed, SINGULAR) for seed in SINGULAR_SEEDS} == set(FAMILIES)


@pytest.mark.parametrize("seed", SEEDS, ids=lambda seed: f"{family_of(seed)}-{seed}")
def test_trial(seed):
    trial = run_trial(seed, Solvers(timeout=600))
    assert trial.findings == [], trial.spec
    assert any(judgement.modes for judgement in trial.judgements)


@pytest.mark.parametrize("seed", SINGULAR_SEEDS, ids=lambda seed: family_of(seed, SINGULAR))
def test_singular_trial(seed):
    trial = run_trial(seed, Solvers(timeout=600), SINGULAR)
    gaps = [(Verdict.INCOMPLETE, "point 0: permittivity_pole")] * (trial.family == "poles")
    assert trial.findings == gaps, trial.spec
    assert any(judgement.modes for judgement in trial.judgements)


@pytest.mark.parametrize("seed", LAYERED_SEEDS, ids=lambda seed: family_of(seed, LAYERED))
def test_layered_trial(seed):
    trial = run_trial(seed, Solvers(timeout=600), LAYERED)
    assert trial.findings == [], trial.spec
    assert any(judgement.modes for judgement in trial.judgements)
