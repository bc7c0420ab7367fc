/* The result as a table for people. */
#ifndef FANO_WORKER_TABLE_H
#define FANO_WORKER_TABLE_H

#include "worker/work.h"

void fano_table_begin(FILE *stream, const fano_work *work);
void fano_table_rows(FILE *stream, const fano_work *work, size_t point, const json_t *entry);

/* `summary` is {"stats", "warnings"}. */
void fano_table_end(FILE *stream, const fano_work *work, const json_t *summary);

#endif
