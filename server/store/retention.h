/* Giving space back: expiring old jobs, their folders in the trash, and shrinking the database.
 *
 * The calendar can jump, so a job's age is also measured on a steady clock. That clock runs while a
 * daemon does, and is stored for the next one. A job expires when it is old by both. */
#ifndef FANO_STORE_RETENTION_H
#define FANO_STORE_RETENTION_H

#include "store/store.h"

/* Go on from the stored reading. Of the time since then, at most `allowance` seconds count, since a
 * long stop cannot be told from a wrong calendar. Call it before any other thread uses the store.
 */
store_status store_start_clock(store *jobs, double allowance);
store_status store_save_clock(store *jobs);

/* Delete up to `room` jobs that ended more than `age` seconds ago, and give their ids. */
store_status store_expire(store *jobs, double age, char (*ids)[JOB_ID_SIZE], size_t room,
                          size_t *count);

/* Up to `room` deleted jobs in whose folders nothing runs, in order of id, after the id `after`. */
store_status store_trash(store *jobs, const char *after, char (*ids)[JOB_ID_SIZE], size_t room,
                         size_t *count);
store_status store_forget_trash(store *jobs, char (*ids)[JOB_ID_SIZE], size_t count);

enum { SHRINK_BYTES = 128 * 4096 };

/* Give up to SHRINK_BYTES of the database's free pages back to the disk. STORE_MISSING if too few
 * are free. A step that fails half way would take the space that deletions need, so none is begun
 * unless it fits in the disk's `free_bytes`: that is STORE_DISK_FULL. */
store_status store_shrink(store *jobs, int64_t free_bytes);

/* Give back the write-ahead log's space, which is otherwise kept for later commits. */
void store_empty_log(store *jobs);

#endif
