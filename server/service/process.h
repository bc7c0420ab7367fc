/* Child processes that cannot outlive the daemon and inherit nothing from it.
 *
 * A child gets its own process group, a fixed environment, default signals and only its three
 * standard descriptors. The kernel kills it when the thread that started it ends, so that thread
 * must also be the one to wait for it. */
#ifndef FANO_SERVICE_PROCESS_H
#define FANO_SERVICE_PROCESS_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <sys/types.h>

typedef struct process_plan {
    const char *const *arguments;   /* the first is the program's path; NULL ends them */
    const char *const *environment; /* "NAME=value" beside the fixed ones, or NULL */
    int input, output, errors;      /* descriptors above 2, or -1 for /dev/null */
    int niceness;
    bool (*give_up)(const void *context); /* or NULL; process_run asks it now and then */
    const void *context;
} process_plan;

/* The child's id, or -1 with errno set. If the program cannot be run, the child exits with 127. */
pid_t process_start(const process_plan *plan);

/* Whether the child has ended; if so it is reaped, with anything that it left running, and `status`
 * is as from waitpid. Waits at most `seconds`. */
bool process_wait(pid_t child, double seconds, int *status);

/* Send SIGKILL to the child and its descendants. It must still be waited for. */
void process_kill(pid_t child);

/* Resident bytes, or 0 if unknown. */
int64_t process_memory(pid_t child);

/* Whether the status is that of a program that could not be run, or whose libraries are missing. */
bool process_never_ran(int status);

/* "was killed by signal 11 (SEGV)" or "exited with status 1". */
void process_describe(int status, char *text, size_t size);

typedef enum process_end {
    PROCESS_ENDED, /* by itself: see the status */
    PROCESS_NOT_STARTED,
    PROCESS_GIVEN_UP,
    PROCESS_TOO_SLOW,
    PROCESS_TOO_LARGE
} process_end;

/* Start a child and wait for it, killing it after `seconds` or above `bytes` of memory. */
process_end process_run(const process_plan *plan, double seconds, int64_t bytes, int *status);

#endif
