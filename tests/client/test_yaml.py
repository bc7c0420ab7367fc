"""The client reads a spec in YAML as `fano` does."""

import json

import pytest

import fano
from support.cli import fano as program

SPEC = """\
length_unit: nm
geometry: {period: 600, layers: [&film {material: Au, thickness: 1e2}]}
region: {wavelength: [700, 900]}
"""
LAUGHS = "".join(f"a{i}: &a{i} [{', '.join([f'*a{i - 1}' if i else '0'] * 9)}]\n" for i in range(9))
GOOD = ["solver: {tolerance: 1e-6, seed: 010, order: +4}", "kappa: [.001, 1.E-3, -2.e-3, 0]",
        "name: 2024", "name: no", "name: 1e3", "name: 12:30", "name: ~", "name: 'null'",
        "name: >\n  folded\n  λ", "comment: 2024-01-01", "sensitivities: yes", "sensitivities: N",
        "sensitivities: TRUE", "kappa: !!float '0.001'", "kappa:", "---\n",
        "materials:\n  1: &one {model: constant, n: 2, k: 1}\n  y: {<<: *one, n: 3}",
        "materials: {a: &a {model: constant, n: 2}, b: &b {model: constant, n: 3, k: 1},"
        " c: {<<: [*a, *b]}}"]
BAD = ["kappa: 1_000", "kappa: 0x10", "kappa: 1:30", "kappa: '1e-6'", "kappa: !!str 1",
       "kappa: .inf", "kappa: 1e999", "kappa: nan", "kappa: no", "kappa: ٣", "length_unit: um",
       "kappa: *absent",
       "kappa: &self [*self]", "solver: {tolerance:1e-6}", "solver: {tolerance: 0,001}",
       "solver: {<<: 3}", "---\nname: second", "name: !!python/name:len ''", "solver:\n\torder: 3",
       "[a]: 1", 'name: "\\0"', "kappa: " + "[" * 40 + "]" * 40, LAUGHS]


@pytest.mark.parametrize("more", GOOD + BAD, ids=lambda text: text[:30])
def test_both_read_the_same_or_both_refuse(tmp_path, more):
    path = tmp_path / "spec.yaml"
    path.write_text(SPEC + more + "\n")
    theirs = json.loads(program("validate", path).stdout)
    assert ("spec" in theirs) == (more in GOOD)
    if more in GOOD:
        assert fano.validate(path)["spec"] == theirs["spec"]
        return
    with pytest.raises(fano.SpecError) as caught:
        fano.validate(path)
    if theirs["code"] == "invalid_yaml":
        assert f"spec.yaml, line {theirs['line']}, column {theirs['column']}:" in str(caught.value)
    else:
        assert caught.value.problem["errors"] == theirs["errors"]


def test_text_is_yaml_unless_it_starts_as_json_does():
    assert fano.load_spec("solver:\n  tolerance: 1e-6") == {"solver": {"tolerance": 1e-6}}
    with pytest.raises(fano.SpecError, match="not JSON"):
        fano.load_spec("{solver: {}}")
