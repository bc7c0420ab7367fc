/* The probes of the worker program, the disk and the data folder. */
#include "queue/probe.h"

#include <errno.h>
#include <string.h>
#include <unistd.h>

#include "common/file.h"
#include "service/process.h"
#include "store/data.h"

static const double WORKER_PATIENCE = 10;

static bool worker_is_there(const config *settings, outages *known)
{
    char text[96];
    if (access(settings->worker_program, X_OK) == 0)
        return true;
    outage_report(known, OUTAGE_WORKER, "cannot run %s: %s", settings->worker_program,
                  strerror_r(errno, text, sizeof text));
    return false;
}

/* A program that is half installed, or whose libraries are, is there but does not run. */
static bool worker_runs(const config *settings, outages *known)
{
    const char *arguments[] = {settings->worker_program, "--version", NULL};
    process_plan plan = {.arguments = arguments, .input = -1, .output = -1, .errors = -1};
    int status = 0;
    process_end end = process_run(&plan, WORKER_PATIENCE, INT64_MAX, &status);
    if (end == PROCESS_ENDED && status == 0)
        return true;
    char cause[96] = "could not be given a process";
    if (end != PROCESS_NOT_STARTED)
        process_describe(status, cause, sizeof cause);
    outage_report(known, OUTAGE_WORKER, "%s --version %s", settings->worker_program, cause);
    return false;
}

static bool disk_has_room(const config *settings, outages *known)
{
    if (!data_is_low_on_space(settings))
        return true;
    outage_report(known, OUTAGE_DISK,
                  "less than min_free_space is free: no job is taken or started");
    return false;
}

static bool folder_is_there(const config *settings, outages *known)
{
    if (data_is_present(settings))
        return true;
    outage_report(known, OUTAGE_STORAGE,
                  "%s/lock is gone: the data folder is unmounted, or was moved", settings->data);
    return false;
}

/* A quota of the filesystem, or one that is mounted read-only, shows only in a write. */
static bool folder_takes_writes(const config *settings, outages *known)
{
    static const char block[16384];
    char path[PATH_MAX];
    fano_error error;
    if (!folder_is_there(settings, known))
        return false;
    fano_path(path, "%s/jobs", settings->data);
    bool written = fano_folder_make(path, FANO_DURABLE, &error) == FANO_OK &&
                   fano_path(path, "%s/jobs/.probe", settings->data) &&
                   fano_file_write(path, block, sizeof block, FANO_DURABLE, &error) == FANO_OK;
    if (written)
        unlink(path);
    else
        outage_report(known, errno == ENOSPC || errno == EDQUOT ? OUTAGE_DISK : OUTAGE_STORAGE,
                      "%s", error.message);
    return written;
}

bool probe_machine(const config *settings, outages *known)
{
    return folder_takes_writes(settings, known) && worker_runs(settings, known);
}

bool probe_routinely(const config *settings, outages *known)
{
    static const struct {
        outage_cause cause;
        bool (*look)(const config *, outages *);  /* always */
        bool (*prove)(const config *, outages *); /* before an outage is taken to be over */
    } probes[] = {{OUTAGE_WORKER, worker_is_there, worker_runs},
                  {OUTAGE_STORAGE, folder_is_there, folder_takes_writes},
                  {OUTAGE_DISK, disk_has_room, folder_takes_writes}};
    bool sound = true;
    for (size_t i = 0; i < sizeof probes / sizeof *probes; i++) {
        outage_cause cause = probes[i].cause;
        if (!outage_is_pausing(known, cause) && probes[i].look(settings, known) &&
            outage_since(known, cause) && probes[i].prove(settings, known))
            outage_end(known, cause);
        sound &= !outage_since(known, cause);
    }
    return sound;
}
