/* Looking up a point in the binary indexes of a job folder. */
#include "common/job_index.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>
#include <zlib.h>

#include "base/memory.h"
#include "common/file.h"

uint32_t fano_checksum(uint64_t checksum, const void *data, size_t size)
{
    return (uint32_t)(size ? crc32_z((uLong)checksum, data, size) : checksum);
}

bool fano_part_path(char path[PATH_MAX], const char *folder, size_t part, const char *name)
{
    return fano_path(path, "%s/" FANO_JOB_PARTS "/%zu.%s", folder, part, name);
}

int fano_read_at(int descriptor, uint64_t offset, void *data, size_t size)
{
    for (size_t done = 0; done < size;) {
        ssize_t got = pread(descriptor, (char *)data + done, size - done, (off_t)(offset + done));
        if (got == 0)
            return EBADMSG;
        if (got < 0 && errno != EINTR)
            return errno;
        done += got > 0 ? (size_t)got : 0;
    }
    return 0;
}

int fano_extent_read(int descriptor, const fano_extent *extent, char **data)
{
    char *bytes = extent->size < SIZE_MAX ? fano_calloc(extent->size + 1, 1) : NULL;
    int cause = bytes ? fano_read_at(descriptor, extent->offset, bytes, extent->size) : ENOMEM;
    if (!cause && fano_checksum(0, bytes, extent->size) != extent->checksum)
        cause = EBADMSG;
    *data = cause ? NULL : bytes;
    if (cause)
        free(bytes);
    return cause;
}

static int ascending(const void *left, const void *right)
{
    size_t a = *(const size_t *)left;
    size_t b = *(const size_t *)right;
    return (a > b) - (a < b);
}

int fano_index_parts(const char *folder, size_t **parts, size_t *count)
{
    char path[PATH_MAX];
    *parts = NULL;
    *count = 0;
    DIR *listing = fano_path(path, "%s/" FANO_JOB_PARTS, folder) ? opendir(path) : NULL;
    if (!listing)
        return errno == ENOENT ? 0 : errno;
    int cause = 0;
    for (const struct dirent *item = readdir(listing); item && !cause; item = readdir(listing)) {
        char *rest = NULL;
        size_t part = strtoull(item->d_name, &rest, 10);
        if (rest == item->d_name || strcmp(rest, "." FANO_JOB_INDEX) != 0)
            continue;
        if (fano_append(parts, count, sizeof **parts))
            (*parts)[*count - 1] = part;
        else
            cause = ENOMEM;
    }
    closedir(listing);
    if (*parts)
        qsort(*parts, *count, sizeof **parts, ascending);
    return cause;
}

static int read_header(int descriptor, fano_index_header *header)
{
    int cause = fano_read_at(descriptor, 0, header, sizeof *header);
    if (cause)
        return cause;
    if (memcmp(header->magic, FANO_INDEX_MAGIC, sizeof header->magic) != 0)
        return EBADMSG;
    return header->format > FANO_JOB_FORMAT ? EPROTO : 0;
}

static int read_entries(int descriptor, fano_index *index)
{
    struct stat file;
    if (fstat(descriptor, &file) != 0)
        return errno;
    size_t start = sizeof index->header;
    size_t room =
        (size_t)file.st_size > start ? (file.st_size - start) / sizeof *index->entries : 0;
    if (!FANO_NEW(index->entries, room))
        return ENOMEM;
    /* A recovering worker may cut the file meanwhile; the checksums then end the list. */
    int cause = fano_read_at(descriptor, start, index->entries, room * sizeof *index->entries);
    for (; index->count < room; index->count++) {
        const fano_index_entry *entry = &index->entries[index->count];
        if (entry->checksum != fano_checksum(0, entry, offsetof(fano_index_entry, checksum)))
            break;
    }
    return cause == EBADMSG ? 0 : cause;
}

int fano_index_read(const char *folder, size_t part, fano_index *index)
{
    char path[PATH_MAX];
    *index = (fano_index){0};
    int descriptor =
        fano_part_path(path, folder, part, FANO_JOB_INDEX) ? open(path, O_RDONLY | O_CLOEXEC) : -1;
    if (descriptor < 0)
        return errno;
    int cause = read_header(descriptor, &index->header);
    if (!cause)
        cause = read_entries(descriptor, index);
    close(descriptor);
    return cause == EBADMSG ? ENOENT : cause;
}

int fano_index_find(const char *folder, size_t point, size_t *part, fano_index_entry *entry)
{
    size_t *parts = NULL;
    size_t count = 0;
    int cause = fano_index_parts(folder, &parts, &count);
    if (!cause)
        cause = ENOENT;
    for (size_t i = 0; i < count && cause == ENOENT; i++) {
        fano_index index;
        int fault = fano_index_read(folder, parts[i], &index);
        cause = fault ? fault : ENOENT;
        for (size_t e = 0; e < index.count && cause == ENOENT; e++) {
            if (index.entries[e].point == point && point < index.header.point_count) {
                *part = parts[i];
                *entry = index.entries[e];
                cause = 0;
            }
        }
        free(index.entries);
    }
    free(parts);
    return cause;
}

static int open_result_index(const char *folder)
{
    char path[PATH_MAX];
    return fano_path(path, "%s/" FANO_JOB_RESULT_INDEX, folder) ? open(path, O_RDONLY | O_CLOEXEC)
                                                                : -1;
}

size_t fano_result_length(const char *folder)
{
    fano_index_header header = {0};
    int descriptor = open_result_index(folder);
    if (descriptor < 0)
        return 0;
    int cause = read_header(descriptor, &header);
    close(descriptor);
    return cause ? 0 : header.point_count;
}

int fano_result_locate(const char *folder, size_t point, fano_result_span *span, size_t mode,
                       fano_band_record *band)
{
    int descriptor = open_result_index(folder);
    if (descriptor < 0)
        return errno;
    fano_index_header header = {0};
    int cause = read_header(descriptor, &header);
    if (!cause && point >= header.point_count)
        cause = ENOENT;
    if (!cause)
        cause = fano_read_at(descriptor, sizeof header + point * sizeof *span, span, sizeof *span);
    if (!cause && band) {
        uint64_t bands = sizeof header + header.point_count * sizeof *span;
        cause = fano_read_at(descriptor, bands + (span->first_mode + mode) * sizeof *band, band,
                             sizeof *band);
    }
    close(descriptor);
    return cause;
}
