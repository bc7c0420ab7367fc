"""A few trials of each family. `make trials-tensors` runs more."""

from random import Random

import pytest

from tensors.trials import FAMILIES

SEEDS = {"stack_spectrum": [0, 1, 2, 3, 4, 15], "stack_poles": [0, 1], "mapped_poles": [0],
         "mapped_spectrum": range(4), "twisted_poles": [0], "reversed_poles": [0],
         "reversed_spectrum": [0], "handed_spectrum": [0]}


@pytest.mark.parametrize("family, seed", [(name, seed) for name in SEEDS for seed in SEEDS[name]])
def test_trial(family: str, seed: int) -> None:
    assert FAMILIES[family](Random(seed)), "it compared nothing"
