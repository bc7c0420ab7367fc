/* The database is copied first, in one read transaction, and then the folders of the jobs that had
 * ended by then, which no longer change. The manifest lists every file with its SHA-256, as
 * `sha256sum` does, and is written last: a backup without one was interrupted. A restore copies
 * only what the manifest lists, checks each file against it, and puts the database in place last.
 *
 * Only the database and the place that is written to are vital. Any other loss is listed, and a
 * backup keeps that list, so that its restore cannot be taken for a whole one. */
#include "store/backup.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <sodium.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/error.h"
#include "common/file.h"
#include "common/job_folder.h"
#include "common/job_index.h"
#include "store/data.h"
#include "store/database.h"
#include "store/tokens.h"

#define MANIFEST "SHA256SUMS"
#define DATABASE "fano.db"
#define LOSSES "LOSSES"

enum { HASH_LENGTH = 2 * crypto_hash_sha256_BYTES };

/* The status of a source that cannot be used, as against a target that cannot be written. */
#define BAD_SOURCE FANO_INVALID

static fano_status cannot_read(const char *path, fano_error *error)
{
    return FANO_FAIL(error, BAD_SOURCE, "", "cannot read %s: %s", path, strerror(errno));
}

/* Go on after a bad source, and list it. `kept` is a further list, or NULL. */
static fano_status note_loss(fano_status status, const fano_error *error, backup_report *report,
                             FILE *kept)
{
    if (status != BAD_SOURCE)
        return status;
    report->lost++;
    fprintf(report->losses, "%s\n", error->message);
    if (kept)
        fprintf(kept, "%s\n", error->message);
    return FANO_OK;
}

/* For a source without which nothing can be done. */
static fano_status vital(fano_status status)
{
    return status == BAD_SOURCE ? FANO_IO : status;
}

/* Hash the file at `from`, and write it to `out` too unless that is NULL. */
static fano_status pour(const char *from, FILE *out, char hash[HASH_LENGTH + 1], fano_error *error)
{
    unsigned char block[65536];
    crypto_hash_sha256_state state;
    int input = open(from, O_RDONLY | O_CLOEXEC);
    if (input < 0)
        return cannot_read(from, error);
    crypto_hash_sha256_init(&state);
    ssize_t size = 0;
    while ((size = read(input, block, sizeof block)) > 0) {
        crypto_hash_sha256_update(&state, block, (size_t)size);
        if (out && fwrite(block, 1, (size_t)size, out) == 0)
            break; /* the commit reports it */
    }
    fano_status status = size < 0 ? cannot_read(from, error) : FANO_OK;
    close(input);
    crypto_hash_sha256_final(&state, block);
    sodium_bin2hex(hash, HASH_LENGTH + 1, block, crypto_hash_sha256_BYTES);
    return status;
}

/* Copy a file and give its hash; or, if `hash` is not empty, insist on that one. */
static fano_status copy_file(const char *from, const char *to, char hash[HASH_LENGTH + 1],
                             fano_durability durability, fano_error *error)
{
    fano_status status = FANO_OK;
    fano_file out = {0};
    char folder[PATH_MAX];
    char found[HASH_LENGTH + 1];
    fano_path(folder, "%.*s/", (int)(strrchr(to, '/') - to), to);
    FANO_TRY(fano_folder_make(folder, FANO_VOLATILE, error));
    FANO_TRY(fano_file_begin(&out, to, 0666, error));
    FANO_TRY(pour(from, out.stream, found, error));
    if (hash[0] && !ferror(out.stream) && strcmp(hash, found) != 0)
        FANO_TRY(FANO_FAIL(error, BAD_SOURCE, "", "%s is damaged: its checksum is wrong", from));
    memcpy(hash, found, sizeof found);
    FANO_TRY(fano_file_commit(&out, durability, error));
done:
    fano_file_abandon(&out);
    return status;
}

/* One sync for all the copied files, not one for each. */
static fano_status sync_all(const char *folder, fano_error *error)
{
    int descriptor = open(folder, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
    fano_status status =
        descriptor >= 0 && syncfs(descriptor) == 0
            ? FANO_OK
            : FANO_FAIL(error, FANO_IO, "", "cannot sync %s: %s", folder, strerror(errno));
    if (descriptor >= 0)
        close(descriptor);
    return status;
}

typedef struct copying {
    const char *data, *target;
    FILE *manifest, *losses;
    backup_report *report;
    database live, copy;
    const char *job; /* whose folder is being copied, or NULL */
} copying;

static bool still_exists(copying *backup, const char *id)
{
    database_begin(&backup->live);
    bool found = database_query(&backup->live, "SELECT 1 FROM jobs WHERE id = ?", "t", id);
    return database_end(&backup->live) != STORE_OK || found;
}

/* The files of a job that was deleted meanwhile are no loss. */
static fano_status go_on(copying *backup, fano_status status, const fano_error *error)
{
    if (status == BAD_SOURCE && backup->job && !still_exists(backup, backup->job))
        return FANO_OK;
    return note_loss(status, error, backup->report, backup->losses);
}

/* Copy the file or folder at the relative path `name`, and list what was copied. With `follow` it
 * may be a link, as to another disk. No link inside it is followed. */
static fano_status copy_tree(copying *backup, const char *name, bool follow, fano_error *error)
{
    char from[PATH_MAX];
    char to[PATH_MAX];
    struct stat found;
    if (!fano_path(from, "%s/%s", backup->data, name) ||
        !fano_path(to, "%s/%s", backup->target, name) ||
        (follow ? stat(from, &found) : lstat(from, &found)) != 0)
        return go_on(backup, cannot_read(from, error), error);
    fano_status status = FANO_OK;
    if (S_ISREG(found.st_mode)) {
        char hash[HASH_LENGTH + 1] = "";
        status = copy_file(from, to, hash, FANO_VOLATILE, error);
        if (status == FANO_OK)
            fprintf(backup->manifest, "%s  %s\n", hash, name);
    } else if (!S_ISDIR(found.st_mode)) {
        status = FANO_FAIL(error, BAD_SOURCE, "", "%s is neither a file nor a folder", from);
    }
    if (!S_ISDIR(found.st_mode))
        return go_on(backup, status, error);
    DIR *folder = opendir(from);
    if (!folder)
        return go_on(backup, cannot_read(from, error), error);
    for (const struct dirent *entry; status == FANO_OK && (entry = readdir(folder));)
        if (entry->d_name[0] != '.' && !strstr(entry->d_name, ".tmp") &&
            fano_path(to, "%s/%s", name, entry->d_name))
            status = copy_tree(backup, to, false, error);
    closedir(folder);
    return status;
}

/* A copy of the folder cannot show that a file of the result had gone before it. */
static void check_result(copying *backup, const char *folder)
{
    static const char *const names[] = {FANO_JOB_RESULT, FANO_JOB_RESULT_INDEX, FANO_JOB_CSV,
                                        FANO_JOB_PLOT};
    char path[PATH_MAX];
    fano_error error;
    for (size_t i = 0; i < sizeof names / sizeof *names; i++)
        if (fano_path(path, "%s/%s", folder, names[i]) && !fano_file_exists(path))
            go_on(backup, cannot_read(path, &error), &error);
}

/* Nor can it show the loss of the files that hold the points and their fields. */
static void check_points(copying *backup, const char *folder)
{
    char path[PATH_MAX];
    fano_error error;
    size_t *parts = NULL;
    size_t count = 0;
    fano_path(path, "%s/" FANO_JOB_PARTS, folder);
    if (fano_index_parts(folder, &parts, &count) == 0 && count == 0)
        go_on(backup, FANO_FAIL(&error, BAD_SOURCE, "", "%s has lost its points", path), &error);
    for (size_t i = 0; i < count; i++)
        if (fano_part_path(path, folder, parts[i], FANO_JOB_JOURNAL) && !fano_file_exists(path))
            go_on(backup, cannot_read(path, &error), &error);
    free(parts);
}

static fano_status copy_job(copying *backup, const char *id, job_state state, bool has_points,
                            fano_error *error)
{
    char folder[PATH_MAX];
    data_job_folder(backup->data, id, folder);
    bool exists = fano_file_exists(folder);
    backup->job = id;
    fano_status status = FANO_OK;
    if (state == JOB_SUCCEEDED || (state != JOB_QUEUED && (exists || has_points)))
        status = copy_tree(backup, folder + strlen(backup->data) + 1, true, error);
    if (state == JOB_SUCCEEDED && exists)
        check_result(backup, folder);
    if (exists && (state == JOB_SUCCEEDED || has_points))
        check_points(backup, folder);
    backup->job = NULL;
    if (still_exists(backup, id))
        backup->report->jobs++;
    else /* it was deleted while we read it, so the copy may be partial, and becomes trash */
        database_query(&backup->copy, "DELETE FROM jobs WHERE id = ?", "t", id);
    return status;
}

static fano_status copy_jobs(copying *backup, fano_error *error)
{
    fano_status status = FANO_OK;
    database *copy = &backup->copy;
    char last[JOB_ID_SIZE] = "";
    database_begin(copy);
    database_query(copy, "DELETE FROM runs", "");
    database_query(copy, "DELETE FROM trash", "");
    database_query(copy,
                   "DELETE FROM points WHERE serial IN"
                   " (SELECT serial FROM jobs WHERE finished IS NULL)",
                   "");
    database_query(copy,
                   "UPDATE jobs SET state = 'queued', points_finished = 0, folder_bytes = 0"
                   " WHERE finished IS NULL",
                   "");
    while (status == FANO_OK &&
           database_query(
               copy, "SELECT id, state, points_finished FROM jobs WHERE id > ? ORDER BY id LIMIT 1",
               "t", last)) {
        char id[JOB_ID_SIZE];
        job_state state = job_state_named(database_text(copy, 1));
        snprintf(id, sizeof id, "%s", database_text(copy, 0));
        status = copy_job(backup, id, state, database_integer(copy, 2) > 0, error);
        memcpy(last, id, sizeof last);
    }
    if (database_end(copy) != STORE_OK && status == FANO_OK)
        return FANO_FAIL(error, FANO_IO, "", "cannot update the database in %s", backup->target);
    return status;
}

static bool is_new_or_empty(const char *path)
{
    DIR *folder = opendir(path);
    if (!folder)
        return errno == ENOENT;
    int count = 0;
    while (count < 3 && readdir(folder))
        count++;
    closedir(folder);
    return count < 3;
}

fano_status backup_make(const config *settings, const char *target, backup_report *report,
                        fano_error *error)
{
    fano_status status = FANO_OK;
    copying backup = {.data = settings->data, .target = target, .report = report};
    fano_file manifest = {0};
    fano_file losses = {0};
    char path[PATH_MAX];
    char hash[HASH_LENGTH + 1];
    if (!fano_file_exists(settings->database))
        return FANO_FAIL(error, FANO_IO, "", "there is no database at %s", settings->database);
    if (!target[0] || !is_new_or_empty(target))
        return FANO_FAIL(error, FANO_INVALID, "", "\"%s\" must be a new or empty folder", target);
    FANO_TRY(database_open(&backup.live, settings->database, false, error));
    FANO_TRY(fano_folder_make(target, FANO_DURABLE, error));
    fano_path(path, "%s/" MANIFEST, target);
    FANO_TRY(fano_file_begin(&manifest, path, 0666, error));
    backup.manifest = manifest.stream;
    fano_path(path, "%s/" LOSSES, target);
    FANO_TRY(fano_file_begin(&losses, path, 0666, error));
    backup.losses = losses.stream;

    fano_path(path, "%s/" DATABASE, target);
    database_begin(&backup.live);
    database_query(&backup.live, "VACUUM INTO ?", "t", path);
    if (database_end(&backup.live) != STORE_OK)
        FANO_TRY(FANO_FAIL(error, FANO_IO, "", "cannot copy the database to %s", path));
    FANO_TRY(database_open(&backup.copy, path, true, error));
    FANO_TRY(copy_jobs(&backup, error));
    /* The copy must be one file, with nothing left in a write-ahead log. */
    if (sqlite3_wal_checkpoint_v2(backup.copy.handle, NULL, SQLITE_CHECKPOINT_TRUNCATE, NULL, NULL))
        FANO_TRY(FANO_FAIL(error, FANO_IO, "", "cannot write %s", path));
    database_close(&backup.copy);
    FANO_TRY(vital(pour(path, NULL, hash, error)));

    fano_path(path, "%s/" TOKENS_FILE, settings->data);
    if (fano_file_exists(path))
        FANO_TRY(copy_tree(&backup, TOKENS_FILE, true, error));
    fprintf(backup.manifest, "%s  " DATABASE "\n", hash);
    if (report->lost)
        FANO_TRY(fano_file_commit(&losses, FANO_VOLATILE, error));
    FANO_TRY(sync_all(target, error));
    FANO_TRY(fano_file_commit(&manifest, FANO_DURABLE, error));
done:
    fano_file_abandon(&losses);
    fano_file_abandon(&manifest);
    database_close(&backup.copy);
    database_close(&backup.live);
    return status;
}

/* Restore the file on one line of the manifest. The database is on the last. */
static fano_status restore_line(const config *settings, const char *source, char *line,
                                size_t number, fano_error *error)
{
    line[strcspn(line, "\r\n")] = '\0';
    const char *name = strlen(line) > HASH_LENGTH + 2 ? line + HASH_LENGTH + 2 : "";
    bool is_database = strcmp(name, DATABASE) == 0;
    bool is_job = strncmp(name, "jobs/", strlen("jobs/")) == 0 && !strstr(name, "..");
    char from[PATH_MAX];
    char to[PATH_MAX];
    if ((!is_database && !is_job && strcmp(name, TOKENS_FILE) != 0) ||
        !fano_path(from, "%s/%s", source, name) || !fano_path(to, "%s/%s", settings->data, name))
        return FANO_FAIL(error, BAD_SOURCE, "", "%s/" MANIFEST " is damaged at line %zu", source,
                         number);
    line[HASH_LENGTH] = '\0';
    if (!is_database && !is_job && fano_file_exists(to))
        return FANO_OK; /* the backup's tokens may have been revoked since */
    if (!is_database)
        return copy_file(from, to, line, FANO_VOLATILE, error);
    fano_status status = sync_all(settings->data, error);
    return status == FANO_OK ? vital(copy_file(from, settings->database, line, FANO_DURABLE, error))
                             : status;
}

static fano_status count_jobs(const char *path, size_t *count, fano_error *error)
{
    store *jobs = NULL;
    int64_t counts[JOB_STATE_COUNT] = {0};
    fano_status status = store_open(path, &jobs, error);
    if (status == FANO_OK && store_count(jobs, counts) != STORE_OK)
        status = FANO_FAIL(error, FANO_IO, "", "cannot read %s", path);
    for (size_t i = 0; i < JOB_STATE_COUNT; i++)
        *count += (size_t)counts[i];
    store_close(jobs);
    return status;
}

static void repeat_losses(const char *source, backup_report *report)
{
    char line[PATH_MAX];
    FILE *losses = fano_path(line, "%s/" LOSSES, source) ? fopen(line, "re") : NULL;
    for (; losses && fgets(line, sizeof line, losses); report->lost++)
        fprintf(report->losses, "not in the backup: %s", line);
    if (losses)
        fclose(losses);
}

fano_status backup_restore(const config *settings, const char *source, backup_report *report,
                           fano_error *error)
{
    fano_status status = FANO_OK;
    data_lock lock = {-1, -1};
    char path[PATH_MAX];
    char line[PATH_MAX];
    fano_path(path, "%s/" MANIFEST, source);
    FILE *manifest = fopen(path, "re");
    if (!manifest)
        return FANO_FAIL(error, FANO_IO, "", "%s is not a complete backup: " MANIFEST ": %s",
                         source, strerror(errno));
    FANO_TRY(data_acquire(settings, &lock, error));
    fano_path(path, "%s-wal", settings->database); /* which would be applied to the restored file */
    if (fano_file_exists(settings->database) || fano_file_exists(path))
        FANO_TRY(FANO_FAIL(error, FANO_INVALID, "",
                           "there is a database at %s; restore into a new folder, or move this one "
                           "away",
                           settings->database));
    repeat_losses(source, report);
    for (size_t number = 1; fgets(line, sizeof line, manifest); number++)
        FANO_TRY(
            note_loss(restore_line(settings, source, line, number, error), error, report, NULL));
    if (!fano_file_exists(settings->database))
        FANO_TRY(FANO_FAIL(error, FANO_IO, "", "%s/" MANIFEST " is damaged", source));
    FANO_TRY(count_jobs(settings->database, &report->jobs, error));
done:
    fclose(manifest);
    data_release(&lock);
    return status;
}
