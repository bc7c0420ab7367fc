/* The table of settings, with their defaults and checks. */
#include "service/config.h"

#include <ctype.h>
#include <math.h>
#include <stddef.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <unistd.h>

#include "base/error.h"
#include "common/file.h"
#include "spec/quota.h"

/* TEXT and PATH are char *, COUNT and SIZE int64_t, TIME double. */
typedef enum setting_kind { TEXT, PATH, COUNT, SIZE, TIME } setting_kind;

typedef struct setting {
    const char *name;
    size_t offset;
    setting_kind kind;
    const char *initial; /* a number accepts `auto` only if it starts so */
    double least;        /* where this is 0, `none` means 0 */
    const char *help;
} setting;

#define NAMED(member) #member, offsetof(config, member)

static const setting table[] = {
    {NAMED(data), PATH, "fano-data", 0, "folder for the database, the tokens and the jobs"},
    {NAMED(database), PATH, "", 0, "the database, if not fano.db in the data folder"},
    {NAMED(listen), TEXT, "127.0.0.1:8470", 0, "HOST:PORT; port 0 picks a free one"},
    {NAMED(tls_certificate), PATH, "", 0, "PEM certificate chain, to serve HTTPS"},
    {NAMED(tls_key), PATH, "", 0, "its PEM private key"},
    {NAMED(cors_origins), TEXT, "", 0, "origins of the pages that may call the API"},
    {NAMED(base_path), TEXT, "", 0, "prefix of every link, behind a proxy that serves a sub-path"},

    {NAMED(executor), TEXT, "local", 0, "where jobs run: local or slurm"},
    {NAMED(workers), COUNT, "auto", 1, "jobs that run at once"},
    {NAMED(cores), COUNT, "auto", 1, "cores that local workers share"},
    {NAMED(job_threads), COUNT, "auto", 1, "threads of each job"},
    {NAMED(job_memory), SIZE, "auto", 1 << 20, "memory of each job"},
    {NAMED(job_time), TIME, "24h", 0.001, "time of each attempt at a job"},
    {NAMED(max_crashes), COUNT, "3", 1, "deaths of its worker after which a job fails"},
    {NAMED(drain_time), TIME, "3s", 0, "time that running jobs get to end after SIGTERM"},
    {NAMED(retention), TIME, "none", 0, "age at which ended jobs are deleted"},
    {NAMED(min_free_space), SIZE, "4M", 0, "free disk below which no job is taken or started"},

    {NAMED(max_body), SIZE, "8M", 1, "size of a request's body"},
    {NAMED(max_nesting), COUNT, "32", 8, "depth of the JSON in a request's body"},
    {NAMED(max_queued_per_user), COUNT, "10000", 1, "queued jobs of one user"},
    {NAMED(max_running_per_user), COUNT, "none", 0, "running jobs of one user"},
    {NAMED(max_disk_per_user), SIZE, "none", 0, "disk space for the jobs of one user"},
    {NAMED(request_rate), COUNT, "auto", 0, "requests a second from one user"},
    {NAMED(request_burst), COUNT, "2000", 1, "requests that may come faster than that"},
    {NAMED(max_connections), COUNT, "1000", 1, "open connections"},
    {NAMED(max_waiting), COUNT, "auto", 1, "event streams and waiting status requests"},
    {NAMED(max_waiting_per_user), COUNT, "256", 1, "those of one user"},
    {NAMED(max_requests_per_user), COUNT, "600", 1, "requests of one user in progress"},
    {NAMED(max_buffered_per_user), SIZE, "128M", 1, "memory for their bodies and replies"},
    {NAMED(request_time), TIME, "60s", 1, "time for a client to send a request, or stay idle"},
    {NAMED(heartbeat), TIME, "10s", 0.01, "silence after which an event stream gets a comment"},

    {NAMED(helpers), COUNT, "4", 1, "processes at once for fields and material fits"},
    {NAMED(helper_memory), SIZE, "2G", 1 << 20, "memory of each"},
    {NAMED(helper_time), TIME, "60s", 0.001, "time of each"},
    {NAMED(preview_time), TIME, "10s", 0, "time of a preview; none allows no previews"},

    {NAMED(slurm_partition), TEXT, "", 0, "partition for Slurm jobs, if not the default one"},
    {NAMED(slurm_account), TEXT, "", 0, "account that they are charged to"},
    {NAMED(slurm_options), TEXT, "", 0, "further options of sbatch"},
    {NAMED(slurm_commands), PATH, "", 0, "folder of sbatch and its kin, if not on PATH"},
    {NAMED(slurm_worker), PATH, "", 0, "fano on the nodes, if not at the same path as here"},
    {NAMED(slurm_min_time), TIME, "10min", 0, "least time that a task asks for"},
    {NAMED(slurm_part_time), TIME, "60s", 0, "least estimated work in a part of a split job"},
    {NAMED(slurm_max_parts), COUNT, "1000", 1, "parts of one job"},
    {NAMED(slurm_parts_at_once), COUNT, "none", 0, "running parts of one job"},
    {NAMED(slurm_poll), TIME, "15s", 0.1, "pause between two calls of squeue"},
    {NAMED(slurm_grace), TIME, "90s", 0, "time before a Slurm job that is not listed is lost"},
};

enum { SETTING_COUNT = sizeof table / sizeof *table };

static const struct {
    setting_kind kind;
    const char *names; /* each between spaces */
    double factor;
} units[] = {
    {SIZE, " b ", 1},
    {SIZE, " k kb kib ", 0x1p10},
    {SIZE, " m mb mib ", 0x1p20},
    {SIZE, " g gb gib ", 0x1p30},
    {SIZE, " t tb tib ", 0x1p40},
    {TIME, " ms ", 1e-3},
    {TIME, " s sec second seconds ", 1},
    {TIME, " min minute minutes ", 60},
    {TIME, " h hour hours ", 3600},
    {TIME, " d day days ", 86400},
};

static const struct {
    const char *placeholder;
    const char *wanted;
    double most;
} kinds[] = {
    [TEXT] = {"TEXT", "", 0},
    [PATH] = {"PATH", "", 0},
    [COUNT] = {"N", "a whole number", 1e9},
    [SIZE] = {"SIZE", "a size such as 512K, 8M or 4G", 0x1p50},
    [TIME] = {"TIME", "a time such as 30s, 10min, 12h or 90d", 3e9},
};

static void *member(config *settings, const setting *row)
{
    return (char *)settings + row->offset;
}

static double unit_factor(setting_kind kind, const char *unit)
{
    char word[16];
    if (!*unit)
        return 1;
    if (snprintf(word, sizeof word, " %s ", unit) >= (int)sizeof word)
        return NAN;
    for (size_t i = 0; i < sizeof units / sizeof *units; i++)
        if (units[i].kind == kind && strcasestr(units[i].names, word))
            return units[i].factor;
    return NAN;
}

static fano_status set_number(config *settings, const setting *row, const char *text,
                              fano_error *error)
{
    double value = 0;
    if (strcasecmp(text, "auto") == 0 && strcmp(row->initial, "auto") == 0) {
        value = CONFIG_AUTO;
    } else if (strcasecmp(text, "none") != 0 || row->least > 0) {
        char *unit = NULL;
        value = strtod(text, &unit);
        value *= unit_factor(row->kind, unit + strspn(unit, " \t"));
        if (unit == text || isnan(value) || (row->kind == COUNT && value != floor(value)))
            return FANO_FAIL(error, FANO_INVALID, "", "%s must be %s, not \"%s\"", row->name,
                             kinds[row->kind].wanted, text);
        if (value < row->least || value > kinds[row->kind].most)
            return FANO_FAIL(error, FANO_INVALID, "", "%s must be from %.16g to %.16g, not %s",
                             row->name, row->least, kinds[row->kind].most, text);
    }
    if (row->kind == TIME)
        *(double *)member(settings, row) = value;
    else
        *(int64_t *)member(settings, row) = (int64_t)value;
    return FANO_OK;
}

/* Replace a text by `value`, under `folder` if that is given and the value is a relative path. */
static fano_status set_text(char **text, const char *value, const char *folder, fano_error *error)
{
    bool under = folder && value[0] && value[0] != '/';
    char *copy = NULL;
    if (asprintf(&copy, "%s%s%s", under ? folder : "", under ? "/" : "", value) < 0)
        return FANO_OUT_OF_MEMORY(error);
    free(*text);
    *text = copy;
    return FANO_OK;
}

static int folded(char letter)
{
    return letter == '-' ? '_' : tolower((unsigned char)letter);
}

/* Edits that turn a typed name into a known one, with case and hyphens for free. */
static size_t distance(const char *typed, const char *known)
{
    size_t costs[64] = {0};
    size_t length = strnlen(known, 63);
    for (size_t j = 0; j <= length; j++)
        costs[j] = j;
    for (; *typed; typed++) {
        size_t diagonal = costs[0]++;
        for (size_t j = 1; j <= length; j++) {
            size_t changed = diagonal + (folded(*typed) != known[j - 1]);
            size_t shifted = 1 + (costs[j] < costs[j - 1] ? costs[j] : costs[j - 1]);
            diagonal = costs[j];
            costs[j] = changed < shifted ? changed : shifted;
        }
    }
    return costs[length];
}

fano_status config_set(config *settings, const char *name, const char *value, const char *folder,
                       fano_error *error)
{
    const setting *row = table;
    for (size_t i = 1; i < SETTING_COUNT; i++)
        if (distance(name, table[i].name) < distance(name, row->name))
            row = &table[i];
    if (distance(name, row->name) > 1 + strlen(name) / 3)
        return FANO_FAIL(error, FANO_INVALID, "", "there is no setting \"%s\"", name);
    if (distance(name, row->name) > 0)
        return FANO_FAIL(error, FANO_INVALID, "", "there is no setting \"%s\"; did you mean %s?",
                         name, row->name);
    if (!value)
        return FANO_FAIL(error, FANO_INVALID, "", "%s needs a value", row->name);
    if (row->kind != TEXT && row->kind != PATH)
        return set_number(settings, row, value, error);
    if (!value[0] && row->initial[0])
        return FANO_FAIL(error, FANO_INVALID, "", "%s cannot be empty", row->name);
    return set_text(member(settings, row), value, row->kind == PATH ? folder : NULL, error);
}

fano_status config_init(config *settings, fano_error *error)
{
    *settings = (config){0};
    fano_status status = FANO_OK;
    for (size_t i = 0; i < SETTING_COUNT && status == FANO_OK; i++)
        status = config_set(settings, table[i].name, table[i].initial, NULL, error);
    return status;
}

void config_free(config *settings)
{
    for (size_t i = 0; i < SETTING_COUNT; i++)
        if (table[i].kind == TEXT || table[i].kind == PATH)
            free(*(char **)member(settings, &table[i]));
    *settings = (config){0};
}

static fano_status find_worker(config *settings, fano_error *error)
{
    char own[PATH_MAX] = "";
    const char *slash = readlink("/proc/self/exe", own, sizeof own - 1) > 0 ? strrchr(own, '/') : 0;
    if (!slash || !fano_path(settings->worker_program, "%.*s/fano", (int)(slash - own), own))
        return FANO_FAIL(error, FANO_IO, "", "cannot find our own folder from /proc/self/exe");
    return FANO_OK;
}

/* It goes into headers and into JSON as it is, so it may hold nothing that needs escaping. */
static fano_status check_base_path(char *path, fano_error *error)
{
    size_t length = strlen(path);
    while (length && path[length - 1] == '/')
        path[--length] = '\0';
    bool plain = length <= BASE_PATH_LIMIT && !strstr(path, "//") && !strstr(path, "/.");
    for (size_t i = 0; i < length; i++)
        plain &= i ? isalnum((unsigned char)path[i]) || strchr("/-._~", path[i]) : path[i] == '/';
    if (plain)
        return FANO_OK;
    return FANO_FAIL(error, FANO_INVALID, "",
                     "base_path must be a path such as /fano, of at most %d ASCII letters, digits "
                     "and / - . _ ~, not \"%.140s\"",
                     BASE_PATH_LIMIT, path);
}

fano_status config_finish(config *settings, fano_error *error)
{
    fano_status status = FANO_OK;
    char here[PATH_MAX];
    if (!settings->tls_certificate[0] != !settings->tls_key[0])
        return FANO_FAIL(error, FANO_INVALID, "", "tls_certificate and tls_key go together");
    if (settings->max_body > FANO_MAX_SPEC_BYTES || settings->max_nesting > FANO_MAX_NESTING)
        return FANO_FAIL(error, FANO_INVALID, "",
                         "max_body can be at most %dM and max_nesting at most %d, as in any spec",
                         FANO_MAX_SPEC_BYTES >> 20, FANO_MAX_NESTING);
    if (settings->max_waiting == CONFIG_AUTO)
        settings->max_waiting = settings->max_connections * 3 / 4;
    if (settings->max_waiting >= settings->max_connections)
        return FANO_FAIL(error, FANO_INVALID, "", "max_waiting must be below max_connections");
    FANO_TRY(check_base_path(settings->base_path, error));
    if (!getcwd(here, sizeof here))
        return FANO_FAIL(error, FANO_IO, "", "the current folder is gone");
    for (size_t i = 0; i < SETTING_COUNT; i++) {
        if (table[i].kind != PATH)
            continue;
        char **path = member(settings, &table[i]);
        FANO_TRY(set_text(path, *path, here, error));
    }
    if (strlen(settings->data) > PATH_MAX / 2)
        return FANO_FAIL(error, FANO_INVALID, "", "the path of the data folder is too long");
    if (!settings->database[0])
        FANO_TRY(set_text(&settings->database, "fano.db", settings->data, error));
    FANO_TRY(find_worker(settings, error));
done:
    return status;
}

int64_t config_request_rate(const config *settings, bool has_tokens)
{
    if (settings->request_rate != CONFIG_AUTO)
        return settings->request_rate;
    return has_tokens ? 200 : 0; /* with no tokens there is nobody to be fair to */
}

void config_help(FILE *stream)
{
    for (const setting *row = table; row < table + SETTING_COUNT; row++) {
        char flag[64];
        snprintf(flag, sizeof flag, "--%s %s", row->name, kinds[row->kind].placeholder);
        for (char *letter = flag; (letter = strchr(letter, '_'));)
            *letter = '-';
        fprintf(stream, "  %-26s %s", flag, row->help);
        if (row->initial[0])
            fprintf(stream, " (%s)", row->initial);
        fputc('\n', stream);
    }
}
