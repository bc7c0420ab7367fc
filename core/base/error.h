/* Filling the error record, and passing a failure up to the function's one cleanup label. */
#ifndef FANO_BASE_ERROR_H
#define FANO_BASE_ERROR_H

#include "fano/status.h"

/* Record a failure in `error`, which may be NULL. */
void fano_error_set(fano_error *error, fano_status status, const char *pointer, const char *format,
                    ...) __attribute__((format(printf, 4, 5)));

/* The same, as an expression whose value is `status`. */
#define FANO_FAIL(error, status, pointer, ...)                                                     \
    (fano_error_set(error, status, pointer, __VA_ARGS__), (status))

#define FANO_OUT_OF_MEMORY(error) FANO_FAIL(error, FANO_NO_MEMORY, "", "out of memory")

/* These two need `fano_status status`, `fano_error *error` and a label `done` in the function. */
#define FANO_TRY(call)                                                                             \
    do {                                                                                           \
        status = (call);                                                                           \
        if (status != FANO_OK)                                                                     \
            goto done;                                                                             \
    } while (0)

#define FANO_NEED(allocated)                                                                       \
    do {                                                                                           \
        if (!(allocated)) {                                                                        \
            status = FANO_OUT_OF_MEMORY(error);                                                    \
            goto done;                                                                             \
        }                                                                                          \
    } while (0)

#endif
