/* What the files of the store share: its connections, and reading jobs from their rows. */
#ifndef FANO_STORE_ROWS_H
#define FANO_STORE_ROWS_H

#include "store/database.h"

struct store {
    database writer;
    database reader;
    int64_t steady_origin;     /* the steady clock, less clock_since_boot() */
    _Atomic bool paused;       /* as stored */
    _Atomic bool log_is_stale; /* pages were freed, and the write-ahead log is not yet emptied */
};

#define SELECT_JOBS                                                                                \
    "SELECT serial, id, owner, name, state, created, started, finished, attempts, crashes, error," \
    " points, points_finished, unknowns, memory_bytes, seconds, fingerprint, task, summary, "      \
    "modes,"                                                                                       \
    " spec_bytes, folder_bytes, priority, shared, retry_of FROM jobs "

enum { FINGERPRINT_COLUMN = 16 };

/* Begin work on one of the connections. */
database *rows_reading(store *jobs);
database *rows_writing(store *jobs);

/* From the current row of SELECT_JOBS, with no position. */
void rows_read_job(database *db, job_record *job);

/* Gives up the work with STORE_MISSING if there is no such job. */
void rows_find_job(database *db, const char *id, job_record *job);

/* Set the positions of the queued ones among these jobs, which are listed newest first. */
void rows_find_positions(database *db, job_record *jobs, size_t count);

/* Call after an update that must have found its row. */
void rows_need_change(database *db);

/* Add to the job's finished points. */
void rows_add_points(database *db, job_record *job, const size_t *points, size_t count);

/* The steady clock of retention.h, in microseconds. */
int64_t rows_steady_clock(const store *jobs);

#endif
