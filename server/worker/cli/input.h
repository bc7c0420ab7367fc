/* Reading a request from a file, and the commands that only print a reply to one. */
#ifndef FANO_WORKER_CLI_INPUT_H
#define FANO_WORKER_CLI_INPUT_H

#include "spec/spec.h"
#include "worker/cli/arguments.h"

enum { FANO_SPEC_FILE_LIMIT = 64 << 20 };

/* Read the spec in a file, or on standard input for "-", and the tables that it names. */
fano_spec *fano_read_spec(const char *path, json_t **problem);

/* The bytes of a job folder's spec, or of the path `given` unless that is NULL. They are standard
 * input's for "-", and where there is neither. The caller frees *bytes. */
fano_status fano_read_job_spec(const char *folder, const char *given, char **bytes, size_t *size,
                               fano_error *error);

/* What to call such a path in messages. */
const char *fano_input_name(const char *path);

/* Print a reply as JSON and release it. NULL means that memory ran out. */
fano_exit fano_print_reply(json_t *reply);

fano_command fano_command_validate, fano_command_material;

#endif
