/* The data folder:
 *
 *   jobs/ab/ID/       the folder of each job that has started, under its first two digits
 *   staging/ID/       the folder of a retry, while it is being copied
 *   tokens.json       the tokens' hashes
 *   lock              held by the one daemon
 *   fano.db           the store; the settings may put it, and the next two, elsewhere
 *   fano.db.lock      held by the one daemon too
 *   fano.db.reserve   space that is given back when the disk fills, so that jobs can still end */
#ifndef FANO_STORE_DATA_H
#define FANO_STORE_DATA_H

#include <limits.h>
#include <stdbool.h>
#include <stdint.h>

#include "service/config.h"

/* In a job's folder, beside the worker's own files. */
#define JOB_LOG "log"

typedef struct data_lock {
    int folder, database; /* descriptors, or -1 */
} data_lock;

/* Make the folder if need be, and refuse it if another daemon has it or its database. The locks
 * end with the process, however it ends. Release them whatever this returns. */
fano_status data_acquire(const config *settings, data_lock *lock, fano_error *error);
void data_release(data_lock *lock);

/* Whether the folder is still the one that was acquired, as far as a look can tell. It is not while
 * its filesystem is unmounted or does not answer. */
bool data_is_present(const config *settings);

/* Whether a daemon has ever been started on the folder. */
bool data_has_been_served(const config *settings);

/* Whether the data folder is missing or holds nothing. */
bool data_is_empty(const config *settings);

/* Whether another process has acquired the database. Not for one that has done so itself. */
bool data_database_is_in_use(const config *settings);

/* Whether any job has a folder. */
bool data_has_job_folders(const config *settings);

void data_job_folder(const char *data, const char *id, char path[PATH_MAX]);

/* Bytes free for the job folders or for the database, whichever is less. */
int64_t data_free_space(const config *settings);

bool data_is_low_on_space(const config *settings);

/* A running job must leave as much room above min_free_space as it has taken itself, up to 1 GiB.
 * So the job that is filling the disk stops first, and smaller ones can still run. These give the
 * largest folder of a job that may go on, and of one that may start. */
int64_t data_room_to_run(const config *settings);
int64_t data_room_to_start(const config *settings);

/* Set the reserve aside, if it is missing and the disk has room for it. */
void data_keep_reserve(const config *settings);

/* Give the reserve back to the disk. False if there was none. */
bool data_spend_reserve(const config *settings);

#endif
