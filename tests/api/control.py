"""Watching and steering a daemon of the tests' own: its log, its workers and its raw sockets."""

import http.client
import json
import os
import signal
import socket
from contextlib import suppress
from pathlib import Path
from urllib.parse import urlsplit

from support import Daemon, Reply, run, wait_for
from support.freeze import journal_withheld, step_until
from support.specs import SLOW_POINTS, blocker, quick

from .contract import check_reply


def checked_daemon(folder, *arguments, **options):
    """Every reply is checked against the OpenAPI file, and a stop does not wait for jobs."""
    daemon = Daemon(folder, "--drain-time", 0, *arguments, **options)
    daemon.checks.append(check_reply)
    return daemon


def command(daemon, *words, status=0):
    """Run fanod with the daemon's data folder."""
    return run(daemon.program, *words, "--data", daemon.data, status=status)


def coarse(**members):
    """One mode on a fixed mesh, so that every run gives the same digits."""
    return quick(solver={"order": 3, "corner_layers": 2}, **members)


def coarse_sweep(points, **members):
    return coarse(sweep={"pointer": "/geometry/layers/0/thickness", "from": 0.98, "to": 1.02,
                         "points": points}, **members)


def refused(reply, status, code):
    """The problem, which must be that one."""
    assert reply.expect(status).json["code"] == code, reply.json
    return reply.json


def records(daemon, event, **members):
    """The whole lines of the log for that event, with those members."""
    lines = [json.loads(line) for line in daemon.log.split("\n")[:-1] if line.startswith("{")]
    return [line for line in lines
            if line["event"] == event and members.items() <= line.items()]


def metrics(client):
    lines = client.get("/metrics").expect(200).text.splitlines()
    return {name: float(value) for name, value in (line.split() for line in lines
                                                   if not line.startswith("#"))}


def all_jobs(client, query="limit=1000"):
    page = client.get(f"/v1/jobs?{query}").expect(200).json
    jobs = page["jobs"]
    while page["next"]:
        page = client.get(f"/v1/jobs?{query}&cursor={page['next']}").expect(200).json
        jobs += page["jobs"]
    return jobs


def folder_of(daemon, job):
    return daemon.data / "jobs" / job[:2] / job


def process_facts(pid):
    """(name, parent), or None once it has ended."""
    with suppress(OSError):
        head, tail = Path(f"/proc/{pid}/stat").read_text().rsplit(") ", 1)
        if tail[0] not in "ZX":
            return head.partition("(")[2], int(tail.split()[1])
    return None


def is_worker(daemon, pid):
    """Its name changes early in exec, and its arguments and environment come last."""
    with suppress(OSError):
        return (process_facts(pid) == ("fano", daemon.process.pid) and
                bool(Path(f"/proc/{pid}/environ").read_bytes()))
    return False


def worker_of(daemon, job, attempt=1):
    """The process of that attempt, once it runs `fano`."""
    def started():
        lines = records(daemon, "worker", job=job, level="info")[attempt - 1:]
        return lines and is_worker(daemon, lines[0]["pid"]) and lines[0]["pid"]
    return wait_for(started, f"attempt {attempt} of {job}")


def hold(daemon, client=None):
    """Occupy a worker, at no cost, until the job is cancelled. Returns the job and the process."""
    job = (client or daemon).submit(blocker())
    pid = worker_of(daemon, job)
    os.kill(pid, signal.SIGSTOP)
    return job, pid


def cancel(client, job):
    return client.post(f"/v1/jobs/{job}/cancel").expect(200).json


def finished_points(client, job):
    return client.get(f"/v1/jobs/{job}/points").expect(200).json["finished"]


def folder_as_seen(daemon, job):
    """In the daemon's own mount namespace."""
    return Path(f"/proc/{daemon.process.pid}/root{folder_of(daemon, job)}")


def just_started(daemon, client, spec):
    """A job whose worker is frozen before its first point, and that worker."""
    daemon.post("/v1/queue/pause").expect(200)
    job = client.submit(spec)
    with journal_withheld(folder_as_seen(daemon, job)):
        daemon.post("/v1/queue/resume").expect(200)
        pid = worker_of(daemon, job)
        os.kill(pid, signal.SIGSTOP)
    return job, pid


def half_done(daemon, client, spec):
    """A job whose worker is frozen after its first points, and that worker.

    The signal stops at once only a worker of one thread. Another thread goes on until the first
    gets a processor, and on a busy machine it may finish a short job by then."""
    job, pid = just_started(daemon, client, spec)
    assert (client.get("/v1/info").json["limits"]["job_threads"] == 1 or
            client.job(job)["progress"]["total"] == SLOW_POINTS), "give it --job-threads 1"
    step_until(lambda: finished_points(client, job), pid, folder_as_seen(daemon, job))
    wait_for(lambda: client.job(job)["progress"]["finished"] == len(finished_points(client, job)))
    return job, pid


def outages(client):
    return [outage["cause"] for outage in client.get("/healthz").expect(200).json["outages"]]


def users(daemon, *names):
    """A client for each. The one named `admin` is one."""
    return [daemon.with_token(daemon.add_token(name, name == "admin")) for name in names]


def open_socket(client, sent=b""):
    place = urlsplit(client.url)
    connection = socket.create_connection((place.hostname, place.port), timeout=120)
    connection.sendall(sent)
    return connection


def stall(client, sent):
    """A connection that sends this and reads nothing, so that large replies get stuck."""
    place = urlsplit(client.url)
    connection = socket.socket()
    connection.setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, 65536)
    connection.settimeout(120)
    connection.connect((place.hostname, place.port))
    connection.sendall(sent)
    return connection


def bearer(client):
    return f"Authorization: Bearer {client.token}"


def head(method, path, *headers):
    return "\r\n".join([f"{method} {path} HTTP/1.1", "Host: localhost", *headers, "", ""]).encode()


def read_reply(connection):
    response = http.client.HTTPResponse(connection)
    response.begin()
    return Reply("", "", response.status, response.headers, response.read())


def is_closed(connection):
    """Wait for the server to close it."""
    with connection, suppress(ConnectionResetError):
        return connection.recv(1) == b""
    return True


class Stream:
    """A job's events. Iterating gives dictionaries of fields; a comment has the field ""."""

    def __init__(self, client, job, last=None):
        headers = {"Authorization": f"Bearer {client.token}"} if client.token else {}
        self.connection = client.connect()
        self.connection.request("GET", f"/v1/jobs/{job}/events",
                                headers={**headers, **({"Last-Event-ID": last} if last else {})})
        self.response = self.connection.getresponse()
        assert self.response.status == 200, self.response.read()

    def __iter__(self):
        return self

    def __next__(self):
        event = {}
        while line := self.response.readline().decode().rstrip("\n"):
            name, _, value = line.partition(": ")
            event[name] = json.loads(value) if name == "data" else value
        if not event:
            raise StopIteration
        return event

    def close(self):
        self.response.close()
        self.connection.close()

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.close()


def events(client, job, last=None):
    """All of them, up to the job's end."""
    with Stream(client, job, last) as stream:
        return [event for event in stream if "event" in event]


def announced(found):
    return [event["data"]["index"] for event in found if event.get("event") == "point"]
