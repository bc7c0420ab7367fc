/* What the daemon does to the files in a job's folder while no worker is there, and their size. */
#ifndef FANO_STORE_FOLDERS_H
#define FANO_STORE_FOLDERS_H

#include "service/config.h"
#include "store/store.h"

/* The sum of its files' lengths; 0 if there is no such folder. */
int64_t folder_bytes(const char *folder);

/* The resonances in its result; 0 if it has no result. */
int64_t folder_modes(const char *folder, int64_t points);

/* Remove the status files that say `failed`, of the job and of its parts. */
void folder_forget_failures(const char *folder);

/* Make the folder of the job `to`, whole or not at all, with the finished points of the job `from`
 * and the spec that they belong to. If `from` has no points, nothing is made. A failure leaves its
 * cause in errno. */
fano_status folder_inherit(const config *settings, const char *from, const submission *to,
                           fano_error *error);

/* Remove what an interrupted folder_inherit left behind. */
void folder_clear_staging(const config *settings);

#endif
