"""The command line itself, and the commands that solve nothing."""

import json
import re

import pytest

from cli.outputs import check_schema, loads, succeed
from support import ROOT, example, fano
from support.specs import quick


def test_version_and_help_go_to_standard_output():
    assert re.fullmatch(r"fano \d+\.\d+\.\d+\n", succeed("--version").stdout)
    assert "fano solve SPEC" in succeed("--help").stdout
    one = succeed("render", "--help").stdout
    assert "Usage: fano render" in one and "--threads" not in one


def test_the_manual_names_every_command_and_option():
    usage = succeed("--help").stdout
    manual = "".join((ROOT / "docs" / name).read_text() for name in ("cli.md", "job-folder.md"))
    words = set(re.findall(r"(?m)^  (fano \w+|--[\w-]+)", usage))
    assert len(words) >= 17
    assert [word for word in words if word not in manual] == []


@pytest.mark.parametrize("arguments, said", [
    ([], "Usage"),
    (["slove", "x"], 'no command "slove"'),
    (["solve"], "needs SPEC"),
    (["solve", "a", "b"], '"b" is one too many'),
    (["solve", "-", "--jsno"], "no option --jsno"),
    (["solve", "-", "--json=1"], "takes no value"),
    (["solve", "-", "--out"], "--out needs"),
    (["solve", "-", "--out", "--json"], "--out needs"),
    (["solve", "-", "--out="], "--out needs"),
    (["solve", "-", "--threads", "0"], "from 1 to 1024"),
    (["solve", "-", "--threads=-2"], "from 1 to 1024"),
    (["solve", "-", "--threads", "2x"], "from 1 to 1024"),
    (["solve", "-", "--fields", "all"], "needs --out"),
    (["solve", "-", "--out", "x", "--fields", "0,1"], "points from 0 to 0"),
    (["solve", "missing.json"], "No such file"),
    (["solve", "."], "Is a directory"),
    (["run", ".", "--part", "2/2"], "I/N"),
    (["run", "."], "spec.json"),
    (["render", ".", "0", "0", "gif"], "vtu, png or json"),
], ids=str)
def test_bad_usage_is_named_and_leaves_nothing(tmp_path, arguments, said):
    done = fano(*arguments, stdin=quick(), cwd=tmp_path)
    assert (done.returncode, done.stdout) == (2, "")
    assert said in done.stderr
    assert list(tmp_path.iterdir()) == []


def test_validate_prints_a_spec_that_validates_to_itself():
    first = loads(succeed("validate", "-", stdin=example("sensor")).stdout)
    check_schema(first, "Validation")
    assert loads(succeed("validate", "-", stdin=first["spec"]).stdout) == first


@pytest.mark.parametrize("command", [["validate"], ["solve", "--json"]], ids=str)
def test_a_bad_spec_gives_each_fault_to_people_and_programs(command):
    done = fano(*command, "-", stdin=quick(length_unit="furlong", polarization="up"))
    problem = loads(done.stdout)
    check_schema(problem, "Problem")
    assert done.returncode == 2
    assert {fault["pointer"] for fault in problem["errors"]} == {"/length_unit", "/polarization"}
    assert "standard input: /length_unit: " in done.stderr and "/polarization" in done.stderr


def test_broken_json_names_its_line():
    done = fano("solve", "-", stdin='{\n"name": "a",\n"geometry" 1}')
    assert (done.returncode, done.stdout) == (2, "")
    assert "line 3" in done.stderr


def test_a_spec_saved_by_notepad_is_the_same_spec():
    text = json.dumps(quick(), indent=1).replace("\n", "\r\n")
    assert (succeed("validate", "-", stdin=text.encode("utf-16")).stdout.decode()
            == succeed("validate", "-", stdin=quick()).stdout)


def test_material():
    request = {"material": {"model": "constant", "n": 2, "k": 0.5}, "length_unit": "nm",
               "wavelengths": [500]}
    reply = loads(succeed("material", "-", stdin=request).stdout)
    check_schema(reply, "MaterialValues")
    assert reply["values"][0]["eps"] == pytest.approx({"re": 3.75, "im": 2})
    assert fano("material", "-", stdin={**request, "material": "Unobtainium"}).returncode == 2


def test_a_tables_file_is_found_beside_the_spec(tmp_path):
    folder = tmp_path / "my specs"
    folder.mkdir()
    table = "wl,n,k\n" + "".join(f"{w / 10},{1.45 + 0.4 / w**2:.6f},0\n" for w in range(5, 16))
    (folder / "glass.csv").write_text(table)
    spec = example("sensor")
    spec["materials"]["glass"] = {"model": "table", "file": "glass.csv"}
    (folder / "spec.json").write_text(json.dumps(spec))
    reply = loads(succeed("validate", "my specs/spec.json", cwd=tmp_path).stdout)
    assert "file" not in reply["spec"]["materials"]["glass"]
    assert reply["fits"]["glass"]["max_error"] < 1e-3

    lost = fano("validate", "-", stdin=spec, cwd=tmp_path)
    assert lost.returncode == 2 and "/materials/glass/file" in lost.stderr
    # A job folder may come from a server's user, so there no path is opened.
    assert fano("run", folder).returncode == 2
