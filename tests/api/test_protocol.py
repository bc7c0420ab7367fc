"""HTTP itself: methods, framing and connections."""

import http.client
import json

import pytest

from api.control import (Stream, cancel, coarse, command, head, hold, is_closed, open_socket,
                         read_reply, records, refused)
from api.tls import Https, make_certificate


def test_unknown_paths_and_methods(daemon):
    for path in ("/v2/jobs", "/v1/jobs/", "/v1/jobs/" + "a" * 500, "/web/..%2Ftokens.json",
                 "/web/%ff%0a", "/healthz%00x", "/v1/jobs/%27%20OR%201"):
        refused(daemon.get(path), 404, "not_found")
    assert any(line["path"] == "/web/?\n" for line in records(daemon, "request"))
    reply = daemon.request("PUT", "/v1/jobs")
    refused(reply, 405, "method_not_allowed")
    assert set(reply.headers["Allow"].split(", ")) == {"OPTIONS", "GET", "HEAD", "POST"}


def test_one_connection_serves_every_kind_of_reply(start_blocked):
    daemon = start_blocked()
    cancel(daemon, daemon.blocker)
    connection = daemon.connect()
    connection.connect()
    first = connection.sock
    job = f"/v1/jobs/{daemon.blocker}"
    for method, path, headers, status in [
            ("GET", "/v1/nothing", {}, 404), ("HEAD", job, {}, 200),
            ("HEAD", f"{job}/log", {}, 200),
            ("GET", job, {"If-None-Match": "*"}, 304), ("GET", f"{job}/events", {}, 200),
            ("GET", f"{job}/log", {"If-None-Match": "*"}, 304), ("POST", "/v1/validate", {}, 400),
            ("DELETE", job, {}, 204), ("GET", "/healthz", {}, 200)]:
        connection.request(method, path, headers=headers)
        response = connection.getresponse()
        response.read()
        assert (response.status, connection.sock) == (status, first), path
    connection.close()


@pytest.mark.parametrize("name", ["", "/log", "/result"])
def test_nothing_follows_the_reply_to_head(start_blocked, name):
    daemon = start_blocked()
    path = f"/v1/jobs/{daemon.blocker}{name}"
    with open_socket(daemon, head("HEAD", path) + head("GET", "/healthz", "Connection: close")
                     ) as peer, peer.makefile("rb") as replies:
        assert replies.read().split(b"\r\n\r\n")[1].startswith(b"HTTP/1.1 200")


def test_a_reply_with_no_body_gives_the_true_length_or_none(daemon):
    job = daemon.wait(daemon.submit(coarse()))["links"]["self"]
    for path in ("/", job, f"{job}/result", f"{job}/points/0"):
        unchanged = daemon.get(path, {"If-None-Match": "*"}).expect(304)
        assert unchanged.headers["Content-Length"] == str(len(daemon.get(path).body))
    for sent, status in ((head("HEAD", f"{job}/events"), b"200"),
                         (head("GET", f"{job}/points/0/modes/0.vtu", "If-None-Match: *"), b"304")):
        with open_socket(daemon, sent) as peer, peer.makefile("rb") as replies:
            headers, rest = replies.read().split(b"\r\n\r\n", 1)
        assert headers.startswith(b"HTTP/1.1 " + status) and rest == b""
        assert b"content-length" not in headers.lower() and b"Connection: close" in headers
    daemon.delete(job).expect(204)


def test_a_head_of_any_size_is_answered(daemon):
    def answer(header):
        with open_socket(daemon, head("GET", "/healthz", header)) as peer:
            return read_reply(peer)
    for size in (8000, 16000, 16300, 32000):
        answer("Cookie: a=" + "x" * size).expect(200)
    for header in ("Cookie: a=" + "x" * 33000, "Cookie: " + "a=b; " * 300, "A: " + "x" * 33000):
        refused(answer(header), 431, "head_too_large")
    # Around these sizes the head and the copy of its cookies just fill a connection's memory.
    for size in range(48000, 49400, 50):
        answer("Cookie: a=" + "x" * size).expect(431)


def test_head_gives_the_headers_of_get(daemon):
    whole, bare = daemon.get("/v1/info"), daemon.request("HEAD", "/v1/info").expect(200)
    assert bare.headers["Content-Length"] == str(len(whole.body))
    assert bare.headers["ETag"] == whole.headers["ETag"]


def test_a_body_may_come_in_chunks_or_after_a_continue(daemon):
    body = json.dumps(coarse()).encode()
    chunks = b"".join(b"1\r\n%c\r\n" % byte for byte in body) + b"0\r\n\r\n"
    with open_socket(daemon, head("POST", "/v1/validate", "Transfer-Encoding: chunked")) as peer:
        peer.sendall(chunks)
        read_reply(peer).expect(200)
        peer.sendall(head("POST", "/v1/validate", f"Content-Length: {len(body)}",
                          "Expect: 100-continue"))
        assert peer.recv(100).startswith(b"HTTP/1.1 100")
        peer.sendall(body)
        read_reply(peer).expect(200)


@pytest.mark.parametrize("headers", [
    ("Content-Length: 5", "Transfer-Encoding: chunked"), ("Content-Length: 5", "Content-Length: 2"),
    ("Transfer-Encoding: gzip",), ("Content-Length: 5", "Content-Encoding: gzip"),
    ("Content-Length: 5", "Host: localhost"), ("Content-Length: 5", "Transfer-Encoding : chunked")])
def test_doubtful_framing_is_refused_and_closed(daemon, headers):
    with open_socket(daemon, head("POST", "/v1/validate", *headers) + b"0\r\n\r\n") as peer:
        refused(read_reply(peer), 400, "bad_request")
        assert is_closed(peer)


def test_half_a_request_makes_no_job(daemon):
    body = json.dumps(coarse()).encode()
    open_socket(daemon, head("POST", "/v1/jobs", f"Content-Length: {len(body) + 1}") + body).close()
    open_socket(daemon, b"\x16\x03\x01 not HTTP\r\n\r\n").close()
    assert daemon.get("/v1/jobs").json["jobs"] == []


def test_the_page_is_served_under_a_policy(daemon):
    page = daemon.get("/").expect(200)
    assert "default-src 'self'" in page.headers["Content-Security-Policy"]
    assert page.headers["X-Content-Type-Options"] == "nosniff"
    assert daemon.get("/web/main.js").headers.get_content_type() == "text/javascript"


def test_https_is_served_directly(start_daemon, new_daemon, tmp_path):
    certificate, key = make_certificate(tmp_path)
    daemon = start_daemon("--tls-certificate", certificate, "--tls-key", key, "--max-body", "1K")
    assert daemon.url.startswith("https://")
    client = Https(daemon.url, certificate)
    job, _ = hold(daemon, client)
    refused(client.post("/v1/jobs", b" " * (1 << 20)), 413, "body_too_large")
    with Stream(client, job) as stream:
        cancel(client, job)
        assert list(stream)[-1]["data"]["state"] == "cancelled"
    assert client.get(f"/v1/jobs/{job}/log").expect(200).text
    with pytest.raises((ConnectionError, http.client.HTTPException)):
        daemon.get("/healthz")
    assert "PEM certificate" in command(new_daemon(), "--listen", "127.0.0.1:0", "--tls-key", key,
                                        "--tls-certificate", key, status=2)
