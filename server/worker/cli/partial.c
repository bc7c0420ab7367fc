/* `fano partial`: a result made of the points that are finished so far. It takes no lock. */
#include "worker/cli/partial.h"

#include <stdlib.h>
#include <string.h>

#include "common/file.h"
#include "worker/cli/input.h"
#include "worker/job/failure.h"
#include "worker/job/process.h"
#include "worker/report/result.h"

static bool print_points(const char *folder, const fano_arguments *arguments, bool csv,
                         json_t **problem)
{
    fano_work work = {.links = arguments->links};
    fano_outputs outputs = {
        .json = csv ? NULL : stdout, .csv = csv ? stdout : NULL, .partial = true};
    fano_error error = {0};
    char *bytes = NULL;
    size_t size = 0;
    if (fano_read_job_spec(folder, arguments->spec, &bytes, &size, &error) != FANO_OK) {
        *problem = fano_failure_of(&error);
        return false;
    }
    bool done = fano_work_start(&work, fano_spec_parse(bytes, size, problem), problem);
    if (done && (fano_journal_peek(folder, fano_checksum(0, bytes, size), work.info->point_count,
                                   &work.journal, &error) != FANO_OK ||
                 fano_result_write(&work, &outputs, NULL, &error) != FANO_OK)) {
        *problem = fano_failure_of(&error);
        done = false;
    }
    fano_work_end(&work);
    free(bytes);
    return done;
}

fano_exit fano_command_partial(const fano_arguments *arguments)
{
    const char *folder = arguments->operands[0];
    const char *format = arguments->operands[1];
    if (strcmp(format, "json") != 0 && strcmp(format, "csv") != 0) {
        fano_complain("partial needs json or csv, not \"%s\"", format);
        return FANO_EXIT_USAGE;
    }
    char hidden[PATH_MAX];
    if (strcmp(folder, "-") == 0)
        folder = NULL;
    else if (fano_path(hidden, "%s/" FANO_HIDDEN_FOLDER, folder) && fano_file_exists(hidden))
        folder = hidden;
    json_t *problem = NULL;
    if (print_points(folder, arguments, strcmp(format, "csv") == 0, &problem))
        return FANO_EXIT_DONE;
    return fano_failure_report(problem, NULL, true);
}
