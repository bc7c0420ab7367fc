"""Random SIGKILLs of the daemon and its workers under a stream of submissions.

FANO_KILLS is their number, and FANO_SEED repeats the choices of an earlier run.
"""

import http.client
import os
import random
import re
import signal
import sqlite3
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, suppress
from itertools import cycle, islice

import pytest

from api.control import (all_jobs, announced, coarse_sweep, events, folder_of, is_worker,
                         process_facts, records)
from support import solve, wait_for
from support.known import result_ks

KILLS = int(os.environ.get("FANO_KILLS", 6))
SEED = int(os.environ.get("FANO_SEED", random.randrange(1 << 30)))
SPECS = [coarse_sweep(points, kappa=kappa) for points, kappa in ((2, 7.8), (5, 7), (4, [6, 7.5]))]

# Kills at a random time mostly meet a worker that is starting, so the rest aim at the writes.
JOB_FILES = {"point": "parts/*", "result": "result*", "status": "status*"}
MOMENTS = ["start", "commit", *JOB_FILES, "any"]


def submit_until(daemon, stop):
    """Keep a few jobs waiting, and send each until it is acknowledged. Returns their ids."""
    ids = []
    sending = False
    while sending or not stop.wait(0.05):
        with suppress(OSError, http.client.HTTPException):
            sending = sending or len(daemon.get("/v1/jobs?state=queued").json["jobs"]) < 3
            if sending:
                name = str(len(ids))
                reply = daemon.post("/v1/jobs", {**SPECS[len(ids) % 3], "name": name},
                                    {"Idempotency-Key": name})
                ids.append(reply.expect(201).json["id"])
                sending = False
            continue
        assert daemon.process or not stop.wait(0.01), "the daemon is gone"
    return ids


def live_workers(daemon):
    """Their jobs, by process."""
    with open(daemon.log_path, "rb") as log:  # which grows to many megabytes
        log.seek(max(0, daemon.log_path.stat().st_size - (1 << 19)))
        started = re.findall(rb'"event":"worker","job":"(\w+)","pid":(\d+)}', log.read())[-8:]
    found = {int(pid): job.decode() for job, pid in started if is_worker(daemon, int(pid))}
    assert len(set(found.values())) == len(found), "a job runs twice"
    return found


def await_write(folder, pattern):
    """Return within a few milliseconds of a write to a file that fits, or of the job's end."""
    def stamps():
        with suppress(OSError):
            return {path: path.stat().st_mtime_ns for path in folder.glob(pattern)}
        return None
    before, deadline = stamps(), time.monotonic() + 120
    while stamps() == before and not (folder / "status.json").exists():
        assert time.monotonic() < deadline, f"nothing wrote {pattern} in {folder}"
        time.sleep(0.002)


def kill_one(daemon, chance, moment):
    """Returns which it was."""
    if moment == "any":
        time.sleep(chance.uniform(0, 0.8))
    workers = wait_for(lambda: live_workers(daemon))
    victim = chance.choice(list(workers))
    if moment == "commit":
        await_write(daemon.data, "fano.db-wal")
    elif moment in JOB_FILES:
        await_write(folder_of(daemon, workers[victim]), JOB_FILES[moment])
    if chance.random() < 0.5 and is_worker(daemon, victim):
        with suppress(ProcessLookupError):
            os.kill(victim, signal.SIGKILL)
            wait_for(lambda: not process_facts(victim))
            return "worker"
    daemon.kill()
    wait_for(lambda: not any(map(process_facts, workers)), "the workers to die with their daemon")
    daemon.start()
    return "daemon"


def test_no_job_is_lost_doubled_or_wrong(start_daemon):
    print(f"seed {SEED}")
    chance = random.Random(SEED)
    expected = [result_ks(solve(spec)) for spec in SPECS]
    daemon = start_daemon("--cores", 2, "--workers", 2, "--max-crashes", KILLS + 1)
    daemon.checks.clear()
    stop = threading.Event()
    victims, ended = [], {}
    with ThreadPoolExecutor() as pool:
        stream = pool.submit(submit_until, daemon, stop)
        try:
            for moment in islice(cycle(MOMENTS), KILLS):
                victims.append(kill_one(daemon, chance, moment))
                for job in all_jobs(daemon):
                    assert ended.get(job["id"], job) == job, "a job changed after its end"
                    if job["finished"]:
                        ended[job["id"]] = job
        finally:
            stop.set()
        ids = stream.result()

    for number, job in enumerate(ids):
        result = daemon.result(job)
        assert result["spec"]["name"] == str(number)
        assert result_ks(result) == pytest.approx(expected[number % 3], rel=1e-7)
        assert sorted(announced(events(daemon, job))) == list(range(len(result["points"])))
    jobs = all_jobs(daemon)
    assert [job["id"] for job in jobs] == ids[::-1]
    endings = [line["job"] for line in records(daemon, "job", state="succeeded")]
    assert len(endings) == len(set(endings))
    again = sum(job["attempts"] > 1 for job in jobs)
    assert again > 0
    assert daemon.stop() == 0
    with closing(sqlite3.connect(daemon.data / "fano.db")) as database:
        assert database.execute("PRAGMA integrity_check").fetchall() == [("ok",)]
    print(f"{victims.count('daemon')} kills of the daemon and {victims.count('worker')} of "
          f"workers; {len(ids)} jobs, of which {again} were started again")
