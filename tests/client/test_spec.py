"""What the client makes of the specs that people have."""

import json
import pickle
from decimal import Decimal

import numpy as np
import pandas as pd
import pytest

import fano

TABLE = "Gold, λ in µm\r\n0.6,0.25,3.07\r\n0.7,0.13,4.06\r\n"
ENCODINGS = ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be"]


def test_numpy_and_other_numbers_become_json():
    spec = {"a": np.float32(0.5), "b": np.int64(3), "c": np.linspace(0, 1, 3), "d": np.bool_(True),
            "e": np.complex128(1 - 2j), "f": np.array([[1j]]), "g": (1, range(2)),
            "h": pd.Series([1.5, 2], index=[7, 8]), "i": Decimal("0.25"), "j": np.array(2.0),
            "k": np.str_("nm")}
    assert json.dumps(fano.load_spec(spec)) == json.dumps({
        "a": 0.5, "b": 3, "c": [0.0, 0.5, 1.0], "d": True, "e": {"re": 1.0, "im": -2.0},
        "f": [[{"re": 0.0, "im": 1.0}]], "g": [1, [0, 1]], "h": [1.5, 2.0], "i": 0.25, "j": 2.0,
        "k": "nm"})


@pytest.mark.parametrize("value", [np.nan, np.inf, complex(0, np.nan), {1}, b"x", object()])
def test_what_json_cannot_hold_is_refused_with_its_pointer(value):
    with pytest.raises(fano.SpecError) as caught:
        fano.load_spec({"materials": {"a/b": {"n": [1, value]}}})
    assert [fault.pointer for fault in caught.value.faults] == ["/materials/a~1b/n/1"]
    assert str(pickle.loads(pickle.dumps(caught.value))) == str(caught.value)


@pytest.mark.parametrize("encoding", ENCODINGS)
def test_a_table_beside_the_spec_is_read_in_any_encoding(tmp_path, encoding):
    (tmp_path / "gold.csv").write_bytes(TABLE.encode(encoding))
    spec = {"materials": {"gold": {"model": "table", "file": "gold.csv"}}}
    (tmp_path / "spec.json").write_bytes(json.dumps(spec).encode(encoding))
    assert fano.load_spec(tmp_path / "spec.json") == {
        "materials": {"gold": {"model": "table", "text": TABLE}}}


def test_the_callers_spec_is_left_alone(tmp_path):
    (tmp_path / "t.csv").write_bytes("µm".encode("cp1252"))
    spec = {"materials": {"m": {"file": tmp_path / "t.csv"}}}
    assert fano.load_spec(spec) == {"materials": {"m": {"text": "µm"}}}
    assert spec == {"materials": {"m": {"file": tmp_path / "t.csv"}}}


@pytest.mark.parametrize("spec, cause", [
    ('{"a": 1,\n "b": }', "line 2"),
    ('{"a": 1, "a": 2}', "twice"),
    ([{}], "run_many"),
    ({"materials": {"m": {"file": "absent.csv"}}}, "/materials/m/file: cannot read absent.csv"),
])
def test_a_bad_source_names_its_cause(spec, cause):
    with pytest.raises(fano.SpecError, match=cause):
        fano.load_spec(spec)
