/* A result's `stats` and `warnings`, gathered from the notes of every run and part. */
#ifndef FANO_WORKER_JOB_NOTES_H
#define FANO_WORKER_JOB_NOTES_H

#include "worker/job/work.h"

/* {"stats", "warnings", "cpu_seconds", "version"} */
json_t *fano_note_json(const fano_stats *stats, const fano_warning *warnings, size_t count,
                       double cpu_seconds);

/* The stats and warnings of the whole job: the spec's warnings come first, and none comes twice. */
fano_status fano_notes_gather(const fano_work *work, json_t **summary, fano_error *error);

/* The CPU time that the journal's earlier runs have noted. */
fano_status fano_notes_spent(fano_journal *journal, double *cpu_seconds, fano_error *error);

/* Count `seconds` more of this process's time, and its peak memory so far. */
bool fano_stats_add_process(json_t *stats, double seconds);

#endif
