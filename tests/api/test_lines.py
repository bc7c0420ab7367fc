"""Chosen wavelengths and fixed angles through the daemon and the Python client."""

import csv
import io

import pytest
from matplotlib.figure import Figure

import fano
from api.control import cancel, checked_daemon, finished_points, half_done
from cases.known import case
from support.specs import cavity

ANGLES = list(range(0, 24, 2))


@pytest.fixture(scope="module")
def daemon(tmp_path_factory):
    with checked_daemon(tmp_path_factory.mktemp("fanod"), "--workers", 1, "--job-threads", 1
                        ) as running:
        yield running


def test_a_stopped_scan_is_read_in_part_and_retried(daemon):
    job, _ = half_done(daemon, daemon, cavity(ANGLES))
    links = cancel(daemon, job)["links"]
    done = finished_points(daemon, job)
    part = daemon.get(links["result"] + "?partial=true").expect(200).json
    assert part["partial"] == {"total": 12, "finished": done} and 0 < len(done) < 12
    assert [lines["angle"] for lines in part["lines"]] == [ANGLES[p] for p in done]
    first = daemon.get(f"{links['points']}/0").expect(200).json
    assert first["spectrum"] == part["spectrum"][:part["lines"][0]["count"]]
    assert [row.raw for row in fano.Client(daemon.url).job(job).points()] == part["spectrum"]

    again = daemon.post(links["retry"]).expect(201).json
    whole, links = daemon.result(again["id"]), again["links"]
    entries = whole["spectrum"]
    assert entries[:len(part["spectrum"])] == part["spectrum"]
    assert [mode["band"] for lines in whole["lines"] for mode in lines["resonances"]] == [0] * 12
    assert finished_points(daemon, again["id"]) == list(range(len(entries)))
    for p in (3, len(entries) - 1):
        assert daemon.get(f"{links['points']}/{p}").expect(200).json == entries[p]
    daemon.get(f"{links['points']}/{len(entries)}").expect(404)
    grid = daemon.get(f"{links['points']}/{len(entries) - 1}/field.json").expect(200).json
    assert (grid["wavelength"], grid["angle"]) == (2.3, 22)
    rows = csv.DictReader(io.StringIO(daemon.get(links["csv"]).text.lstrip("\ufeff")))
    assert [(int(row["point"]), float(row["wavelength"])) for row in rows] == [
        (p, entry["wavelength"]) for p, entry in enumerate(entries)]
    assert ">band<" in daemon.get(links["plot"]).expect(200).text

    result = fano.Result(whole)
    (band,) = result.plot(Figure().subplots()).lines
    assert list(band.get_ydata()) == ANGLES == [point.angle for point in result.lines]
    assert list(band.get_xdata()) == [point.resonances[0].wavelength for point in result.lines]


def test_a_band_over_the_angle(daemon):
    spec = case("light-fixed-angle", angle=[14, 16, 15], sensitivities=True,
                solver={"tolerance": 1e-3})
    job = daemon.submit(spec)
    raw = daemon.result(job)
    result = fano.Result(raw)
    table = result.to_numpy()
    assert list(table.angle) == [14, 16, 15] and list(table.band) == [0, 0, 0]
    assert table.dk_dangle[2] == pytest.approx((table.k[1] - table.k[0]) / 2, rel=1e-2)
    rows = csv.DictReader(io.StringIO(daemon.get(f"/v1/jobs/{job}/result.csv").text))
    assert [complex(float(row["kappa_re"]), float(row["kappa_im"])) for row in rows] == list(
        table.kappa)
    (band,) = result.plot(Figure().subplots()).lines
    assert list(band.get_xdata()) == [14, 15, 16]
    assert "Angle (deg)" in daemon.get(f"/v1/jobs/{job}/plot.svg").expect(200).text
    grid = daemon.get(raw["points"][1]["resonances"][0]["links"]["json"]).expect(200).json
    assert (grid["kappa"], grid["angle"]) == (None, 16)
