/* What a command of `fano` is given, once main.c has read the command line. */
#ifndef FANO_WORKER_CLI_ARGUMENTS_H
#define FANO_WORKER_CLI_ARGUMENTS_H

#include "common/framing.h"
#include "common/job_folder.h"

/* Where `fano solve --out DIR` keeps its job folder, inside DIR. */
#define FANO_HIDDEN_FOLDER ".fano"

enum { FANO_MOST_OPERANDS = 4 };

/* What was not given is 0, false or NULL, unless it says otherwise. */
typedef struct fano_arguments {
    const char *operands[FANO_MOST_OPERANDS];
    bool json;
    const char *out;
    const char *fields;
    const char *links;
    const char *spec;
    fano_framing framing;
    int threads;
    size_t part, parts;
    size_t max_parts;
    double part_seconds; /* negative if not given */
} fano_arguments;

typedef fano_exit fano_command(const fano_arguments *arguments);

/* Read a whole decimal number at the start of `text`. Returns where it ends, or NULL. */
const char *fano_parse_count(const char *text, size_t *count);

#endif
