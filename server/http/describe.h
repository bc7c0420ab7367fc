/* What a list of jobs says about each one's spec. */
#ifndef FANO_HTTP_DESCRIBE_H
#define FANO_HTTP_DESCRIBE_H

#include "service/config.h"
#include "spec/spec.h"
#include "store/store.h"

enum { SUMMARY_SIZE = 256 };

const char *describe_task(const fano_spec_info *info);

/* Such as "Hz resonances at 41 κ". Returns `text`. */
const char *describe_spec(const fano_spec_info *info, char text[SUMMARY_SIZE]);

/* Give a task, a summary and a size to the jobs that an earlier version stored without them. */
fano_status describe_old_jobs(const config *settings, store *jobs, fano_error *error);

#endif
