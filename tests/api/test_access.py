"""Tokens, users, hosts and origins."""

import json
import subprocess
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from types import SimpleNamespace

import pytest

from api.contract import OPERATIONS, PUBLIC, fill
from api.control import (Stream, all_jobs, bearer, checked_daemon, coarse, command, head, hold,
                         metrics, open_socket, read_reply, records, refused, users)
from support import FANOD, wait_for

LAB = "https://lab.example.org"
GUARDED = [route for route in OPERATIONS if route not in PUBLIC]
MIRROR = {"length_unit": "none", "task": "spectrum", "geometry": {"period": 1, "below": "pec"},
          "spectrum": {"wavelengths": 3}}


def body_for(method, path):
    if path.endswith("evaluate"):
        return {"material": "Au", "length_unit": "nm", "wavelengths": 800}
    if method == "PATCH":
        return {}
    return coarse() if method == "POST" and "{id}" not in path else None


def usual_status(method, path):
    """For a user who is no admin, and whose job has succeeded."""
    unusual = {"/v1/jobs": 201, "/v1/jobs/{id}/retry": 409, "/v1/queue/pause": 403,
               "/v1/queue/resume": 403}
    return unusual.get(path, 200) if method == "POST" else 200


@pytest.fixture(scope="module")
def lab(tmp_path_factory):
    """A server with users, and a finished job of Ada's for each task."""
    with checked_daemon(tmp_path_factory.mktemp("fanod"), "--cors-origins",
                        f"{LAB}:443/, http://localhost:5173") as daemon:
        users = {name: daemon.with_token(daemon.add_token(name, admin=name == "admin"))
                 for name in ("ada", "bob", "admin")}
        revoked = daemon.with_token(daemon.add_token("ada"))
        job = revoked.wait(revoked.submit(coarse()))
        spectrum = revoked.wait(revoked.submit(MIRROR))
        command(daemon, "token", "revoke", command(daemon, "token", "list").splitlines()[-1][:12])
        yield SimpleNamespace(daemon=daemon, revoked=revoked, job=job, spectrum=spectrum, **users)
        assert users["ada"].job(job["id"]) == job


def of_ada(lab, path):
    """The route for that job of hers which has it."""
    return fill(path, (lab.spectrum if "/field." in path else lab.job)["id"])


@pytest.mark.parametrize("method, path", GUARDED)
def test_a_route_needs_a_good_token(lab, method, path):
    sent = method, of_ada(lab, path), body_for(method, path)
    refused(lab.daemon.request(*sent), 401, "token_required")
    refused(lab.daemon.request(*sent, {"Authorization": f"Basic {lab.ada.token}"}), 401,
            "token_required")
    refused(lab.revoked.request(*sent), 401, "token_invalid")
    refused(lab.daemon.with_token(lab.ada.token[:-1]).request(*sent), 401, "token_invalid")
    if method == "GET":
        lab.daemon.request("HEAD", sent[1]).expect(401)
    if method != "DELETE":
        lab.ada.request(*sent).expect(usual_status(method, path))


@pytest.mark.parametrize("method, path", [route for route in GUARDED if "{id}" in route[1]])
def test_another_users_job_looks_like_none(lab, method, path):
    hidden = lab.bob.request(method, of_ada(lab, path), headers={"If-None-Match": "*"})
    assert refused(hidden, 404, "not_found") == lab.bob.request(method, fill(path)).json
    if method != "DELETE":
        lab.admin.request(method, of_ada(lab, path), body_for(method, path)
                          ).expect(usual_status(method, path))


def test_a_shared_job_can_be_read_by_all_and_changed_by_none(lab):
    path = lab.job["links"]["self"]
    assert lab.ada.patch(path, {"shared": True}).expect(200).json["shared"]
    lab.ada.patch(lab.spectrum["links"]["self"], {"shared": True}).expect(200)
    for method, route in [route for route in GUARDED if "{id}" in route[1]]:
        sent = method, of_ada(lab, route), body_for(method, route)
        refused(lab.daemon.request(*sent), 401, "token_required")
        if method == "GET":
            lab.bob.request(*sent).expect(200)
        else:
            refused(lab.bob.request(*sent), 403, "forbidden")
    lab.ada.patch(lab.spectrum["links"]["self"], {"shared": False}).expect(200)
    for query in ("shared=true", "shared=true&owner=ada&state=succeeded"):
        assert [job["id"] for job in all_jobs(lab.bob, query)] == [lab.job["id"]]
    assert all_jobs(lab.bob, "shared=true&owner=bob") == all_jobs(lab.bob, "owner=ada") == []
    lab.ada.patch(path, {"shared": False}).expect(200)
    refused(lab.bob.get(path), 404, "not_found")
    assert all_jobs(lab.bob, "shared=true") == []


def test_the_end_of_sharing_reaches_streams_and_waits(start_daemon):
    daemon = start_daemon()
    admin, bob = users(daemon, "admin", "bob")
    admin.post("/v1/queue/pause").expect(200)
    job = admin.submit(coarse())
    admin.patch(f"/v1/jobs/{job}", {"shared": True}).expect(200)
    with Stream(bob, job) as stream, \
            open_socket(daemon, head("GET", f"/v1/jobs/{job}?wait=60", bearer(bob))) as waiting:
        next(stream)
        wait_for(lambda: metrics(admin)["fano_http_waiting"] == 2)
        admin.patch(f"/v1/jobs/{job}", {"shared": False, "name": "secret"}).expect(200)
        assert list(stream) == []
        refused(read_reply(waiting), 404, "not_found")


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


@pytest.mark.parametrize("method, name, framing, body", [
    ("DELETE", "", "Content-Length: 2", b"{}"), ("GET", "/spec", "Content-Length: 2", b"{}"),
    ("POST", "/cancel", "Transfer-Encoding: chunked", b"0\r\n\r\n"),
    ("PATCH", "", "Content-Length: 15", b'{"shared":true}')])
def test_no_body_outlasts_its_token(lab, method, name, framing, body):
    leaked = lab.daemon.with_token(lab.daemon.add_token("ada"))
    with open_socket(lab.daemon, head(method, lab.job["links"]["self"] + name, bearer(leaked),
                                      "Expect: 100-continue", framing)) as peer:
        assert peer.recv(100).startswith(b"HTTP/1.1 100")
        command(lab.daemon, "token", "revoke", leaked.token)
        peer.sendall(body)
        refused(read_reply(peer), 401, "token_invalid")
    assert lab.ada.job(lab.job["id"]) == lab.job


def test_a_token_for_a_folder_that_no_daemon_has_used_comes_with_a_warning(lab, tmp_path):
    def add(*words):
        return subprocess.run([FANOD, "token", "add", "eve", *words], cwd=tmp_path, text=True,
                              capture_output=True, check=True)
    for words, folder in (([], "fano-data"), ([], "fano-data"), (["--data", "typo"], "typo")):
        done = add(*words)
        assert done.stdout.startswith("fano_") and done.stdout.count("\n") == 1
        assert str(tmp_path / folder) in done.stderr and "protects no daemon" in done.stderr
    assert add("--data", lab.daemon.data).stderr == ""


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


def test_a_request_as_a_bare_proxy_sends_it_needs_a_token(daemon, lab):
    def sent(*headers):
        return head("GET", "/v1/jobs", *headers).replace(b"HTTP/1.1", b"HTTP/1.0")
    with open_socket(daemon, sent()) as peer:
        assert "token add" in refused(read_reply(peer), 403, "host_refused")["detail"]
    with open_socket(lab.daemon, sent(bearer(lab.bob))) as peer:
        read_reply(peer).expect(200)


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
