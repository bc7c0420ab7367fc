"""Conical jobs through the daemon, whose every reply is checked against the schema."""

from pathlib import Path

from api.control import checked_daemon

RIDGES = {"length_unit": "none", "materials": {"ridge": {"model": "constant", "eps": 6}},
          "geometry": {"period": 1, "layers": [
              {"material": "ridge", "thickness": 0.4, "slits": [{"width": 0.5}]}]},
          "solver": {"order": 2}}


def test_summaries_and_field_files_name_both_directions(tmp_path: Path) -> None:
    modes = {**RIDGES, "kappa": [0, 0.2, 0.4], "kappa_z": [0.5, 1],
             "region": {"re": [3.7, 4], "im": [-0.1, 0]}}
    waves = {**RIDGES, "task": "spectrum",
             "spectrum": {"wavelengths": 1.3, "angle": [10, 20, 30], "azimuth": [0, 40]}}
    with checked_daemon(tmp_path, "--workers", 1, "--job-threads", 1) as daemon:
        first, second = (daemon.post("/v1/jobs", spec).expect(201).json["id"]
                         for spec in (modes, waves))
        last = daemon.result(first)["points"][-1]
        assert daemon.job(first)["summary"] == "conical resonances at 3 κ by 2 κz: 6 found"
        vtu = daemon.get(last["resonances"][0]["links"]["vtu"]).expect(200).body
        assert b'Name="kappa_z" NumberOfTuples="1" format="ascii">1<' in vtu

        assert daemon.result(second)["spectrum"][-1]["azimuth"] == 40
        assert daemon.job(second)["summary"] == (
            "p spectrum at 1 wavelength and 3 angles by 2 azimuths")
        vtu = daemon.get(f"/v1/jobs/{second}/points/5/field.vtu").expect(200).body
        assert b'Name="azimuth" NumberOfTuples="1" format="ascii">40<' in vtu
