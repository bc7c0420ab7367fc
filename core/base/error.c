#include "base/error.h"

#include <stdarg.h>
#include <stdio.h>

const char *fano_status_code(fano_status status)
{
    static const char *const codes[] = {
        [FANO_OK] = "ok",
        [FANO_INVALID] = "invalid_spec",
        [FANO_LIMIT] = "limit_exceeded",
        [FANO_NO_MEMORY] = "no_memory",
        [FANO_MESH] = "mesh_failed",
        [FANO_NUMERIC] = "numerical_failure",
        [FANO_IO] = "io_error",
        [FANO_CANCELLED] = "cancelled",
    };
    return (size_t)status < sizeof codes / sizeof *codes ? codes[status] : "unknown";
}

void fano_error_set(fano_error *error, fano_status status, const char *pointer, const char *format,
                    ...)
{
    if (!error)
        return;
    error->status = status;
    snprintf(error->pointer, sizeof error->pointer, "%s", pointer ? pointer : "");
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(error->message, sizeof error->message, format, arguments);
    va_end(arguments);
}
