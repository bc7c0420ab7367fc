"""The first trials of `make properties`."""

import pytest

from physics.properties import Trial


@pytest.mark.parametrize("seed", range(6))
def test_trial(seed):
    trial = Trial(seed).run()
    assert trial.faults == [], trial.spec
