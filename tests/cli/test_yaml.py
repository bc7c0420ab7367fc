"""Specs and requests in YAML."""

import json

import pytest
import yaml

from support import EXAMPLES, fano

TEXT = """\
# A comment first.
name: 2024
length_unit: nm
materials:
  no: &glass {model: constant, n: 1.5}
  316: {<<: *glass, k: 1e-3, allow_gain: off}
geometry:
  period: 6E2
  below: no
  layers:
    - &film {material: 316, thickness: 010}
    - *film
  shapes:
    - type: profile
      material: Au
      y: +60.
      amplitude: .5e1
      thickness: 20
      center: ~
sensitivities: yes
region: {wavelength: [700, 900]}
"""
SPEC = {
    "name": "2024", "length_unit": "nm",
    "materials": {"no": {"model": "constant", "n": 1.5},
                  "316": {"model": "constant", "n": 1.5, "k": 1e-3, "allow_gain": False}},
    "geometry": {"period": 600, "below": "no", "layers": 2 * [{"material": "316", "thickness": 10}],
                 "shapes": [{"type": "profile", "material": "Au", "y": 60, "amplitude": 5,
                             "thickness": 20}]},
    "sensitivities": True, "region": {"wavelength": [700, 900]}}


def validate(body, path="-", status=0):
    done = fano("validate", path, stdin=body if isinstance(body, bytes) else body.encode())
    assert done.returncode == status, done.stderr
    return json.loads(done.stdout)


@pytest.mark.parametrize("body", [
    TEXT, TEXT.replace("\n", "\r\n").encode("utf-8-sig"), TEXT.encode("utf-16"),
    f"%YAML 1.2\n---\n{TEXT}...\n", f"---\n{TEXT}---\n", TEXT.replace("period: ", "period:\t"),
    yaml.safe_dump(SPEC), "---\n" + yaml.safe_dump(SPEC, default_style='"')],
    ids=["plain", "windows", "utf-16", "directive", "last marker", "tab", "dumped", "tagged"])
def test_yaml_means_what_the_json_does(body):
    assert validate(body) == validate(json.dumps(SPEC))


def test_examples_survive_a_dump():
    for path in sorted(EXAMPLES.glob("*.json"))[::4]:
        assert validate(yaml.safe_dump(json.loads(path.read_text()))) == validate("", path)


def test_the_name_of_a_file_settles_its_format(tmp_path):
    for name, text in (("a.YML", yaml.safe_dump(SPEC, default_flow_style=True)),
                       ("b.yaml", json.dumps(SPEC, indent="\t")), ("c.txt", TEXT)):
        (tmp_path / name).write_text(text)
        assert validate("", tmp_path / name) == validate(TEXT)
    (tmp_path / "d.json").write_text(TEXT)
    assert validate("", tmp_path / "d.json", 2)["code"] == "invalid_json"
    assert validate('{"name": 1,}', status=2)["code"] == "invalid_json"


BOMB = "a0: &a0 [1, 1, 1, 1]\n" + "".join(
    f"a{i}: &a{i} [{', '.join(9 * [f'*a{i - 1}'])}]\n" for i in range(1, 25))


@pytest.mark.parametrize("text, line, column, words", [
    ("geometry:\n\tperiod: 1\n", 2, 1, "indent with spaces"),
    ("geometry:\n  period: 1\n  period: 2\n", 3, 3, "given twice"),
    ("geometry:\n  period: 1\n below: Au\n", 3, 2, "indentation"),
    ("name:\u00a0a\nlength_unit: nm\n", 2, 12, "no-break space"),
    ("name: a: b\n", 1, 8, "quote text"),
    ("a: {width: 1, center:250}\n", 1, 15, "space after the colon"),
    ("a: {width: 1,5}\n", 1, 14, "decimal point"),
    ("a: [1, 2\nb: 3\n", 2, 2, "from line 1"),
    ("a: 1\n---\nb: 2\n", 3, 1, "second document"),
    ("a: &x [*x]\n", 1, 8, "`&x`"),
    ("a: {<<: 3}\n", 1, 4, "takes a mapping"),
    ("a: !!python/tuple [1, 2]\n", 1, 4, "python/tuple"),
    ("a: 1e999\n", 1, 4, "finite"),
    ("a: .NaN\n", 1, 4, "finite"),
    ("? [1]\n: 2\n", 1, 3, "a key"),
    ('a: "\\0"\n', 1, 4, "NUL"),
    ('file: "C:\\data"\n', 1, 10, "single quotes"),
    ("a: 1\nname: 5 \xb5m\n".encode("latin-1"), 2, 9, "UTF-8"),
    ("# nothing\n", 1, 1, "empty"),
    ("a: " + 100000 * "[", 1, 35, "nested deeper"),
    ("a: &a " + 20 * "[" + 20 * "]" + "\nb: " + 20 * "[" + "*a" + 20 * "]", 2, 24, "nested"),
    (BOMB, 7, 10, "500000 values"),
    ("a: &a " + 1000000 * "x" + "\nb: [" + 20 * "*a," + "]", 2, 50, "bytes")],
    ids=lambda value: str(value)[:20])
def test_a_slip_is_refused_at_its_place(text, line, column, words):
    problem = validate(text, status=2)
    assert (problem["code"], problem["line"], problem["column"]) == ("invalid_yaml", line, column)
    assert words in problem["detail"]


def test_solve_export_and_material_read_yaml_and_the_folder_holds_json(tmp_path):
    (tmp_path / "glass.csv").write_text("wavelength (um),n\n0.5,1.5\n0.7,1.5\n0.9,1.5\n1.1,1.5\n")
    path = tmp_path / "spec.yaml"
    path.write_text("length_unit: nm\nmaterials:\n  glass: {model: table, file: glass.csv}\n"
                    "geometry: {period: 300, below: glass}\n"
                    "task: spectrum\nspectrum: {wavelengths: 800}\n")
    done = fano("solve", path, "--json", "--out", tmp_path / "out")
    assert json.loads(done.stdout)["spectrum"][0]["reflectance"] == pytest.approx(0.04, abs=1e-6)
    assert json.loads((tmp_path / "out/.fano/spec.json").read_text())["task"] == "spectrum"
    done = fano("export", "-", "--out", tmp_path / "matrices", stdin=TEXT + "solver: {order: 1}\n")
    assert done.returncode == 0, done.stderr
    done = fano("material", "-",
                stdin="material: {model: constant, n: 2}\nlength_unit: um\nwavelengths: [1e0]\n")
    assert json.loads(done.stdout)["values"][0]["eps"] == {"re": 4, "im": 0}
