"""Tokens, users, hosts and origins."""

import json
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from types import SimpleNamespace

import pytest

from api.contract import OPERATIONS, PUBLIC, fill
from api.control import (Stream, all_jobs, bearer, checked_daemon, coarse, command, head, hold,
                         metrics, open_socket, read_reply, records, refused)
from support import wait_for

LAB = "https://lab.example.org"
GUARDED = [route for route in OPERATIONS if route not in PUBLIC]


def body_for(method, path):
    if path.endswith("evaluate"):
        return {"material": "Au", "length_unit": "nm", "wavelengths": 800}
    return coarse() if method == "POST" and "{id}" not in path else None


@pytest.fixture(scope="module")
def lab(tmp_path_factory):
    """A server with users, and a finished job of Ada's."""
    with checked_daemon(tmp_path_factory.mktemp("fanod"), "--cors-origins",
                        f"{LAB}:443/, http://localhost:5173") as daemon:
        users = {name: daemon.with_token(daemon.add_token(name, admin=name == "admin"))
                 for name in ("ada", "bob", "admin")}
        revoked = daemon.with_token(daemon.add_token("ada"))
        job = revoked.wait(revoked.submit(coarse()))
        command(daemon, "token", "revoke", command(daemon, "token", "list").splitlines()[-1][:12])
        yield SimpleNamespace(daemon=daemon, revoked=revoked, job=job, **users)
        assert users["ada"].job(job["id"]) == job


@pytest.mark.parametrize("method, path", GUARDED)
def test_a_route_needs_a_good_token(lab, method, path):
    sent = method, fill(path, lab.job["id"]), body_for(method, path)
    refused(lab.daemon.request(*sent), 401, "token_required")
    refused(lab.daemon.request(*sent, {"Authorization": f"Basic {lab.ada.token}"}), 401,
            "token_required")
    refused(lab.revoked.request(*sent), 401, "token_invalid")
    refused(lab.daemon.with_token(lab.ada.token[:-1]).request(*sent), 401, "token_invalid")
    if method == "GET":
        lab.daemon.request("HEAD", sent[1]).expect(401)
    if method != "DELETE":
        lab.ada.request(*sent).expect(201 if sent[:2] == ("POST", "/v1/jobs") else 200)


@pytest.mark.parametrize("method, path", [route for route in GUARDED if "{id}" in route[1]])
def test_another_users_job_looks_like_none(lab, method, path):
    hidden = lab.bob.request(method, fill(path, lab.job["id"]), headers={"If-None-Match": "*"})
    assert refused(hidden, 404, "not_found") == lab.bob.request(method, fill(path)).json
    if method != "DELETE":
        lab.admin.request(method, fill(path, lab.job["id"])).expect(200)


@pytest.mark.parametrize("method, path", PUBLIC)
def test_a_public_route_needs_no_token(lab, method, path):
    for client in (lab.daemon, lab.revoked, lab.bob):
        assert lab.job["id"] not in client.request(method, fill(path)).expect(200).text


def test_lists_and_keys_are_each_users_own(lab):
    key = {"Idempotency-Key": "same"}
    ours, theirs = (user.post("/v1/jobs", coarse(), key).json for user in (lab.ada, lab.bob))
    assert (ours["owner"], theirs["owner"]) == ("ada", "bob")
    assert [job["id"] for job in all_jobs(lab.bob)] == [theirs["id"]]
    assert all_jobs(lab.bob, "owner=ada") == []
    assert {job["owner"] for job in all_jobs(lab.admin)} == {"ada", "bob"}
    assert [job["id"] for job in all_jobs(lab.admin, "owner=bob")] == [theirs["id"]]
    lab.admin.delete(theirs["links"]["self"]).expect(204)
    assert "ada" not in lab.bob.get("/metrics").text


def test_info_says_who_the_caller_is(lab):
    assert lab.daemon.get("/v1/info").json["authentication"] == "token"
    clients = lab.revoked, lab.bob, lab.admin
    assert [client.get("/v1/info").json["user"] for client in clients] == [
        None, {"name": "bob", "admin": False}, {"name": "admin", "admin": True}]


def test_a_token_is_kept_nowhere_and_the_data_is_private(lab):
    lab.ada.wait(lab.ada.submit(coarse()))
    secret = lab.ada.token[5:]
    assert secret not in lab.daemon.log + command(lab.daemon, "token", "list")
    for path in [lab.daemon.data / "tokens.json", *lab.daemon.data.glob("fano.db*"),
                 *(lab.daemon.data / "jobs").glob(f"*/{lab.job['id']}/*.*")]:
        assert secret.encode() not in path.read_bytes() and path.stat().st_mode & 0o077 == 0


def test_a_worker_inherits_nothing(start_daemon):
    daemon = start_daemon(env={"FANO_TOKEN": "hunter2"})
    ada = daemon.with_token(daemon.add_token("ada"))
    process = Path(f"/proc/{hold(daemon, ada)[1]}")
    given = (process / "environ").read_text() + (process / "cmdline").read_text()
    assert "OPENBLAS_NUM_THREADS=1" in given
    assert not any(word in given for word in ("hunter2", ada.token, "HOME="))
    held = [str(link.readlink()) for link in (process / "fd").iterdir()]
    assert not any(word in name for name in held for word in ("socket:", "fano.db", "tokens.json"))


def test_tokens_take_effect_with_no_restart(start_blocked):
    daemon = start_blocked("--heartbeat", "20ms")
    with Stream(daemon, daemon.blocker) as stream:
        owner = daemon.with_token(daemon.add_token("local"))
        refused(daemon.get("/v1/jobs"), 401, "token_required")
        list(stream)
    with Stream(owner, daemon.blocker) as stream:
        assert command(daemon, "token", "revoke", "local") == "revoked 1 token\n"
        list(stream)
    refused(owner.get("/v1/jobs"), 401, "token_invalid")
    daemon.stop()
    refused(daemon.start().get("/v1/jobs"), 401, "token_required")


def test_a_revocation_reaches_requests_that_have_begun(start_blocked):
    daemon = start_blocked()
    leaked, other = (daemon.with_token(daemon.add_token("local")) for _ in range(2))
    body = json.dumps(coarse()).encode()
    with open_socket(daemon, head("GET", f"/v1/jobs/{daemon.blocker}?wait=60", bearer(leaked))
                     ) as waiting, \
            open_socket(daemon, head("POST", "/v1/jobs", bearer(leaked), "Expect: 100-continue",
                                     f"Content-Length: {len(body)}")) as sending:
        assert sending.recv(100).startswith(b"HTTP/1.1 100")
        wait_for(lambda: metrics(other)["fano_http_waiting"] == 1)
        assert command(daemon, "token", "revoke", leaked.token) == "revoked 1 token\n"
        sending.sendall(body)
        for peer in (waiting, sending):
            refused(read_reply(peer), 401, "token_invalid")
    assert len(all_jobs(other)) == 1
    assert leaked.token not in command(daemon, "token", "revoke", leaked.token, status=2)


def test_a_start_with_the_token_file_lost_is_refused(start_daemon):
    daemon = start_daemon()
    job = daemon.with_token(daemon.add_token("ada")).submit(coarse())
    daemon.stop()
    (daemon.data / "tokens.json").unlink()
    assert "tokens.json is missing" in command(daemon, "--listen", "127.0.0.1:0", status=2)
    daemon.token = daemon.add_token("ada")
    assert daemon.start().job(job)["owner"] == "ada"


def test_a_broken_or_missing_token_file_lets_nobody_in(start_daemon):
    daemon = start_daemon()
    ada = daemon.with_token(daemon.add_token("ada"))
    path = daemon.data / "tokens.json"
    good = path.read_text()
    for harm in (lambda: path.write_text(good[:40]), path.unlink):
        harm()
        for client in (daemon, ada):
            refused(client.get("/v1/jobs"), 503, "tokens_unreadable")
    assert "tokens.json" in records(daemon, "tokens")[0]["detail"]
    path.write_text(good)
    ada.get("/v1/jobs").expect(200)


def test_the_token_commands(new_daemon):
    daemon = new_daemon()
    with ThreadPoolExecutor(8) as pool:
        made = set(pool.map(daemon.add_token, [f"user{n}" for n in range(8)]))
    assert len(made) == len(json.loads((daemon.data / "tokens.json").read_text())["tokens"]) == 8
    command(daemon, "token", "revoke", "user3")
    listed = [line.split() for line in command(daemon, "token", "list").splitlines()]
    assert [words[1] for words in listed if words[-1] == "revoked"] == ["user3"]
    assert "no active token" in command(daemon, "token", "revoke", "user3", status=2)
    for name in ("", "a b", "a\nb", "x" * 65):
        assert "name" in command(daemon, "token", "add", name, status=2)


def test_with_no_tokens_only_loopback_is_served(new_daemon, daemon):
    assert "token add" in command(new_daemon(), "--listen", "0.0.0.0:0", status=2)
    for host in ("localhost:80", "LOCALHOST", "127.0.0.1:1", "[::1]:8470"):
        daemon.get("/v1/jobs", {"Host": host}).expect(200)
    for host in ("lab.example.org", "localhost.example.org", "127.0.0.1.example.org", "[::1", ""):
        for path in ("/v1/jobs", "/"):
            refused(daemon.get(path, {"Host": host}), 403, "host_refused")
    for name in ("X-Forwarded-For", "Forwarded", "Via", "X-Real-IP"):
        refused(daemon.get("/v1/jobs", {name: "192.0.2.1"}), 403, "host_refused")


def test_a_listed_origin_may_call(lab):
    for origin in (LAB, "http://localhost:5173"):
        asked = lab.daemon.request("OPTIONS", "/v1/jobs", None, {
            "Origin": origin, "Access-Control-Request-Method": "POST"}).expect(204).headers
        assert asked["Access-Control-Allow-Origin"] == origin
        assert "POST" in asked["Access-Control-Allow-Methods"]
        assert "Authorization" in asked["Access-Control-Allow-Headers"]
    for client, status in ((lab.bob, 200), (lab.daemon, 401)):
        headers = client.get("/v1/jobs", {"Origin": LAB}).expect(status).headers
        assert headers["Access-Control-Allow-Origin"] == LAB and "Origin" in headers["Vary"]
        assert "Location" in headers["Access-Control-Expose-Headers"]
    lab.bob.get("/v1/jobs", {"Origin": "https://fano.example.org", "Host": "fano.example.org"}
                ).expect(200)


@pytest.mark.parametrize("origin", ["https://other.example.org", "null", f"{LAB}.example.com",
                                    f"{LAB}:8443", "http://lab.example.org", "http://127.0.0.1:1"])
def test_any_other_origin_is_refused(lab, daemon, origin):
    form = {"Origin": origin, "Content-Type": "text/plain"}
    for client in (lab.bob, daemon):
        for method in ("POST", "GET", "OPTIONS"):
            reply = client.request(method, "/v1/jobs", coarse(), form)
            refused(reply, 403, "origin_refused")
            assert "Access-Control-Allow-Origin" not in reply.headers
    assert all_jobs(daemon) == []


def test_another_site_may_link_but_not_embed(daemon):
    foreign = {"Sec-Fetch-Site": "cross-site"}
    daemon.get("/", {**foreign, "Sec-Fetch-Mode": "navigate"}).expect(200)
    refused(daemon.get("/v1/jobs", {**foreign, "Sec-Fetch-Mode": "no-cors"}), 403, "origin_refused")
