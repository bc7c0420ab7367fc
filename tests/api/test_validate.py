"""The routes that read a spec or a material and store nothing."""

import json
import shutil

import pytest

from api.control import all_jobs, records, refused
from support import FANOD, example, fano
from support.specs import quick

ROWS = [[wavelength / 10, 1.5 + 0.4 / wavelength**2, 0] for wavelength in range(4, 21)]
TABLE = {"model": "table", "rows": ROWS}


def with_table(table):
    spec = example("sensor")
    return {**spec, "materials": {**spec["materials"], "glass": table}}


def query(material):
    return {"material": material, "length_unit": "nm", "wavelengths": [800, 1000]}


@pytest.mark.parametrize("spec", [quick(), with_table(TABLE)])
def test_validate_says_what_the_command_line_says(daemon, spec):
    reply = daemon.post("/v1/validate", spec).expect(200).json
    assert reply == json.loads(fano("validate", "-", stdin=spec).stdout)
    assert all_jobs(daemon) == []


@pytest.mark.parametrize("path", ["/v1/jobs", "/v1/validate"])
def test_every_fault_is_named_at_once(daemon, path):
    spec = quick(polarisation="Hz")
    spec["geometry"]["period"] = "0.4"
    faults = refused(daemon.post(path, spec), 422, "invalid_spec")["errors"]
    details = {fault["pointer"]: fault["detail"] for fault in faults}
    assert "/geometry/period" in details and "polarization" in details["/polarisation"]
    assert all_jobs(daemon) == []


@pytest.mark.parametrize("path", ["/v1/jobs", "/v1/validate", "/v1/materials/evaluate"])
def test_broken_json_has_its_place(daemon, path):
    problem = refused(daemon.post(path, '{\n "name": 1,,\n}'), 400, "invalid_json")
    assert (problem["line"], problem["column"]) == (2, 12)
    for body in (None, b"", b"\xff", b"\0\0\0", b'{"name": "\xe9"}'):
        refused(daemon.post(path, body), 400, "invalid_json")


def test_the_content_type_is_not_looked_at(daemon):
    form = {"Content-Type": "application/x-www-form-urlencoded"}
    daemon.post("/v1/validate", quick(), form).expect(200)


def test_soft_validation_wraps_the_problem(daemon):
    for body in ("{", {}):
        hard = daemon.post("/v1/validate", body).json
        assert daemon.post("/v1/validate?soft=true", body).expect(200).json == {"problem": hard}
    refused(daemon.post("/v1/validate?soft=maybe", quick()), 400, "invalid_parameter")


def test_the_server_opens_no_file_that_a_spec_names(daemon, tmp_path):
    path = tmp_path / "glass.txt"
    path.write_text("".join(f"{a} {b} {c}\n" for a, b, c in ROWS))
    table = {"model": "table", "file": str(path)}
    assert fano("validate", "-", stdin=with_table(table)).returncode == 0
    mixed = with_table(TABLE)
    mixed["materials"]["water"] = table
    for route, body in [("/v1/jobs", with_table(table)), ("/v1/validate", mixed),
                        ("/v1/materials/evaluate", query(table))]:
        assert "file" in refused(daemon.post(route, body), 422, "invalid_spec")["detail"]


def test_the_presets_are_listed_and_evaluated(daemon):
    presets = daemon.get("/v1/materials").json["materials"]
    assert {"Au", "Ag", "Al", "Cu"} <= {preset["name"] for preset in presets}
    for preset in presets:
        assert daemon.get(f"/v1/materials/{preset['name'].swapcase()}").json == preset
    refused(daemon.get("/v1/materials/Unobtainium"), 404, "not_found")
    for value in daemon.post("/v1/materials/evaluate", query("Au")).expect(200).json["values"]:
        eps = complex(value["eps"]["re"], value["eps"]["im"])
        assert eps.real < -10 and eps == pytest.approx(complex(value["n"], value["k"]) ** 2)


def test_a_table_is_fitted_by_a_helper(daemon):
    reply = daemon.post("/v1/materials/evaluate", query(TABLE)).expect(200).json
    assert [value["n"] for value in reply["values"]] == pytest.approx([1.50625, 1.504], abs=1e-3)
    assert reply["fit"]["max_error"] < 1e-3


def test_a_helpers_last_words_go_to_the_log_alone(start_daemon, tmp_path):
    (tmp_path / "fano").write_text("#!/bin/sh\necho 'libcairo is missing' >&2\nexit 1\n")
    (tmp_path / "fano").chmod(0o755)
    daemon = start_daemon(program=shutil.copy(FANOD, tmp_path))
    problem = refused(daemon.post("/v1/materials/evaluate", query(TABLE)), 500, "helper_failed")
    assert "status 1" in problem["detail"] and "cairo" not in problem["detail"]
    assert records(daemon, "helper")[0]["stderr"] == "libcairo is missing\n"


def test_a_helper_is_bounded(start_daemon):
    noisy = [[0.4 + n / 2e4, 1.5 + n % 7 / 100, 0.1 + n % 11 / 100] for n in range(30000)]
    daemon = start_daemon("--helper-time", "1ms")
    refused(daemon.post("/v1/jobs", with_table({**TABLE, "rows": noisy})), 422, "time_limit")
    assert all_jobs(daemon) == []
