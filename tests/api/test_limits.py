"""Taking turns, and each limit."""

import json
import socket
from contextlib import ExitStack, suppress
from pathlib import Path

import pytest

from api.control import (Stream, all_jobs, bearer, cancel, coarse, finished_points, head, hold,
                         is_closed, metrics, open_socket, read_reply, records, refused, stall,
                         users, worker_of)
from support import wait_for
from support.specs import blocker, slow


def test_users_take_turns(start_daemon):
    daemon = start_daemon("--workers", 1)
    ada, bob, eve = users(daemon, "ada", "bob", "eve")
    hold(daemon, ada)
    for user, count in ((ada, 30), (bob, 2), (eve, 1)):
        for n in range(count):
            user.submit(blocker(name=str(n)))
    order = []
    for turn in range(7):
        line = wait_for(lambda: records(daemon, "job", state="running")[turn:])[0]
        order.append(line["owner"] + line["name"] * (turn > 0))
        cancel({"ada": ada, "bob": bob, "eve": eve}[line["owner"]], line["job"])
    assert order == ["ada", "bob0", "eve0", "ada0", "bob1", "ada1", "ada2"]


def test_a_user_can_be_kept_from_taking_every_worker(start_daemon):
    daemon = start_daemon("--cores", 2, "--workers", 2, "--max-running-per-user", 1)
    ada, bob = users(daemon, "ada", "bob")
    hold(daemon, ada)
    waiting = ada.submit(coarse())
    hold(daemon, bob)
    assert ada.job(waiting)["state"] == "queued"


@pytest.mark.parametrize("flags, workers, threads", [
    (["--cores", 4, "--workers", 2], 2, 2), (["--cores", 2, "--workers", 5], 2, 1),
    (["--cores", 5, "--job-threads", 2], 2, 2), (["--cores", 1], 1, 1)])
def test_workers_share_the_cores(start_daemon, flags, workers, threads):
    daemon = start_daemon(*flags)
    for _ in range(workers):
        words = Path(f"/proc/{hold(daemon)[1]}/cmdline").read_text().split("\0")
        assert words[words.index("--threads") + 1] == str(threads)
    extra = daemon.submit(coarse())
    assert daemon.get(f"/v1/jobs/{extra}?wait=0.3").json["state"] == "queued"
    info = daemon.get("/v1/info").json
    assert (info["workers"], info["limits"]["job_threads"]) == (workers, threads)


@pytest.mark.parametrize("threads", [1, 2])
def test_a_worker_and_its_libraries_keep_to_their_threads(start_daemon, threads):
    daemon = start_daemon("--cores", threads, "--workers", 1, env={"OMP_NUM_THREADS": "8"})
    job = daemon.submit(slow())
    tasks = Path(f"/proc/{worker_of(daemon, job)}/task")
    counts = set()

    def look():
        counts.add(len(list(tasks.iterdir())))
        return len(finished_points(daemon, job)) >= 4
    wait_for(look)
    assert max(counts) <= threads


def test_a_body_past_the_limit_is_refused_unread(start_daemon):
    daemon = start_daemon("--max-body", "2K")
    assert daemon.get("/v1/info").json["limits"]["body_bytes"] == 2048
    daemon.post("/v1/validate", json.dumps(coarse()).ljust(2048)).expect(200)
    for size in (2049, 20 << 20):
        refused(daemon.post("/v1/jobs", b" " * size), 413, "body_too_large")
    with open_socket(daemon, head("POST", "/v1/jobs", f"Content-Length: {1 << 40}")) as peer:
        refused(read_reply(peer), 413, "body_too_large")
    with open_socket(daemon, head("POST", "/v1/jobs", "Transfer-Encoding: chunked")) as peer:
        peer.sendall((b"400\r\n" + b" " * 1024 + b"\r\n") * 100 + b"0\r\n\r\n")
        refused(read_reply(peer), 413, "body_too_large")


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16", "utf-16-be"])
def test_deep_nesting_is_refused(daemon, encoding):
    refused(daemon.post("/v1/jobs", ("[" * 100000).encode(encoding)), 422, "nested_too_deep")
    quoted = json.dumps(coarse(name='"' + "[" * 99))
    daemon.post("/v1/validate", quoted.encode(encoding)).expect(200)


def test_a_full_queue_stops_only_its_user(start_daemon):
    daemon = start_daemon("--workers", 1, "--max-queued-per-user", 2)
    ada, bob = users(daemon, "ada", "bob")
    hold(daemon, ada)
    queued = [ada.submit(coarse()) for _ in range(2)]
    refused(ada.post("/v1/jobs", coarse()), 429, "queue_full")
    bob.submit(coarse())
    cancel(ada, queued[0])
    ada.submit(coarse())


def test_the_rate_is_each_users_own(start_daemon):
    daemon = start_daemon("--request-rate", 1, "--request-burst", 5)
    ada, bob = users(daemon, "ada", "bob")
    for client, usual in ((ada, 200), (daemon, 401)):
        assert [client.get("/v1/jobs").status for _ in range(5)] == [usual] * 5
        replies = (client.get("/v1/jobs") for _ in range(100))
        refused(next(reply for reply in replies if reply.status != usual), 429, "rate_limited")
    bob.get("/v1/jobs").expect(200)
    daemon.get("/healthz").expect(200)
    wait_for(lambda: ada.get("/v1/jobs").status == 200)


def test_callers_behind_a_proxy_have_a_rate_each(start_daemon):
    daemon = start_daemon("--request-rate", 1, "--request-burst", 2)
    users(daemon, "ada")
    replies = (daemon.get("/v1/info", {"X-Forwarded-For": f"192.0.2.{n}, 2001:db8::1"})
               for n in range(100))
    assert any(reply.status == 429 for reply in replies)
    for address in ("192.0.2.7", '"not one'):
        daemon.get("/v1/info", {"X-Forwarded-For": address}).expect(200)
    assert [line.get("forwarded_for") for line in records(daemon, "request")[-3:]] == [
        "2001:db8::1", "192.0.2.7", None]


def test_requests_in_progress_are_limited_for_each_user(start_daemon):
    daemon = start_daemon("--max-requests-per-user", 2)
    ada, bob = users(daemon, "ada", "bob")
    begun = head("POST", "/v1/jobs", bearer(ada), "Content-Length: 9", "Expect: 100-continue")
    with open_socket(daemon, begun) as first, open_socket(daemon, begun) as second:
        assert first.recv(12) == second.recv(12) == b"HTTP/1.1 100"
        refused(ada.get("/v1/jobs"), 429, "too_many_waiting")
        bob.get("/v1/jobs").expect(200)
    wait_for(lambda: ada.get("/v1/jobs").status == 200)


def test_unread_replies_use_up_only_their_users_memory(start_daemon):
    daemon = start_daemon("--max-buffered-per-user", "10M", "--max-body", "16M")
    ada, bob = users(daemon, "ada", "bob")
    large, medium = (json.dumps(coarse()).ljust(size) for size in (12 << 20, 1 << 20))
    job = ada.submit(large)
    with stall(daemon, head("GET", f"/v1/jobs/{job}/spec", bearer(ada))) as peer:
        peer.recv(1, socket.MSG_PEEK)
        refused(ada.get(f"/v1/jobs/{job}/spec"), 429, "too_many_waiting")
        refused(ada.post("/v1/validate", medium), 429, "too_many_waiting")
        cancel(ada, job)
        bob.post("/v1/validate", medium).expect(200)
        assert read_reply(peer).text == large
    wait_for(lambda: ada.post("/v1/validate", medium).status == 200)


def test_a_stranger_holds_neither_memory_nor_a_connection(start_daemon):
    daemon = start_daemon("--request-time", 2)
    (ada,) = users(daemon, "ada")
    with stall(daemon, head("GET", "/v1/openapi.json") * 500) as peer:
        peer.recv(1)
        wait_for(lambda: metrics(ada)["fano_http_connections"] == 1)
    assert len(records(daemon, "request", path="/v1/openapi.json")) < 500
    daemon.stop()

    daemon.arguments += ["--request-time", "1h"]
    daemon.start().token = ada.token
    before = metrics(daemon)["process_resident_memory_bytes"]
    unfinished = head("GET", "/healthz", f"Content-Length: {8 << 20}") + bytes((8 << 20) - 1)
    with ExitStack() as stack:
        for _ in range(10):
            stack.enter_context(open_socket(daemon, unfinished))
        assert metrics(daemon)["process_resident_memory_bytes"] - before < 20 << 20


def test_waiting_is_limited_for_each_user_and_in_all(start_daemon):
    daemon = start_daemon("--workers", 1, "--max-waiting", 3, "--max-waiting-per-user", 2)
    ada, bob = users(daemon, "ada", "bob")
    ours, theirs = hold(daemon, ada)[0], bob.submit(coarse())
    with Stream(ada, ours), Stream(ada, ours):
        for suffix in ("/events", "?wait=60"):
            refused(ada.get(f"/v1/jobs/{ours}{suffix}"), 429, "too_many_waiting")
        with Stream(bob, theirs):
            refused(bob.get(f"/v1/jobs/{theirs}?wait=60"), 503, "busy")
            assert cancel(ada, ours)["state"] == "cancelled"


@pytest.mark.parametrize("places, each", [(9, 3), (40, 16)])
def test_a_few_users_cannot_take_every_stream(start_daemon, places, each):
    daemon = start_daemon("--max-waiting", places, "--max-waiting-per-user", each)
    admin, *greedy, last = users(daemon, "admin", "ada", "bob", "cy", "di")
    admin.post("/v1/queue/pause").expect(200)
    with ExitStack() as stack:
        for user in greedy:
            asked = head("GET", f"/v1/jobs/{user.submit(coarse())}/events", bearer(user))
            answers = [stack.enter_context(open_socket(daemon, asked)).recv(12)
                       for _ in range(each)]
            assert answers[0] == b"HTTP/1.1 200"
        assert answers[-1] == b"HTTP/1.1 503"
        with Stream(last, last.submit(coarse())) as stream:
            assert next(stream)["data"]["state"] == "queued"


def test_a_page_elsewhere_can_read_that_the_server_is_crowded(start_daemon):
    lab = "https://lab.example.org"
    daemon = start_daemon("--max-connections", 2, "--max-waiting", 1, "--cors-origins", lab)
    with ExitStack() as stack:
        def refusal():
            peer = stack.enter_context(open_socket(daemon, head("GET", "/healthz",
                                                                f"Origin: {lab}")))
            reply = read_reply(peer)
            return reply.status != 200 and reply
        reply = wait_for(refusal)
    refused(reply, 503, "busy")
    assert reply.headers["Access-Control-Allow-Origin"] == lab
    assert "Retry-After" in reply.headers["Access-Control-Expose-Headers"]


def test_idle_connections_make_way(start_daemon):
    daemon = start_daemon("--max-connections", 8, "--request-time", "1h")
    with ExitStack() as stack:
        idle = [stack.enter_context(open_socket(daemon, b"GET /heal")) for _ in range(20)]

        def served():
            reply = daemon.get("/healthz")
            return reply.status == 200 or not refused(reply, 503, "busy")
        wait_for(served)
        assert is_closed(idle[0])


def test_connections_at_work_do_not_make_way(start_blocked):
    daemon = start_blocked("--max-connections", 2, "--max-waiting", 1)
    wait_for(lambda: metrics(daemon)["fano_http_connections"] == 1)
    with Stream(daemon, daemon.blocker) as stream, open_socket(daemon) as first, \
            open_socket(daemon) as second:
        assert is_closed(first)
        second.sendall(head("POST", f"/v1/jobs/{daemon.blocker}/cancel"))
        read_reply(second).expect(200)
        assert list(stream)[-1]["data"]["state"] == "cancelled"


def test_a_client_that_dribbles_is_dropped(start_daemon):
    daemon = start_daemon("--request-time", 1)
    with open_socket(daemon) as silent, \
            open_socket(daemon, head("POST", "/v1/jobs", "Content-Length: 1000000")) as peer:
        def dropped():
            with suppress(ConnectionError):
                return not peer.send(b" ")
            return True
        wait_for(dropped)
        assert is_closed(silent)


def test_a_job_is_stopped_at_its_time_limit(start_daemon):
    daemon = start_daemon("--job-time", "100ms")
    job = daemon.wait(daemon.submit(blocker()))
    assert (job["state"], job["error"]["code"], job["attempts"]) == ("failed", "time_limit", 1)
    assert "0.1 s" in daemon.get(job["links"]["log"]).text


def test_a_job_far_past_the_memory_limit_is_refused(start_daemon):
    daemon = start_daemon("--job-memory", "1M")
    for path in ("/v1/jobs", "/v1/validate"):
        assert "1 MiB" in refused(daemon.post(path, coarse()), 422, "job_too_large")["detail"]
    assert all_jobs(daemon) == []


def test_a_job_is_stopped_at_its_memory_limit(start_daemon):
    daemon = start_daemon()
    job = daemon.submit(blocker())
    worker_of(daemon, job)
    daemon.stop()
    daemon.arguments += ["--job-memory", "2M"]
    job = daemon.start().wait(job)
    assert (job["state"], job["error"]["code"]) == ("failed", "memory_limit")
