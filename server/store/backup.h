/* Backups. A backup is a data folder with the database inside it, and a manifest. */
#ifndef FANO_STORE_BACKUP_H
#define FANO_STORE_BACKUP_H

#include <stddef.h>

#include "service/config.h"

/* What was copied. A file that is missing, unreadable or damaged does not stop the rest: it is
 * named on a line of `losses`, and counted. */
typedef struct backup_report {
    FILE *losses;
    size_t jobs, lost;
} backup_report;

/* Copy the jobs as they are at one moment, and the tokens, into `target`, which must be new or
 * empty. A daemon may be serving meanwhile. Jobs that were running are queued in the copy. */
fano_status backup_make(const config *settings, const char *target, backup_report *report,
                        fano_error *error);

/* Check a backup and copy it into a data folder that has no database. Tokens there are kept. */
fano_status backup_restore(const config *settings, const char *source, backup_report *report,
                           fano_error *error);

#endif
