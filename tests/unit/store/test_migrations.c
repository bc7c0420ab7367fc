/* Bringing a database up to date, with a list of migrations of the test's own. */
#include <setjmp.h>
#include <stdarg.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

#include <cmocka.h>

#include "common/file.h"
#include "embed/embed.h"
#include "store/database.h"

static char third[64];

const embedded_file embedded_migrations[] = {
    {"001.sql", "CREATE TABLE notes (text)", 0},
    {"002.sql", "ALTER TABLE notes ADD COLUMN kind DEFAULT 2", 0},
    {"003.sql", third, 0},
    {NULL, NULL, 0}};

static int64_t ask(const char *path, const char *sql)
{
    sqlite3 *handle = NULL;
    sqlite3_stmt *statement = NULL;
    assert_int_equal(sqlite3_open(path, &handle), SQLITE_OK);
    assert_int_equal(sqlite3_prepare_v2(handle, sql, -1, &statement, NULL), SQLITE_OK);
    int64_t value = sqlite3_step(statement) == SQLITE_ROW ? sqlite3_column_int64(statement, 0) : -1;
    assert_int_equal(sqlite3_finalize(statement), SQLITE_OK);
    sqlite3_close(handle);
    return value;
}

static fano_status open_with(const char *path, const char *last_migration, fano_error *error)
{
    database db;
    snprintf(third, sizeof third, "%s", last_migration);
    fano_status status = database_open(&db, path, true, error);
    database_close(&db);
    return status;
}

static void pending_migrations_apply_together_and_once(void **state)
{
    (void)state;
    char folder[] = "/tmp/fano-migrations-XXXXXX";
    char path[PATH_MAX];
    fano_error error = {0};
    assert_non_null(mkdtemp(folder));
    fano_path(path, "%s/fano.db", folder);
    ask(path, "CREATE TABLE notes AS SELECT 'kept' AS text");
    ask(path, "PRAGMA application_id = 0x46616e6f");
    ask(path, "PRAGMA user_version = 1");

    assert_int_equal(open_with(path, "DELETE FROM notes; DROP TABLE absent", &error), FANO_IO);
    assert_non_null(strstr(error.message, "003.sql"));
    assert_int_equal(ask(path, "PRAGMA user_version"), 1);
    assert_int_equal(ask(path, "SELECT count(*) FROM pragma_table_info('notes')"), 1);

    for (int start = 0; start < 2; start++) {
        assert_int_equal(open_with(path, "UPDATE notes SET kind = kind + 1", &error), FANO_OK);
        assert_int_equal(ask(path, "PRAGMA user_version"), 3);
        assert_int_equal(ask(path, "SELECT kind FROM notes WHERE text = 'kept'"), 3);
    }
    fano_folder_remove(folder, NULL);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(pending_migrations_apply_together_and_once)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
