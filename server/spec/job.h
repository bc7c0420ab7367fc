/* One reading of a spec: the job at one value of its sweep. */
#ifndef FANO_SPEC_JOB_H
#define FANO_SPEC_JOB_H

#include "spec/catalog.h"
#include "spec/spec.h"

/* All that it points to is in the reader's arena, or static. */
typedef struct fano_job {
    const char *name;
    const char *length_unit;
    const char *polarization_alias;
    fano_spec_task task;
    fano_catalog catalog;
    fano_problem problem;
    fano_series wavelengths, angles;
    fano_span span;
} fano_job;

/* Read everything but the sweep. The checks that need the frequencies are left to
 * fano_check_job. */
void fano_read_job(fano_reader *reader, fano_tables *tables, fano_job *job);

/* Check the size of a job that was read with no fault. */
void fano_check_job(fano_reader *reader, const fano_job *job);

/* Warn of what is valid but probably not meant. `span` is that of the whole sweep. */
void fano_advise(fano_reader *reader, const fano_job *job, fano_span span);

/* The parts of fano_read_job. The period comes first, since units depend on it. */
void fano_read_period(fano_reader *reader);
void fano_read_geometry(fano_reader *reader, fano_catalog *catalog, fano_structure *structure);
void fano_read_settings(fano_reader *reader, fano_settings *settings);

#endif
