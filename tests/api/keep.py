"""Write kept/VERSION.tar.xz (`make keep-data`): a data folder, and what its daemon answered.

Run it once for each release. The daemon is killed, so the folder has a write-ahead log and a job
that is half done. test_kept.py opens every such archive.
"""

import json
import tarfile
import tempfile
from pathlib import Path

from api.control import (all_jobs, cancel, checked_daemon, coarse_sweep, command, events,
                         finished_points, half_done, hold, process_facts)
from support import example, wait_for

KEPT = Path(__file__).parent / "kept"
KEY = {"Idempotency-Key": "kept"}


def thinned(value):
    """A mode's samples, with only a few of each long list."""
    if isinstance(value, dict):
        return {name: thinned(member) for name, member in value.items()}
    if isinstance(value, list):
        return [thinned(item) for item in value[::max(1, len(value) // 23)]]
    return value


def answers(client, job):
    """The texts and the fields that the job serves, by path."""
    path = job["links"]["self"]
    points = [f"{path}/points/{p}" for p in finished_points(client, job["id"])]
    names = ["spec"] + ["log"] * bool(job["finished"])
    names += ["result", "result.csv", "plot.svg"] * (job["state"] == "succeeded")
    texts = [f"{path}/{name}" for name in names] + points * bool(job["finished"])
    modes = [mode["links"]["json"] for point in points if job["finished"]
             for mode in client.get(point).json.get("resonances", [])[:2]]
    return {"job": job, "events": job["finished"] and events(client, job["id"]),
            "texts": {name: client.get(name).expect(200).text for name in texts},
            "fields": {name: thinned(client.get(name).expect(200).json) for name in modes}}


def fill(daemon):
    """Make a job in every state, and return what a later version must answer."""
    tokens = {name: daemon.add_token(name, name == "admin") for name in ("ada", "admin", "gone")}
    command(daemon, "token", "revoke", "gone")
    daemon.token = tokens["admin"]
    daemon.arguments += ["--job-time", "1ms"]
    with daemon:
        daemon.wait(daemon.submit({**example("gold-slit"), "name": "failed",
                                   "solver": {"order": 8, "corner_layers": 8}}))
    daemon.arguments += ["--job-time", "1h"]
    ada = daemon.start().with_token(tokens["ada"])
    gold = {**example("gold-slit"), "name": "gold, κ ≠ 0",
            "solver": {"order": 3, "corner_layers": 2},
            "kappa": {"unit": "pi/d", "values": [0.9, 1]}, "sensitivities": True}
    ada.result(ada.post("/v1/jobs", gold, KEY).expect(201).json["id"])
    spectrum = {**example("sensor-spectrum"), "solver": {"tolerance": 1e-3}}
    spectrum["spectrum"]["wavelengths"] = {"values": [800, 900]}
    ada.solve(spectrum)
    ada.delete(f"/v1/jobs/{hold(daemon, ada)[0]}").expect(204)
    cancelled = cancel(ada, half_done(daemon, ada, coarse_sweep(12, name="cancelled"))[0])
    ada.patch(cancelled["links"]["self"], {"name": "renamed", "shared": True}).expect(200)
    _, pid = half_done(daemon, ada, coarse_sweep(12, name="interrupted"))
    ada.patch(cancelled["links"]["self"], {"priority": 3}).expect(200)
    ada.post(cancelled["links"]["retry"]).expect(201)
    expected = {"tokens": tokens, "keyed": gold,
                "jobs": [answers(daemon, job) for job in all_jobs(daemon)]}
    daemon.kill()
    wait_for(lambda: process_facts(pid) is None)
    return expected


def anonymous(member):
    member.uid = member.gid = 0
    member.uname = member.gname = ""
    return None if member.name.endswith(".reserve") else member


def main():
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        daemon = checked_daemon(folder, "--workers", 1, "--job-threads", 1)
        try:
            (folder / "expected.json").write_text(json.dumps(fill(daemon), indent=1))
        finally:
            daemon.__exit__()
        target = KEPT / f"{command(daemon, '--version').split()[1]}.tar.xz"
        with tarfile.open(target, "w:xz") as archive:
            for member in ("data", "expected.json"):
                archive.add(folder / member, member, filter=anonymous)
    print(f"wrote {target}")


if __name__ == "__main__":
    main()
