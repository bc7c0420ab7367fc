"""The daemon's latency and memory, each against a baseline from the same run (`make bench-server`).

Names on the command line pick sections. The exit status is 1 if a target is missed.
"""

import json
import multiprocessing
import random
import select
import statistics
import sys
import tempfile
import time
from contextlib import ExitStack, closing
from pathlib import Path

from api.control import (Stream, cancel, coarse, finished_points, head, hold, metrics, open_socket,
                         read_reply, worker_of)
from api.population import populate
from support import Daemon, wait_for
from support.specs import slow

missed = []


def report(what, value, baseline, unit, most):
    ratio = value / baseline
    good = ratio <= most
    missed.extend([what] * (not good))
    print(f"{what:44} {value:9.3f} against {baseline:9.3f} {unit:3} {ratio:6.2f}  at most {most:g}"
          + "  MISSED" * (not good), flush=True)


def latency(connection, request):
    """Milliseconds for one exchange, with as little of the client's own work as can be."""
    began = time.perf_counter()
    connection.sendall(request)
    reply = connection.recv(1 << 20)
    while not reply.endswith(b"}\n"):
        reply += connection.recv(1 << 20)
    took = time.perf_counter() - began
    assert reply.startswith(b"HTTP/1.1 200"), reply
    return 1e3 * took


def stored_jobs(new_daemon):
    """Two daemons, asked in turn. Each status is of a random job, and each list has ten."""
    servers = []
    for count in (100000, 100):
        daemon = new_daemon("--request-rate", "none")
        ids = populate(daemon, count)
        token = f"Authorization: Bearer {daemon.add_token('admin', admin=True)}"
        servers.append((open_socket(daemon.start()), ids, token))
    for what, path in [("status", "/v1/jobs/{job}"), ("list", "/v1/jobs?limit=10"),
                       ("list from a random cursor", "/v1/jobs?limit=10&cursor={cursor}"),
                       ("list by owner and state",
                        "/v1/jobs?limit=10&owner=user1&state=cancelled")]:
        times = [[latency(connection, head("GET", path.format(
            job=random.choice(ids), cursor=random.randint(11, len(ids))), token))
            for connection, ids, token in servers] for _ in range(3000)]
        report(f"100,000 jobs against 100: {what}", *map(statistics.median, zip(*times)), "ms", 2)


def drain(streams):
    sockets = [stream.connection.sock for stream in streams]
    while all(ready.recv(1 << 16) for ready in select.select(sockets, [], [])[0]):
        pass


def busy(new_daemon):
    """Status requests 5 ms apart, on an idle server and then on one at work."""
    daemon = new_daemon("--workers", 2).start()
    request = head("GET", f"/v1/jobs/{daemon.wait(daemon.submit(coarse()))['id']}")

    def sample():
        with open_socket(daemon) as connection:
            return statistics.quantiles([time.sleep(0.005) or latency(connection, request)
                                         for _ in range(1500)], n=100)
    idle = sample()
    jobs = [daemon.submit({**slow(), "solver": {}}) for _ in range(2)]
    wait_for(lambda: all(finished_points(daemon, job) for job in jobs))
    streams = [Stream(daemon, jobs[n % 2]) for n in range(200)]
    reader = multiprocessing.get_context("fork").Process(target=drain, args=[streams], daemon=True)
    reader.start()
    loaded = sample()
    assert [metrics(daemon)[name] for name in ("fano_http_waiting", 'fano_jobs{state="running"}')
            ] == [200, 2]
    for what, at in (("median", 49), ("95th percentile", 94)):
        report(f"2 workers and 200 streams: {what}", loaded[at], idle[at], "ms", 5)
    reader.kill()
    for stream in streams:
        stream.close()


def cancelling(new_daemon):
    """From the request to the start of the next job's worker."""
    daemon = new_daemon("--workers", 1).start()
    times = []
    job = daemon.submit(slow())
    for _ in range(10):
        wait_for(lambda: finished_points(daemon, job))
        following = daemon.submit(slow())
        began = time.perf_counter()
        cancel(daemon, job)
        worker_of(daemon, following)
        times.append(time.perf_counter() - began)
        job = following
    report("cancel to next start, worst of 10", max(times), 1, "s", 1)


def flat(new_daemon):
    """Rounds of 20 requests, each round on a new connection and with a job of its own."""
    daemon = new_daemon("--workers", 1, "--request-rate", "none").start()
    daemon.token = daemon.add_token("ada")
    done = daemon.wait(daemon.submit(coarse()))["links"]["self"]
    hold(daemon)
    spec = json.dumps(coarse()).encode()
    reads = [done + name for name in ("", "/result", "/result.csv", "/plot.svg", "/spec", "/log",
                                      "/points", "/points/0", "/events", "/points/7")]
    reads += ["/v1/jobs", "/v1/info", "/metrics", "/v1/materials"]

    def one_round(connection):
        def ask(method, path, body=b""):
            connection.sendall(head(method, path, f"Authorization: Bearer {daemon.token}",
                                    f"Content-Length: {len(body)}") + body)
            reply = read_reply(connection)
            assert reply.status < 500, reply
            return reply
        job = ask("POST", "/v1/jobs", spec).expect(201).headers["Location"]
        for sent in [("GET", path) for path in [*reads, f"{job}?wait=0.0001"]] + [
                ("POST", "/v1/validate", spec), ("POST", "/v1/validate", spec[:-9]),
                ("POST", f"{job}/cancel"), ("DELETE", job)]:
            ask(*sent)

    def after(rounds):
        for _ in range(rounds):
            with closing(open_socket(daemon)) as connection:
                one_round(connection)
        time.sleep(0.5)
        return metrics(daemon)
    early, late = after(500), after(4500)
    for what, name, scale, unit, most in [
            ("memory", "process_resident_memory_bytes", 1e6, "MB", 1.1),
            ("descriptors", "process_open_fds", 1, "", 1)]:
        report(f"100,000 requests against 10,000: {what}", late[name] / scale, early[name] / scale,
               unit, most)


def main():
    sections = {section.__name__: section for section in (stored_jobs, busy, cancelling, flat)}
    for name in sys.argv[1:] or sections:
        with tempfile.TemporaryDirectory() as folder, ExitStack() as stack:
            sections[name](lambda *arguments: stack.push(
                Daemon(Path(tempfile.mkdtemp(dir=folder)), "--drain-time", 0, *arguments)))
    return 1 if missed else 0


if __name__ == "__main__":
    sys.exit(main())
