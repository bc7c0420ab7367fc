/* Summing up a spec in a few words. */
#include "http/describe.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#include "base/error.h"
#include "service/log.h"
#include "store/data.h"
#include "store/folders.h"

enum { BATCH = 256 };

const char *describe_task(const fano_spec_info *info)
{
    if (info->task == FANO_TASK_PROPAGATION)
        return "propagation";
    return info->task == FANO_TASK_SPECTRUM ? "spectrum" : "resonances";
}

static void append(char text[SUMMARY_SIZE], const char *words)
{
    size_t used = strlen(text);
    snprintf(text + used, SUMMARY_SIZE - used, "%s", words);
}

/* A word takes an s in the plural; a symbol does not. */
static void append_count(char text[SUMMARY_SIZE], const char *before, size_t count,
                         const char *noun)
{
    size_t used = strlen(text);
    snprintf(text + used, SUMMARY_SIZE - used, "%s%zu %s%s", before, count, noun,
             count != 1 && isalpha((unsigned char)noun[0]) ? "s" : "");
}

const char *describe_spec(const fano_spec_info *info, char text[SUMMARY_SIZE])
{
    size_t repeats = info->conical_count ? info->conical_count : 1;
    bool lit = info->task == FANO_TASK_SPECTRUM;
    snprintf(text, SUMMARY_SIZE, "%s %s at ", info->polarization->name, describe_task(info));
    if (info->scans)
        append(text, "chosen wavelengths");
    else if (info->task != FANO_TASK_RESONANCES)
        append_count(text, "", info->wavelength_count, "wavelength");
    if (info->angle_count > 0)
        append_count(text, lit ? " and " : "", info->angle_count / repeats, "angle");
    else if (info->task == FANO_TASK_RESONANCES)
        append_count(text, "", info->kappa_count / repeats, "κ");
    if (info->conical_count > 0)
        append_count(text, " by ", repeats, info->angle_count > 0 ? "azimuth" : "κz");
    if (info->sweep_pointer) {
        char pointer[128];
        snprintf(pointer, sizeof pointer, " of %.120s", info->sweep_pointer);
        append_count(text, ", for ", info->variant_count, "value");
        append(text, pointer);
    }
    return text;
}

static store_status describe_job(const config *settings, store *jobs, job_record *job)
{
    char *text = NULL;
    size_t size = 0;
    store_status status = store_spec(jobs, job->id, &text, &size);
    if (status != STORE_OK && status != STORE_MISSING)
        return status;
    json_t *problem = NULL;
    fano_spec *spec = text ? fano_spec_parse(text, size, &problem) : NULL;
    const fano_spec_info *info = spec ? fano_spec_describe(spec) : NULL;
    char summary[SUMMARY_SIZE];
    char folder[PATH_MAX];
    data_job_folder(settings->data, job->id, folder);
    snprintf(job->task, sizeof job->task, "%s", info ? describe_task(info) : "resonances");
    free(job->summary);
    job->summary = strdup(info ? describe_spec(info, summary) : "A spec that cannot be read");
    job->modes = folder_modes(folder, job->points);
    job->spec_bytes = (int64_t)size;
    job->folder_bytes = folder_bytes(folder);
    status = job->summary && (spec || problem || !text) ? STORE_OK : STORE_NO_MEMORY;
    fano_spec_free(spec);
    json_decref(problem);
    free(text);
    return status;
}

fano_status describe_old_jobs(const config *settings, store *jobs, fano_error *error)
{
    store_status status = STORE_OK;
    size_t total = 0;
    for (size_t count = BATCH; status == STORE_OK && count == BATCH; total += count) {
        job_record found[BATCH] = {0};
        status = store_undescribed(jobs, found, BATCH, &count);
        if (count && !total)
            LOG_INFO("database", LOG_TEXT("detail", "measuring the jobs of an earlier version"));
        for (size_t i = 0; status == STORE_OK && i < count; i++)
            status = describe_job(settings, jobs, &found[i]);
        if (status == STORE_OK && count)
            status = store_describe(jobs, found, count);
        for (size_t i = 0; i < count; i++)
            job_clear(&found[i]);
    }
    if (status == STORE_OK)
        return FANO_OK;
    return FANO_FAIL(error, FANO_IO, "", "cannot bring the jobs in %s up to date%s",
                     settings->database, status == STORE_DISK_FULL ? ": the disk is full" : "");
}
