/* The names in a job folder, and reading its finished points. docs/job-folder.md has the protocol.
 *
 * The readers take no lock and are safe beside running workers: an index entry is appended only
 * after the bytes that it points to, and both carry checksums. Binary numbers are little-endian. */
#ifndef FANO_COMMON_JOB_FOLDER_H
#define FANO_COMMON_JOB_FOLDER_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define FANO_JOB_SPEC "spec.json"
#define FANO_JOB_LOCK "lock"
#define FANO_JOB_PROGRESS "progress.json"
#define FANO_JOB_STATUS "status.json"
#define FANO_JOB_RESULT "result.json"
#define FANO_JOB_RESULT_INDEX "result.index"
#define FANO_JOB_CSV "result.csv"
#define FANO_JOB_PLOT "plot.svg"
#define FANO_JOB_PARTS "parts" /* holds I.NAME for part I: progress, status, lock and these two */
#define FANO_JOB_JOURNAL "journal"
#define FANO_JOB_INDEX "index"

enum { FANO_JOB_FORMAT = 1 };

typedef enum fano_exit {
    FANO_EXIT_DONE = 0,
    FANO_EXIT_FAILED = 1,
    FANO_EXIT_USAGE = 2, /* also a bad spec, or no such point or mode */
    FANO_EXIT_BUSY = 3,
    FANO_EXIT_DISK_FULL = 4
} fano_exit;

/* The indices of the finished points, ascending. The caller frees *indices. Returns 0 or an errno
 * value; a job that has not started has none. */
int fano_job_finished(const char *folder, size_t **indices, size_t *count);

/* One finished point as JSON text, with its band numbers once the job has a result. The caller
 * frees *text. Returns 0, ENOENT if the point is not finished, or another errno value. */
int fano_job_point(const char *folder, size_t point, char **text, size_t *length);

/* The same, but only from the result, whose result.json is in the folder `results`. */
int fano_job_entry(const char *folder, const char *results, size_t entry, char **text,
                   size_t *length);

/* Whether a worker, or any part, is running in the folder. */
bool fano_job_busy(const char *folder);

#endif
