"""Every kind of job gives on the cluster what it gives locally."""

import csv
import re

from pytest import approx

from cases.known import case
from slurm.answers import assert_same_points
from support import example, solve
from support.specs import cavity, quick

# A leaky band ends and a guided one begins before the middle, so the second half by itself would
# number its bands otherwise.
BANDS = {
    "length_unit": "none",
    "geometry": {"period": 1,
                 "layers": [{"material": "pec", "thickness": 2, "slits": [{"width": 0.2}]}]},
    "kappa": {"unit": "pi/d", "from": 0.3, "to": 1, "points": 41},
    "region": {"re": [0.8, 2.7], "im": [-0.4, 0]},
    "solver": {"tolerance": 1e-3},
}


def table(server, job):
    text = server.get(f"/v1/jobs/{job}/result.csv").expect(200).text
    return list(csv.DictReader(text.splitlines()))


def test_a_band_diagram_over_both_nodes_equals_the_local_one(start_server, start_daemon, cluster):
    server = start_server()
    server.hold()
    job = server.submit(BANDS)
    server.workers(2)
    assert sorted(task["node"] for task in cluster.queue(job)) == ["node1", "node2"]
    server.release()
    local = start_daemon().solve(BANDS)
    result = server.result(job)
    assert_same_points(result, local)
    assert server.finished(job) == list(range(41))

    bands = [[mode["band"] for mode in point["resonances"]] for point in result["points"]]
    assert all(len(numbers) == 2 and numbers == bands[19] for numbers in bands[19:])
    assert bands[19] != [0, 1]
    for point in (10, 30):
        link = result["points"][point]["resonances"][0]["links"]["vtu"]
        assert b"u_abs" in server.get(link).expect(200).body
    assert len(table(server, job)) == sum(map(len, bands))
    log = server.job_log(job)
    for label in ("part 0", "part 1", "merge"):
        assert len(re.findall(f"Z {label}: succeeded", log)) == 1, log


def test_split_spectra_with_chosen_wavelengths_equal_the_local_ones(start_server):
    spec = cavity([0, 10, 20])
    server = start_server("--slurm-max-parts", 3)
    job = server.submit(spec)
    local, result = solve(spec, "--threads", 1), server.result(job)
    assert "3 of 3 parts" in server.job_log(job)
    assert [(lines["first"], lines["resonances"][0]["band"]) for lines in result["lines"]] == [
        (lines["first"], 0) for lines in local["lines"]]
    assert [row["reflectance"] for row in result["spectrum"]] == approx(
        [row["reflectance"] for row in local["spectrum"]], abs=1e-3)


def test_a_split_sweep_of_spectra_equals_the_local_one(start_server):
    """Three values in four parts, so that seams fall inside spectra."""
    spec = example("sensor-spectrum")
    spec["spectrum"] = {"angle": {"from": 0, "to": 10, "points": 2},
                        "wavelengths": {"from": 910, "to": 1100, "points": 17}}
    spec["sweep"] = {"pointer": "/materials/water/n", "values": [1.33, 1.36, 1.3]}
    spec["solver"] = {"tolerance": 1e-2}
    server = start_server("--slurm-max-parts", 4)
    job = server.submit(spec)
    local = solve(spec, "--threads", 1)["spectrum"]
    rows = server.result(job)["spectrum"]
    assert "4 of 4 parts" in server.job_log(job)
    assert len(rows) == len(local) == 3 * 2 * 17
    field = server.get(f"/v1/jobs/{job}/points/60/field.json?y=cell").expect(200).json
    assert all(field[member] == rows[60][member] for member in ("wavelength", "angle", "parameter"))
    for row, other in zip(rows, local):
        for member in ("wavelength", "angle", "parameter"):
            assert row[member] == other[member]
        allowed = row["error"] + other["error"]
        for member in ("reflectance", "transmittance", "absorptance"):
            assert row[member] == approx(other[member], abs=allowed)
        for member in ("reflected", "transmitted"):
            assert row[member] == approx(other[member], abs=allowed)
    assert [float(row["reflectance"]) for row in table(server, job)] == approx(
        [row["reflectance"] for row in rows])
    assert "<svg" in server.get(f"/v1/jobs/{job}/plot.svg").expect(200).text


def test_a_split_sweep_has_the_local_sensitivities(start_server):
    """Over an index and kappa, with the values out of order."""
    spec = quick(sensitivities=True, materials={"gas": {"model": "constant", "n": 1}},
                 kappa={"unit": "pi/d", "from": 0.9, "to": 0.95, "points": 2},
                 sweep={"pointer": "/materials/gas/n", "values": [1.02, 1, 1.01]})
    spec["geometry"]["above"] = "gas"
    server = start_server()
    job = server.submit(spec)
    local = solve(spec, "--threads", 1)
    result = server.result(job)
    assert "3 of 3 parts" in server.job_log(job)
    assert_same_points(result, local)
    modes, others = ([mode for point in each["points"] for mode in point["resonances"]]
                     for each in (result, local))
    for mode, other in zip(modes, others):
        assert mode["dk_dn"]["gas"]["re"] < 0
        assert mode["dk_dn"]["gas"] == approx(other["dk_dn"]["gas"])
        assert mode["dk_dkappa"] == approx(other["dk_dkappa"])
        assert mode["group_index"] == approx(other["group_index"])
    assert [float(row["dk_dn_re_gas"]) for row in table(server, job)] == approx(
        [mode["dk_dn"]["gas"]["re"] for mode in modes])


def test_split_waves_equal_the_local_ones(start_server):
    spec = case("propagation-coupler", propagation={
        "wavelengths": [2, 1.9], "kappa": {"unit": "k", "re": [1.53, 1.7], "im": [0, 0.03]}},
        sweep={"pointer": "/geometry/layers/0/thickness", "values": [0.4, 0.38]})
    server = start_server("--slurm-max-parts", 2)
    job = server.submit(spec)
    local, result = solve(spec, "--threads", 1), server.result(job)
    assert "2 of 2 parts" in server.job_log(job)
    for point, other in zip(result["points"], local["points"], strict=True):
        (wave,), (twin,) = point["waves"], other["waves"]
        assert point["complete"] and wave["band"] == 0
        assert wave["kappa"] == approx(twin["kappa"], abs=wave["error"]["re"] + twin["error"]["re"])
    assert b"kappa_im" in server.get(wave["links"]["vtu"]).expect(200).body
    assert len(table(server, job)) == 4
