"""The files in deploy/, with the real nginx and systemd's own checks. Run by `make test-deploy`."""

import json
import re
import socket
import subprocess
from contextlib import contextmanager, suppress

import pytest

import fano
from api.control import Stream, cancel, coarse, hold, refused
from api.tls import Https, make_certificate
from support import FANOD, ROOT, Http, example, run, wait_for

UNIT = ROOT / "deploy/fano.service"
TEMPORARY = ("client_body", "proxy", "fastcgi", "uwsgi", "scgi")


@contextmanager
def nginx(folder, site, client):
    """Serves `site` until the end. In it, ADDRESS stands for a free one, which `client` gets."""
    with socket.create_server(("127.0.0.1", 0)) as probe:
        address = "%s:%d" % probe.getsockname()
    paths = "".join(f"{name}_temp_path {name};" for name in TEMPORARY)
    (folder / "nginx.conf").write_text(
        "daemon off; master_process off; pid pid; events {}\n"
        f"http {{ access_log off; {paths}\n{site.replace('ADDRESS', address)} }}")
    client.url = client.url.replace("ADDRESS", address)

    def listening():
        assert process.poll() is None
        with suppress(ConnectionError):
            return client.get("/healthz")
    with subprocess.Popen(["/usr/sbin/nginx", "-p", folder, "-e", "stderr", "-c", "nginx.conf"]
                          ) as process:
        try:
            wait_for(listening)
            yield client
        finally:
            process.terminate()


@pytest.fixture
def proxied(start_daemon, tmp_path):
    """The daemon, and a client of the site with only its addresses and paths changed."""
    daemon = start_daemon("--heartbeat", "1h", "--workers", 1)
    certificate, _ = make_certificate(tmp_path)
    site = (ROOT / "deploy/nginx.conf").read_text().replace("/etc/fano", str(tmp_path))
    site = site.replace("127.0.0.1:8470", daemon.url[7:]).replace("listen 443", "listen ADDRESS")
    with nginx(tmp_path, site, Https("https://ADDRESS", certificate)) as client:
        yield daemon, client


def test_a_bare_proxy_makes_nobody_the_admin(start_daemon, tmp_path):
    daemon = start_daemon()
    site = f"server {{ listen ADDRESS; location / {{ proxy_pass {daemon.url}; }} }}"
    with nginx(tmp_path, site, Http("http://ADDRESS")) as client:
        for method, path in (("GET", "/"), ("GET", "/v1/jobs"), ("POST", "/v1/queue/pause")):
            refused(client.request(method, path), 403, "host_refused")
        client.token = daemon.add_token("ada")
        client.get("/v1/jobs").expect(200)


@pytest.mark.parametrize("ending", ["/", ""], ids=["prefix taken off", "prefix passed on"])
def test_every_link_works_under_a_sub_path(start_daemon, tmp_path, ending):
    daemon = start_daemon("--base-path", "/fano")
    site = f"server {{ listen ADDRESS; location /fano/ {{ proxy_pass {daemon.url}{ending}; }} }}"
    with nginx(tmp_path, site, Http("http://ADDRESS", daemon.add_token("ada"))) as client:
        result = fano.Client(f"{client.url}/fano", client.token).run(coarse(), progress=False)
        links = {**result.job.raw["links"], **result.resonances[0].raw["links"]}
        for name, link in links.items():
            client.request("POST" if name in ("cancel", "retry") else "GET", link
                           ).expect(409 if name == "retry" else 200)
        run("sh", ROOT / "examples/curl.sh", ROOT / "examples/pec-slit-0.05.json", cwd=tmp_path,
            env={"FANO_URL": f"{client.url}/fano", "FANO_TOKEN": client.token})
    assert b"<VTKFile" in (tmp_path / "mode.vtu").read_bytes()


def test_a_daemon_with_no_tokens_is_not_exposed(proxied):
    refused(proxied[1].get("/v1/jobs", {"Host": "localhost"}), 403, "host_refused")


def test_the_site_passes_events_and_refusals_through(proxied):
    daemon, client = proxied
    client.token = daemon.add_token("ada")
    blocker, _ = hold(daemon, client)
    job = client.post("/v1/jobs", coarse(), {"Origin": client.url}).expect(201).json["id"]
    refused(client.get("/v1/jobs", {"Origin": "https://other.example.org"}), 403, "origin_refused")
    refused(client.post("/v1/jobs", b" " * (9 << 20)), 413, "body_too_large")
    with Stream(client, job) as stream:
        assert next(stream)["data"]["state"] == "queued"
        cancel(client, blocker)
        assert list(stream)[-1]["data"]["state"] == "succeeded"
    packed = client.request("HEAD", f"/v1/jobs/{job}/result", None, {"Accept-Encoding": "gzip"})
    assert packed.headers["Content-Encoding"] == "gzip"
    client.get(f"/v1/jobs/{job}/result", {"If-None-Match": packed.headers["ETag"]}).expect(304)


def test_systemd_accepts_the_unit_and_finds_it_confined(tmp_path):
    unit = tmp_path / UNIT.name
    text = UNIT.read_text().replace("#LoadCredential=", "LoadCredential=")
    unit.write_text(text.replace("ExecStart=fanod", f"ExecStart={FANOD}"))
    done = subprocess.run(["systemd-analyze", "verify", "--man=no", unit], capture_output=True)
    assert done.returncode == 0 and UNIT.name.encode() not in done.stderr, done.stderr
    run("systemd-analyze", "security", "--offline=true", "--threshold=20", unit)


def test_the_unit_waits_for_its_data_and_never_stops_restarting():
    settings = dict(re.findall(r"^(\w+)=(.*)", UNIT.read_text(), re.M))
    data = re.search(r"^data = (.*)", (ROOT / "deploy/fanod.conf").read_text(), re.M)[1]
    assert data in settings["RequiresMountsFor"].split()
    assert (settings["Restart"], settings["StartLimitIntervalSec"]) == ("always", "0")


def system_calls(group):
    names = re.findall(r"^ +([@\w-]+)$", run("systemd-analyze", "syscall-filter", group), re.M)
    return {call for name in names for call in (system_calls(name) if name[0] == "@" else [name])}


def test_the_units_filter_allows_every_call_of_a_job(new_daemon, tmp_path):
    tracer = tmp_path / "fanod"
    tracer.write_text(f'#!/bin/sh\nexec strace -D -f -qq -o "{tmp_path}/calls" "{FANOD}" "$@"\n')
    tracer.chmod(0o755)
    daemon = new_daemon("--workers", 1, program=tracer).start()
    for link in daemon.solve(example("gold-slit"))["points"][0]["resonances"][0]["links"].values():
        daemon.get(link).expect(200)
    assert daemon.stop() == 0
    made = set(re.findall(r"^\d+ +(\w+)\(", (tmp_path / "calls").read_text(), re.M))
    allowed = system_calls(re.search(r"SystemCallFilter=(\S+)", UNIT.read_text())[1])
    assert {"execve", "accept4", "flock"} <= made and made - allowed == set()


def test_the_containers_command_line_wants_a_token(tmp_path):
    text = (ROOT / "deploy/Containerfile").read_text().replace("\\\n", "")
    _, *words = json.loads(re.search(r"^ENTRYPOINT (.*)", text, re.M)[1])
    words = [word.replace("/etc/fano", str(ROOT / "deploy")) for word in words]
    words += ["--data", tmp_path]
    assert "fanod token add" in run(FANOD, *words, status=2)
    assert run(FANOD, *words, "token", "add", "ada", "--admin").startswith("fano_")
