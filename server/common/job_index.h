/* The binary files of a job folder, as they lie on disk.
 *
 *   parts/I.index    a header, then entries in the order written
 *   parts/I.journal  the bytes that those entries point to
 *   result.index     a header, a span for each point, then a band record for each mode
 *
 * Functions return 0 or an errno value: EBADMSG for damage, EPROTO for a newer format. */
#ifndef FANO_COMMON_JOB_INDEX_H
#define FANO_COMMON_JOB_INDEX_H

#include <limits.h>

#include "common/job_folder.h"

_Static_assert(__BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__, "the records are stored as they are");

#define FANO_INDEX_MAGIC "FANOIDX"

typedef struct fano_index_header {
    char magic[8];
    uint32_t format;
    uint32_t spec_checksum;
    uint64_t point_count; /* of the whole job */
} fano_index_header;

/* In place of a point's index. */
#define FANO_ENTRY_NOTE UINT64_MAX         /* the text is {"warnings", "stats"} */
#define FANO_ENTRY_SYNCED (UINT64_MAX - 1) /* all before this entry has reached the disk */

typedef struct fano_extent {
    uint64_t offset;
    uint64_t size;
    uint64_t checksum;
} fano_extent;

typedef struct fano_index_entry {
    uint64_t point;
    fano_extent text;   /* JSON */
    fano_extent modes;  /* what linking bands needs */
    fano_extent fields; /* shared by the points that finished together */
    uint64_t checksum;  /* of the members above */
} fano_index_entry;

typedef struct fano_index {
    fano_index_header header;
    fano_index_entry *entries; /* up to the first that is not whole; free() them */
    size_t count;
} fano_index;

typedef struct fano_result_span {
    uint64_t offset, size; /* in result.json */
    uint64_t first_mode;   /* counts band records */
} fano_result_span;

typedef struct fano_band_record {
    int64_t band;
    double phase[2];
} fano_band_record;

/* CRC-32, continued from `checksum`, which starts as 0. */
uint32_t fano_checksum(uint64_t checksum, const void *data, size_t size);

/* The path of parts/PART.NAME. */
bool fano_part_path(char path[PATH_MAX], const char *folder, size_t part, const char *name);

/* The parts that have an index, ascending. The caller frees *parts. */
int fano_index_parts(const char *folder, size_t **parts, size_t *count);

/* ENOENT if the part has no index, or one that was cut off within its header. */
int fano_index_read(const char *folder, size_t part, fano_index *index);

/* The entry for a point, from the lowest part that has one. */
int fano_index_find(const char *folder, size_t point, size_t *part, fano_index_entry *entry);

int fano_read_at(int descriptor, uint64_t offset, void *data, size_t size);

/* An extent's bytes, checked, and a NUL after them. The caller frees *data. */
int fano_extent_read(int descriptor, const fano_extent *extent, char **data);

/* How many entries the result has, or 0 if that cannot be read. With chosen wavelengths they are
 * more than the journal's points, each of which is a whole spectrum. */
size_t fano_result_length(const char *folder);

/* The point's span, and the band record of its mode `mode` unless `band` is NULL. ENOENT until the
 * job has a result. */
int fano_result_locate(const char *folder, size_t point, fano_result_span *span, size_t mode,
                       fano_band_record *band);

#endif
