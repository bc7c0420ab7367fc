"""A spec as people save and type it resolves to the same job as a clean one."""

import json

import pytest

from spec.asking import DROP, accepted, ask, changed, codes
from support import EXAMPLES

CLEAN = {
    "name": "Gitter für 1,55 µm \U0001f52c", "length_unit": "um", "polarization": "Ez",
    "materials": {"film": {"model": "lorentz_drude", "unit": "eV", "plasma": 9, "oscillators": [
        {"delta_eps": 1, "frequency": 3, "damping": 0.5}]}},
    "geometry": {"period": 0.6, "below": "pec",
                 "layers": [{"material": "Au", "thickness": 0.1, "slits": [{"width": 0.1}]}],
                 "shapes": [{"type": "circle", "material": "film", "center": [0, 0.2],
                             "radius": 0.05}]},
    "kappa": {"unit": "pi/d", "values": [0.5]},
    "region": {"unit": "THz", "re": [250, 400], "im": [-20, 0]}}


@pytest.fixture(scope="module")
def clean():
    return accepted(CLEAN)


@pytest.mark.parametrize("mark", ["", "\ufeff"])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-16-le", "utf-16-be", "utf-32-le", "utf-32-be"])
def test_encodings(clean, encoding, mark):
    text = mark + json.dumps(CLEAN, indent="\t", ensure_ascii=False).replace("\n", "\r\n")
    assert accepted(text.encode(encoding)) == clean


@pytest.mark.parametrize("changes", [
    {"/length_unit": "UM", "/polarization": "ez", "/task": "Resonances", "/region/unit": "thz",
     "/kappa/unit": "PI/D", "/materials/film/unit": "ev", "/materials/film/model": "Lorentz_Drude",
     "/geometry/below": "PEC", "/geometry/above": "Vacuum", "/geometry/layers/0/material": "AU",
     "/geometry/shapes/0/type": "Circle", "/solver/operator": "REDUCED"},
    {"/length_unit": "\u00b5m", "/kappa/unit": "\u03c0/d"},
    {"/length_unit": "\u03bcm ", "/geometry/layers/0/material": " Au"},
    {"/geometry/layers": {"material": "Au", "thickness": 0.1, "slits": {"width": 0.1}},
     "/geometry/shapes": CLEAN["geometry"]["shapes"][0], "/kappa/values": 0.5,
     "/materials/film/oscillators": CLEAN["materials"]["film"]["oscillators"][0]},
    {"/region/re": [400, 250], "/region/im": [0, -20]},
    *({"/solver": unset, "/sweep": unset, "/task": unset, "/spectrum": unset,
       "/sensitivities": unset, "/geometry/above": unset, "/materials/film/damping": unset,
       "/geometry/layers/0/slits/0/center": unset, "/geometry/layers/0/slits/0/top_width": unset,
       "/geometry/shapes/0/size": unset, "/kappa/from": unset, "/region/wavelength": unset}
      for unset in (None, [])),
    {"/solver": {"order": None, "tolerance": 1e-6}},
], ids=["case", "symbols", "blanks", "unwrapped", "reversed", "null", "matlab-empty", "defaults"])
def test_untidy_members(clean, changes):
    assert accepted(changed(CLEAN, changes)) == clean


def test_whole_numbers_may_be_written_as_reals():
    kappa = {"from": 0, "to": 1, "points": 3.0}
    reply = accepted(changed(CLEAN, {"/kappa": kappa, "/solver/order": 4.0}))
    assert reply["estimate"]["points"] == 3 and repr(reply["spec"]["solver"]["order"]) == "4"


@pytest.mark.parametrize("alias, meaning", [("TM", "Hz"), ("te", "Ez")])
def test_polarization_aliases_are_explained(alias, meaning):
    reply = accepted(changed(CLEAN, {"/polarization": alias}))
    assert reply["spec"]["polarization"] == meaning and codes(reply) == ["polarization_alias"]


@pytest.mark.parametrize("path", sorted(EXAMPLES.glob("*.json")), ids=lambda path: path.stem)
def test_a_resolved_spec_resolves_to_itself(path):
    reply = accepted(path.read_bytes())
    assert reply["warnings"] == [] and accepted(reply["spec"]) == reply


def test_defaults_are_written_out():
    spec = accepted(changed("sensor", {"/region/min_q": DROP}))["spec"]
    assert spec["geometry"]["layers"][0]["slits"] == [
        {"width": 100, "center": 300, "material": "water", "corner_radius": 0}]
    assert (spec["polarization"], spec["task"], spec["kappa"]) == ("Hz", "resonances", 0)
    assert spec["solver"] == {"tolerance": 1e-6, "operator": "reduced"}
    assert spec["region"]["min_q"] == 5


@pytest.mark.parametrize("text, line, says", [
    (b"", 1, "empty"),
    (b'{\n"a": 1,\n}', 3, "no comma before"),
    (b'{\n// note\n}', 2, "no comments"),
    (b"{'a': 1}", 1, "double quotes"),
    ('{\u201ca\u201d: 1}'.encode(), 1, "word processor"),
    (b'{"a": NaN}', 1, "no NaN"),
    (b'{"a": Infinity}', 1, "no infinity"),
    (b'{"a": None}', 1, "null"),
    (b'{"a": True}', 1, "lower case"),
    (b'{"a": .5}', 1, "both sides"),
    (b'{"a": 0,5}', 1, "decimal point"),
    (b'{"a": 1e999}', 1, "overflow"),
    (b'{"a": 1,\n "a": 2}', 2, "twice"),
    (b'{"a": "C:\\data"}', 1, "backslash"),
    ('{"a": "\u00b5m"}'.encode("latin-1"), 1, "UTF-8"),
    (b'{"a": [1, 2', 1, "ends early"),
    (b'{"a": "\\u0000"}', 1, "NUL character"),
    (b"```json\n{}\n```", 1, "fence"),
    (b"@spec.json", 1, "--data-binary"),
    (b"[" * 100000, 1, "limit"),
], ids=lambda value: value if isinstance(value, str) else "")
def test_broken_json_names_the_line_and_the_cause(text, line, says):
    problem = ask("validate", text, 2)
    assert (problem["status"], problem["line"]) == (400, line) and says in problem["detail"]
