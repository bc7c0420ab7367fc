/* Starting, ending and reaping the daemon's child processes. */
#include "service/process.h"

#include <errno.h>
#include <fcntl.h>
#include <math.h>
#include <poll.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/prctl.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include "common/system.h"
#include "service/clock.h"

enum { ENVIRONMENT_SIZE = 48 };

static const char *const fixed_variables[] = {"PATH=/usr/local/bin:/usr/bin:/bin", "LC_ALL=C",
                                              "OPENBLAS_NUM_THREADS=1", "OMP_NUM_THREADS=1"};

/* These say how programs run on this machine, and hold no secret. */
static const char *const inherited_variables[] = {
    "LD_LIBRARY_PATH=", "TMPDIR=",       "OPENBLAS_CORETYPE=",
    "ASAN_OPTIONS=",    "LSAN_OPTIONS=", "UBSAN_OPTIONS="};

static void make_environment(const process_plan *plan, const char *variables[ENVIRONMENT_SIZE])
{
    size_t count = 0;
    for (const char *const *extra = plan->environment; extra && *extra; extra++)
        if (count < ENVIRONMENT_SIZE / 2)
            variables[count++] = *extra;
    for (size_t i = 0; i < sizeof fixed_variables / sizeof *fixed_variables; i++)
        variables[count++] = fixed_variables[i];
    for (size_t i = 0; i < sizeof inherited_variables / sizeof *inherited_variables; i++) {
        const char *prefix = inherited_variables[i];
        char **entry = environ;
        while (*entry && strncmp(*entry, prefix, strlen(prefix)) != 0)
            entry++;
        if (*entry)
            variables[count++] = *entry;
    }
    variables[count] = NULL;
}

static bool redirect(int from, int to)
{
    return dup2(from >= 0 ? from : open("/dev/null", O_RDWR | O_CLOEXEC), to) == to;
}

/* When memory runs out, let the kernel take this process and not the daemon. */
static void volunteer_for_killing(void)
{
    int descriptor = open("/proc/self/oom_score_adj", O_WRONLY | O_CLOEXEC);
    while (descriptor >= 0 && write(descriptor, "500", 3) < 0 && errno == EINTR)
        continue;
}

/* Runs between fork and exec in a threaded program: system calls only. */
static _Noreturn void become(const process_plan *plan, const char **variables, pid_t parent)
{
    setpgid(0, 0);
    if (prctl(PR_SET_PDEATHSIG, SIGKILL) != 0 || getppid() != parent)
        _exit(127);
    if (!redirect(plan->input, STDIN_FILENO) || !redirect(plan->output, STDOUT_FILENO) ||
        !redirect(plan->errors, STDERR_FILENO))
        _exit(127);
    volunteer_for_killing();
    fano_close_from(3);
    setpriority(PRIO_PROCESS, 0, getpriority(PRIO_PROCESS, 0) + plan->niceness);
    signal(SIGPIPE, SIG_DFL);
    sigset_t none;
    sigemptyset(&none);
    sigprocmask(SIG_SETMASK, &none, NULL);
    execve(plan->arguments[0], (char *const *)plan->arguments, (char *const *)variables);
    _exit(127);
}

pid_t process_start(const process_plan *plan)
{
    const char *variables[ENVIRONMENT_SIZE];
    make_environment(plan, variables);
    pid_t parent = getpid();
    pid_t child = fork();
    if (child == 0)
        become(plan, variables, parent);
    if (child > 0)
        setpgid(child, child); /* here too, so that the group exists whichever runs first */
    return child;
}

static bool has_ended(pid_t child)
{
    siginfo_t found = {0};
    return waitid(P_PID, (id_t)child, &found, WEXITED | WNOHANG | WNOWAIT) == 0 && found.si_pid;
}

bool process_wait(pid_t child, double seconds, int *status)
{
    if (seconds > 0) {
        /* Where the kernel has no pidfd this merely sleeps. */
        struct pollfd watched = {.fd = fano_process_descriptor(child), .events = POLLIN};
        poll(&watched, 1, (int)ceil(1000 * seconds));
        if (watched.fd >= 0)
            close(watched.fd);
    }
    if (!has_ended(child))
        return false;
    process_kill(child); /* before the reaping frees the group's number for others */
    return waitpid(child, status, 0) == child;
}

void process_kill(pid_t child)
{
    kill(-child, SIGKILL);
}

int64_t process_memory(pid_t child)
{
    char text[128];
    snprintf(text, sizeof text, "/proc/%d/statm", (int)child);
    int descriptor = open(text, O_RDONLY | O_CLOEXEC);
    if (descriptor < 0)
        return 0;
    ssize_t size = read(descriptor, text, sizeof text - 1);
    close(descriptor);
    text[size > 0 ? size : 0] = '\0';
    const char *resident = strchr(text, ' ');
    return resident ? strtoll(resident, NULL, 10) * sysconf(_SC_PAGESIZE) : 0;
}

bool process_never_ran(int status)
{
    return WIFEXITED(status) && (WEXITSTATUS(status) == 126 || WEXITSTATUS(status) == 127);
}

void process_describe(int status, char *text, size_t size)
{
    if (WIFSIGNALED(status)) {
        snprintf(text, size, "was killed by signal %d (%s)", WTERMSIG(status),
                 fano_signal_name(WTERMSIG(status)));
    } else if (process_never_ran(status)) {
        snprintf(text, size, "could not be started");
    } else {
        snprintf(text, size, "exited with status %d", WEXITSTATUS(status));
    }
}

process_end process_run(const process_plan *plan, double seconds, int64_t bytes, int *status)
{
    pid_t child = process_start(plan);
    if (child < 0)
        return PROCESS_NOT_STARTED;
    double deadline = clock_now() + seconds;
    process_end end = PROCESS_ENDED;
    while (!process_wait(child, 0.05, status)) {
        if (end == PROCESS_ENDED && plan->give_up && plan->give_up(plan->context))
            end = PROCESS_GIVEN_UP;
        if (end == PROCESS_ENDED && clock_now() > deadline)
            end = PROCESS_TOO_SLOW;
        if (end == PROCESS_ENDED && process_memory(child) > bytes)
            end = PROCESS_TOO_LARGE;
        if (end != PROCESS_ENDED)
            process_kill(child);
    }
    return end;
}
