/* Summing up a spec in a few words. */
#include "http/describe.h"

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

static const char *plural(size_t count)
{
    return count == 1 ? "" : "s";
}

const char *describe_spec(const fano_spec_info *info, char text[SUMMARY_SIZE])
{
    int used =
        snprintf(text, SUMMARY_SIZE, "%s %s at ", info->polarization->name, describe_task(info));
    if (info->scans)
        used += snprintf(text + used, SUMMARY_SIZE - used, "chosen wavelengths and %zu angle%s",
                         info->angle_count, plural(info->angle_count));
    else if (info->task == FANO_TASK_SPECTRUM)
        used += snprintf(text + used, SUMMARY_SIZE - used, "%zu wavelength%s and %zu angle%s",
                         info->wavelength_count, plural(info->wavelength_count), info->angle_count,
                         plural(info->angle_count));
    else if (info->task == FANO_TASK_PROPAGATION)
        used += snprintf(text + used, SUMMARY_SIZE - used, "%zu wavelength%s",
                         info->wavelength_count, plural(info->wavelength_count));
    else if (info->angle_count > 0)
        used += snprintf(text + used, SUMMARY_SIZE - used, "%zu angle%s", info->angle_count,
                         plural(info->angle_count));
    else
        used += snprintf(text + used, SUMMARY_SIZE - used, "%zu κ", info->kappa_count);
    if (info->sweep_pointer)
        snprintf(text + used, SUMMARY_SIZE - used, ", for %zu value%s of %.120s",
                 info->variant_count, plural(info->variant_count), info->sweep_pointer);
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
