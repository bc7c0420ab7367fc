/* Opening SQLite, applying the migrations, and running statements. */
#include "store/database.h"

#include <errno.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#include "base/error.h"
#include "embed/embed.h"
#include "service/log.h"

enum { APPLICATION_ID = 0x46616e6f /* "Fano" */ };
enum { BUSY_MILLISECONDS = 5000, CHECKPOINT_MILLISECONDS = 50 };

/* SQLite calls a full quota an I/O error, and sqlite3_system_errno misses that of a commit. */
static store_status classify(int code)
{
    int cause = (code & 0xff) == SQLITE_IOERR ? errno : 0;
    if (code == SQLITE_NOMEM || code == SQLITE_IOERR_NOMEM)
        return STORE_NO_MEMORY;
    if (code == SQLITE_FULL || cause == ENOSPC || cause == EDQUOT || cause == EFBIG)
        return STORE_DISK_FULL;
    return STORE_FAILED;
}

static bool check(database *db, int code)
{
    if (code == SQLITE_OK || code == SQLITE_ROW || code == SQLITE_DONE)
        return true;
    database_abort(db, classify(code));
    LOG_ERROR("database", LOG_TEXT("detail", sqlite3_errmsg(db->handle)), LOG_NUMBER("code", code));
    return false;
}

void database_abort(database *db, store_status status)
{
    if (db->status == STORE_OK)
        db->status = status;
}

static void release_current(database *db)
{
    if (db->current) {
        sqlite3_reset(db->current);
        sqlite3_clear_bindings(db->current);
    }
    db->current = NULL;
}

static sqlite3_stmt *prepare(database *db, const char *sql)
{
    size_t i = 0;
    while (i < DATABASE_STATEMENTS - 1 && db->prepared[i].sql && db->prepared[i].sql != sql)
        i++;
    if (db->prepared[i].sql != sql) {
        sqlite3_finalize(db->prepared[i].statement); /* when all are taken, the last is reused */
        int code = sqlite3_prepare_v3(db->handle, sql, -1, SQLITE_PREPARE_PERSISTENT,
                                      &db->prepared[i].statement, NULL);
        db->prepared[i].sql = check(db, code) ? sql : NULL;
    }
    return db->prepared[i].statement;
}

bool database_query(database *db, const char *sql, const char *types, ...)
{
    release_current(db);
    if (db->status != STORE_OK || !(db->current = prepare(db, sql)))
        return false;
    va_list arguments;
    va_start(arguments, types);
    for (int i = 1; *types; types++, i++) {
        if (*types == 'i') {
            check(db, sqlite3_bind_int64(db->current, i, va_arg(arguments, int64_t)));
        } else if (*types == 'r') {
            check(db, sqlite3_bind_double(db->current, i, va_arg(arguments, double)));
        } else if (*types == 't') {
            check(db, sqlite3_bind_text(db->current, i, va_arg(arguments, const char *), -1, NULL));
        } else {
            const void *bytes = va_arg(arguments, const void *);
            check(db, sqlite3_bind_blob64(db->current, i, bytes, va_arg(arguments, size_t), NULL));
        }
    }
    va_end(arguments);
    return database_next(db);
}

bool database_next(database *db)
{
    if (db->status != STORE_OK)
        return false;
    errno = 0;
    int code = sqlite3_step(db->current);
    return check(db, code) && code == SQLITE_ROW;
}

int64_t database_integer(database *db, int column)
{
    return sqlite3_column_int64(db->current, column);
}

const char *database_text(database *db, int column)
{
    if (sqlite3_column_type(db->current, column) == SQLITE_NULL)
        return "";
    const char *text = (const char *)sqlite3_column_text(db->current, column);
    if (!text)
        database_abort(db, STORE_NO_MEMORY);
    return text ? text : "";
}

char *database_copy(database *db, int column, size_t *size)
{
    if (sqlite3_column_type(db->current, column) == SQLITE_NULL)
        return NULL;
    const char *bytes = database_text(db, column);
    size_t length = (size_t)sqlite3_column_bytes(db->current, column);
    char *copy = db->status == STORE_OK ? malloc(length + 1) : NULL;
    if (!copy) {
        database_abort(db, STORE_NO_MEMORY);
        return NULL;
    }
    memcpy(copy, bytes, length + 1);
    if (size)
        *size = length;
    return copy;
}

static void roll_back(database *db)
{
    if (!sqlite3_get_autocommit(db->handle))
        sqlite3_exec(db->handle, "ROLLBACK", NULL, NULL, NULL);
}

void database_begin(database *db)
{
    pthread_mutex_lock(&db->mutex);
    db->status = STORE_OK;
    roll_back(db); /* if the last rollback failed for want of memory */
    if (db->writes)
        database_query(db, "BEGIN IMMEDIATE", "");
}

store_status database_end(database *db)
{
    if (db->writes)
        database_query(db, "COMMIT", "");
    release_current(db);
    roll_back(db);
    /* Once the write-ahead log is emptied, the next commit reuses its space. */
    if (db->status == STORE_DISK_FULL && db->writes)
        sqlite3_wal_checkpoint(db->handle, NULL);
    store_status status = db->status;
    pthread_mutex_unlock(&db->mutex);
    return status;
}

int64_t database_pending_growth(database *db)
{
    struct stat file;
    if (!database_query(
            db, "SELECT page_count * page_size FROM pragma_page_count, pragma_page_size", "") ||
        stat(sqlite3_db_filename(db->handle, "main"), &file) != 0)
        return 0;
    int64_t growth = database_integer(db, 0) - file.st_size;
    return growth > 0 ? growth : 0;
}

bool database_empty_log(database *db)
{
    pthread_mutex_lock(&db->mutex);
    sqlite3_busy_timeout(db->handle, CHECKPOINT_MILLISECONDS); /* a backup may read for minutes */
    int code = sqlite3_wal_checkpoint_v2(db->handle, NULL, SQLITE_CHECKPOINT_TRUNCATE, NULL, NULL);
    sqlite3_busy_timeout(db->handle, BUSY_MILLISECONDS);
    pthread_mutex_unlock(&db->mutex);
    return code == SQLITE_OK;
}

static fano_status open_failure(database *db, const char *path, fano_error *error)
{
    return FANO_FAIL(error, FANO_IO, "", "cannot open the database %s: %s", path,
                     sqlite3_errmsg(db->handle));
}

/* The number of migrations that the database has had. */
static fano_status read_version(database *db, const char *path, int64_t *version, fano_error *error)
{
    if (!database_query(db,
                        "SELECT user_version, application_id, (SELECT count(*) FROM sqlite_schema)"
                        " FROM pragma_user_version, pragma_application_id",
                        ""))
        return open_failure(db, path, error);
    *version = database_integer(db, 0);
    bool ours = database_integer(db, 1) == APPLICATION_ID && *version > 0;
    bool empty = database_integer(db, 2) == 0 && *version == 0;
    release_current(db);
    if (!ours && !empty)
        return FANO_FAIL(error, FANO_IO, "", "%s is not a database of Fano", path);
    int64_t known = 0;
    while (embedded_migrations[known].name)
        known++;
    if (*version > known)
        return FANO_FAIL(error, FANO_IO, "",
                         "%s was written by a newer version of Fano (schema %lld; this version "
                         "knows up to %lld)",
                         path, (long long)*version, (long long)known);
    return FANO_OK;
}

/* All pending migrations and the new version number commit together, or not at all. */
static fano_status migrate(database *db, const char *path, int64_t version, fano_error *error)
{
    if (!embedded_migrations[version].name)
        return FANO_OK;
    const char *name = NULL;
    int code = sqlite3_exec(db->handle, "BEGIN IMMEDIATE", NULL, NULL, NULL);
    do {
        name = embedded_migrations[version].name;
        if (code == SQLITE_OK)
            code = sqlite3_exec(db->handle, embedded_migrations[version].data, NULL, NULL, NULL);
    } while (code == SQLITE_OK && embedded_migrations[++version].name);
    char stamp[128];
    snprintf(stamp, sizeof stamp, "PRAGMA application_id = %d; PRAGMA user_version = %lld; COMMIT",
             APPLICATION_ID, (long long)version);
    if (code == SQLITE_OK && sqlite3_exec(db->handle, stamp, NULL, NULL, NULL) == SQLITE_OK)
        return FANO_OK;
    fano_error_set(error, FANO_IO, "", "cannot apply %s to %s, which is unchanged: %s", name, path,
                   sqlite3_errmsg(db->handle));
    roll_back(db);
    return FANO_IO;
}

/* A file that was made without auto_vacuum can shrink only after it is written anew, once. That
 * takes room for a copy. Without the room it works as before, and the next start tries again. */
static void allow_shrinking(database *db)
{
    bool fixed = database_query(db, "SELECT 1 FROM pragma_auto_vacuum WHERE auto_vacuum = 0", "");
    release_current(db);
    if (!fixed)
        return;
    if (sqlite3_exec(db->handle,
                     "PRAGMA temp_store = FILE; PRAGMA auto_vacuum = INCREMENTAL; VACUUM", NULL,
                     NULL, NULL) != SQLITE_OK)
        LOG_WARNING("database", LOG_TEXT("state", "cannot shrink"),
                    LOG_TEXT("detail", sqlite3_errmsg(db->handle)));
    sqlite3_exec(db->handle, "PRAGMA temp_store = MEMORY", NULL, NULL, NULL);
    database_empty_log(db);
}

fano_status database_open(database *db, const char *path, bool writes, fano_error *error)
{
    *db = (database){.writes = writes, .mutex = PTHREAD_MUTEX_INITIALIZER};
    int flags = SQLITE_OPEN_NOMUTEX | SQLITE_OPEN_EXRESCODE |
                (writes ? SQLITE_OPEN_READWRITE | SQLITE_OPEN_CREATE : SQLITE_OPEN_READONLY);
    if (sqlite3_open_v2(path, &db->handle, flags, NULL) != SQLITE_OK)
        return open_failure(db, path, error);
    sqlite3_busy_timeout(db->handle, BUSY_MILLISECONDS);
    int64_t version = 0;
    fano_status status = read_version(db, path, &version, error);
    if (status != FANO_OK || !writes)
        return status;
    if (version == 0) /* before the first page is written */
        sqlite3_exec(db->handle, "PRAGMA auto_vacuum = INCREMENTAL", NULL, NULL, NULL);
    if (sqlite3_exec(db->handle,
                     "PRAGMA journal_mode = WAL; PRAGMA synchronous = FULL;"
                     "PRAGMA foreign_keys = ON; PRAGMA secure_delete = FAST;"
                     "PRAGMA temp_store = MEMORY; PRAGMA journal_size_limit = 8388608",
                     NULL, NULL, NULL) != SQLITE_OK)
        return open_failure(db, path, error);
    status = migrate(db, path, version, error);
    if (status == FANO_OK)
        allow_shrinking(db);
    return status;
}

void database_close(database *db)
{
    for (size_t i = 0; i < DATABASE_STATEMENTS; i++)
        sqlite3_finalize(db->prepared[i].statement);
    sqlite3_close(db->handle);
    *db = (database){0};
}
