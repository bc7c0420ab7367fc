/* The daemon's own problem documents (RFC 9457), for refused requests and for failed jobs.
 * Every code is also listed in the OpenAPI file, and a test compares the two. */
#ifndef FANO_SERVICE_PROBLEM_H
#define FANO_SERVICE_PROBLEM_H

#include <jansson.h>
#include <stdarg.h>

typedef struct problem_kind {
    const char *code;
    unsigned status;
    const char *title;
} problem_kind;

/* Ends with a NULL code. */
extern const problem_kind problem_kinds[];

/* A document of the kind with that code; NULL when memory ran out. */
json_t *problem_make(const char *code, const char *format, ...)
    __attribute__((format(printf, 2, 3)));
json_t *problem_make_from(const char *code, const char *format, va_list arguments)
    __attribute__((format(printf, 2, 0)));

#endif
