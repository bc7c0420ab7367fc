/* The command that prints the finished points of a job in any state. */
#ifndef FANO_WORKER_CLI_PARTIAL_H
#define FANO_WORKER_CLI_PARTIAL_H

#include "worker/cli/arguments.h"

fano_command fano_command_partial;

#endif
