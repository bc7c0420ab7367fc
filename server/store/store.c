/* The SQL that adds, reads, changes and removes jobs. */
#include "store/store.h"

#include <stdlib.h>
#include <string.h>

#include "base/error.h"
#include "service/clock.h"
#include "store/rows.h"
#include "store/search.h"

#define NEWEST_FIRST                                                                               \
    " (?5 IS NULL OR holds(name, ?5)) AND serial < ?3 ORDER BY serial DESC LIMIT ?4"

fano_status store_open(const char *path, store **opened, fano_error *error)
{
    fano_status status = FANO_OK;
    store *jobs = calloc(1, sizeof *jobs);
    FANO_NEED(jobs);
    FANO_TRY(database_open(&jobs->writer, path, true, error));
    FANO_TRY(database_open(&jobs->reader, path, false, error));
    FANO_NEED(search_register(jobs->reader.handle));
    database *db = rows_reading(jobs);
    jobs->paused = database_query(db, "SELECT 1 FROM service WHERE paused", "");
    if (database_end(db) != STORE_OK)
        FANO_TRY(FANO_FAIL(error, FANO_IO, "", "cannot read the database %s", path));
    *opened = jobs;
    jobs = NULL;
done:
    store_close(jobs);
    return status;
}

void store_close(store *jobs)
{
    if (!jobs)
        return;
    database_close(&jobs->reader);
    database_close(&jobs->writer); /* last, so that it can fold the log into the file */
    free(jobs);
}

static void find_repeat(database *db, const submission *sent, job_record *job)
{
    if (!sent->key || !database_query(db, SELECT_JOBS "WHERE owner = ? AND idempotency_key = ?",
                                      "tt", sent->owner, sent->key))
        return;
    rows_read_job(db, job);
    bool same = strcmp(database_text(db, FINGERPRINT_COLUMN), sent->fingerprint) == 0;
    /* Another version may have resolved the very same text otherwise. */
    if (!same && !sent->retry_of && !job->retry_of[0])
        same = database_query(db, "SELECT 1 FROM specs WHERE serial = ? AND body = ?", "ib",
                              job->serial, sent->spec, sent->spec_size);
    rows_find_positions(db, job, 1);
    database_abort(db, same ? STORE_REPEATED : STORE_KEY_REUSED);
}

store_status store_find_repeat(store *jobs, const submission *sent, job_record *job)
{
    database *db = rows_reading(jobs);
    find_repeat(db, sent, job);
    return database_end(db);
}

static int64_t read_usage(database *db, const char *owner)
{
    bool found = database_query(db, "SELECT bytes FROM usage WHERE owner = ?", "t", owner);
    return found ? database_integer(db, 0) : 0;
}

store_status store_submit(store *jobs, const submission *sent, int64_t max_queued, int64_t quota,
                          job_record *job)
{
    int64_t spec_bytes = (int64_t)sent->spec_size;
    database *db = rows_writing(jobs);
    find_repeat(db, sent, job);
    if (database_query(db,
                       "SELECT 1 FROM tallies WHERE state = 'queued' AND owner = ? AND count >= ?",
                       "ti", sent->owner, max_queued))
        database_abort(db, STORE_QUEUE_FULL);
    if (quota && read_usage(db, sent->owner) + spec_bytes + sent->folder_bytes > quota)
        database_abort(db, STORE_OVER_QUOTA);
    database_query(db,
                   "INSERT INTO jobs (serial, created, state, id, owner, name, points, unknowns,"
                   " memory_bytes, seconds, idempotency_key, fingerprint, task, summary, retry_of,"
                   " priority, spec_bytes, folder_bytes)"
                   " VALUES (max(?1, 1 + coalesce((SELECT max(serial) FROM jobs), 0)), ?1,"
                   " 'queued', ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?)",
                   "itttiiirtttttiii", clock_calendar(), sent->id, sent->owner, sent->name,
                   sent->points, sent->unknowns, sent->memory_bytes, sent->seconds, sent->key,
                   sent->fingerprint, sent->task, sent->summary, sent->retry_of, sent->priority,
                   spec_bytes, sent->folder_bytes);
    database_query(db, "INSERT INTO specs VALUES (last_insert_rowid(), ?)", "b", sent->spec,
                   sent->spec_size);
    rows_find_job(db, sent->id, job);
    if (db->status == STORE_OK) {
        rows_add_points(db, job, sent->finished, sent->finished_count);
        rows_find_positions(db, job, 1);
    }
    return database_end(db);
}

store_status store_get(store *jobs, const char *id, job_record *job)
{
    database *db = rows_reading(jobs);
    rows_find_job(db, id, job);
    rows_find_positions(db, job, 1);
    return database_end(db);
}

store_status store_list(store *jobs, const job_filter *filter, job_record *found, size_t *count)
{
    static const char *const queries[2][2] = {
        {SELECT_JOBS "WHERE" NEWEST_FIRST, SELECT_JOBS "WHERE state = ?2 AND" NEWEST_FIRST},
        {SELECT_JOBS "WHERE owner = ?1 AND" NEWEST_FIRST,
         SELECT_JOBS "WHERE owner = ?1 AND state = ?2 AND" NEWEST_FIRST}};
    static const char shared[] = SELECT_JOBS
        "INDEXED BY jobs_shared WHERE shared = 1"
        " AND (?1 IS NULL OR owner = ?1) AND (?2 IS NULL OR state = ?2) AND" NEWEST_FIRST;
    const char *query =
        filter->shared ? shared : queries[filter->owner != NULL][filter->state != NULL];
    database *db = rows_reading(jobs);
    bool more = database_query(db, query, "ttiit", filter->owner, filter->state, filter->before,
                               filter->limit, filter->text);
    for (*count = 0; more; more = database_next(db))
        rows_read_job(db, &found[(*count)++]);
    rows_find_positions(db, found, *count);
    return database_end(db);
}

store_status store_spec(store *jobs, const char *id, char **spec, size_t *size)
{
    database *db = rows_reading(jobs);
    if (database_query(db, "SELECT body FROM specs JOIN jobs USING (serial) WHERE id = ?", "t", id))
        *spec = database_copy(db, 0, size);
    else
        database_abort(db, STORE_MISSING);
    return database_end(db);
}

store_status store_change(store *jobs, const char *id, const job_change *change)
{
    database *db = rows_writing(jobs);
    database_query(db, "UPDATE jobs SET name = coalesce(?, name) WHERE id = ?", "tt", change->name,
                   id);
    rows_need_change(db);
    if (change->priority)
        database_query(db, "UPDATE jobs SET priority = ? WHERE id = ?", "it", *change->priority,
                       id);
    if (change->shared)
        database_query(db, "UPDATE jobs SET shared = ? WHERE id = ?", "it",
                       (int64_t)*change->shared, id);
    return database_end(db);
}

store_status store_cancel(store *jobs, const char *id)
{
    database *db = rows_writing(jobs);
    int64_t now = clock_calendar();
    database_query(db,
                   "UPDATE jobs SET state = 'cancelled', finished = ?, clock_lead = ?"
                   " WHERE id = ? AND finished IS NULL",
                   "iit", now, now - rows_steady_clock(jobs), id);
    rows_need_change(db);
    return database_end(db);
}

store_status store_delete(store *jobs, const char *id)
{
    database *db = rows_writing(jobs);
    database_query(db, "DELETE FROM jobs WHERE id = ?", "t", id);
    rows_need_change(db);
    return database_end(db);
}

store_status store_points(store *jobs, int64_t serial, int64_t skip, size_t *points, size_t room,
                          size_t *count)
{
    database *db = rows_reading(jobs);
    bool more = database_query(
        db, "SELECT point FROM points WHERE serial = ? AND position > ? ORDER BY position LIMIT ?",
        "iii", serial, skip, (int64_t)room);
    for (*count = 0; more; more = database_next(db))
        points[(*count)++] = (size_t)database_integer(db, 0);
    return database_end(db);
}

store_status store_count(store *jobs, int64_t counts[JOB_STATE_COUNT])
{
    database *db = rows_reading(jobs);
    for (job_state state = JOB_QUEUED; state < JOB_STATE_COUNT; state++) {
        bool found = database_query(db, "SELECT sum(count) FROM tallies WHERE state = ?", "t",
                                    job_state_name(state));
        counts[state] = found ? database_integer(db, 0) : 0;
    }
    return database_end(db);
}

store_status store_usage(store *jobs, const char *owner, int64_t *bytes)
{
    database *db = rows_reading(jobs);
    *bytes = read_usage(db, owner);
    return database_end(db);
}

store_status store_undescribed(store *jobs, job_record *found, size_t room, size_t *count)
{
    database *db = rows_reading(jobs);
    bool more = database_query(db, SELECT_JOBS "WHERE task IS NULL LIMIT ?", "i", (int64_t)room);
    for (*count = 0; more; more = database_next(db))
        rows_read_job(db, &found[(*count)++]);
    return database_end(db);
}

store_status store_describe(store *jobs, const job_record *described, size_t count)
{
    database *db = rows_writing(jobs);
    for (const job_record *job = described; job < described + count; job++)
        database_query(db,
                       "UPDATE jobs SET task = ?, summary = ?, modes = ?, spec_bytes = ?,"
                       " folder_bytes = ? WHERE serial = ?",
                       "ttiiii", job->task, job->summary, job->modes, job->spec_bytes,
                       job->folder_bytes, job->serial);
    return database_end(db);
}

store_status store_find_other_owner(store *jobs, const char *owner)
{
    database *db = rows_reading(jobs);
    if (!database_query(db, "SELECT 1 FROM tallies WHERE owner != ? AND count > 0", "t", owner))
        database_abort(db, STORE_MISSING);
    return database_end(db);
}
