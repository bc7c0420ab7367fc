/* The SQL that chooses the next job, and records its run. */
#include "store/runs.h"

#include <stdio.h>

#include "service/clock.h"
#include "store/rows.h"

static void choose_job(database *db, const claim_limits *limits, char id[JOB_ID_SIZE])
{
    if (database_query(
            db,
            "SELECT (SELECT id FROM jobs INDEXED BY jobs_in_line"
            "        WHERE owner = waiting.owner AND state = 'queued'"
            "        AND folder_bytes <= ?3 ORDER BY priority DESC, serial LIMIT 1) AS next"
            " FROM tallies AS waiting LEFT JOIN turns USING (owner)"
            " LEFT JOIN usage USING (owner) LEFT JOIN tallies AS busy"
            "  ON busy.state = 'running' AND busy.owner = waiting.owner"
            " WHERE waiting.state = 'queued' AND waiting.count > 0"
            "  AND (?1 = 0 OR coalesce(busy.count, 0) < ?1)"
            "  AND (?2 = 0 OR coalesce(usage.bytes, 0) <= ?2)"
            "  AND next IS NOT NULL AND NOT (SELECT paused FROM service)"
            " ORDER BY coalesce(busy.count, 0), coalesce(turn, 0), waiting.owner LIMIT 1",
            "iii", limits->running, limits->quota, limits->folder_bytes))
        snprintf(id, JOB_ID_SIZE, "%s", database_text(db, 0));
    else
        database_abort(db, STORE_MISSING);
}

store_status store_claim(store *jobs, const char *executor, const claim_limits *limits,
                         job_record *job)
{
    char id[JOB_ID_SIZE] = "";
    database *db = rows_writing(jobs);
    choose_job(db, limits, id);
    database_query(db,
                   "UPDATE jobs SET state = 'running', started = coalesce(started, ?),"
                   " attempts = attempts + 1 WHERE id = ?",
                   "it", clock_calendar(), id);
    database_query(db, "INSERT INTO runs (id, executor) VALUES (?, ?)", "tt", id, executor);
    rows_find_job(db, id, job);
    database_query(db, "REPLACE INTO turns SELECT ?, 1 + coalesce(max(turn), 0) FROM turns", "t",
                   job->owner);
    return database_end(db);
}

store_status store_pause(store *jobs, bool paused)
{
    static pthread_mutex_t order = PTHREAD_MUTEX_INITIALIZER; /* of the commit and its copy */
    pthread_mutex_lock(&order);
    database *db = rows_writing(jobs);
    database_query(db, "UPDATE service SET paused = ?", "i", (int64_t)paused);
    store_status status = database_end(db);
    if (status == STORE_OK)
        jobs->paused = paused;
    pthread_mutex_unlock(&order);
    return status;
}

bool store_is_paused(store *jobs)
{
    return jobs->paused;
}

store_status store_save_handle(store *jobs, const char *id, const char *handle)
{
    database *db = rows_writing(jobs);
    database_query(db, "UPDATE runs SET handle = ? WHERE id = ?", "tt", handle, id);
    rows_need_change(db);
    return database_end(db);
}

static void set_folder_bytes(database *db, const char *id, int64_t bytes)
{
    database_query(db, "UPDATE jobs SET folder_bytes = ? WHERE id = ?", "it", bytes, id);
}

store_status store_advance(store *jobs, const char *id, const size_t *points, size_t count,
                           int64_t folder_bytes)
{
    job_record job = {0};
    database *db = rows_writing(jobs);
    rows_find_job(db, id, &job);
    if (job.state != JOB_RUNNING)
        database_abort(db, STORE_MISSING);
    rows_add_points(db, &job, points, count);
    set_folder_bytes(db, id, folder_bytes);
    job_clear(&job);
    return database_end(db);
}

store_status store_settle(store *jobs, const char *id, const run_report *report, bool *moved)
{
    database *db = rows_writing(jobs);
    int64_t now = clock_calendar();
    database_query(db, "DELETE FROM runs WHERE id = ?", "t", id);
    set_folder_bytes(db, id, report->folder_bytes);
    if (report->uncounted)
        database_query(db,
                       "UPDATE jobs SET attempts = attempts - 1,"
                       " started = iif(attempts = 1, NULL, started)"
                       " WHERE id = ? AND state = 'running'",
                       "t", id);
    database_query(db,
                   "UPDATE jobs SET state = ?1, finished = iif(?1 = 'queued', NULL, ?2),"
                   " clock_lead = ?, error = ?, crashes = crashes + ?, modes = ?"
                   " WHERE id = ? AND state = 'running'",
                   "tiitiit", job_state_name(report->state), now, now - rows_steady_clock(jobs),
                   report->error, (int64_t)report->crashed, report->modes, id);
    *moved = sqlite3_changes(db->handle) > 0;
    return database_end(db);
}

store_status store_next_run(store *jobs, run_record *run)
{
    run_record last = *run;
    database *db = rows_reading(jobs);
    if (database_query(db, "SELECT id, executor, handle FROM runs WHERE id > ? ORDER BY id LIMIT 1",
                       "t", last.id)) {
        snprintf(run->id, sizeof run->id, "%s", database_text(db, 0));
        snprintf(run->executor, sizeof run->executor, "%s", database_text(db, 1));
        snprintf(run->handle, sizeof run->handle, "%s", database_text(db, 2));
    } else {
        database_abort(db, STORE_MISSING);
    }
    return database_end(db);
}
