"""The task `propagation` through the daemon, whose every reply is checked against the schema."""

from api.control import cancel, checked_daemon, finished_points, half_done
from cases.known import case

WAVELENGTHS = [2.8, 2, 1.5]  # so far apart that each is finished by itself


def test_a_stopped_job_is_read_in_part_and_retried(tmp_path):
    spec = case("propagation-coupler", propagation={
        "wavelengths": WAVELENGTHS, "kappa": {"unit": "k", "re": [1.52, 1.7], "im": [0, 0.03]}})
    with checked_daemon(tmp_path, "--workers", 1, "--job-threads", 1) as daemon:
        job, _ = half_done(daemon, daemon, spec)
        links = cancel(daemon, job)["links"]
        done = finished_points(daemon, job)
        part = daemon.get(links["result"] + "?partial=true").expect(200).json
        assert [point["wavelength"] for point in part["points"]] == [WAVELENGTHS[p] for p in done]
        assert 0 < len(done) < 3

        again = daemon.post(links["retry"]).expect(201).json
        points = daemon.result(again["id"])["points"]
        found = sum(len(point["waves"]) for point in points)
        document = daemon.job(again["id"])
        assert document["task"] == "propagation" and found >= 2
        assert document["summary"] == f"Ez propagation at 3 wavelengths: {found} found"
        assert daemon.get(f"{again['links']['points']}/1").expect(200).json == points[1]
        daemon.get(points[1]["waves"][0]["links"]["png"]).expect(200)
