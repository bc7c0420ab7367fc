"""Every link has the prefix of a proxy's sub-path, those of earlier results too."""

import json

from api.control import coarse_sweep, events

BASE = "/lab/fano"
FALSE_LINK = '"vtu":"/v1/jobs/' + "0" * 32


def test_links_follow_the_setting(start_daemon):
    daemon = start_daemon()
    old = daemon.submit(coarse_sweep(2, name=FALSE_LINK))
    plain = daemon.result(old)
    tag = daemon.get(f"/v1/jobs/{old}/result").headers["ETag"]
    daemon.stop()
    daemon.arguments += ["--base-path", f"{BASE}/"]
    daemon.start()

    job = daemon.job(old)
    assert all(link.startswith(f"{BASE}/v1/jobs/{old}") for link in job["links"].values())
    assert events(daemon, old)[-1]["data"] == job
    reply = daemon.get(f"/v1/jobs/{old}/result", {"If-None-Match": tag}).expect(200)
    assert reply.json == json.loads(json.dumps(plain).replace(f"/v1/jobs/{old}",
                                                              f"{BASE}/v1/jobs/{old}"))
    assert reply.json["spec"]["name"] == FALSE_LINK
    unchanged = daemon.get(f"/v1/jobs/{old}/result", {"If-None-Match": reply.headers["ETag"]})
    assert unchanged.expect(304).headers["Content-Length"] == str(len(reply.body))
    assert daemon.get(f"/v1/jobs/{old}/points/1").json == reply.json["points"][1]
    assert daemon.get("/v1/openapi.json").json["servers"] == [{"url": BASE}]
    daemon.post("/v1/queue/pause").expect(200)
    made = daemon.post("/v1/jobs", coarse_sweep(2))
    assert made.headers["Location"] == f"{BASE}/v1/jobs/{made.json['id']}"

    daemon.checks.clear()  # they know the paths without the prefix
    daemon.get(reply.json["points"][1]["resonances"][0]["links"]["vtu"]).expect(200)
    assert daemon.get(f"{BASE}/").expect(200).body == daemon.get("/").body
    assert daemon.get(BASE).expect(307).headers["Location"] == f"{BASE}/"
    daemon.get(f"{BASE}x/healthz").expect(404)
