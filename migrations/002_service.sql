-- What a job's owner may change.
ALTER TABLE jobs ADD COLUMN priority INTEGER NOT NULL DEFAULT 0;
ALTER TABLE jobs ADD COLUMN shared INTEGER NOT NULL DEFAULT 0;

-- The job whose finished points this one began with. That job may have been deleted since.
ALTER TABLE jobs ADD COLUMN retry_of TEXT;

-- These need the spec's reader and the job's folder. The daemon fills them in before it serves,
-- wherever `task` is NULL.
ALTER TABLE jobs ADD COLUMN task TEXT;
ALTER TABLE jobs ADD COLUMN summary TEXT NOT NULL DEFAULT '';
ALTER TABLE jobs ADD COLUMN modes INTEGER NOT NULL DEFAULT 0; -- in its result
ALTER TABLE jobs ADD COLUMN spec_bytes INTEGER NOT NULL DEFAULT 0;
ALTER TABLE jobs ADD COLUMN folder_bytes INTEGER NOT NULL DEFAULT 0;

-- How far the calendar was ahead of the steady clock when the job ended.
ALTER TABLE jobs ADD COLUMN clock_lead INTEGER NOT NULL DEFAULT 0;

DROP INDEX jobs_by_end;
CREATE INDEX jobs_by_steady_end ON jobs (finished - clock_lead) WHERE finished IS NOT NULL;
CREATE INDEX jobs_in_line ON jobs (owner, priority DESC) WHERE state = 'queued';
CREATE INDEX jobs_shared ON jobs (shared) WHERE shared = 1;
CREATE INDEX jobs_undescribed ON jobs (task) WHERE task IS NULL;

-- One row. The two times are the last readings of the steady clock and of the calendar, or NULL.
CREATE TABLE service (paused INTEGER NOT NULL, steady INTEGER, calendar INTEGER) STRICT;
INSERT INTO service SELECT 0, latest, latest
    FROM (SELECT max(coalesce(finished, created)) AS latest FROM jobs);

-- The bytes that each user's jobs take, kept by the triggers.
CREATE TABLE usage (owner TEXT PRIMARY KEY, bytes INTEGER NOT NULL) STRICT, WITHOUT ROWID;

CREATE TRIGGER usage_added AFTER INSERT ON jobs BEGIN
    INSERT INTO usage VALUES (new.owner, new.spec_bytes + new.folder_bytes)
        ON CONFLICT DO UPDATE SET bytes = bytes + excluded.bytes;
END;

CREATE TRIGGER usage_changed AFTER UPDATE OF spec_bytes, folder_bytes, owner ON jobs BEGIN
    UPDATE usage SET bytes = bytes - old.spec_bytes - old.folder_bytes WHERE owner = old.owner;
    INSERT INTO usage VALUES (new.owner, new.spec_bytes + new.folder_bytes)
        ON CONFLICT DO UPDATE SET bytes = bytes + excluded.bytes;
END;

CREATE TRIGGER usage_removed AFTER DELETE ON jobs BEGIN
    UPDATE usage SET bytes = bytes - old.spec_bytes - old.folder_bytes WHERE owner = old.owner;
END;
