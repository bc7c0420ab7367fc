/* What all executors share: a run's handle, outcome, log and progress file. */
#include "queue/executor.h"

#include <fcntl.h>
#include <math.h>
#include <stdarg.h>
#include <string.h>
#include <unistd.h>

#include "common/json.h"
#include "service/clock.h"

bool run_save_handle(run *attempt, const char *handle)
{
    size_t size = strlen(handle) + 1;
    if (size > sizeof attempt->handle ||
        store_save_handle(attempt->jobs, attempt->job.id, handle) != STORE_OK)
        return false;
    memmove(attempt->handle, handle, size);
    return true;
}

void run_end(run *attempt, run_outcome outcome, const char *code, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(attempt->detail, sizeof attempt->detail, format, arguments);
    va_end(arguments);
    attempt->outcome = outcome;
    attempt->code = code;
}

void run_postpone(run *attempt, outage_cause cause, const char *detail)
{
    outage_report(attempt->faults, cause, "job %s: %s", attempt->job.id, detail);
    run_end(attempt, RUN_INTERRUPTED, "internal", "%s The job waits, and loses nothing.", detail);
}

void run_note(const run *attempt, const char *format, ...)
{
    char text[1024];
    char time[TIMESTAMP_SIZE];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    int descriptor = open(attempt->log, O_WRONLY | O_APPEND | O_CREAT | O_CLOEXEC, 0666);
    if (descriptor < 0)
        return;
    dprintf(descriptor, "%s fanod: %s\n", clock_format(clock_calendar(), time), text);
    close(descriptor);
}

bool progress_read(const char *path, progress *found)
{
    json_t *document = NULL;
    double fraction = 0;
    const char *phase = NULL;
    bool whole = fano_json_read(path, 1 << 16, &document, NULL) == FANO_OK &&
                 json_unpack(document, "{sF ss}", "fraction", &fraction, "phase", &phase) == 0;
    if (whole) {
        found->fraction = fmin(fmax(fraction, 0), 1);
        snprintf(found->phase, sizeof found->phase, "%s", phase);
    }
    json_decref(document);
    return whole;
}
