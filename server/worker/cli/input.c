/* Reading a request from a file, and the commands that only answer one. */
#include "worker/cli/input.h"

#include <libgen.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "common/file.h"
#include "spec/from_yaml.h"
#include "spec/materials.h"
#include "worker/job/failure.h"

typedef struct input {
    char *bytes;
    size_t size;
    char path[PATH_MAX];
    const char *folder; /* where a table's `file` is looked for */
} input;

fano_status fano_read_job_spec(const char *folder, const char *given, char **bytes, size_t *size,
                               fano_error *error)
{
    char path[PATH_MAX];
    if (given ? strcmp(given, "-") == 0 : !folder)
        return fano_descriptor_read(STDIN_FILENO, "standard input", FANO_SPEC_FILE_LIMIT, bytes,
                                    size, error);
    if (!given)
        fano_path(path, "%s/" FANO_JOB_SPEC, folder);
    return fano_file_read(given ? given : path, FANO_SPEC_FILE_LIMIT, bytes, size, error);
}

const char *fano_input_name(const char *path)
{
    return strcmp(path, "-") == 0 ? "standard input" : path;
}

static bool read_input(const char *path, input *in, json_t **problem)
{
    fano_error error = {0};
    fano_status status =
        strcmp(path, "-") == 0
            ? fano_descriptor_read(STDIN_FILENO, fano_input_name(path), FANO_SPEC_FILE_LIMIT,
                                   &in->bytes, &in->size, &error)
            : fano_file_read(path, FANO_SPEC_FILE_LIMIT, &in->bytes, &in->size, &error);
    if (status == FANO_IO)
        *problem = fano_failure_problem(400, "io_error", error.message, "");
    else if (status != FANO_OK)
        *problem = fano_failure_of(&error);
    fano_path(in->path, "%s", path);
    in->folder = dirname(in->path);
    return status == FANO_OK && fano_yaml_to_json(path, &in->bytes, &in->size, problem);
}

fano_spec *fano_read_spec(const char *path, json_t **problem)
{
    input in = {0};
    fano_spec *spec = read_input(path, &in, problem)
                          ? fano_spec_load(in.bytes, in.size, in.folder, problem)
                          : NULL;
    free(in.bytes);
    return spec;
}

fano_exit fano_print_reply(json_t *reply)
{
    bool printed = reply && (json_dumpf(reply, stdout, JSON_INDENT(2)) == 0 || ferror(stdout));
    json_decref(reply);
    if (!printed)
        return fano_failure_report(NULL, NULL, false);
    putchar('\n');
    return FANO_EXIT_DONE;
}

fano_exit fano_command_validate(const fano_arguments *arguments)
{
    const char *path = arguments->operands[0];
    json_t *problem = NULL;
    fano_spec *spec = fano_read_spec(path, &problem);
    fano_exit status = spec && fano_spec_fit(spec, &problem)
                           ? fano_print_reply(fano_spec_validation(spec))
                           : fano_failure_report(problem, fano_input_name(path), true);
    fano_spec_free(spec);
    return status;
}

fano_exit fano_command_material(const fano_arguments *arguments)
{
    const char *path = arguments->operands[0];
    json_t *problem = NULL;
    input in = {0};
    json_t *reply = read_input(path, &in, &problem)
                        ? fano_materials_evaluate(in.bytes, in.size, in.folder, NULL, &problem)
                        : NULL;
    free(in.bytes);
    return reply ? fano_print_reply(reply)
                 : fano_failure_report(problem, fano_input_name(path), true);
}
