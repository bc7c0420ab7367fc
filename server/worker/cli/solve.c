/* `fano solve`: a job with no server.
 *
 * With --out, the job folder hides inside the output folder, so that the user's own files there,
 * such as a spec.json, are never taken for it. An unfinished job of the same spec is resumed. */
#include "worker/cli/solve.h"

#include <errno.h>
#include <fnmatch.h>
#include <ftw.h>
#include <math.h>
#include <signal.h>
#include <string.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include "base/error.h"
#include "base/memory.h"
#include "base/threads.h"
#include "common/json.h"
#include "spec/quota.h"
#include "worker/cli/input.h"
#include "worker/job/entry.h"
#include "worker/job/failure.h"
#include "worker/job/folder.h"
#include "worker/job/process.h"
#include "worker/job/schedule.h"
#include "worker/render/view.h"
#include "worker/report/result.h"

enum { MOST_POINTS_ALL_DRAWN = 5, BAR_CELLS = 24 };
static const double LINE_SECONDS = 10;

typedef struct session {
    const fano_arguments *arguments;
    fano_work work;
    double started;
    bool terminal; /* standard error can show a bar */
    double lines;  /* periods of LINE_SECONDS already reported */
    bool *chosen;  /* by point: its fields get files */
    char hidden[PATH_MAX];
    fano_folder folder;
} session;

static void draw_bar(const session *s, const fano_job_progress *progress)
{
    struct winsize window = {0};
    int columns =
        ioctl(STDERR_FILENO, TIOCGWINSZ, &window) == 0 && window.ws_col ? window.ws_col : 80;
    char bar[BAR_CELLS + 1] = "";
    char line[160];
    for (int i = 0; i < BAR_CELLS; i++)
        bar[i] = i + 0.5 < progress->fraction * BAR_CELLS ? '#' : '.';
    snprintf(line, sizeof line, "[%s] %3.0f%%  %zu/%zu  %.1f s  %s", bar, 100 * progress->fraction,
             progress->finished, progress->total, fano_clock() - s->started, progress->phase);
    fprintf(stderr, "\r%.*s\033[K", columns - 1, line);
}

static void clear_bar(const session *s)
{
    if (s->terminal)
        fputs("\r\033[K", stderr);
}

/* A log file gets a plain line now and then. Another program reads the folder's progress.json. */
static void report(void *user, const fano_job_progress *progress)
{
    session *s = user;
    if (s->arguments->out)
        fano_folder_progress(&s->folder, progress);
    if (s->terminal) {
        draw_bar(s, progress);
    } else if (fano_clock() - s->started > LINE_SECONDS * (s->lines + 1)) {
        s->lines = floor((fano_clock() - s->started) / LINE_SECONDS);
        fano_complain("%.0f %%, %zu of %zu points: %s", 100 * progress->fraction,
                      progress->finished, progress->total, progress->phase);
    }
}

static bool can_draw_bar(void)
{
    const char *terminal = getenv("TERM");
    return isatty(STDERR_FILENO) && !(terminal && strcmp(terminal, "dumb") == 0);
}

/* A reader of the table that leaves early, such as head, must not cost the files of --out. */
static void defer_broken_pipe(bool defer)
{
    sigset_t set;
    sigemptyset(&set);
    sigaddset(&set, SIGPIPE);
    pthread_sigmask(defer ? SIG_BLOCK : SIG_UNBLOCK, &set, NULL);
}

static fano_status choose_points(session *s, size_t count, fano_error *error)
{
    const char *list = s->arguments->fields ? s->arguments->fields : "auto";
    free(s->chosen);
    if (!FANO_NEW(s->chosen, count))
        return FANO_OUT_OF_MEMORY(error);
    if (strcmp(list, "auto") == 0 && s->work.info->task == FANO_TASK_SPECTRUM)
        return FANO_OK; /* each of its fields would be solved again */
    bool automatic = strcmp(list, "auto") == 0;
    bool all = strcmp(list, "all") == 0 || (automatic && count <= MOST_POINTS_ALL_DRAWN);
    if (automatic || all || strcmp(list, "none") == 0) {
        for (size_t p = 0; p < count; p++)
            s->chosen[p] = all || (automatic && (p == 0 || p == count / 2 || p == count - 1));
        return FANO_OK;
    }
    for (const char *at = list;; at++) {
        size_t point = 0;
        at = fano_parse_count(at, &point);
        if (!at || (*at && *at != ',') || point >= count)
            return FANO_FAIL(error, FANO_INVALID, "",
                             "--fields takes auto, all, none, or points from 0 to %zu with commas "
                             "between them, not \"%.60s\"",
                             count - 1, list);
        s->chosen[point] = true;
        if (!*at)
            return FANO_OK;
    }
}

static int remove_field_file(const char *path, const struct stat *found, int type,
                             struct FTW *place)
{
    (void)found;
    bool ours = false;
    for (size_t f = 0;
         type == FTW_F && (place->level == 2 || place->level == 3) && f < FANO_FORMAT_COUNT; f++) {
        char pattern[64];
        snprintf(pattern, sizeof pattern, "*/+([0-9])/%s.%s?(.*.tmp)",
                 place->level == 2 ? "field" : "modes/+([0-9])", fano_formats[f].extension);
        ours |= fnmatch(pattern, path, FNM_EXTMATCH) == 0;
    }
    if (ours || type == FTW_DP)
        remove(path); /* a folder that holds anything else stays */
    return 0;
}

/* Asked to solve a job again, solve it again. */
static fano_status start_afresh(const session *s, fano_error *error)
{
    char path[PATH_MAX];
    fano_path(path, "%s/" FANO_JOB_PARTS, s->hidden);
    fano_status status = fano_folder_remove(path, error);
    return status == FANO_OK ? fano_folder_make(path, FANO_DURABLE, error) : status;
}

static fano_status open_folder(session *s, fano_error *error)
{
    fano_status status = FANO_OK;
    char path[PATH_MAX];
    json_t *spec = fano_spec_resolved(s->work.spec);
    char *text = fano_json_dump(spec, JSON_INDENT(2));
    FANO_NEED(text);
    if (!fano_path(s->hidden, "%s/" FANO_HIDDEN_FOLDER, s->arguments->out))
        FANO_TRY(fano_io_failure(error, ENAMETOOLONG, "make the output folder"));
    FANO_TRY(fano_folder_make(s->hidden, FANO_DURABLE, error));
    FANO_TRY(fano_folder_hold(&s->folder, s->hidden, FANO_ALL_PARTS, 0, error));
    s->folder.spec_checksum = fano_checksum(0, text, strlen(text));
    bool again = fano_folder_succeeded(&s->folder);
    FANO_TRY(fano_folder_reopen(&s->folder, error));
    if (again)
        FANO_TRY(start_afresh(s, error));
    fano_path(path, "%s/" FANO_JOB_SPEC, s->hidden);
    FANO_TRY(fano_file_write(path, text, strlen(text), FANO_DURABLE, error));
done:
    free(text);
    json_decref(spec);
    return status;
}

static fano_status write_fields(session *s, fano_view *view, size_t point, fano_error *error)
{
    bool lit = s->work.info->task == FANO_TASK_SPECTRUM;
    char folder[PATH_MAX];
    fano_path(folder, "%s/points/%zu%s", s->arguments->out, point, lit ? "" : "/modes");
    fano_status status = fano_view_open(view, point, error);
    size_t count =
        lit ? !isnan(fano_number_at(view->entry, "reflectance")) : view->modes.mode_count;
    if (status == FANO_OK && count > 0)
        status = fano_folder_make(folder, FANO_DURABLE, error);
    for (size_t i = 0; status == FANO_OK && i < count * FANO_FORMAT_COUNT; i++) {
        const fano_format *format = &fano_formats[i % FANO_FORMAT_COUNT];
        size_t mode = i / FANO_FORMAT_COUNT;
        char path[PATH_MAX];
        size_t total = lit ? fano_result_length(s->hidden) : s->work.info->point_count;
        report(s, &(fano_job_progress){(double)mode / (double)count, "drawing fields", point + 1,
                                       total});
        if (lit)
            fano_path(path, "%s/field.%s", folder, format->extension);
        else
            fano_path(path, "%s/%zu.%s", folder, mode, format->extension);
        status = fano_view_render(view, lit ? FANO_TOTAL_FIELD : mode, format, path, error);
    }
    return status;
}

static fano_status copy_to_output(const char *folder, const char *name, fano_error *error)
{
    char path[PATH_MAX];
    char block[BUFSIZ];
    FILE *file = fano_path(path, "%s/%s", folder, name) ? fopen(path, "rbe") : NULL;
    if (!file)
        return fano_io_failure(error, errno, "read the result");
    while (!feof(file) && !ferror(file))
        fwrite(block, 1, fread(block, 1, sizeof block, file), stdout);
    int cause = ferror(file) ? errno : 0;
    fclose(file);
    return cause ? fano_io_failure(error, cause, "read the result") : FANO_OK;
}

static fano_status save(session *s, fano_error *error)
{
    fano_status status = FANO_OK;
    const char *out = s->arguments->out;
    size_t count = s->work.info->point_count;
    bool lit = s->work.info->task == FANO_TASK_SPECTRUM;
    size_t drawn = 0;
    char points[PATH_MAX];
    fano_view view = {s->hidden, out, s->work.spec, s->arguments->framing,
                      .threads = s->work.threads};
    if (fano_path(points, "%s/points", out))
        nftw(points, remove_field_file, 8, FTW_DEPTH | FTW_PHYS);
    FANO_TRY(fano_result_save(&s->work, out, s->hidden, s->arguments->json ? NULL : stdout, NULL,
                              error));
    fflush(stdout);
    size_t entries = s->work.info->scans ? fano_result_length(s->hidden) : count;
    if (s->work.info->scans) /* only now is their number known */
        FANO_TRY(choose_points(s, entries, error));
    for (size_t p = 0; p < entries; p++) {
        drawn += s->chosen[p];
        if (s->chosen[p])
            FANO_TRY(write_fields(s, &view, p, error));
    }
    clear_bar(s);
    FANO_TRY(fano_folder_finish(&s->folder, NULL, count, fano_clock() - s->started, error));
    if (s->arguments->json)
        FANO_TRY(copy_to_output(out, FANO_JOB_RESULT, error));
    fano_complain("wrote result.json, result.csv%s in %s",
                  !drawn ? " and plot.svg"
                  : lit  ? ", plot.svg and points/*/field.*"
                         : ", plot.svg and points/*/modes/",
                  out);
    if (lit && !s->arguments->fields)
        fano_complain(
            "for the field of an entry: fano render %s POINT field vtu|png|json --out FILE", out);
    if (!lit && drawn < count)
        fano_complain("%zu of %zu points have files for their modes; for any other: "
                      "fano render %s POINT MODE vtu|png|json --out FILE",
                      drawn, count, out);
done:
    fano_view_close(&view);
    return status;
}

static fano_status solve(session *s, fano_error *error)
{
    fano_status status = FANO_OK;
    const fano_arguments *arguments = s->arguments;
    fano_work *work = &s->work;
    size_t count = work->info->point_count;
    if (arguments->out) {
        FANO_TRY(choose_points(s, work->info->scans ? FANO_MAX_SPECTRUM_POINTS : count, error));
        FANO_TRY(open_folder(s, error));
        work->links = ".";
        work->linked = s->chosen;
    }
    FANO_TRY(fano_journal_open(arguments->out ? s->hidden : NULL, FANO_ALL_PARTS,
                               s->folder.spec_checksum, count, &work->journal, error));
    size_t finished = 0;
    for (size_t p = 0; p < count; p++)
        finished += fano_journal_has(work->journal, p);
    if (finished > 0)
        fano_complain("going on from %zu finished points of %zu", finished, count);
    FANO_TRY(fano_work_compute(work, 0, count, error));
    clear_bar(s);
    fano_outputs outputs = {.json = arguments->json ? stdout : NULL,
                            .table = arguments->json ? NULL : stdout};
    status = arguments->out ? save(s, error) : fano_result_write(work, &outputs, NULL, error);
done:
    return status;
}

fano_exit fano_command_solve(const fano_arguments *arguments)
{
    const char *path = arguments->operands[0];
    const char *drawing = arguments->fields            ? "--fields"
                          : arguments->framing.periods ? "--periods"
                          : arguments->framing.height  ? "--y"
                                                       : NULL;
    if (drawing && !arguments->out) {
        fano_complain("%s needs --out DIR, where the files go", drawing);
        return FANO_EXIT_USAGE;
    }
    session s = {.arguments = arguments,
                 .started = fano_clock(),
                 .terminal = can_draw_bar(),
                 .folder = {.locks = {-1, -1}}};
    s.work =
        (fano_work){.threads = arguments->threads ? arguments->threads : fano_available_cores(),
                    .report = report,
                    .user = &s};
    json_t *problem = NULL;
    fano_error error = {0};
    fano_exit outcome = FANO_EXIT_DONE;
    defer_broken_pipe(arguments->out != NULL);
    if (!fano_work_start(&s.work, fano_read_spec(path, &problem), &problem)) {
        outcome = fano_failure_report(problem, fano_input_name(path), arguments->json);
    } else if (solve(&s, &error) != FANO_OK) {
        clear_bar(&s);
        outcome = fano_failure_report(fano_failure_of(&error), NULL, arguments->json);
    }
    fano_work_end(&s.work);
    fano_folder_release(&s.folder);
    free(s.chosen);
    defer_broken_pipe(false);
    return outcome == FANO_EXIT_DISK_FULL ? FANO_EXIT_FAILED : outcome;
}
