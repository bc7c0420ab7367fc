/* The command line of fanod. */
#include <fcntl.h>
#include <jansson.h>
#include <sodium.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/error.h"
#include "common/file.h"
#include "common/job_folder.h"
#include "fano/fano.h"
#include "http/serve.h"
#include "service/config_file.h"
#include "store/backup.h"
#include "store/data.h"
#include "store/tokens.h"

static const char USAGE[] =
    "Usage: fanod [SETTING...]                  serve jobs over HTTP\n"
    "       fanod token add NAME [--admin]      print a new token for the user NAME\n"
    "       fanod token list                    list the tokens\n"
    "       fanod token revoke NAME|ID|TOKEN    revoke a user's tokens, or one token\n"
    "       fanod backup FOLDER                 copy the data to a new folder, even while serving\n"
    "       fanod restore FOLDER                fill an empty data folder from a backup\n"
    "       fanod --help | --version\n"
    "\n"
    "Every command takes the settings, of which --data is the usual one. --config FILE reads them\n"
    "from `name = value` lines, and a flag overrides the file.\n"
    "\n";

enum { MOST_WORDS = 3 };

typedef struct invocation {
    config settings;
    const char *words[MOST_WORDS];
    size_t word_count;
    bool admin;
} invocation;

static fano_status run_serve(invocation *given, fano_error *error)
{
    return serve(&given->settings, error);
}

static fano_status run_token_add(invocation *given, fano_error *error)
{
    char token[TOKEN_SIZE];
    fano_status status =
        tokens_add(given->settings.data, given->words[2], given->admin, token, error);
    if (status != FANO_OK)
        return status;
    puts(token);
    if (!data_has_been_served(&given->settings))
        fprintf(stderr,
                "fanod: warning: the token is in %s, which no daemon has used yet. It protects no "
                "daemon that runs now. For one that does, give this command the same --data or "
                "--config.\n",
                given->settings.data);
    return FANO_OK;
}

static fano_status run_token_list(invocation *given, fano_error *error)
{
    return tokens_print(given->settings.data, stdout, error);
}

static fano_status run_token_revoke(invocation *given, fano_error *error)
{
    size_t count = 0;
    fano_status status = tokens_revoke(given->settings.data, given->words[2], &count, error);
    if (status == FANO_OK)
        printf("revoked %zu %s\n", count, count == 1 ? "token" : "tokens");
    return status;
}

static fano_status judge_copy(const backup_report *report, const char *what, fano_error *error)
{
    if (report->lost == 0)
        return FANO_OK;
    fflush(stdout);
    return FANO_FAIL(error, FANO_IO, "", "the %s lacks the %zu %s listed above; all else is in it",
                     what, report->lost, report->lost == 1 ? "item" : "items");
}

static fano_status run_backup(invocation *given, fano_error *error)
{
    backup_report report = {.losses = stderr};
    fano_status status = backup_make(&given->settings, given->words[1], &report, error);
    if (status != FANO_OK)
        return status;
    printf("backed up %zu %s to %s\n", report.jobs, report.jobs == 1 ? "job" : "jobs",
           given->words[1]);
    return judge_copy(&report, "backup", error);
}

static fano_status run_restore(invocation *given, fano_error *error)
{
    backup_report report = {.losses = stderr};
    char path[PATH_MAX];
    bool had_tokens =
        fano_path(path, "%s/" TOKENS_FILE, given->settings.data) && fano_file_exists(path);
    fano_status status = backup_restore(&given->settings, given->words[1], &report, error);
    if (status != FANO_OK)
        return status;
    if (had_tokens)
        printf("kept the tokens in %s, and restored none\n", path);
    printf("restored %zu %s to %s\n", report.jobs, report.jobs == 1 ? "job" : "jobs",
           given->settings.data);
    return judge_copy(&report, "restored folder", error);
}

static const struct {
    const char *first, *second; /* NULL for any word or none */
    size_t word_count;
    fano_status (*run)(invocation *given, fano_error *error);
} commands[] = {
    {NULL, NULL, 0, run_serve},           {"token", "add", 3, run_token_add},
    {"token", "list", 2, run_token_list}, {"token", "revoke", 3, run_token_revoke},
    {"backup", NULL, 2, run_backup},      {"restore", NULL, 2, run_restore},
};

static bool fits(const char *wanted, const char *word)
{
    return !wanted || (word && strcmp(wanted, word) == 0);
}

static fano_status dispatch(invocation *given, fano_error *error)
{
    for (size_t i = 0; i < sizeof commands / sizeof *commands; i++) {
        if (commands[i].word_count != given->word_count ||
            !fits(commands[i].first, given->words[0]) || !fits(commands[i].second, given->words[1]))
            continue;
        if (given->admin && commands[i].run != run_token_add)
            return FANO_FAIL(error, FANO_INVALID, "", "--admin goes only with `token add`");
        return commands[i].run(given, error);
    }
    return FANO_FAIL(error, FANO_INVALID, "", "unknown or incomplete command \"%s\"; try --help",
                     given->words[0]);
}

/* One pass over the arguments: for the config files, or for all that overrides them. */
static fano_status read_arguments(invocation *given, char **argument, bool files, fano_error *error)
{
    fano_status status = FANO_OK;
    for (; *argument && status == FANO_OK; argument++) {
        if (strcmp(*argument, "--admin") == 0) {
            given->admin = true;
        } else if (strncmp(*argument, "--", 2) == 0) {
            char name[64];
            const char *equals = strchr(*argument, '=');
            snprintf(name, sizeof name, "%.*s", (int)strcspn(*argument + 2, "="), *argument + 2);
            const char *value = equals ? equals + 1 : NULL;
            if (!equals && argument[1] && strncmp(argument[1], "--", 2) != 0)
                value = *++argument;
            bool is_file = strcmp(name, "config") == 0;
            if (is_file && !value)
                status = FANO_FAIL(error, FANO_INVALID, "", "--config needs a file");
            else if (is_file && files)
                status = config_read(&given->settings, value, error);
            else if (!is_file && !files)
                status = config_set(&given->settings, name, value, NULL, error);
        } else if (**argument == '-' || given->word_count == MOST_WORDS) {
            status = FANO_FAIL(error, FANO_INVALID, "", "unexpected \"%s\"; try --help", *argument);
        } else if (!files) {
            given->words[given->word_count++] = *argument;
        }
    }
    return status;
}

/* Answer --help or --version, wherever it stands. */
static bool inform(char **argument)
{
    for (; *argument; argument++) {
        if (strcmp(*argument, "--version") == 0) {
            puts("fanod " FANO_VERSION);
            return true;
        }
        if (strcmp(*argument, "--help") == 0 || strcmp(*argument, "-h") == 0) {
            fputs(USAGE, stdout);
            config_help(stdout);
            return true;
        }
    }
    return false;
}

static fano_status prepare_process(fano_error *error)
{
    /* Were a standard descriptor closed, a log line could land in the file that took its number. */
    for (int descriptor = 0; descriptor <= STDERR_FILENO; descriptor++)
        if (fcntl(descriptor, F_GETFD) < 0 && open("/dev/null", O_RDWR) < 0)
            return FANO_FAIL(error, FANO_IO, "", "cannot open /dev/null");
    umask(0077); /* other accounts on this machine reach jobs through the API alone */
    json_object_seed(0);
    return sodium_init() >= 0 ? FANO_OK : FANO_FAIL(error, FANO_IO, "", "no source of randomness");
}

int main(int argc, char **argv)
{
    if (argc < 1 || inform(argv + 1))
        return FANO_EXIT_DONE;
    fano_status status = FANO_OK;
    fano_error fault = {0};
    fano_error *error = &fault;
    invocation given = {0};
    bool understood = false;
    FANO_TRY(config_init(&given.settings, error));
    FANO_TRY(read_arguments(&given, argv + 1, true, error));
    FANO_TRY(read_arguments(&given, argv + 1, false, error));
    FANO_TRY(config_finish(&given.settings, error));
    understood = true;
    FANO_TRY(prepare_process(error));
    FANO_TRY(dispatch(&given, error));
    if (given.word_count && fflush(stdout) != 0)
        status = FANO_FAIL(error, FANO_IO, "", "cannot write to standard output");
done:
    config_free(&given.settings);
    if (status == FANO_OK)
        return FANO_EXIT_DONE;
    fprintf(stderr, "fanod: %s\n", fault.message);
    return understood && status != FANO_INVALID ? FANO_EXIT_FAILED : FANO_EXIT_USAGE;
}
