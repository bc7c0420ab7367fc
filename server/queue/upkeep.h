/* Housekeeping, on its own thread so that removing a large folder delays no job: expiring old
 * jobs, removing the folders of deleted ones, shrinking the database, and keeping the disk's
 * reserve. */
#ifndef FANO_QUEUE_UPKEEP_H
#define FANO_QUEUE_UPKEEP_H

#include "service/config.h"
#include "store/store.h"

typedef struct upkeep upkeep;

/* NULL if there is no memory or thread to be had. */
upkeep *upkeep_start(const config *settings, store *jobs);
void upkeep_stop(upkeep *chores);

#endif
