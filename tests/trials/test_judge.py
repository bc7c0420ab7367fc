"""The judge notices each way in which a result can be wrong."""

import pytest

from reference import Resonance
from reference.region import Region
from trials.judge import Verdict, judge
from trials.real_layers import Searched

REGION = Region({"region": {"re": [1, 3], "im": [-0.5, 0]}})
KS = [1.5 - 0.1j, 2 - 1e-9j, 2.5 + 0j, 2.5 + 0j]
EXPECTED = [Resonance(k, 1e-10, 1e-12) for k in [*KS, 3.001 - 0.1j]]


def written(z):
    return {"re": z.real, "im": z.imag}


def verdicts(ks, error=1e-7 + 1e-7j, searched=None, **members):
    point = {"complete": True, "unsearched": [], "suspects": [], **members,
             "resonances": [{"k": written(k), "error": written(error), "converged": True}
                            for k in ks]}
    return [verdict for verdict, _ in judge(point, EXPECTED, REGION, 1e-6, searched).findings]


def test_a_right_answer_passes():
    assert verdicts([k + 9e-8 for k in reversed(KS)]) == []


@pytest.mark.parametrize("dropped", range(len(KS)))
def test_a_dropped_mode_is_missed(dropped):
    assert verdicts(KS[:dropped] + KS[dropped + 1:]) == [Verdict.MISSED]


def test_a_mode_that_is_only_a_suspect_is_missed():
    suspects = [{"k": written(KS[0]), "reason": "mesh_dependent"}]
    assert verdicts(KS[1:], suspects=suspects) == [Verdict.MISSED]


def test_a_gap_excuses_only_the_modes_in_it():
    gaps = [{"center": written(KS[0]), "radius": 0.1, "reason": "count_mismatch"}]
    assert verdicts(KS[1:], complete=False, unsearched=gaps) == [Verdict.INCOMPLETE]
    assert Verdict.MISSED in verdicts(KS[2:], complete=False, unsearched=gaps)


@pytest.mark.parametrize("added", [1.2 - 0.3j, KS[0]])
def test_an_added_mode_is_false(added):
    assert verdicts([*KS, added]) == [Verdict.FALSE]


def test_a_mode_is_false_only_where_the_reference_has_searched():
    searched = Searched([(1, 3, 0.2)], [{"center": written(1.2 - 0.1j), "radius": 0.05}])
    assert verdicts([*KS, 1.2 - 0.3j, 1.2 - 0.12j], searched=searched) == []
    assert verdicts([*KS, 1.8 - 0.1j], searched=searched) == [Verdict.FALSE]
    assert verdicts(KS[1:], searched=searched) == [Verdict.MISSED]


def test_a_shifted_mode_is_past_its_estimate():
    assert verdicts([KS[0] + 1.5e-7, *KS[1:]]) == [Verdict.PAST_ESTIMATE]


def test_an_overconfident_width_is_past_its_estimate():
    assert verdicts([KS[0], 2 - 2e-9j, *KS[2:]], error=1e-7 + 1e-10j) == [Verdict.PAST_ESTIMATE]
