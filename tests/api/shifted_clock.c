/* Linked into a copy of fanod, this moves its calendar by the seconds that the file named by
 * FANO_CLOCK holds, as an int64_t. A test maps the file too. */
#include <fcntl.h>
#include <stdint.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <sys/syscall.h>
#include <time.h>
#include <unistd.h>

static const _Atomic int64_t *shift;

__attribute__((constructor)) static void map_shift(void)
{
    const char *path = getenv("FANO_CLOCK");
    int descriptor = path ? open(path, O_RDONLY | O_CLOEXEC) : -1;
    if (descriptor < 0)
        return;
    void *mapped = mmap(NULL, sizeof *shift, PROT_READ, MAP_SHARED, descriptor, 0);
    shift = mapped == MAP_FAILED ? NULL : mapped;
    close(descriptor);
}

int shifted_time(clockid_t clock, struct timespec *now) __asm__("clock_gettime");

int shifted_time(clockid_t clock, struct timespec *now)
{
    long status = syscall(SYS_clock_gettime, clock, now);
    if (status == 0 && clock == CLOCK_REALTIME && shift)
        now->tv_sec += *shift;
    return (int)status;
}
