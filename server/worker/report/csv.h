/* result.csv: one row a resonance, a wave, or a point of a spectrum, as RFC 4180 has it. */
#ifndef FANO_WORKER_REPORT_CSV_H
#define FANO_WORKER_REPORT_CSV_H

#include "worker/job/work.h"

typedef struct fano_csv {
    FILE *stream;
    const fano_work *work;
    long orders[2][2]; /* the lowest and highest: reflected and transmitted, or above and below */
} fano_csv;

/* Write the header. For a spectrum or waves it reads the journal, to learn which orders there are.
 */
fano_status fano_csv_begin(fano_csv *csv, FILE *stream, const fano_work *work, fano_error *error);

void fano_csv_rows(const fano_csv *csv, size_t point, const json_t *entry);

#endif
