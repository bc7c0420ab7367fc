"""The files of a job, for each kind of job."""

import csv
import io
import json
import re
from xml.etree import ElementTree

import pytest

from api.control import (cancel, coarse, coarse_sweep, finished_points, folder_of, records,
                         refused)
from support import example, solve, wait_for
from support.known import assert_gold_slit, result_ks
from support.specs import SLOW_POINTS, quick, slow

HOSTILE = '=1+1,"</text><script>x</script>\r\nSet-Cookie: a=b\u2028\x9b\x1b%s\'; --\\ κ'


@pytest.fixture(scope="module")
def sweep(daemon):
    job = daemon.submit(coarse_sweep(2, name="two slabs", kappa=[7, 7.5]))
    return f"/v1/jobs/{job}", daemon.result(job)


def test_the_gold_example_has_its_known_resonances(daemon):
    assert_gold_slit(result_ks(daemon.solve(example("gold-slit"))))


def test_the_result_is_that_of_the_command_line(sweep):
    ks = result_ks(sweep[1])
    assert len(ks) == 4
    assert ks == pytest.approx(result_ks(solve(coarse_sweep(2, kappa=[7, 7.5]))), rel=1e-9)


def test_each_point_is_its_entry_of_the_result(daemon, sweep):
    path, result = sweep
    assert daemon.get(f"{path}/points").json == {"total": 4, "finished": [0, 1, 2, 3]}
    assert [daemon.get(f"{path}/points/{p}").json for p in range(4)] == result["points"]
    for missing in ("4", "-1", "1e3", "9" * 30, "0/modes/1.png", f"0/modes/{'9' * 30}.vtu",
                    "0/modes/0.pdf", "..%2F..%2Fspec.json"):
        refused(daemon.get(f"{path}/points/{missing}"), 404, "not_found")


def test_the_table_and_the_plot_are_served(daemon, sweep):
    path, result = sweep
    table = daemon.get(f"{path}/result.csv").expect(200)
    assert table.headers["Content-Disposition"] == 'attachment; filename="two-slabs.csv"'
    rows = list(csv.DictReader(io.StringIO(table.body.decode("utf-8-sig"))))
    assert [float(row["k_re"]) for row in rows] == pytest.approx(
        [k.real for k in result_ks(result)])
    assert ElementTree.fromstring(daemon.get(f"{path}/plot.svg").body).tag.endswith("svg")


def test_a_modes_links_lead_to_its_files(daemon, sweep):
    mode = sweep[1]["points"][3]["resonances"][0]
    grid = ElementTree.fromstring(daemon.get(mode["links"]["vtu"]).expect(200).body)
    assert {"u_re", "u_im", "u_abs"} <= {array.get("Name") for array in grid.iter("DataArray")}
    assert daemon.get(mode["links"]["png"]).expect(200).body.startswith(b"\x89PNG")
    samples = daemon.get(mode["links"]["json"]).expect(200).json
    assert (samples["point"], samples["mode"], samples["k"]) == (3, 0, mode["k"])


def test_each_file_has_its_own_lasting_tag(daemon, sweep):
    names = ["result", "result.csv", "plot.svg", "spec", "log", "points", "points/0", "points/1",
             "points/0/modes/0.vtu", "points/1/modes/0.vtu"]
    tags = [daemon.get(f"{sweep[0]}/{name}").headers["ETag"] for name in names]
    assert len(set(tags)) == len(names)
    for name, tag in zip(names, tags):
        daemon.get(f"{sweep[0]}/{name}", {"If-None-Match": tag}).expect(304)


def test_finished_points_can_be_read_while_it_runs_and_after_a_cancel(daemon):
    job = daemon.submit(slow())
    path = f"/v1/jobs/{job}/points"
    first = wait_for(lambda: finished_points(daemon, job))[0]
    point = daemon.get(f"{path}/{first}").expect(200).json
    daemon.get(point["resonances"][0]["links"]["vtu"]).expect(200)
    refused(daemon.get(f"{path}/{SLOW_POINTS - 1}"), 409, "point_not_finished")
    wait_for(lambda: 0 < daemon.job(job)["progress"]["fraction"] < 1)
    assert cancel(daemon, job)["state"] == "cancelled"
    assert daemon.get(f"{path}/{first}").json == point


def test_a_spectrum_is_served_by_point(daemon):
    spec = example("sensor-spectrum")
    spec["spectrum"]["wavelengths"] = {"values": [800, 900]}
    spec["sweep"] = {"pointer": "/geometry/layers/0/thickness", "values": [90, 100]}
    job = daemon.submit({**spec, "solver": {"tolerance": 1e-3}})
    entries = daemon.result(job)["spectrum"]
    assert [(entry["wavelength"], entry["parameter"]) for entry in entries] == [
        (800, 90), (900, 90), (800, 100), (900, 100)]
    assert daemon.get(f"/v1/jobs/{job}/points/1").json == entries[1]
    refused(daemon.get(f"/v1/jobs/{job}/points/1/modes/0.vtu"), 404, "not_found")
    assert len(daemon.get(f"/v1/jobs/{job}/result.csv").text.splitlines()) == 5


@pytest.mark.parametrize("member, spec", [
    ("dk_dkappa", quick(sensitivities=True)),
    ("smallest_eigenvalue", {**quick(), "solver": {"order": 2, "operator": "full"}})])
def test_optional_members_are_as_described(daemon, member, spec):
    assert daemon.solve(spec)["points"][0]["resonances"][0][member] is not None


def test_thresholds_fits_and_warnings_are_as_described(daemon):
    spec = {**example("sensor"), "polarization": "TM", "sensitivities": True, "kappa": 1e-3,
            "region": {"wavelength": [750, 1100], "min_q": 5}, "solver": {"tolerance": 1e-3}}
    rows = [[n / 10, 1.5 + 0.4 / n**2, 0] for n in range(4, 21)]
    spec["materials"]["glass"] = {"model": "table", "rows": rows}
    result = daemon.solve(spec)
    (point,) = result["points"]
    assert result["fits"] and result["warnings"] and point["thresholds"]
    assert point["resonances"][0]["dk_dn"]


def test_a_name_stays_text_everywhere(daemon):
    job = daemon.wait(daemon.submit(coarse(name=HOSTILE)))
    assert job["name"] == daemon.result(job["id"])["spec"]["name"] == HOSTILE
    table, plot = (daemon.get(job["links"][name]).expect(200) for name in ("csv", "plot"))
    assert not any(cell.startswith("=")
                   for row in csv.reader(io.StringIO(table.text)) for cell in row)
    assert not any("script" in node.tag for node in ElementTree.fromstring(plot.body).iter())
    assert "default-src 'none'" in plot.headers["Content-Security-Policy"]
    assert "Set-Cookie" not in table.headers
    assert table.headers["Content-Disposition"] == (
        'attachment; filename="1-1-text-script-x-script-Set-Cookie-a-b-s.csv"')
    assert not any(line.startswith("Set-Cookie") or "\x1b" in line
                   for line in daemon.get(job["links"]["log"]).text.splitlines())
    assert all(json.loads(line)["time"] for line in daemon.log.splitlines())
    assert records(daemon, "job", job=job["id"])[0]["name"] == HOSTILE


def test_a_lost_file_is_an_error_of_that_job_alone(daemon, sweep):
    job = daemon.wait(daemon.submit(coarse()))
    (folder_of(daemon, job["id"]) / "result.json").unlink()
    refused(daemon.get(job["links"]["result"]), 500, "storage")
    assert daemon.get(f"{sweep[0]}/result").json == sweep[1]


def test_the_field_of_a_spectrum_s_entry(daemon, sweep, start_daemon):
    spec = {"length_unit": "none", "task": "spectrum", "name": "mirror", "polarization": "Ez",
            "geometry": {"period": 1, "below": "pec"}, "spectrum": {"wavelengths": [3, 2]}}
    job = daemon.submit(spec)
    daemon.result(job)
    (folder_of(daemon, job) / "spec.json").unlink()
    path = f"/v1/jobs/{job}/points/1/field"
    picture = daemon.get(f"{path}.png").expect(200)
    assert picture.body.startswith(b"\x89PNG")
    assert "mirror-point1-field.png" in picture.headers["Content-Disposition"]
    one, two = (daemon.get(f"{path}.vtu{query}").expect(200) for query in ("", "?periods=2&y=0,4"))
    assert one.headers["ETag"] != two.headers["ETag"] and len(one.body) < len(two.body)
    peak = re.search(r'"peak_value".*?>(.*?)<', one.text)
    assert float(peak[1]) == pytest.approx(2, abs=1e-4), "a standing wave"
    for query in ("periods=0", "periods=2x", "y=1", "y=2,1", "y=nan,1", "y=--out"):
        refused(daemon.get(f"{path}.json?{query}"), 400, "invalid_parameter")
    assert daemon.get(f"{path}.json?y=0,1e9").status == 422
    for missing in (f"/v1/jobs/{job}/points/2", f"{sweep[0]}/points/0"):
        refused(daemon.get(f"{missing}/field.png"), 404, "not_found")

    hasty = start_daemon("--helper-time", "1ms")
    job = hasty.submit(spec)
    hasty.result(job)
    refused(hasty.get(f"/v1/jobs/{job}/points/1/field.png"), 422, "time_limit")
