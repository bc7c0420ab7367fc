/* Turning a whole journal into the result, in any of its forms, one point at a time. */
#ifndef FANO_WORKER_REPORT_RESULT_H
#define FANO_WORKER_REPORT_RESULT_H

#include "worker/job/work.h"

/* Any may be NULL. The caller checks the streams for failed writes. */
typedef struct fano_outputs {
    FILE *json;
    FILE *index; /* result.index; needs `json` */
    FILE *csv;
    FILE *plot;
    FILE *table;
    bool partial; /* only the finished points, with no band numbers; for `json` and `csv` */
} fano_outputs;

/* Link the bands and write the outputs. *summary, unless `summary` is NULL, becomes the result's
 * {"stats", "warnings"}. */
fano_status fano_result_write(const fano_work *work, const fano_outputs *outputs, json_t **summary,
                              fano_error *error);

/* The same into durable files: result.index in `job_folder`, and the others in `folder`. */
fano_status fano_result_save(const fano_work *work, const char *folder, const char *job_folder,
                             FILE *table, json_t **summary, fano_error *error);

#endif
