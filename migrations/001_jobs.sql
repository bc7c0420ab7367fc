-- Times are microseconds since 1970.

CREATE TABLE jobs (
    -- The order of submission: the time of creation, raised if need be to be the largest yet.
    serial INTEGER PRIMARY KEY,
    id TEXT NOT NULL UNIQUE,
    owner TEXT NOT NULL,
    name TEXT NOT NULL,
    state TEXT NOT NULL CHECK (state IN ('queued', 'running', 'succeeded', 'failed', 'cancelled')),
    created INTEGER NOT NULL,
    started INTEGER,
    finished INTEGER,
    attempts INTEGER NOT NULL DEFAULT 0,
    crashes INTEGER NOT NULL DEFAULT 0,
    error TEXT, -- a problem document
    points INTEGER NOT NULL,
    points_finished INTEGER NOT NULL DEFAULT 0,
    -- The estimate, from which an executor asks for resources.
    unknowns INTEGER NOT NULL,
    memory_bytes INTEGER NOT NULL,
    seconds REAL NOT NULL,
    idempotency_key TEXT,
    fingerprint TEXT, -- of the resolved spec, kept with the key
    CHECK ((finished IS NULL) = (state IN ('queued', 'running'))),
    CHECK ((error IS NOT NULL) = (state = 'failed'))
) STRICT;

-- Each index ends with the serial, so every listing is a range of one of them.
CREATE INDEX jobs_by_owner ON jobs (owner);
CREATE INDEX jobs_by_state ON jobs (state);
CREATE INDEX jobs_by_owner_and_state ON jobs (owner, state);
CREATE INDEX jobs_by_end ON jobs (finished) WHERE finished IS NOT NULL;
CREATE UNIQUE INDEX jobs_by_key ON jobs (owner, idempotency_key) WHERE idempotency_key IS NOT NULL;

-- The spec as sent, apart from its job so that listings do not page through it.
CREATE TABLE specs (
    serial INTEGER PRIMARY KEY REFERENCES jobs ON DELETE CASCADE,
    body BLOB NOT NULL
) STRICT;

-- The order in which points were seen to finish, from position 1. Event ids refer to it.
CREATE TABLE points (
    serial INTEGER NOT NULL REFERENCES jobs ON DELETE CASCADE,
    position INTEGER NOT NULL,
    point INTEGER NOT NULL,
    PRIMARY KEY (serial, position)
) STRICT, WITHOUT ROWID;

-- Jobs for which an executor may have something running. A row is written before the start and
-- removed only when nothing runs any more, so it can outlast a cancelled or deleted job.
CREATE TABLE runs (
    id TEXT PRIMARY KEY,
    executor TEXT NOT NULL,
    handle TEXT NOT NULL DEFAULT ''
) STRICT, WITHOUT ROWID;

-- Deleted jobs whose folders may still exist.
CREATE TABLE trash (id TEXT PRIMARY KEY) STRICT, WITHOUT ROWID;

-- When each user last had a job started, on a counter shared by all.
CREATE TABLE turns (owner TEXT PRIMARY KEY, turn INTEGER NOT NULL) STRICT, WITHOUT ROWID;

-- How many jobs each user has in each state, kept by the triggers.
CREATE TABLE tallies (
    state TEXT NOT NULL,
    owner TEXT NOT NULL,
    count INTEGER NOT NULL,
    PRIMARY KEY (state, owner)
) STRICT, WITHOUT ROWID;

CREATE TRIGGER job_added AFTER INSERT ON jobs BEGIN
    INSERT INTO tallies VALUES (new.state, new.owner, 1) ON CONFLICT DO UPDATE SET count = count + 1;
END;

CREATE TRIGGER job_moved AFTER UPDATE OF state, owner ON jobs BEGIN
    UPDATE tallies SET count = count - 1 WHERE state = old.state AND owner = old.owner;
    INSERT INTO tallies VALUES (new.state, new.owner, 1) ON CONFLICT DO UPDATE SET count = count + 1;
END;

CREATE TRIGGER job_removed AFTER DELETE ON jobs BEGIN
    UPDATE tallies SET count = count - 1 WHERE state = old.state AND owner = old.owner;
    INSERT OR IGNORE INTO trash VALUES (old.id);
END;
