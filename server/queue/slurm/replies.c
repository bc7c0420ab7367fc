/* Parsers for the output of Slurm's commands. */
#include "queue/slurm/replies.h"

#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { DEFAULT_ARRAY_SIZE = 1001, DEFAULT_JOB_COUNT = 10000 };

/* Each list ends with NULL. */
static const char *const ended_states[] = {"COMPLETED",     "FAILED",    "CANCELLED", "TIMEOUT",
                                           "NODE_FAIL",     "BOOT_FAIL", "PREEMPTED", "DEADLINE",
                                           "OUT_OF_MEMORY", NULL};
static const char *const hopeless_reasons[] = {
    "PartitionTimeLimit", "PartitionConfig", "BadConstraints", "MaxMemPerLimit", "PerJob", NULL};
static const char *const stranded_words[] = {"requeued held", "requeued_held", "JobHoldMaxRequeue",
                                             NULL};
/* These are about what is asked for, so the same request would always get the same answer. */
static const char *const permanent_words[] = {"Invalid partition name",
                                              "Invalid account",
                                              "Invalid qos",
                                              "Invalid feature",
                                              "Invalid generic resource",
                                              "Invalid job array",
                                              "Invalid license",
                                              "Invalid wckey",
                                              "Invalid node name",
                                              "Memory specification can not be satisfied",
                                              "CPU count per node can not be satisfied",
                                              "More processors requested than permitted",
                                              "Requested node configuration is not available",
                                              "Requested time limit is invalid",
                                              "PerJob",
                                              "unrecognized option",
                                              "invalid option",
                                              "requires an argument",
                                              NULL};
static const char *const unreached_words[] = {
    "connect failure", "Connection refused", "standby mode", "uthentication", "Munge", NULL};
static const char *const unanswered_words[] = {"Unable to contact slurm controller",
                                               "timed out",
                                               "Zero Bytes",
                                               "temporarily",
                                               "Communication",
                                               "Connection reset",
                                               "Transport endpoint",
                                               "Unexpected missing socket",
                                               "Unexpected message",
                                               "try again",
                                               NULL};

static bool holds_any(const char *text, const char *const *words)
{
    while (*words && !strstr(text, *words))
        words++;
    return *words != NULL;
}

/* The number after `key` and an equals sign, or `absent`. */
static int64_t number_after(const char *text, const char *key, int64_t absent)
{
    const char *at = strstr(text, key);
    at = at ? at + strlen(key) + strspn(at + strlen(key), " =") : "";
    return isdigit((unsigned char)*at) ? strtoll(at, NULL, 10) : absent;
}

/* To fill the controller's table of jobs would shut everybody else out. */
int64_t slurm_read_job_share(const char *settings)
{
    int64_t half = number_after(settings, "\nMaxJobCount ", DEFAULT_JOB_COUNT) / 2;
    return half > 1 ? half : 1;
}

int64_t slurm_read_array_size(const char *settings)
{
    const int64_t bounds[] = {number_after(settings, "\nMaxArraySize ", DEFAULT_ARRAY_SIZE),
                              number_after(settings, "max_array_tasks", INT64_MAX),
                              number_after(settings, "\nMaxJobCount ", INT64_MAX) / 2};
    int64_t size = INT64_MAX;
    for (size_t i = 0; i < sizeof bounds / sizeof *bounds; i++)
        size = bounds[i] < size ? bounds[i] : size;
    return size > 1 ? size : 1;
}

/* [[days-]hours:]minutes:seconds, or a word for no limit. */
static int64_t read_minutes(const char *text)
{
    int64_t days = 0;
    int64_t seconds = 0;
    if (!isdigit((unsigned char)*text))
        return INT64_MAX;
    for (char *end = NULL;; text = end + 1) {
        int64_t number = strtoll(text, &end, 10);
        if (*end == '-')
            days = number;
        else
            seconds = 60 * seconds + number;
        if (*end != '-' && *end != ':')
            return 1440 * days + seconds / 60;
    }
}

static bool is_chosen(char *name, const char *partitions)
{
    size_t length = strcspn(name, "*");
    if (!*partitions)
        return name[length] == '*';
    for (const char *at = partitions; *at; at += strcspn(at, ","), at += strspn(at, ","))
        if (strcspn(at, ",") == length && strncmp(at, name, length) == 0)
            return true;
    return false;
}

/* Cut a line at its bars. The last field takes the rest. False if there are too few. */
static bool split(char *line, char **fields, size_t count)
{
    for (size_t i = 0; i + 1 < count && line; i++)
        fields[i] = strsep(&line, "|");
    fields[count - 1] = line;
    return line != NULL;
}

static void raise_to(int64_t *value, int64_t other)
{
    *value = other > *value ? other : *value;
}

void slurm_read_partitions(const char *lines, const char *partitions, slurm_limits *limits)
{
    *limits = (slurm_limits){.array_size = limits->array_size, .job_share = limits->job_share};
    for (const char *at = lines; *at; at += strcspn(at, "\n"), at += strspn(at, "\n")) {
        char line[256];
        char *fields[4];
        snprintf(line, sizeof line, "%.*s", (int)strcspn(at, "\n"), at);
        if (!split(line, fields, 4) || !is_chosen(fields[0], partitions))
            continue;
        raise_to(&limits->minutes, read_minutes(fields[1]));
        raise_to(&limits->cores, strtoll(fields[2], NULL, 10));
        raise_to(&limits->mebibytes, strtoll(fields[3], NULL, 10));
    }
    if (limits->minutes == INT64_MAX)
        limits->minutes = 0;
    limits->ignores_memory = limits->mebibytes == 1; /* RealMemory's default */
    if (limits->ignores_memory)
        limits->mebibytes = 0;
}

bool slurm_read_task(char *line, slurm_task *task)
{
    char *fields[7];
    if (!split(line, fields, 7))
        return false;
    *task = (slurm_task){.job = strtoll(fields[0], NULL, 10),
                         .index = strtoll(fields[1], NULL, 10), /* N/A outside an array */
                         .state = fields[2],
                         .status = (int)strtol(fields[3], NULL, 10),
                         .node = fields[4],
                         .reason = fields[5],
                         .name = fields[6]};
    return task->job > 0 && task->index >= 0;
}

bool slurm_task_has_ended(const slurm_task *task)
{
    return holds_any(task->state, ended_states);
}

bool slurm_task_is_stuck(const slurm_task *task)
{
    return strcmp(task->state, "PENDING") == 0 && holds_any(task->reason, hopeless_reasons);
}

bool slurm_task_is_stranded(const slurm_task *task)
{
    return !slurm_task_has_ended(task) && holds_any(task->reason, stranded_words);
}

int64_t slurm_read_job_id(const char *output)
{
    /* A site's wrapper may print lines of its own. */
    for (const char *at = output; *at; at += strcspn(at, "\n"), at += strspn(at, "\n")) {
        size_t digits = strspn(at, "0123456789");
        if (digits && strchr(";\n", at[digits]))
            return strtoll(at, NULL, 10);
    }
    return 0;
}

slurm_complaint slurm_read_complaint(const char *complaint)
{
    if (strstr(complaint, "MaxSubmitJob") || strstr(complaint, "GrpSubmitJob"))
        return SLURM_TOO_MANY;
    if (holds_any(complaint, unreached_words))
        return SLURM_UNREACHED;
    if (holds_any(complaint, unanswered_words))
        return SLURM_UNANSWERED;
    return holds_any(complaint, permanent_words) ? SLURM_REFUSED : SLURM_DECLINED;
}

void slurm_condense(const char *errors, char *line, size_t size)
{
    static const char tag[] = "error: ";
    size_t used = 0;
    line[0] = '\0';
    for (const char *at = errors; *at; at += strcspn(at, "\n"), at += strspn(at, "\n")) {
        size_t length = strcspn(at, "\n");
        const char *tagged = memmem(at, length, tag, sizeof tag - 1);
        const char *text = tagged ? tagged + sizeof tag - 1 : at;
        length -= (size_t)(text - at);
        while (length && strchr(". \r", text[length - 1]))
            length--;
        if (!length || memmem(line, used, text, length))
            continue;
        if (used + 2 + length >= size)
            used = 0;
        snprintf(line + used, size - used, "%s%.*s", used ? "; " : "", (int)length, text);
        used = strlen(line);
    }
}
