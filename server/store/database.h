/* One SQLite connection. Only the store includes this.
 *
 * Work is bracketed by database_begin, which takes the connection's mutex, and database_end. The
 * first failure in between is remembered, turns the later calls into no-ops that find no rows, and
 * is reported by database_end, which then rolls back. So a transaction reads as straight code. */
#ifndef FANO_STORE_DATABASE_H
#define FANO_STORE_DATABASE_H

#include <pthread.h>
#include <sqlite3.h>

#include "store/store.h"

enum { DATABASE_STATEMENTS = 64 };

typedef struct database {
    sqlite3 *handle;
    bool writes; /* else the connection is read-only */
    pthread_mutex_t mutex;
    struct {
        const char *sql; /* a literal, compared by address */
        sqlite3_stmt *statement;
    } prepared[DATABASE_STATEMENTS];
    sqlite3_stmt *current; /* the one whose row can be read */
    store_status status;
} database;

/* A connection that writes also creates the file and brings its schema up to date. Both kinds
 * refuse another program's database and one from a newer version. Close it even after a failure. */
fano_status database_open(database *db, const char *path, bool writes, fano_error *error);
void database_close(database *db);

void database_begin(database *db);
store_status database_end(database *db);

/* The bytes by which the file must grow when the write-ahead log is folded into it. */
int64_t database_pending_growth(database *db);

/* Fold the write-ahead log into the file and empty it. False if a reader is in the way. */
bool database_empty_log(database *db);

/* Run a statement, and say whether it gave a row. `types` has a letter for each parameter: i for
 * int64_t, r for double, t for a text or NULL, b for a pointer and a size_t. */
bool database_query(database *db, const char *sql, const char *types, ...);
bool database_next(database *db);

/* Columns of the current row. NULL reads as 0 or as an empty text. */
int64_t database_integer(database *db, int column);
const char *database_text(database *db, int column);

/* A column's bytes and a NUL, to be freed; NULL if it is NULL or on failure. `size` may be NULL. */
char *database_copy(database *db, int column, size_t *size);

/* Give up the work with this outcome, unless it has failed already. */
void database_abort(database *db, store_status status);

#endif
