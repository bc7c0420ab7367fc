"""Many stored jobs, written straight into the database of a stopped daemon."""

import json
import random
import sqlite3
from contextlib import closing

from .control import coarse

OWNERS = [f"user{n}" for n in range(10)]


def populate(daemon, count):
    """Add `count` jobs of ten users, all cancelled but the oldest, which failed. Returns ids."""
    daemon.start().stop()
    chance = random.Random(1)
    ids = [f"{chance.getrandbits(128):032x}" for _ in range(count)]
    with closing(sqlite3.connect(daemon.data / "fano.db")) as database, database:
        database.executescript("PRAGMA cache_size = -200000; PRAGMA journal_mode = OFF;"
                               "PRAGMA synchronous = OFF")
        database.executemany(
            "INSERT INTO jobs (serial, id, owner, name, state, created, finished, points, unknowns,"
            " memory_bytes, seconds, task) VALUES (?1, ?2, ?3, 'a stored job', 'cancelled', ?1, ?1,"
            " 1, 1, 1, 1, 'resonances')",
            ((n + 1, job, OWNERS[n % 10]) for n, job in enumerate(ids)))
        database.execute("INSERT INTO specs SELECT serial, ? FROM jobs",
                         [json.dumps(coarse()).encode()])
        problem = {"type": "about:blank", "title": "", "status": 500, "code": "io_error",
                   "detail": ""}
        database.execute("UPDATE jobs SET state = 'failed', error = ? WHERE serial = 1",
                         [json.dumps(problem)])
    return ids
