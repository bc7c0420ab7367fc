/* The routes that serve what is in a job's folder. No part of a path comes from the request: the
 * folder is named by the stored id, and the files by constants. */
#include "http/files.h"

#include <ctype.h>
#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "common/file.h"
#include "common/framing.h"
#include "common/job_index.h"
#include "fano/fano.h"
#include "http/helper.h"
#include "http/links.h"
#include "http/routes.h"
#include "store/data.h"

#define PLAIN_TEXT "text/plain; charset=utf-8"

enum { STEM_SIZE = 49, OPTION_SIZE = 80, CHEAP_POINTS = 10000 };

static const char *folder_of(const request *call, char folder[PATH_MAX])
{
    data_job_folder(call->shared->settings->data, call->job.id, folder);
    return folder;
}

/* Suggest a file name made of the plain letters and digits of the job's name. */
static void name_download(request *call, const char *disposition, const char *ending)
{
    char stem[STEM_SIZE];
    size_t length = 0;
    for (const char *letter = call->job.name; *letter && length < STEM_SIZE - 1; letter++) {
        if (isalnum((unsigned char)*letter))
            stem[length++] = *letter;
        else if (length && stem[length - 1] != '-')
            stem[length++] = '-';
    }
    length -= length && stem[length - 1] == '-';
    stem[length] = '\0';
    char value[192];
    snprintf(value, sizeof value, "%s; filename=\"%s%s\"", disposition, length ? stem : "fano",
             ending);
    if (call->status == MHD_HTTP_OK)
        reply_header(call, "Content-Disposition", value);
}

/* Returns 0, or an errno value with the request still unanswered. */
static int send_file(request *call, const char *name, const char *type)
{
    char folder[PATH_MAX];
    char path[PATH_MAX];
    fano_path(path, "%s/%s", folder_of(call, folder), name);
    int descriptor = open(path, O_RDONLY | O_NOFOLLOW | O_CLOEXEC);
    struct stat file = {0};
    if (descriptor < 0)
        return errno;
    fstat(descriptor, &file);
    const char *base = call->shared->settings->base_path;
    char version[160 + BASE_PATH_LIMIT];
    char etag[ETAG_SIZE];
    snprintf(version, sizeof version, "%s%s %s %lld %lld.%ld", base, call->job.id, name,
             (long long)file.st_size, (long long)file.st_mtim.tv_sec, file.st_mtim.tv_nsec);
    etag_make(version, strlen(version), etag);
    if (base[0] && strcmp(name, FANO_JOB_RESULT) == 0)
        links_reply(call, descriptor, etag);
    else if (reply_if_unchanged(call, etag, (uint64_t)file.st_size))
        close(descriptor);
    else
        reply_descriptor(call, type, descriptor, etag);
    return 0;
}

/* A helper gets the spec as its input: there may be no folder yet, or one that has lost it. */
static bool load_spec(request *call)
{
    free(call->body);
    call->body = NULL;
    return stored(call, store_spec(call->shared->jobs, call->job.id, &call->body, &call->size));
}

/* The finished points as a result in that format, which a helper puts together. */
static void send_partial(request *call, const char *format, const char *type)
{
    char folder[PATH_MAX];
    char links[JOB_PATH_SIZE];
    char version[JOB_PATH_SIZE + 64];
    char etag[ETAG_SIZE];
    size_t *points = NULL;
    size_t count = 0;
    int cause = fano_job_finished(folder_of(call, folder), &points, &count);
    free(points);
    if (cause || (count == 0 && call->job.points_finished > 0)) {
        refuse_unreadable(call, cause ? cause : ENOENT);
        return;
    }
    links_job_path(call->shared->settings, call->job.id, links);
    snprintf(version, sizeof version, "%s %s %zu " FANO_VERSION, links, format, count);
    etag_make(version, strlen(version), etag);
    if (reply_if_unchanged(call, etag, MHD_SIZE_UNKNOWN))
        return;
    if (!load_spec(call))
        return;
    const char *arguments[] = {
        "partial", count ? folder : "-", format, "--spec=-", "--links", links, NULL};
    int output = helper_run(call, arguments);
    if (output >= 0)
        reply_descriptor(call, type, output, etag);
}

/* `format` is that of a partial result, or NULL if the file has none. */
static void send_result(request *call, const char *name, const char *format, const char *type)
{
    const job_record *job = &call->job;
    bool partial = false;
    if (format && !request_flag(call, "partial", &partial))
        return;
    if (job->state != JOB_SUCCEEDED && partial) {
        send_partial(call, format, type);
        return;
    }
    if (job->state != JOB_SUCCEEDED) {
        refuse(call, "no_result", "The job's state is %s. %s", job_state_name(job->state),
               job_has_ended(job) ? "Any points that it finished are at result?partial=true."
                                  : "Wait for it with ?wait=60 on the job.");
        return;
    }
    int cause = send_file(call, name, type);
    if (cause)
        refuse_unreadable(call, cause);
}

void get_result(request *call)
{
    send_result(call, FANO_JOB_RESULT, "json", "application/json");
}

void get_csv(request *call)
{
    send_result(call, FANO_JOB_CSV, "csv", "text/csv; charset=utf-8");
    name_download(call, "attachment", call->job.state == JOB_SUCCEEDED ? ".csv" : "-partial.csv");
}

void get_plot(request *call)
{
    send_result(call, FANO_JOB_PLOT, NULL, "image/svg+xml");
    name_download(call, "inline", ".svg");
}

void get_log(request *call)
{
    int cause = send_file(call, JOB_LOG, PLAIN_TEXT);
    if (cause == ENOENT && data_is_present(call->shared->settings))
        reply_constant(call, PLAIN_TEXT, "", 0);
    else if (cause)
        refuse_unreadable(call, cause);
}

void get_spec(request *call)
{
    char *spec = NULL;
    size_t size = 0;
    if (stored(call, store_spec(call->shared->jobs, call->job.id, &spec, &size)))
        reply_bytes(call, MHD_HTTP_OK, "application/json", spec, size);
}

/* With chosen wavelengths a point is a whole spectrum at first, and an entry of the result later.
 */
static size_t count_points(const request *call)
{
    char folder[PATH_MAX];
    size_t entries =
        call->job.state == JOB_SUCCEEDED ? fano_result_length(folder_of(call, folder)) : 0;
    return entries > 0 ? entries : (size_t)call->job.points;
}

static void send_points(request *call)
{
    char folder[PATH_MAX];
    size_t *points = NULL;
    size_t count = 0;
    if (!request_needs_data(call))
        return;
    int cause = fano_job_finished(folder_of(call, folder), &points, &count);
    if (cause) {
        refuse_unreadable(call, cause);
        return;
    }
    size_t total = count_points(call);
    bool entries = total != (size_t)call->job.points;
    json_t *finished = json_array();
    for (size_t i = 0; finished && i < (entries ? total : count); i++)
        if (json_array_append_new(finished, json_integer((json_int_t)(entries ? i : points[i]))) !=
            0) {
            json_decref(finished);
            finished = NULL;
        }
    free(points);
    reply_json(call, MHD_HTTP_OK,
               json_pack("{sI so}", "total", (json_int_t)total, "finished", finished));
}

void get_points(request *call)
{
    gate_pass pass;
    if (count_points(call) <= CHEAP_POINTS) {
        send_points(call);
    } else if (request_enter(call, &call->shared->parsers, &pass, "a long list")) {
        send_points(call);
        gate_leave(&call->shared->parsers, &pass);
    }
}

/* The JSON of the request's point, or NULL after a refusal. */
static char *read_point(request *call, size_t *size)
{
    char folder[PATH_MAX];
    char *text = NULL;
    if (call->point >= (size_t)call->job.points && call->point >= count_points(call)) {
        refuse(call, "not_found", "The job's points are numbered from 0 to %lld.",
               (long long)count_points(call) - 1);
        return NULL;
    }
    if (!request_needs_data(call))
        return NULL;
    int cause = fano_job_point(folder_of(call, folder), call->point, &text, size);
    if (cause == ENOENT && call->job.state != JOB_SUCCEEDED)
        refuse(call, "point_not_finished", "Point %zu is not finished; the job's state is %s.",
               call->point, job_state_name(call->job.state));
    else if (cause)
        refuse_unreadable(call, cause);
    return cause ? NULL : text;
}

void get_point(request *call)
{
    size_t size = 0;
    char *text = read_point(call, &size);
    if (!text)
        return;
    char path[JOB_PATH_SIZE];
    char *linked =
        links_rewrite(text, &size, links_job_path(call->shared->settings, call->job.id, path));
    free(text);
    reply_bytes(call, MHD_HTTP_OK, "application/json", linked, size);
}

/* The request's `periods` and `y` as options of `fano render`, followed by "" for each that is
 * absent. */
static bool read_framing(request *call, char options[2][OPTION_SIZE])
{
    const char *periods = request_parameter(call, "periods"), *y = request_parameter(call, "y");
    fano_framing framing = {0};
    if (periods && !fano_framing_read_periods(&framing, periods))
        return refuse(call, "invalid_parameter", "periods must be " FANO_PERIODS_FORM ".");
    if (y && !fano_framing_read_height(&framing, y))
        return refuse(call, "invalid_parameter", "y must be " FANO_HEIGHT_FORM ".");
    options[0][0] = options[1][0] = '\0';
    if (periods)
        snprintf(options[0], OPTION_SIZE, "--periods=%d", framing.periods);
    if (y)
        snprintf(options[periods != NULL], OPTION_SIZE, "--y=%s", y);
    return true;
}

/* A mode's field, or the total field of a spectrum's entry. */
static void send_field(request *call, const char *format, const char *type, const char *disposition)
{
    bool total = strstr(call->route->pattern, "{m}") == NULL;
    char options[2][OPTION_SIZE];
    size_t size = 0;
    char *text = read_framing(call, options) ? read_point(call, &size) : NULL;
    if (!text)
        return;
    char point[24];
    char mode[24] = "field";
    snprintf(point, sizeof point, "%zu", call->point);
    if (!total)
        snprintf(mode, sizeof mode, "%zu", call->mode < INT_MAX ? call->mode : INT_MAX);
    /* The file depends on the point, our version, and whether the bands have set its phase. */
    char version[192 + 2 * OPTION_SIZE];
    char etag[ETAG_SIZE];
    etag_make(text, size, etag);
    free(text);
    snprintf(version, sizeof version, "%s %s %s %s %s %s %d " FANO_VERSION, call->job.id, etag,
             mode, format, options[0], options[1], call->job.state == JOB_SUCCEEDED);
    etag_make(version, strlen(version), etag);
    if (reply_if_unchanged(call, etag, MHD_SIZE_UNKNOWN) || !load_spec(call))
        return;

    char folder[PATH_MAX];
    const char *arguments[] = {"render",
                               folder_of(call, folder),
                               point,
                               mode,
                               format,
                               "--spec=-",
                               *options[0] ? options[0] : NULL,
                               *options[1] ? options[1] : NULL,
                               NULL};
    int output = helper_run(call, arguments);
    if (output < 0)
        return;
    char ending[80];
    snprintf(ending, sizeof ending, "-point%s-%s%s.%s", point, total ? "" : "mode", mode, format);
    reply_descriptor(call, type, output, etag);
    name_download(call, disposition, ending);
}

void get_field_vtu(request *call)
{
    send_field(call, "vtu", "application/xml", "attachment");
}

void get_field_png(request *call)
{
    send_field(call, "png", "image/png", "inline");
}

void get_field_json(request *call)
{
    send_field(call, "json", "application/json", "inline");
}
