"""Many jobs, requests and threads. These count work; bench.py measures times and memory."""

import re
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from api.contract import OPERATIONS, fill
from api.control import all_jobs, cancel, coarse, command, events, metrics
from api.population import populate
from support import wait_for


def bytes_read(daemon):
    return int(re.search(r"rchar: (\d+)", Path(f"/proc/{daemon.process.pid}/io").read_text())[1])


def test_no_request_reads_through_a_hundred_thousand_jobs(new_daemon):
    daemon = new_daemon()
    ids = populate(daemon, 100000)
    admin, user = (daemon.add_token("admin", admin=True), daemon.add_token("user0"))
    size = (daemon.data / "fano.db").stat().st_size
    daemon.start()
    for daemon.token, newest in ((admin, ids[-1]), (user, ids[-10])):
        assert daemon.job(ids[500])["state"] == "cancelled"
        assert daemon.get("/v1/jobs").json["jobs"][0]["id"] == newest
        assert daemon.get("/v1/jobs?cursor=2").json["jobs"][0]["id"] == ids[0]
        assert [job["id"] for job in all_jobs(daemon, "state=failed")] == ids[:1]
        assert all_jobs(daemon, "owner=nobody") == all_jobs(daemon, "state=running") == []
        assert metrics(daemon)['fano_jobs{state="cancelled"}'] == 99999
    daemon.delete(f"/v1/jobs/{ids[50000]}").expect(204)
    job = daemon.post("/v1/jobs", coarse(), {"Idempotency-Key": "new"}).expect(201).json["id"]
    wait_for(lambda: daemon.job(job)["started"])
    assert bytes_read(daemon) < size / 40


def test_no_route_keeps_a_descriptor_or_a_thread(start_daemon):
    daemon = start_daemon()
    job = daemon.wait(daemon.submit(coarse()))["id"]
    daemon.checks.clear()

    def held():
        return [len(list(Path(f"/proc/{daemon.process.pid}/{name}").iterdir()))
                for name in ("fd", "task")]

    def round_of_requests(headers):
        for method, path in OPERATIONS:
            if method != "DELETE":
                daemon.request(method, fill(path, job), "{}" if method == "POST" else None, headers)
    before = held()
    round_of_requests({})
    for _ in range(10):
        round_of_requests({"If-None-Match": "*"})
    round_of_requests({"Origin": "null"})
    wait_for(lambda: all(now <= then for now, then in zip(held(), before)))


def test_every_kind_of_request_at_once(start_daemon):
    """Also the main load for ThreadSanitizer."""
    daemon = start_daemon("--cores", 2, "--workers", 2, "--retention", "1h",
                          "--request-rate", 100000)
    daemon.checks.clear()
    admin = daemon.with_token(daemon.add_token("admin", admin=True))

    def work(number):
        user = daemon.with_token(daemon.add_token(f"user{number}"))
        for turn in range(6):
            job = user.submit(coarse())
            path = f"/v1/jobs/{job}"
            heard = pool.submit(events, user, job)
            waited = pool.submit(user.wait, job)
            for other in ("/v1/jobs", "/metrics", "/v1/info", f"{path}/points", f"{path}/log"):
                user.get(other).expect(200)
            if turn == number:
                user.result(job)
                user.get(f"{path}/points/0/modes/0.vtu").expect(200)
            state = cancel(user, job)["state"]
            assert heard.result()[-1]["data"]["state"] == waited.result()["state"] == state
            if turn:
                user.delete(path).expect(204)
        command(daemon, "token", "revoke", f"user{number}")

    with ThreadPoolExecutor(18) as pool:
        list(pool.map(work, range(6)))
    assert sorted(job["owner"] for job in all_jobs(admin)) == [f"user{n}" for n in range(6)]
    wait_for(lambda: len(list(daemon.data.glob("jobs/*/*"))) <= 6)
