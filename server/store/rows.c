/* Reading jobs from their rows, and the steps that several transactions share. */
#include "store/rows.h"

#include <stdio.h>
#include <string.h>

#include "service/clock.h"

void rows_read_job(database *db, job_record *job)
{
    job_clear(job);
    job->serial = database_integer(db, 0);
    snprintf(job->id, sizeof job->id, "%s", database_text(db, 1));
    snprintf(job->owner, sizeof job->owner, "%s", database_text(db, 2));
    job->name = database_copy(db, 3, NULL);
    job->state = job_state_named(database_text(db, 4));
    job->created = database_integer(db, 5);
    job->started = database_integer(db, 6);
    job->finished = database_integer(db, 7);
    job->attempts = database_integer(db, 8);
    job->crashes = database_integer(db, 9);
    job->error = database_copy(db, 10, NULL);
    job->points = database_integer(db, 11);
    job->points_finished = database_integer(db, 12);
    job->unknowns = database_integer(db, 13);
    job->memory_bytes = database_integer(db, 14);
    job->seconds = sqlite3_column_double(db->current, 15);
    snprintf(job->task, sizeof job->task, "%s", database_text(db, 17));
    job->summary = database_copy(db, 18, NULL);
    job->modes = database_integer(db, 19);
    job->spec_bytes = database_integer(db, 20);
    job->folder_bytes = database_integer(db, 21);
    job->priority = database_integer(db, 22);
    job->shared = database_integer(db, 23);
    snprintf(job->retry_of, sizeof job->retry_of, "%s", database_text(db, 24));
    if (job->state == JOB_STATE_COUNT)
        database_abort(db, STORE_FAILED);
}

void rows_find_job(database *db, const char *id, job_record *job)
{
    if (database_query(db, SELECT_JOBS "WHERE id = ?", "t", id))
        rows_read_job(db, job);
    else
        database_abort(db, STORE_MISSING);
}

void rows_need_change(database *db)
{
    if (sqlite3_changes(db->handle) == 0)
        database_abort(db, STORE_MISSING);
}

database *rows_reading(store *jobs)
{
    database_begin(&jobs->reader);
    return &jobs->reader;
}

database *rows_writing(store *jobs)
{
    database_begin(&jobs->writer);
    return &jobs->writer;
}

void rows_add_points(database *db, job_record *job, const size_t *points, size_t count)
{
    for (size_t i = 0; i < count; i++)
        database_query(db, "INSERT INTO points VALUES (?, ?, ?)", "iii", job->serial,
                       ++job->points_finished, (int64_t)points[i]);
    database_query(db, "UPDATE jobs SET points_finished = ? WHERE serial = ?", "ii",
                   job->points_finished, job->serial);
}

int64_t rows_steady_clock(const store *jobs)
{
    return jobs->steady_origin + clock_since_boot();
}

#define COUNT_IN_LINE                                                                              \
    "SELECT count(*) FROM jobs INDEXED BY jobs_in_line WHERE state = 'queued' AND owner = ?1 "

/* The owner's queued jobs of the same priority with `from` <= serial < `to`. */
static int64_t count_between(database *db, const job_record *job, int64_t from, int64_t to)
{
    bool found =
        database_query(db, COUNT_IN_LINE "AND priority = ?2 AND serial >= ?3 AND serial < ?4",
                       "tiii", job->owner, job->priority, from, to);
    return found ? database_integer(db, 0) : 0;
}

static int64_t count_above(database *db, const job_record *job)
{
    bool found =
        database_query(db, COUNT_IN_LINE "AND priority > ?2", "ti", job->owner, job->priority);
    return found ? database_integer(db, 0) : 0;
}

/* Users take turns. So before the owner's `own` earlier jobs are done, each other user starts as
 * many, and one more if that user's turn comes first. */
static int64_t count_others(database *db, const job_record *job, int64_t own)
{
    bool found =
        database_query(db,
                       "SELECT sum(min(other.count, ?2 + ((coalesce(turn, 0), owner)"
                       "  < (coalesce((SELECT turn FROM turns WHERE owner = ?1), 0), ?1))))"
                       " FROM tallies AS other LEFT JOIN turns USING (owner)"
                       " WHERE other.state = 'queued' AND owner != ?1",
                       "ti", job->owner, own);
    return found ? database_integer(db, 0) : 0;
}

void rows_find_positions(database *db, job_record *jobs, size_t count)
{
    const job_record *last = NULL;
    int64_t own = 0;
    for (job_record *job = jobs; job < jobs + count; job++) {
        if (job->state != JOB_QUEUED)
            continue;
        /* Counting back from the last job keeps a page of a long queue from costing its square. */
        if (last && last->priority == job->priority && strcmp(last->owner, job->owner) == 0)
            own -= count_between(db, job, job->serial, last->serial);
        else
            own = count_above(db, job) + count_between(db, job, INT64_MIN, job->serial);
        own = own > 0 ? own : 0; /* the queue may move between two statements */
        job->position = 1 + own + count_others(db, job, own);
        last = job;
    }
}
