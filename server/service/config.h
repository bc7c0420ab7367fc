/* The daemon's settings. One table in config.c names them all: it serves the config file, the
 * command line (`max_body = 1M` is also `--max-body 1M`) and the help. docs/server.md explains
 * each. A config does not change once the daemon serves, so every thread may read it. */
#ifndef FANO_SERVICE_CONFIG_H
#define FANO_SERVICE_CONFIG_H

#include <limits.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>

#include "fano/status.h"

/* The value of a number that says `auto`, until config_finish or the executor chooses. */
#define CONFIG_AUTO (-1)

enum { BASE_PATH_LIMIT = 128 };

/* Texts are never NULL, but may be empty. Sizes are in bytes and times in seconds. */
typedef struct config {
    char *data;
    char *database;
    char *listen;
    char *tls_certificate;
    char *tls_key;
    char *cors_origins;
    char *base_path; /* empty, or with a slash at its start and none at its end */

    char *executor;
    int64_t workers;
    int64_t cores;
    int64_t job_threads;
    int64_t job_memory;
    double job_time;
    int64_t max_crashes;
    double drain_time;
    double retention;
    int64_t min_free_space;

    int64_t max_body;
    int64_t max_nesting;
    int64_t max_queued_per_user;
    int64_t max_running_per_user;
    int64_t max_disk_per_user;
    int64_t request_rate;
    int64_t request_burst;
    int64_t max_connections;
    int64_t max_waiting;
    int64_t max_waiting_per_user;
    int64_t max_requests_per_user;
    int64_t max_buffered_per_user;
    double request_time;
    double heartbeat;

    int64_t helpers;
    int64_t helper_memory;
    double helper_time;
    double preview_time;

    /* docs/slurm.md explains these. */
    char *slurm_partition;
    char *slurm_account;
    char *slurm_options;
    char *slurm_commands;
    char *slurm_worker;
    double slurm_min_time;
    double slurm_part_time;
    int64_t slurm_max_parts;
    int64_t slurm_parts_at_once;
    double slurm_poll;
    double slurm_grace;

    char worker_program[PATH_MAX]; /* `fano`, beside our own executable */
} config;

/* Fill in the defaults. Whatever it returns, release with config_free. */
fano_status config_init(config *settings, fano_error *error);
void config_free(config *settings);

/* Set one setting from text. A relative path is taken from `folder`, unless that is NULL. */
fano_status config_set(config *settings, const char *name, const char *value, const char *folder,
                       fano_error *error);

/* Check the settings against each other, make paths absolute and find the worker. */
fano_status config_finish(config *settings, fano_error *error);

/* Requests a second from each user, or 0 for no limit. */
int64_t config_request_rate(const config *settings, bool has_tokens);

/* List the settings as flags. */
void config_help(FILE *stream);

#endif
