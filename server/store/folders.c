/* Measuring a job's folder, and copying its finished points for a retry. */
#include "store/folders.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/error.h"
#include "common/job_index.h"
#include "common/json.h"
#include "store/data.h"

enum { STATUS_LIMIT = 1 << 24 };

static int64_t bytes_under(int parent, const char *name)
{
    struct stat found;
    if (fstatat(parent, name, &found, AT_SYMLINK_NOFOLLOW) != 0)
        return 0;
    if (!S_ISDIR(found.st_mode))
        return found.st_size;
    int descriptor = openat(parent, name, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
    DIR *folder = descriptor >= 0 ? fdopendir(descriptor) : NULL;
    int64_t sum = 0;
    for (const struct dirent *entry; folder && (entry = readdir(folder));)
        sum += entry->d_name[0] == '.' ? 0 : bytes_under(descriptor, entry->d_name);
    if (folder)
        closedir(folder);
    else if (descriptor >= 0)
        close(descriptor);
    return sum;
}

int64_t folder_bytes(const char *folder)
{
    char path[PATH_MAX]; /* the folder itself may be a link to another disk */
    return fano_path(path, "%s/", folder) ? bytes_under(AT_FDCWD, path) : 0;
}

/* The result's index ends with one record for each mode. */
int64_t folder_modes(const char *folder, int64_t points)
{
    char path[PATH_MAX];
    struct stat found;
    int64_t before =
        (int64_t)(sizeof(fano_index_header) + (size_t)points * sizeof(fano_result_span));
    if (!fano_path(path, "%s/" FANO_JOB_RESULT_INDEX, folder) || stat(path, &found) != 0 ||
        found.st_size < before)
        return 0;
    return (found.st_size - before) / (int64_t)sizeof(fano_band_record);
}

static void forget_failure(const char *path)
{
    json_t *status = NULL;
    fano_json_read(path, STATUS_LIMIT, &status, NULL);
    const char *state = json_string_value(json_object_get(status, "state"));
    if (state && strcmp(state, "failed") == 0)
        unlink(path);
    json_decref(status);
}

void folder_forget_failures(const char *folder)
{
    char path[PATH_MAX];
    if (fano_path(path, "%s/" FANO_JOB_STATUS, folder))
        forget_failure(path);
    DIR *parts = fano_path(path, "%s/" FANO_JOB_PARTS, folder) ? opendir(path) : NULL;
    for (const struct dirent *entry; parts && (entry = readdir(parts));)
        if (strstr(entry->d_name, "." FANO_JOB_STATUS) &&
            fano_path(path, "%s/" FANO_JOB_PARTS "/%s", folder, entry->d_name))
            forget_failure(path);
    if (parts)
        closedir(parts);
}

static fano_status copy_file(const char *from, const char *to, fano_error *error)
{
    fano_status status = FANO_OK;
    fano_file out = {0};
    char block[65536];
    ssize_t size = -1;
    int input = open(from, O_RDONLY | O_CLOEXEC);
    if (input >= 0) {
        FANO_TRY(fano_file_begin(&out, to, 0666, error));
        while ((size = read(input, block, sizeof block)) > 0 &&
               fwrite(block, 1, (size_t)size, out.stream) > 0)
            continue; /* the commit reports a failed write */
    }
    status = size < 0 ? FANO_FAIL(error, FANO_IO, "", "cannot read %s", from)
                      : fano_file_commit(&out, FANO_DURABLE, error);
done:;
    int cause = errno;
    fano_file_abandon(&out);
    if (input >= 0)
        close(input);
    errno = cause;
    return status;
}

/* An index is copied before its journal, so that it points to nothing that the copy lacks even if
 * a cancelled worker is still writing. A part whose journal is lost is left to be solved again. */
static fano_status copy_points(const char *from, const char *to, const size_t *parts, size_t count,
                               fano_error *error)
{
    static const char *const names[] = {FANO_JOB_INDEX, FANO_JOB_JOURNAL};
    fano_status status = FANO_OK;
    char source[PATH_MAX];
    char target[PATH_MAX];
    fano_path(target, "%s/" FANO_JOB_PARTS, to);
    FANO_TRY(fano_folder_make(target, FANO_DURABLE, error));
    for (size_t i = 0; i < 2 * count; i++) {
        fano_part_path(source, from, parts[i / 2], FANO_JOB_JOURNAL);
        if (access(source, F_OK) != 0 && errno == ENOENT)
            continue;
        fano_part_path(source, from, parts[i / 2], names[i % 2]);
        fano_part_path(target, to, parts[i / 2], names[i % 2]);
        FANO_TRY(copy_file(source, target, error));
    }
done:
    return status;
}

fano_status folder_inherit(const config *settings, const char *from, const submission *to,
                           fano_error *error)
{
    fano_status status = FANO_OK;
    char source[PATH_MAX];
    char staged[PATH_MAX];
    char target[PATH_MAX];
    char parent[PATH_MAX];
    char spec[PATH_MAX];
    size_t *parts = NULL;
    size_t count = 0;
    data_job_folder(settings->data, from, source);
    data_job_folder(settings->data, to->id, target);
    fano_path(staged, "%s/staging/%s", settings->data, to->id);
    fano_path(parent, "%.*s", (int)(strrchr(target, '/') - target), target);
    errno = fano_index_parts(source, &parts, &count);
    if (errno)
        FANO_TRY(FANO_FAIL(error, FANO_IO, "", "cannot read %s", source));
    if (count == 0)
        goto done;
    FANO_TRY(copy_points(source, staged, parts, count, error));
    fano_path(spec, "%s/" FANO_JOB_SPEC, staged);
    FANO_TRY(fano_file_write(spec, to->spec, to->spec_size, FANO_DURABLE, error));
    FANO_TRY(fano_folder_make(parent, FANO_DURABLE, error));
    if (rename(staged, target) != 0)
        FANO_TRY(FANO_FAIL(error, FANO_IO, "", "cannot make %s", target));
done:;
    int cause = errno;
    fano_folder_remove(staged, NULL);
    free(parts);
    errno = cause;
    return status;
}

void folder_clear_staging(const config *settings)
{
    char path[PATH_MAX];
    if (fano_path(path, "%s/staging", settings->data))
        fano_folder_remove(path, NULL);
}
