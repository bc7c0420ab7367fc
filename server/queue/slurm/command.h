/* One short-lived program that runs beside the scheduler, which never waits for it: a Slurm command
 * can hang for as long as the controller is away. No shell is involved. */
#ifndef FANO_QUEUE_SLURM_COMMAND_H
#define FANO_QUEUE_SLURM_COMMAND_H

#include <stdbool.h>
#include <sys/types.h>

/* Idle when zeroed. */
typedef struct slurm_command {
    pid_t process;
    int output, errors; /* files in memory */
    double started;
} slurm_command;

typedef struct slurm_reply {
    int status;          /* the exit status, or -1 if it was killed or its output was lost */
    bool never_ran;      /* the program or its libraries are missing */
    char *output;        /* NULL if it was lost; free() it */
    char complaint[320]; /* if the status is not 0: what it said, on one line */
} slurm_reply;

/* False if there is no process or memory to be had just now. */
bool slurm_command_start(slurm_command *command, const char *const *arguments);

/* True once, when the command has ended or has been killed for taking too long. */
bool slurm_command_reply(slurm_command *command, slurm_reply *reply);

/* Kill it, if it runs. */
void slurm_command_abandon(slurm_command *command);

#endif
