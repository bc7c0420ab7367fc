/* This process: its threads, memory and log. */
#ifndef FANO_WORKER_JOB_PROCESS_H
#define FANO_WORKER_JOB_PROCESS_H

#include <stddef.h>

/* Call first in main(). */
void fano_process_start(void);

/* The cores that this process may use, by its affinity and its control group's quota. */
int fano_available_cores(void);

/* `wanted`, or 1 if the BLAS in use cannot be called from several threads. */
int fano_usable_threads(int wanted);

size_t fano_peak_bytes(void);

/* Copy UTF-8 text, with a space for each control character, cut between characters to fit. */
const char *fano_plain_text(char *plain, size_t size, const char *text);

/* The same, cut off with an ellipsis after so many letters. */
const char *fano_short_text(char *plain, size_t size, size_t letters, const char *text);

/* One line on standard error, after the time in UTC. */
void fano_worker_log(const char *format, ...) __attribute__((format(printf, 1, 2)));

/* One line on standard error, after "fano: ". */
void fano_complain(const char *format, ...) __attribute__((format(printf, 1, 2)));

/* The CPU time of this process so far, over all its threads. */
double fano_process_seconds(void);

#endif
