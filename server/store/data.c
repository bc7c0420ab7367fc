/* Locking the data folder, its paths, and its reserve of disk space. */
#include "store/data.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <linux/magic.h>
#include <string.h>
#include <sys/statvfs.h>
#include <sys/vfs.h>
#include <unistd.h>

#include "base/error.h"
#include "common/file.h"

enum { RESERVE_BYTES = 1 << 20, AMPLE_ROOM = 1 << 30 };

/* Older kernel headers have names for only two of these. */
static const struct {
    unsigned long type;
    const char *name;
} network_filesystems[] = {
    {NFS_SUPER_MAGIC, "NFS"}, {0xff534d42, "CIFS"},   {0xfe534d42, "SMB"},  {0x00c36400, "Ceph"},
    {AFS_SUPER_MAGIC, "AFS"}, {0x0bd00bd0, "Lustre"}, {0x47504653, "GPFS"}, {0x19830326, "BeeGFS"},
};

static void database_folder(const config *settings, char path[PATH_MAX])
{
    const char *slash = strrchr(settings->database, '/');
    fano_path(path, "%.*s/", (int)(slash - settings->database), settings->database);
}

static fano_status refuse_network(const char *folder, fano_error *error)
{
    struct statfs found;
    if (statfs(folder, &found) != 0)
        return FANO_OK;
    for (size_t i = 0; i < sizeof network_filesystems / sizeof *network_filesystems; i++)
        if ((unsigned long)found.f_type == network_filesystems[i].type)
            return FANO_FAIL(error, FANO_INVALID, "",
                             "the database would be on %s (%s), where SQLite can lose data; the "
                             "job folders may stay there, but give --database a path on a local "
                             "disk",
                             network_filesystems[i].name, folder);
    return FANO_OK;
}

/* A POSIX lock, which a forked child does not inherit. */
static fano_status take_lock(const char *path, const char *what, int *descriptor, fano_error *error)
{
    struct flock whole = {.l_type = F_WRLCK, .l_whence = SEEK_SET};
    *descriptor = open(path, O_RDWR | O_CREAT | O_CLOEXEC, 0666);
    if (*descriptor >= 0 && fcntl(*descriptor, F_SETLK, &whole) == 0)
        return FANO_OK;
    if (*descriptor < 0 || (errno != EACCES && errno != EAGAIN))
        return FANO_FAIL(error, FANO_IO, "", "cannot lock %s: %s", path, strerror(errno));
    fcntl(*descriptor, F_GETLK, &whole);
    return FANO_FAIL(error, FANO_IO, "", "another fanod (process %d) is already using %s",
                     (int)whole.l_pid, what);
}

fano_status data_acquire(const config *settings, data_lock *lock, fano_error *error)
{
    fano_status status = FANO_OK;
    char path[PATH_MAX];
    *lock = (data_lock){-1, -1};
    FANO_TRY(fano_folder_make(settings->data, FANO_DURABLE, error));
    database_folder(settings, path);
    FANO_TRY(fano_folder_make(path, FANO_DURABLE, error));
    FANO_TRY(refuse_network(path, error));
    fano_path(path, "%s/lock", settings->data);
    FANO_TRY(take_lock(path, settings->data, &lock->folder, error));
    fano_path(path, "%s.lock", settings->database);
    FANO_TRY(take_lock(path, settings->database, &lock->database, error));
done:
    return status;
}

bool data_database_is_in_use(const config *settings)
{
    char path[PATH_MAX];
    struct flock whole = {.l_type = F_WRLCK, .l_whence = SEEK_SET};
    fano_path(path, "%s.lock", settings->database);
    int descriptor = open(path, O_RDONLY | O_CLOEXEC);
    if (descriptor < 0)
        return false;
    bool used = fcntl(descriptor, F_GETLK, &whole) == 0 && whole.l_type != F_UNLCK;
    close(descriptor);
    return used;
}

void data_release(data_lock *lock)
{
    if (lock->folder >= 0)
        close(lock->folder);
    if (lock->database >= 0)
        close(lock->database);
    *lock = (data_lock){-1, -1};
}

bool data_is_present(const config *settings)
{
    char path[PATH_MAX];
    return fano_path(path, "%s/lock", settings->data) && fano_file_exists(path);
}

bool data_has_been_served(const config *settings)
{
    return data_is_present(settings) || fano_file_exists(settings->database);
}

static bool has_entry_at_depth(const char *path, int depth)
{
    DIR *folder = opendir(path);
    bool found = false;
    char inner[PATH_MAX];
    for (const struct dirent *entry; folder && !found && (entry = readdir(folder));)
        found = entry->d_name[0] != '.' &&
                (depth == 1 || (fano_path(inner, "%s/%s", path, entry->d_name) &&
                                has_entry_at_depth(inner, depth - 1)));
    if (folder)
        closedir(folder);
    return found;
}

bool data_is_empty(const config *settings)
{
    return !has_entry_at_depth(settings->data, 1);
}

bool data_has_job_folders(const config *settings)
{
    char path[PATH_MAX];
    return fano_path(path, "%s/jobs", settings->data) && has_entry_at_depth(path, 2);
}

void data_job_folder(const char *data, const char *id, char path[PATH_MAX])
{
    fano_path(path, "%s/jobs/%.2s/%s", data, id, id);
}

static int64_t free_space(const char *path)
{
    struct statvfs found;
    if (statvfs(path, &found) != 0 || found.f_blocks == 0)
        return INT64_MAX; /* unknown: let the write itself tell */
    if (found.f_files > 0 && found.f_favail == 0)
        return 0;
    return (int64_t)(found.f_bavail * found.f_frsize);
}

int64_t data_free_space(const config *settings)
{
    int64_t for_jobs = free_space(settings->data);
    int64_t for_database = free_space(settings->database);
    return for_jobs < for_database ? for_jobs : for_database;
}

bool data_is_low_on_space(const config *settings)
{
    return data_free_space(settings) < settings->min_free_space;
}

int64_t data_room_to_run(const config *settings)
{
    int64_t room = data_free_space(settings) - settings->min_free_space;
    return room >= AMPLE_ROOM ? INT64_MAX : room;
}

/* With a margin, so that a job that was stopped does not start only to be stopped again. */
int64_t data_room_to_start(const config *settings)
{
    int64_t room = (data_free_space(settings) - settings->min_free_space) / 3 * 2;
    return room >= AMPLE_ROOM ? INT64_MAX : room;
}

static void reserve_path(const config *settings, char path[PATH_MAX])
{
    fano_path(path, "%s.reserve", settings->database);
}

void data_keep_reserve(const config *settings)
{
    char path[PATH_MAX];
    reserve_path(settings, path);
    if (fano_file_exists(path) || data_free_space(settings) < 3 * RESERVE_BYTES)
        return;
    int descriptor = open(path, O_WRONLY | O_CREAT | O_CLOEXEC, 0666);
    if (descriptor < 0)
        return;
    if (posix_fallocate(descriptor, 0, RESERVE_BYTES) != 0)
        unlink(path);
    close(descriptor);
}

bool data_spend_reserve(const config *settings)
{
    char path[PATH_MAX];
    reserve_path(settings, path);
    return unlink(path) == 0;
}
