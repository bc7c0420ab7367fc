/* Appending points to the journal and its index, and recovering both after a crash. */
#include "worker/job/journal.h"

#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <unistd.h>

#include "base/error.h"
#include "base/memory.h"
#include "base/threads.h"
#include "common/file.h"
#include "common/system.h"
#include "worker/job/failure.h"
#include "worker/job/record.h"

static const double SYNC_SECONDS = 10;
static const char WRITING[] = "write the job's journal";

/* Where a point or a note lies. A text of size 0 marks a missing point. */
typedef struct place {
    size_t part;
    fano_extent text, modes;
} place;

struct fano_journal {
    const char *folder;
    fano_index_header header;
    place *points;
    place *notes;
    size_t note_count;

    size_t part;        /* the one appended to */
    int data, index;    /* its two files; no index in memory */
    uint64_t index_end; /* 0 until the header is written */
    FILE *stream;       /* extends `open` in `data` */
    fano_extent open;   /* the bytes being written, which end the journal */
    int cause;          /* of the first failed write, after which nothing more is written */
    fano_extent fields; /* for the next points */
    fano_index_entry *pending;
    size_t pending_count;
    double synced_at;

    size_t other_part; /* the last other part read from, and its descriptor */
    int other;
};

static int write_at(int descriptor, uint64_t offset, const void *data, size_t size)
{
    for (size_t done = 0; done < size;) {
        ssize_t put =
            pwrite(descriptor, (const char *)data + done, size - done, (off_t)(offset + done));
        if (put < 0 && errno != EINTR)
            return errno;
        done += put > 0 ? (size_t)put : 0;
    }
    return 0;
}

static ssize_t extend(void *cookie, const char *data, size_t size)
{
    fano_journal *j = cookie;
    if (!j->cause)
        j->cause = write_at(j->data, j->open.offset + j->open.size, data, size);
    if (j->cause)
        return 0;
    j->open.size += size;
    j->open.checksum = fano_checksum(j->open.checksum, data, size);
    return (ssize_t)size;
}

/* The extent written since the last call. */
static fano_extent seal(fano_journal *j)
{
    fflush(j->stream);
    fano_extent extent = j->open;
    j->open = (fano_extent){.offset = extent.offset + extent.size};
    return extent;
}

static bool remember(fano_journal *j, size_t part, const fano_index_entry *entry)
{
    place *where = NULL;
    if (entry->point == FANO_ENTRY_NOTE)
        where = FANO_APPEND(j->notes, j->note_count);
    else if (entry->point >= j->header.point_count || fano_journal_has(j, entry->point))
        return true;
    else
        where = &j->points[entry->point];
    if (where)
        *where = (place){part, entry->text, entry->modes};
    return where != NULL;
}

static int open_file(const fano_journal *j, size_t part, const char *name, int flags)
{
    char path[PATH_MAX];
    return fano_part_path(path, j->folder, part, name) ? open(path, flags | O_CLOEXEC, 0666) : -1;
}

static int check_extent(int data, const fano_extent *extent)
{
    char *bytes = NULL;
    int cause = fano_extent_read(data, extent, &bytes);
    free(bytes);
    return cause;
}

/* Shorten the index to the entries whose bytes are whole. */
static int drop_damaged(int data, fano_index *index)
{
    size_t good = index->count;
    while (good > 0 && index->entries[good - 1].point != FANO_ENTRY_SYNCED)
        good--;
    fano_extent checked = {0};
    int cause = 0;
    for (; good < index->count && !cause; good += !cause) {
        const fano_index_entry *entry = &index->entries[good];
        cause = check_extent(data, &entry->text);
        if (!cause)
            cause = check_extent(data, &entry->modes);
        if (!cause && memcmp(&entry->fields, &checked, sizeof checked) != 0)
            cause = check_extent(data, &entry->fields);
        checked = entry->fields;
    }
    index->count = good;
    return cause == EBADMSG ? 0 : cause;
}

static bool is_ours(const fano_journal *j, const fano_index *index)
{
    return index->header.spec_checksum == j->header.spec_checksum &&
           index->header.point_count == j->header.point_count;
}

/* Take in a part's whole entries, and cut both its files after them. */
static int recover(fano_journal *j, size_t part, int data, int index_file)
{
    fano_index index;
    int cause = fano_index_read(j->folder, part, &index);
    bool ours = !cause && is_ours(j, &index);
    if (ours)
        cause = drop_damaged(data, &index);
    else if (cause == ENOENT)
        cause = 0;
    uint64_t end = 0;
    for (size_t e = 0; ours && !cause && e < index.count; e++) {
        const fano_index_entry *entry = &index.entries[e];
        if (entry->point != FANO_ENTRY_SYNCED)
            end = entry->text.offset + entry->text.size + entry->modes.size;
        cause = remember(j, part, entry) ? 0 : ENOMEM;
    }
    bool synced = index.count > 0 && index.entries[index.count - 1].point == FANO_ENTRY_SYNCED;
    uint64_t index_end = ours ? sizeof index.header + index.count * sizeof *index.entries : 0;
    free(index.entries);
    if (!cause &&
        (ftruncate(index_file, (off_t)index_end) != 0 || ftruncate(data, (off_t)end) != 0))
        cause = errno;
    if (part == j->part) {
        j->open.offset = end;
        j->index_end = index_end;
    } else if (!cause && !synced && (fdatasync(data) != 0 || fdatasync(index_file) != 0)) {
        cause = errno;
    }
    return cause;
}

static int open_part(fano_journal *j, size_t part)
{
    int data = open_file(j, part, FANO_JOB_JOURNAL, O_RDWR | O_CREAT);
    int index = data < 0 ? -1 : open_file(j, part, FANO_JOB_INDEX, O_RDWR | O_CREAT);
    int cause = index < 0 ? errno : recover(j, part, data, index);
    if (part == j->part) {
        j->data = data;
        j->index = index;
        return cause;
    }
    if (data >= 0)
        close(data);
    if (index >= 0)
        close(index);
    return cause;
}

/* New files outlast a loss of power only once their folder is synced. */
static int sync_parts_folder(const char *folder)
{
    char path[PATH_MAX];
    int descriptor = fano_path(path, "%s/" FANO_JOB_PARTS, folder)
                         ? open(path, O_RDONLY | O_DIRECTORY | O_CLOEXEC)
                         : -1;
    if (descriptor < 0)
        return errno;
    int cause = fsync(descriptor) == 0 || errno == EINVAL ? 0 : errno;
    close(descriptor);
    return cause;
}

static int open_parts(fano_journal *j, bool all)
{
    size_t *parts = NULL;
    size_t count = 0;
    int cause = open_part(j, j->part);
    if (!cause && all)
        cause = fano_index_parts(j->folder, &parts, &count);
    for (size_t i = 0; !cause && i < count; i++) {
        if (parts[i] != j->part)
            cause = open_part(j, parts[i]);
    }
    free(parts);
    if (!cause && j->index_end == 0) {
        j->index_end = sizeof j->header;
        cause = write_at(j->index, 0, &j->header, sizeof j->header);
    }
    return cause ? cause : sync_parts_folder(j->folder);
}

fano_status fano_journal_open(const char *folder, size_t part, uint32_t spec_checksum,
                              size_t point_count, fano_journal **journal, fano_error *error)
{
    fano_journal *j = FANO_NEW(*journal, 1);
    if (!j)
        return FANO_OUT_OF_MEMORY(error);
    *j = (fano_journal){.folder = folder,
                        .header = {FANO_INDEX_MAGIC, FANO_JOB_FORMAT, spec_checksum, point_count},
                        .part = part == FANO_ALL_PARTS ? 0 : part,
                        .data = -1,
                        .index = -1,
                        .other = -1,
                        .synced_at = fano_clock()};
    j->stream = fopencookie(j, "w", (cookie_io_functions_t){.write = extend});
    int cause = j->stream && FANO_NEW(j->points, point_count) ? 0 : ENOMEM;
    if (!cause && folder) {
        cause = open_parts(j, part == FANO_ALL_PARTS);
    } else if (!cause) {
        j->data = fano_memory_file("journal");
        cause = j->data < 0 ? errno : 0;
    }
    if (!cause)
        return FANO_OK;
    fano_journal_close(j);
    *journal = NULL;
    return fano_io_failure(error, cause, "open the job's journal");
}

static int peek_at_part(fano_journal *j, size_t part)
{
    fano_index index = {0};
    int data = open_file(j, part, FANO_JOB_JOURNAL, O_RDONLY);
    int cause = data < 0 ? errno : fano_index_read(j->folder, part, &index);
    if (!cause && is_ours(j, &index)) {
        cause = drop_damaged(data, &index);
        for (size_t e = 0; !cause && e < index.count; e++)
            cause = remember(j, part, &index.entries[e]) ? 0 : ENOMEM;
    }
    free(index.entries);
    if (data >= 0)
        close(data);
    return cause == ENOENT ? 0 : cause;
}

fano_status fano_journal_peek(const char *folder, uint32_t spec_checksum, size_t point_count,
                              fano_journal **journal, fano_error *error)
{
    fano_status status =
        fano_journal_open(NULL, FANO_ALL_PARTS, spec_checksum, point_count, journal, error);
    fano_journal *j = *journal;
    if (!j || !folder)
        return status;
    size_t *parts = NULL;
    size_t count = 0;
    j->folder = folder;
    j->part = FANO_ALL_PARTS; /* none is appended to */
    int cause = fano_index_parts(folder, &parts, &count);
    for (size_t i = 0; !cause && i < count; i++)
        cause = peek_at_part(j, parts[i]);
    free(parts);
    return cause ? fano_io_failure(error, cause, "read the job's journal") : FANO_OK;
}

void fano_journal_close(fano_journal *journal)
{
    if (!journal)
        return;
    if (journal->stream)
        fclose(journal->stream);
    int descriptors[] = {journal->data, journal->index, journal->other};
    for (size_t i = 0; i < sizeof descriptors / sizeof *descriptors; i++) {
        if (descriptors[i] >= 0)
            close(descriptors[i]);
    }
    free(journal->points);
    free(journal->notes);
    free(journal->pending);
    free(journal);
}

bool fano_journal_has(const fano_journal *journal, size_t point)
{
    return journal->points[point].text.size > 0;
}

fano_status fano_journal_add_fields(fano_journal *journal, const json_t *legend,
                                    const fano_fields *fields, fano_error *error)
{
    fano_status status = FANO_OK;
    if (journal->folder && fields && fano_fields_count(fields) > 0)
        status = fano_record_write_fields(journal->stream, legend, fields, error);
    journal->fields = seal(journal);
    return journal->cause ? fano_io_failure(error, journal->cause, WRITING) : status;
}

static fano_status add_entry(fano_journal *j, uint64_t point, const json_t *value,
                             const fano_point *modes, fano_error *error)
{
    fano_index_entry entry = {.point = point, .fields = j->fields};
    bool dumped = value && json_dumpf(value, j->stream, JSON_COMPACT) == 0;
    entry.text = seal(j);
    if (modes)
        fano_record_write_modes(j->stream, modes);
    entry.modes = seal(j);
    if (j->cause)
        return fano_io_failure(error, j->cause, WRITING);
    fano_index_entry *pending = dumped ? FANO_APPEND(j->pending, j->pending_count) : NULL;
    if (!pending)
        return FANO_OUT_OF_MEMORY(error);
    *pending = entry;
    return FANO_OK;
}

fano_status fano_journal_add_point(fano_journal *journal, size_t point, const json_t *entry,
                                   const fano_point *modes, fano_error *error)
{
    return add_entry(journal, point, entry, modes, error);
}

fano_status fano_journal_add_note(fano_journal *journal, const json_t *note, fano_error *error)
{
    return add_entry(journal, FANO_ENTRY_NOTE, note, NULL, error);
}

static int append_to_index(fano_journal *j, fano_index_entry *entries, size_t count)
{
    for (fano_index_entry *entry = entries; entry < entries + count; entry++)
        entry->checksum = fano_checksum(0, entry, offsetof(fano_index_entry, checksum));
    int cause = write_at(j->index, j->index_end, entries, count * sizeof *entries);
    j->index_end += count * sizeof *entries;
    return cause;
}

static int sync_files(fano_journal *j)
{
    fano_index_entry mark = {.point = FANO_ENTRY_SYNCED};
    int cause = fdatasync(j->data) == 0 ? append_to_index(j, &mark, 1) : errno;
    if (!cause && fdatasync(j->index) != 0)
        cause = errno;
    j->synced_at = fano_clock();
    return cause;
}

fano_status fano_journal_publish(fano_journal *journal, bool sync, fano_error *error)
{
    fano_journal *j = journal;
    if (!j->cause && j->folder && j->pending_count > 0)
        j->cause = append_to_index(j, j->pending, j->pending_count);
    for (size_t i = 0; !j->cause && i < j->pending_count; i++)
        j->cause = remember(j, j->part, &j->pending[i]) ? 0 : ENOMEM;
    j->pending_count = 0;
    if (!j->cause && j->folder && (sync || fano_clock() - j->synced_at > SYNC_SECONDS))
        j->cause = sync_files(j);
    return j->cause ? fano_io_failure(error, j->cause, WRITING) : FANO_OK;
}

/* The descriptor of a part's journal. If it cannot be opened, reading from it fails. */
static int source(fano_journal *j, size_t part)
{
    if (part == j->part)
        return j->data;
    if (j->other < 0 || j->other_part != part) {
        if (j->other >= 0)
            close(j->other);
        j->other = open_file(j, part, FANO_JOB_JOURNAL, O_RDONLY);
        j->other_part = part;
    }
    return j->other;
}

fano_status fano_journal_entry(fano_journal *journal, size_t point, json_t **entry,
                               fano_error *error)
{
    const place *where = &journal->points[point];
    return fano_record_read_json(source(journal, where->part), &where->text, entry, error);
}

size_t fano_journal_note_count(const fano_journal *journal)
{
    return journal->note_count;
}

fano_status fano_journal_note(fano_journal *journal, size_t index, json_t **note, fano_error *error)
{
    const place *where = &journal->notes[index];
    return fano_record_read_json(source(journal, where->part), &where->text, note, error);
}

fano_status fano_journal_modes(fano_journal *journal, size_t point, fano_point *modes,
                               fano_error *error)
{
    const place *where = &journal->points[point];
    return fano_record_read_modes(source(journal, where->part), &where->modes, modes, error);
}
