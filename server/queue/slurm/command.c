/* Starting a program beside the scheduler, and collecting its output without waiting. */
#include "queue/slurm/command.h"

#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

#include "common/file.h"
#include "common/system.h"
#include "queue/slurm/replies.h"
#include "service/clock.h"
#include "service/process.h"

/* Longer than sbatch's own retries when the controller's job table is full. */
static const double PATIENCE = 180;
static const size_t OUTPUT_LIMIT = (size_t)256 << 20;

/* How a command finds its cluster. The SBATCH_ and SQUEUE_ variables, which change what is asked
 * and printed, are left behind with the rest of the daemon's environment. */
static const char *const passed_variables[] = {"SLURM_CONF=", "SLURM_CONF_SERVER="};
enum { PASSED_COUNT = sizeof passed_variables / sizeof *passed_variables };

static void close_files(slurm_command *command)
{
    if (command->output >= 0)
        close(command->output);
    if (command->errors >= 0)
        close(command->errors);
    command->process = 0;
}

bool slurm_command_start(slurm_command *command, const char *const *arguments)
{
    const char *environment[PASSED_COUNT + 1] = {0};
    size_t count = 0;
    for (char **entry = environ; *entry; entry++)
        for (size_t i = 0; i < PASSED_COUNT && count < PASSED_COUNT; i++)
            if (strncmp(*entry, passed_variables[i], strlen(passed_variables[i])) == 0)
                environment[count++] = *entry;
    *command = (slurm_command){.output = fano_memory_file("output"),
                               .errors = fano_memory_file("errors"),
                               .started = clock_now()};
    if (command->output >= 0 && command->errors >= 0)
        command->process = process_start(&(process_plan){.arguments = arguments,
                                                         .environment = environment,
                                                         .input = -1,
                                                         .output = command->output,
                                                         .errors = command->errors});
    if (command->process <= 0)
        close_files(command);
    return command->process > 0;
}

static char *read_back(int descriptor)
{
    char *text = NULL;
    size_t size = 0;
    if (lseek(descriptor, 0, SEEK_SET) != 0 ||
        fano_descriptor_read(descriptor, "output", OUTPUT_LIMIT, &text, &size, NULL) != FANO_OK)
        return NULL;
    return text;
}

bool slurm_command_reply(slurm_command *command, slurm_reply *reply)
{
    int status = 0;
    if (!command->process)
        return false;
    bool late = clock_now() - command->started > PATIENCE;
    if (!process_wait(command->process, 0, &status)) {
        if (late)
            process_kill(command->process);
        return false;
    }
    *reply =
        (slurm_reply){.output = read_back(command->output), .never_ran = process_never_ran(status)};
    reply->status = reply->output && WIFEXITED(status) ? WEXITSTATUS(status) : -1;
    if (reply->status != 0) {
        char *errors = read_back(command->errors);
        slurm_condense(errors ? errors : "", reply->complaint, sizeof reply->complaint);
        free(errors);
        char cause[96];
        process_describe(status, cause, sizeof cause);
        if (!reply->complaint[0])
            snprintf(reply->complaint, sizeof reply->complaint, "the command %s",
                     late ? "did not answer" : cause);
    }
    close_files(command);
    return true;
}

void slurm_command_abandon(slurm_command *command)
{
    int status = 0;
    if (!command->process)
        return;
    process_kill(command->process);
    waitpid(command->process, &status, 0);
    close_files(command);
}
