/* The steady clock, and the SQL that expires jobs and shrinks the database. */
#include "store/retention.h"

#include <math.h>
#include <stdio.h>

#include "service/clock.h"
#include "store/rows.h"

/* A step of shrinking passes through the write-ahead log, so it must fit in the disk's reserve. */
#define SHRINK_STEP "PRAGMA incremental_vacuum(128)"
enum { FEWEST_FREE_PAGES = 64 };

store_status store_start_clock(store *jobs, double allowance)
{
    int64_t steady = clock_calendar();
    database *db = rows_reading(jobs);
    if (database_query(db, "SELECT steady, calendar FROM service WHERE steady IS NOT NULL", "")) {
        double away = 1e-6 * (double)(steady - database_integer(db, 1));
        steady = database_integer(db, 0) + (int64_t)(1e6 * fmax(0, fmin(away, allowance)));
    }
    jobs->steady_origin = steady - clock_since_boot();
    return database_end(db);
}

store_status store_save_clock(store *jobs)
{
    database *db = rows_writing(jobs);
    database_query(db, "UPDATE service SET steady = ?, calendar = ?", "ii", rows_steady_clock(jobs),
                   clock_calendar());
    return database_end(db);
}

static size_t read_ids(database *db, bool more, char (*ids)[JOB_ID_SIZE])
{
    size_t count = 0;
    for (; more; more = database_next(db))
        snprintf(ids[count++], JOB_ID_SIZE, "%s", database_text(db, 0));
    return count;
}

store_status store_expire(store *jobs, double age, char (*ids)[JOB_ID_SIZE], size_t room,
                          size_t *count)
{
    int64_t span = (int64_t)(1e6 * age);
    database *db = rows_writing(jobs);
    bool any = database_query(db,
                              "DELETE FROM jobs WHERE serial IN"
                              " (SELECT serial FROM jobs WHERE finished - clock_lead < ?"
                              "  AND finished < ? LIMIT ?) RETURNING id",
                              "iii", rows_steady_clock(jobs) - span, clock_calendar() - span,
                              (int64_t)room);
    *count = read_ids(db, any, ids);
    return database_end(db);
}

store_status store_trash(store *jobs, const char *after, char (*ids)[JOB_ID_SIZE], size_t room,
                         size_t *count)
{
    database *db = rows_reading(jobs);
    bool any = database_query(db,
                              "SELECT id FROM trash WHERE id > ?"
                              " AND id NOT IN (SELECT id FROM runs) ORDER BY id LIMIT ?",
                              "ti", after, (int64_t)room);
    *count = read_ids(db, any, ids);
    return database_end(db);
}

store_status store_forget_trash(store *jobs, char (*ids)[JOB_ID_SIZE], size_t count)
{
    database *db = rows_writing(jobs);
    for (size_t i = 0; i < count; i++)
        database_query(db, "DELETE FROM trash WHERE id = ?", "t", ids[i]);
    return database_end(db);
}

store_status store_shrink(store *jobs, int64_t free_bytes)
{
    database *db = rows_writing(jobs);
    if (!database_query(db,
                        "SELECT 1 FROM pragma_freelist_count, pragma_auto_vacuum"
                        " WHERE freelist_count >= ? AND auto_vacuum > 0",
                        "i", (int64_t)FEWEST_FREE_PAGES))
        database_abort(db, STORE_MISSING);
    bool fits = database_pending_growth(db) + SHRINK_BYTES + SHRINK_BYTES / 4 <= free_bytes;
    bool wanted = db->status == STORE_OK;
    if (!fits)
        database_abort(db, STORE_MISSING);
    for (bool more = database_query(db, SHRINK_STEP, ""); more;)
        more = database_next(db);
    store_status status = database_end(db);
    if (!fits)
        return wanted ? STORE_DISK_FULL : status;
    /* The file is cut only when the log is folded into it. */
    if (status == STORE_OK || jobs->log_is_stale)
        jobs->log_is_stale = !database_empty_log(db);
    return status;
}

void store_empty_log(store *jobs)
{
    database_empty_log(&jobs->writer);
}
