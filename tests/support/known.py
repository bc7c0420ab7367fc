"""The answer to examples/gold-slit.json, from an independent finite element program."""

import re

import pytest

GOLD_SLIT = [0.8229001729 - 0.0109901692j, 1.4029299799 - 0.01418394j,
             1.7796604528 - 0.0160275046j, 2.0400264957 - 0.0168846802j]


def assert_gold_slit(ks):
    """To the default tolerance, plus the reference's own uncertainty."""
    ks = list(ks)
    assert ks == pytest.approx(GOLD_SLIT, rel=1.4e-6), ks


def printed_ks(text):
    """Each k that a program printed as "k = RE IMi"."""
    return [complex(float(a), float(b)) for a, b in re.findall(r"k = (\S+) (\S+)i", text)]


def result_ks(result):
    return [complex(mode["k"]["re"], mode["k"]["im"])
            for point in result["points"] for mode in point["resonances"]]
