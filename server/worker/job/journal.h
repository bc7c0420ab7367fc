/* The finished points of a job, kept on disk as they arrive.
 *
 * Every output is made from the journal, so a job that was resumed or split takes the same path as
 * one that was not, and memory does not hold the points. Appending is not synced point by point:
 * what follows the last sync is checked on opening, and cut off where it is damaged. The caller
 * holds the folder's lock, and makes one call at a time. */
#ifndef FANO_WORKER_JOB_JOURNAL_H
#define FANO_WORKER_JOB_JOURNAL_H

#include <jansson.h>

#include "common/job_index.h"
#include "fano/solve.h"

typedef struct fano_journal fano_journal;

#define FANO_ALL_PARTS SIZE_MAX

/* Open one part, or FANO_ALL_PARTS and append to part 0. Parts of another spec are dropped. With a
 * NULL folder the journal is in memory and keeps no fields. `folder` is borrowed. */
fano_status fano_journal_open(const char *folder, size_t part, uint32_t spec_checksum,
                              size_t point_count, fano_journal **journal, fano_error *error);
/* Open all parts to read what is finished. It changes nothing, so it needs no lock and is safe
 * beside running workers. With a NULL folder there are no points. */
fano_status fano_journal_peek(const char *folder, uint32_t spec_checksum, size_t point_count,
                              fano_journal **journal, fano_error *error);

void fano_journal_close(fano_journal *journal);

bool fano_journal_has(const fano_journal *journal, size_t point);

/* Store the fields, after their legend, for the points that are added next. */
fano_status fano_journal_add_fields(fano_journal *journal, const json_t *legend,
                                    const fano_fields *fields, fano_error *error);

/* `modes` is NULL for a point of a spectrum. */
fano_status fano_journal_add_point(fano_journal *journal, size_t point, const json_t *entry,
                                   const fano_point *modes, fano_error *error);
fano_status fano_journal_add_note(fano_journal *journal, const json_t *note, fano_error *error);

/* Let readers see all that was added. It is synced if `sync`, and else every few seconds. */
fano_status fano_journal_publish(fano_journal *journal, bool sync, fano_error *error);

/* Reading what was published. */
fano_status fano_journal_entry(fano_journal *journal, size_t point, json_t **entry,
                               fano_error *error);
size_t fano_journal_note_count(const fano_journal *journal);
fano_status fano_journal_note(fano_journal *journal, size_t index, json_t **note,
                              fano_error *error);

/* The point's kappa, and each mode's k, field and signature. free() modes->modes. */
fano_status fano_journal_modes(fano_journal *journal, size_t point, fano_point *modes,
                               fano_error *error);

#endif
