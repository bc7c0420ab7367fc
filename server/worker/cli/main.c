/* The `fano` program: its tables of commands and options, and reading the command line. */
#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "fano/fano.h"
#include "worker/cli/export.h"
#include "worker/cli/input.h"
#include "worker/cli/partial.h"
#include "worker/cli/run.h"
#include "worker/cli/solve.h"
#include "worker/job/process.h"

enum { MOST_THREADS = 1024, MOST_PARTS = 1000000 };

typedef enum option_id {
    JSON,
    OUT,
    FIELDS,
    PERIODS,
    HEIGHT,
    THREADS,
    LINKS,
    SPEC,
    PART,
    MAX_PARTS,
    PART_SECONDS,
    OPTION_COUNT
} option_id;

static const struct option {
    const char *name, *value, *help;
    const char *expected; /* what a refused value should have been */
} OPTIONS[OPTION_COUNT] = {
    [JSON] = {"--json", NULL, "print the result as JSON instead of a table", NULL},
    [OUT] = {"--out", "PATH", "write there: a folder, or for render a file", "a path"},
    [FIELDS] = {"--fields", "WHICH",
                "the points whose fields get files: auto, all, none or a list like 0,20",
                "a choice of points"},
    [PERIODS] = {"--periods", "N", "show a field over N periods", FANO_PERIODS_FORM},
    [HEIGHT] = {"--y", "RANGE", "show a field over this range of y: cell, tails or LOW,HIGH",
                FANO_HEIGHT_FORM},
    [THREADS] = {"--threads", "N", "use N threads; by default all cores for solve, and 1 for run",
                 "a whole number from 1 to 1024"},
    [LINKS] = {"--links", "PREFIX", "start the links of each mode with PREFIX", "a prefix"},
    [SPEC] = {"--spec", "SPEC", "read the job's spec there, and not in its folder", "a path"},
    [PART] = {"--part", "I/N", "solve only part I of N, counted from 0",
              "I/N with I from 0 to N - 1 and N at most 1000000"},
    [MAX_PARTS] = {"--max-parts", "N", "split into at most N parts", "a whole number from 1"},
    [PART_SECONDS] = {"--part-seconds", "S",
                      "give each part at least S seconds of work; default 60", "a number from 0"},
};

#define HAS(option) (1U << (option))

static const struct command {
    const char *name, *operands;
    size_t operand_count;
    unsigned options;
    fano_command *run;
    const char *help;
} COMMANDS[] = {
    {"solve", "SPEC", 1,
     HAS(JSON) | HAS(OUT) | HAS(FIELDS) | HAS(PERIODS) | HAS(HEIGHT) | HAS(THREADS),
     fano_command_solve, "Solve a job, and print a table of its resonances or its spectrum."},
    {"validate", "SPEC", 1, 0, fano_command_validate,
     "Check a spec, and print it resolved, with warnings and an estimate of its cost."},
    {"material", "REQUEST", 1, 0, fano_command_material,
     "Print eps, n and k for {\"material\", \"length_unit\", \"wavelengths\"}."},
    {"export", "SPEC", 1, HAS(OUT), fano_command_export,
     "Write the matrices for another eigensolver, to --out or to matrices/."},
    {"render", "DIR POINT MODE|field vtu|png|json", 4,
     HAS(OUT) | HAS(PERIODS) | HAS(HEIGHT) | HAS(SPEC), fano_command_render,
     "Make the file of a mode, or of a spectrum's field, from a job folder or an --out folder."},
    {"partial", "DIR json|csv", 2, HAS(LINKS) | HAS(SPEC), fano_command_partial,
     "Print the points that are finished so far in such a folder, as a result."},
    {"run", "DIR", 1, HAS(THREADS) | HAS(LINKS) | HAS(PART), fano_command_run,
     "Solve the job in DIR/spec.json, going on from its finished points."},
    {"plan", "DIR", 1, HAS(MAX_PARTS) | HAS(PART_SECONDS), fano_command_plan,
     "Print how many parts it pays to split that job into."},
    {"merge", "DIR", 1, HAS(LINKS), fano_command_merge,
     "Join the finished parts of that job into one result."},
};
enum { COMMAND_COUNT = sizeof COMMANDS / sizeof *COMMANDS };

static void print_synopsis(FILE *stream, const char *before, const struct command *command)
{
    fprintf(stream, "%sfano %s %s", before, command->name, command->operands);
    for (const struct option *o = OPTIONS; o < OPTIONS + OPTION_COUNT; o++) {
        if (command->options & HAS(o - OPTIONS))
            fprintf(stream, " [%s%s%s]", o->name, o->value ? " " : "", o->value ? o->value : "");
    }
    fputc('\n', stream);
}

/* For one command, or for all if it is NULL. */
static void print_help(FILE *stream, const struct command *command)
{
    if (command) {
        print_synopsis(stream, "Usage: ", command);
        fprintf(stream, "\n%s\n", command->help);
    } else {
        fputs("Usage: fano COMMAND [ARGUMENT...]\n\n"
              "Resonances and spectra of periodic gratings.\n\nCommands:\n",
              stream);
    }
    for (size_t i = 0; !command && i < COMMAND_COUNT; i++) {
        print_synopsis(stream, "  ", &COMMANDS[i]);
        fprintf(stream, "      %s\n", COMMANDS[i].help);
    }
    fputs("\nOptions:\n", stream);
    for (const struct option *o = OPTIONS; o < OPTIONS + OPTION_COUNT; o++) {
        if (!command || command->options & HAS(o - OPTIONS))
            fprintf(stream, "  %s %-*s%s\n", o->name, 18 - (int)strlen(o->name),
                    o->value ? o->value : "", o->help);
    }
    fputs("  --help             print this help\n  --version          print the version\n\n"
          "SPEC and REQUEST are JSON or YAML files; - reads standard input.\n"
          "Exit status: 0 done, 1 failed, 2 bad usage or spec.\n",
          stream);
}

static bool count_up_to(const char *text, size_t most, size_t *count)
{
    const char *end = fano_parse_count(text, count);
    return end && !*end && *count >= 1 && *count <= most;
}

static bool set_option(fano_arguments *arguments, option_id id, const char *value)
{
    size_t count = 0;
    const char *slash = NULL;
    char *end = NULL;
    switch (id) {
    case OUT:
        arguments->out = value;
        return *value != '\0';
    case FIELDS:
        arguments->fields = value;
        return true;
    case PERIODS:
        return fano_framing_read_periods(&arguments->framing, value);
    case HEIGHT:
        return fano_framing_read_height(&arguments->framing, value);
    case LINKS:
        arguments->links = value;
        return true;
    case SPEC:
        arguments->spec = value;
        return *value != '\0';
    case THREADS:
        arguments->threads = count_up_to(value, MOST_THREADS, &count) ? (int)count : 0;
        return arguments->threads > 0;
    case PART:
        slash = fano_parse_count(value, &arguments->part);
        return slash && *slash == '/' && count_up_to(slash + 1, MOST_PARTS, &arguments->parts) &&
               arguments->part < arguments->parts;
    case MAX_PARTS:
        return count_up_to(value, SIZE_MAX, &arguments->max_parts);
    case PART_SECONDS:
        arguments->part_seconds = strtod(value, &end);
        return end != value && !*end && arguments->part_seconds >= 0;
    default:
        arguments->json = true;
        return true;
    }
}

/* Read the option at words[0], as "--name value" or "--name=value". Returns the words used or 0. */
static int read_option(const struct command *command, char **words, fano_arguments *arguments)
{
    size_t length = strcspn(words[0], "=");
    const char *attached = words[0][length] ? words[0] + length + 1 : NULL;
    for (option_id id = 0; id < OPTION_COUNT; id++) {
        const struct option *o = &OPTIONS[id];
        if (!(command->options & HAS(id)) || strncmp(words[0], o->name, length) != 0 ||
            o->name[length] != '\0')
            continue;
        const char *value = attached || !o->value ? attached : words[1];
        if (!o->value && value)
            fano_complain("%s takes no value", o->name);
        else if (o->value && (!value || (!attached && strncmp(value, "--", 2) == 0)))
            fano_complain("%s needs %s", o->name, o->expected);
        else if (!set_option(arguments, id, value ? value : ""))
            fano_complain("%s needs %s, not \"%s\"", o->name, o->expected, value);
        else
            return o->value && !attached ? 2 : 1;
        return 0;
    }
    fano_complain("%s has no option %.*s", command->name, (int)length, words[0]);
    return 0;
}

static bool read_arguments(const struct command *command, char **words, fano_arguments *arguments)
{
    size_t count = 0;
    bool options = true;
    while (*words) {
        int used = 1;
        if (options && strcmp(*words, "--") == 0) {
            options = false;
        } else if (options && (*words)[0] == '-' && (*words)[1]) {
            used = read_option(command, words, arguments);
        } else if (count < command->operand_count) {
            arguments->operands[count++] = *words;
        } else {
            fano_complain("%s takes only %s; \"%s\" is one too many", command->name,
                          command->operands, *words);
            used = 0;
        }
        if (used == 0)
            return false;
        words += used;
    }
    if (count < command->operand_count)
        fano_complain("%s needs %s", command->name, command->operands);
    return count == command->operand_count;
}

static bool mentions(char **words, const char *option)
{
    while (*words && strcmp(*words, "--") != 0 && strcmp(*words, option) != 0)
        words++;
    return *words && strcmp(*words, option) == 0;
}

static const struct command *find_command(const char *name)
{
    for (size_t i = 0; name && i < COMMAND_COUNT; i++) {
        if (strcmp(name, COMMANDS[i].name) == 0)
            return &COMMANDS[i];
    }
    return NULL;
}

static fano_exit dispatch(char **words)
{
    bool help = words[0] && strcmp(words[0], "help") == 0;
    const struct command *command = find_command(words[help]);
    if (help || mentions(words, "--help") || mentions(words, "-h")) {
        print_help(stdout, command);
        return FANO_EXIT_DONE;
    }
    if (mentions(words, "--version")) {
        puts("fano " FANO_VERSION);
        return FANO_EXIT_DONE;
    }
    fano_arguments arguments = {.part_seconds = -1};
    if (command && read_arguments(command, words + 1, &arguments))
        return command->run(&arguments);
    if (command)
        print_synopsis(stderr, "Usage: ", command);
    else if (words[0])
        fano_complain("there is no command \"%s\"; fano --help lists them", words[0]);
    else
        print_help(stderr, NULL);
    return FANO_EXIT_USAGE;
}

int main(int count, char **words)
{
    fano_process_start();
    fano_exit status = dispatch(count > 0 ? words + 1 : words);
    if ((fflush(stdout) != 0 || ferror(stdout)) && status == FANO_EXIT_DONE) {
        fano_complain("cannot write to standard output: %s", strerror(errno));
        return FANO_EXIT_FAILED;
    }
    return (int)status;
}
