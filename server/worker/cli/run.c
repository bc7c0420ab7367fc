/* The commands on a job folder: run, merge, plan and render. */
#include "worker/cli/run.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/error.h"
#include "base/threads.h"
#include "common/file.h"
#include "fano/fano.h"
#include "worker/cli/input.h"
#include "worker/job/entry.h"
#include "worker/job/failure.h"
#include "worker/job/folder.h"
#include "worker/job/process.h"
#include "worker/job/schedule.h"
#include "worker/render/view.h"
#include "worker/report/result.h"

/* A part pays for its own mesh and basis only with this many neighbouring points, and for its
 * start on a cluster only with this much work. */
enum { FEWEST_IN_A_PART = 16 };
static const double PART_SECONDS = 60;
static const double LOG_SECONDS = 5;

typedef struct runner {
    fano_folder folder;
    fano_work work;
    bool merging;
    size_t first, end; /* its points */
    double logged_at;
} runner;

/* Parts hold whole values of the sweep when that leaves them near to equal. */
static size_t part_start(const fano_work *work, size_t part, size_t parts)
{
    size_t variants = work->info->variant_count;
    if (variants % parts == 0 || variants >= 4 * parts)
        return part * variants / parts * fano_work_row_length(work);
    return part * work->info->point_count / parts;
}

static void report(void *user, const fano_job_progress *progress)
{
    runner *r = user;
    fano_folder_progress(&r->folder, progress);
    if (fano_clock() - r->logged_at < LOG_SECONDS)
        return;
    r->logged_at = fano_clock();
    fano_worker_log("%.0f %%, %zu of %zu points: %s", 100 * progress->fraction, progress->finished,
                    progress->total, progress->phase);
}

static fano_status write_result(const runner *r, fano_error *error)
{
    json_t *summary = NULL;
    fano_status status =
        fano_result_save(&r->work, r->folder.path, r->folder.path, NULL, &summary, error);
    const json_t *warnings = json_object_get(summary, "warnings");
    const json_t *stats = json_object_get(summary, "stats");
    for (size_t i = 0; i < json_array_size(warnings); i++)
        fano_worker_log("warning (%s): %s", fano_text_at(json_array_get(warnings, i), "code"),
                        fano_text_at(json_array_get(warnings, i), "detail"));
    if (status == FANO_OK)
        fano_worker_log("%.0f unknowns, %.0f factorisations", fano_number_at(stats, "unknowns"),
                        fano_number_at(stats, "factorizations"));
    json_decref(summary);
    return status;
}

/* False on failure, which *problem describes unless memory ran out. */
static bool work_through(runner *r, json_t **problem)
{
    fano_work *work = &r->work;
    const fano_folder *folder = &r->folder;
    bool whole = folder->part == FANO_ALL_PARTS;
    fano_error error = {0};
    r->first = whole ? 0 : part_start(work, folder->part, folder->parts);
    r->end = whole ? work->info->point_count : part_start(work, folder->part + 1, folder->parts);
    fano_status status = fano_journal_open(folder->path, folder->part, folder->spec_checksum,
                                           work->info->point_count, &work->journal, &error);
    size_t missing = 0;
    for (size_t p = r->first; status == FANO_OK && p < r->end; p++)
        missing += !fano_journal_has(work->journal, p);
    if (status == FANO_OK)
        fano_worker_log("fano " FANO_VERSION ", job \"%.200s\": %zu of %zu points to solve, from "
                        "point %zu, on %d thread%s",
                        work->info->name, missing, r->end - r->first, r->first, work->threads,
                        work->threads == 1 ? "" : "s");
    if (r->merging && missing > 0) {
        snprintf(error.message, sizeof error.message,
                 "%zu of the job's %zu points are not finished", missing, r->end);
        *problem = fano_failure_problem(500, "points_missing", error.message, "");
        return false;
    }
    if (status == FANO_OK)
        status = fano_work_compute(work, r->first, r->end, &error);
    if (status == FANO_OK && whole)
        status = write_result(r, &error);
    if (status != FANO_OK)
        *problem = fano_failure_of(&error);
    return status == FANO_OK;
}

static fano_exit log_failure(json_t *problem)
{
    fano_failure_tell(problem, "failed", fano_worker_log);
    fano_exit status = fano_failure_exit(problem);
    json_decref(problem);
    return status;
}

static fano_exit run_spec(runner *r, const char *bytes, size_t size)
{
    double started = fano_clock();
    json_t *problem = NULL;
    fano_error error = {0};
    r->logged_at = started;
    bool done = fano_work_start(&r->work, fano_spec_parse(bytes, size, &problem), &problem) &&
                work_through(r, &problem);
    fano_work_end(&r->work);
    size_t points = r->end - r->first;
    if (done)
        fano_folder_progress(&r->folder, &(fano_job_progress){1, "done", points, points});
    else if (!problem)
        problem = fano_failure_problem(500, "no_memory", "out of memory", "");
    double seconds = fano_clock() - started;
    bool recorded = (done || problem) &&
                    fano_folder_finish(&r->folder, problem, points, seconds, &error) == FANO_OK;
    if (!done)
        return log_failure(problem);
    if (!recorded)
        return log_failure(fano_failure_of(&error));
    fano_worker_log("succeeded in %.2f s, with at most %.0f MB", seconds,
                    (double)fano_peak_bytes() / 1e6);
    return FANO_EXIT_DONE;
}

static fano_exit run_folder(const fano_arguments *arguments, bool merging)
{
    const char *path = arguments->operands[0];
    runner r = {.merging = merging, .folder = {.locks = {-1, -1}}};
    r.work = (fano_work){.threads = arguments->threads ? arguments->threads : 1,
                         .links = arguments->links,
                         .report = report,
                         .user = &r};
    fano_error error = {0};
    char *bytes = NULL;
    size_t size = 0;
    if (fano_read_job_spec(path, NULL, &bytes, &size, &error) != FANO_OK)
        return log_failure(fano_failure_problem(400, "io_error", error.message, ""));
    fano_status status =
        fano_folder_hold(&r.folder, path, arguments->parts ? arguments->part : FANO_ALL_PARTS,
                         arguments->parts, &error);
    r.folder.spec_checksum = fano_checksum(0, bytes, size);
    fano_exit outcome = FANO_EXIT_DONE;
    if (status == FANO_CANCELLED) {
        fano_worker_log("%s", error.message);
        outcome = FANO_EXIT_BUSY;
    } else if (status == FANO_OK && fano_folder_succeeded(&r.folder)) {
        fano_worker_log("nothing to do: it has succeeded already");
    } else if (status == FANO_OK && fano_folder_reopen(&r.folder, &error) == FANO_OK) {
        outcome = run_spec(&r, bytes, size);
    } else {
        outcome = log_failure(fano_failure_of(&error));
    }
    fano_folder_release(&r.folder);
    free(bytes);
    return outcome;
}

fano_exit fano_command_run(const fano_arguments *arguments)
{
    return run_folder(arguments, false);
}

fano_exit fano_command_merge(const fano_arguments *arguments)
{
    return run_folder(arguments, true);
}

static size_t count_parts(const fano_spec_info *info, const fano_arguments *arguments)
{
    size_t in_a_row =
        info->point_count / info->variant_count / (info->scans ? 1 : FEWEST_IN_A_PART);
    double parts = (double)(info->variant_count * (in_a_row > 0 ? in_a_row : 1));
    double seconds = arguments->part_seconds < 0 ? PART_SECONDS : arguments->part_seconds;
    if (seconds > 0)
        parts = fmin(parts, floor(info->seconds / seconds));
    if (arguments->max_parts > 0)
        parts = fmin(parts, (double)arguments->max_parts);
    return (size_t)fmax(parts, 1);
}

fano_exit fano_command_plan(const fano_arguments *arguments)
{
    fano_error error = {0};
    json_t *problem = NULL;
    char *bytes = NULL;
    size_t size = 0;
    if (fano_read_job_spec(arguments->operands[0], NULL, &bytes, &size, &error) != FANO_OK)
        return fano_failure_report(fano_failure_problem(400, "io_error", error.message, ""), NULL,
                                   true);
    fano_spec *spec = fano_spec_parse(bytes, size, &problem);
    free(bytes);
    if (!spec)
        return fano_failure_report(problem, FANO_JOB_SPEC, true);
    const fano_spec_info *info = fano_spec_describe(spec);
    json_t *plan = json_pack("{sI sI sf}", "points", (json_int_t)info->point_count, "parts",
                             (json_int_t)count_parts(info, arguments), "seconds", info->seconds);
    fano_spec_free(spec);
    return fano_print_reply(plan);
}

static fano_exit render(fano_view *view, const fano_arguments *arguments, const size_t indices[2],
                        const fano_format *format)
{
    fano_error error = {0};
    json_t *problem = NULL;
    fano_spec *spec = NULL;
    char *bytes = NULL;
    size_t size = 0;
    fano_status status = fano_read_job_spec(view->folder, arguments->spec, &bytes, &size, &error);
    bool read = status == FANO_OK && (spec = fano_spec_parse(bytes, size, &problem)) &&
                fano_spec_fit(spec, &problem);
    view->spec = spec;
    if (read)
        status = fano_view_open(view, indices[0], &error);
    if (read && status == FANO_OK)
        status = fano_view_render(view, indices[1], format, arguments->out, &error);
    fano_view_close(view);
    fano_spec_free(spec);
    free(bytes);
    if (read && status == FANO_OK)
        return FANO_EXIT_DONE;
    char path[PATH_MAX];
    fano_path(path, "%s/" FANO_JOB_SPEC, view->folder);
    if (status != FANO_OK)
        problem = status == FANO_INVALID || (!arguments->spec && !fano_file_exists(path))
                      ? fano_failure_problem(404, "not_found", error.message, "")
                      : fano_failure_of(&error);
    return fano_failure_report(problem, arguments->operands[0], true);
}

fano_exit fano_command_render(const fano_arguments *arguments)
{
    const char *const *operands = arguments->operands;
    size_t indices[2] = {0, FANO_TOTAL_FIELD};
    const fano_format *format = NULL;
    for (size_t f = 0; f < FANO_FORMAT_COUNT; f++)
        format = strcmp(operands[3], fano_formats[f].extension) == 0 ? &fano_formats[f] : format;
    for (size_t i = 0; i < (strcmp(operands[2], "field") == 0 ? 1 : 2); i++) {
        const char *end = fano_parse_count(operands[1 + i], &indices[i]);
        format = end && !*end && indices[i] != FANO_TOTAL_FIELD ? format : NULL;
    }
    if (!format) {
        fano_complain("render needs a point and a mode, counted from 0, or for a spectrum a point "
                      "and the word field; then vtu, png or json");
        return FANO_EXIT_USAGE;
    }
    char hidden[PATH_MAX];
    fano_path(hidden, "%s/" FANO_HIDDEN_FOLDER, operands[0]);
    fano_view view = {.folder = fano_file_exists(hidden) ? hidden : operands[0],
                      .results = operands[0],
                      .framing = arguments->framing};
    return render(&view, arguments, indices, format);
}
