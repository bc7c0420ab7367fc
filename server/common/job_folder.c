/* Finding out which points of a job are finished, and reading one. */
#include "common/job_folder.h"

#include <errno.h>
#include <fcntl.h>
#include <sys/file.h>
#include <unistd.h>

#include "base/memory.h"
#include "common/file.h"
#include "common/job_index.h"

/* Mark the part's points in *finished, which is made on first use with *total items. */
static int mark_finished(const char *folder, size_t part, bool **finished, size_t *total)
{
    fano_index index;
    int cause = fano_index_read(folder, part, &index);
    if (!cause && !*finished) {
        *total = index.header.point_count;
        cause = FANO_NEW(*finished, *total) ? 0 : ENOMEM;
    }
    for (size_t e = 0; !cause && e < index.count; e++) {
        if (index.entries[e].point < *total)
            (*finished)[index.entries[e].point] = true;
    }
    free(index.entries);
    return cause == ENOENT ? 0 : cause;
}

int fano_job_finished(const char *folder, size_t **indices, size_t *count)
{
    size_t *parts = NULL;
    size_t part_count = 0;
    bool *finished = NULL;
    size_t total = 0;
    *indices = NULL;
    *count = 0;
    int cause = fano_index_parts(folder, &parts, &part_count);
    for (size_t i = 0; !cause && i < part_count; i++)
        cause = mark_finished(folder, parts[i], &finished, &total);
    if (!cause && !FANO_NEW(*indices, total))
        cause = ENOMEM;
    for (size_t point = 0; !cause && point < total; point++) {
        if (finished[point])
            (*indices)[(*count)++] = point;
    }
    free(parts);
    free(finished);
    return cause;
}

static int point_of_result(const char *folder, const fano_result_span *span, char **text)
{
    char path[PATH_MAX];
    int descriptor =
        fano_path(path, "%s/" FANO_JOB_RESULT, folder) ? open(path, O_RDONLY | O_CLOEXEC) : -1;
    if (descriptor < 0)
        return errno;
    char *bytes = span->size < SIZE_MAX ? fano_calloc(span->size + 1, 1) : NULL;
    int cause = bytes ? fano_read_at(descriptor, span->offset, bytes, span->size) : ENOMEM;
    close(descriptor);
    if (cause)
        free(bytes);
    else
        *text = bytes;
    return cause;
}

static int point_of_journal(const char *folder, size_t point, char **text, size_t *length)
{
    char path[PATH_MAX];
    size_t part = 0;
    fano_index_entry entry;
    int cause = fano_index_find(folder, point, &part, &entry);
    if (cause)
        return cause;
    int descriptor = fano_part_path(path, folder, part, FANO_JOB_JOURNAL)
                         ? open(path, O_RDONLY | O_CLOEXEC)
                         : -1;
    if (descriptor < 0)
        return errno;
    cause = fano_extent_read(descriptor, &entry.text, text);
    close(descriptor);
    *length = entry.text.size;
    /* An entry may outrun its bytes on shared storage, or after a loss of power. */
    return cause == EBADMSG ? ENOENT : cause;
}

int fano_job_entry(const char *folder, const char *results, size_t entry, char **text,
                   size_t *length)
{
    fano_result_span span = {0};
    *text = NULL;
    int cause = fano_result_locate(folder, entry, &span, 0, NULL);
    *length = span.size;
    return cause ? cause : point_of_result(results, &span, text);
}

int fano_job_point(const char *folder, size_t point, char **text, size_t *length)
{
    fano_result_span span = {0};
    *text = NULL;
    int cause = fano_result_locate(folder, point, &span, 0, NULL);
    if (cause == ENOENT)
        return point_of_journal(folder, point, text, length);
    *length = span.size;
    return cause ? cause : point_of_result(folder, &span, text);
}

/* This holds the lock for an instant, which is why a worker waits a little for it. */
bool fano_job_busy(const char *folder)
{
    char path[PATH_MAX];
    int descriptor =
        fano_path(path, "%s/" FANO_JOB_LOCK, folder) ? open(path, O_RDWR | O_CLOEXEC) : -1;
    if (descriptor < 0)
        return false;
    bool busy = flock(descriptor, LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK;
    flock(descriptor, LOCK_UN); /* a child forked meanwhile would keep it past the close */
    close(descriptor);
    return busy;
}
