/* Preparing the process for numerics, counting its cores, and writing its messages. */
#include "worker/job/process.h"

#include <cblas.h>
#include <jansson.h>
#include <malloc.h>
#include <math.h>
#include <sched.h>
#include <signal.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>
#include <sys/mman.h>
#include <time.h>

#include "common/json.h"

/* OpenBLAS starts a spinning thread for each core as it loads, before main() could set its
 * environment. It counts cores by affinity, so the process keeps to one core while libraries load
 * and no such thread is made. */
static cpu_set_t own_cores;
static bool narrowed;

static void narrow_affinity(void)
{
    int core = sched_getcpu();
    if (core < 0 || core >= CPU_SETSIZE || sched_getaffinity(0, sizeof own_cores, &own_cores) != 0)
        return;
    cpu_set_t one;
    CPU_ZERO(&one);
    CPU_SET(core, &one);
    narrowed = sched_setaffinity(0, sizeof one, &one) == 0;
}

static void (*const before_libraries)(void)
    __attribute__((section(".preinit_array"), used)) = narrow_affinity;

/* To touch a fresh page can cost more than the arithmetic done on it. So keep freed memory, and
 * begin with a stretch of huge pages. */
static void prepare_heap(void)
{
    enum { STRETCH = 128 << 20, PAGE = 4096 };
    mallopt(M_MMAP_THRESHOLD, 32 << 20);
    mallopt(M_TRIM_THRESHOLD, 256 << 20);
    mallopt(M_ARENA_MAX, (CPU_COUNT(&own_cores) + 1) / 2); /* two threads can share one well */
    mallopt(M_TOP_PAD, STRETCH);
    char *start = malloc(1 << 20);
    if (start)
        (void)madvise(start - (uintptr_t)start % PAGE, STRETCH, MADV_HUGEPAGE);
    free(start);
    mallopt(M_TOP_PAD, 4 << 20);
}

void fano_process_start(void)
{
    if (narrowed)
        sched_setaffinity(0, sizeof own_cores, &own_cores);
    openblas_set_num_threads(1);
    prepare_heap();
    json_object_seed(0);
    signal(SIGXFSZ, SIG_IGN); /* the write fails instead, and is reported */
}

/* The number after `key` in a small file, or 0. With `next`, also the number after that. */
static double number_in_file(const char *path, const char *key, double *next)
{
    char *text = NULL;
    size_t size = 0;
    if (fano_file_read(path, 1 << 16, &text, &size, NULL) != FANO_OK)
        return 0;
    char *at = strstr(text, key);
    double value = at ? strtod(at + strlen(key), &at) : 0;
    if (next)
        *next = at ? strtod(at, NULL) : 0;
    free(text);
    return value;
}

int fano_available_cores(void)
{
    cpu_set_t set;
    int cores = sched_getaffinity(0, sizeof set, &set) == 0 ? CPU_COUNT(&set) : 1;
    double period = 0;
    double quota = number_in_file("/sys/fs/cgroup/cpu.max", "", &period);
    return quota > 0 && period > 0 ? (int)fmin(cores, ceil(quota / period)) : cores;
}

int fano_usable_threads(int wanted)
{
    return openblas_get_parallel() == OPENBLAS_SEQUENTIAL ? 1 : wanted;
}

/* Not getrusage, whose peak starts from that of the parent. */
size_t fano_peak_bytes(void)
{
    return 1024 * (size_t)number_in_file("/proc/self/status", "VmHWM:", NULL);
}

/* The length of a control character, line separator or noncharacter at `c`, or 0. */
static size_t control_length(const unsigned char *c)
{
    if (c[0] < 0x20 || c[0] == 0x7f)
        return 1;
    if (c[0] == 0xc2 && c[1] >= 0x80 && c[1] < 0xa0)
        return 2;
    if (c[0] == 0xe2 && c[1] == 0x80 && (c[2] == 0xa8 || c[2] == 0xa9))
        return 3;
    return c[0] == 0xef && c[1] == 0xbf && (c[2] == 0xbe || c[2] == 0xbf) ? 3 : 0;
}

const char *fano_plain_text(char *plain, size_t size, const char *text)
{
    const unsigned char *c = (const unsigned char *)(text ? text : "");
    size_t used = 0;
    while (*c && used + 1 < size) {
        size_t control = control_length(c);
        plain[used++] = (char)(control ? ' ' : *c);
        c += control ? control : 1;
    }
    for (; used > 0 && (*c & 0xc0) == 0x80; c--)
        used--;
    plain[used] = '\0';
    fano_utf8_repair(plain, used);
    return plain;
}

const char *fano_short_text(char *plain, size_t size, size_t letters, const char *text)
{
    static const char DOTS[] = "\u2026";
    char *c = plain;
    fano_plain_text(plain, size - strlen(DOTS), text);
    for (size_t seen = 0; *c; c++) {
        if (((unsigned char)*c & 0xc0) != 0x80 && ++seen > letters)
            break;
    }
    if (*c)
        memcpy(c, DOTS, sizeof DOTS);
    return plain;
}

static void say(const char *prefix, const char *format, va_list arguments)
{
    char text[2048];
    char plain[sizeof text];
    vsnprintf(text, sizeof text, format, arguments);
    fprintf(stderr, "%s %s\n", prefix, fano_plain_text(plain, sizeof plain, text));
}

void fano_worker_log(const char *format, ...)
{
    char stamp[32];
    struct tm utc;
    time_t now = time(NULL);
    strftime(stamp, sizeof stamp, "%Y-%m-%dT%H:%M:%SZ", gmtime_r(&now, &utc));
    va_list arguments;
    va_start(arguments, format);
    say(stamp, format, arguments);
    va_end(arguments);
}

void fano_complain(const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    say("fano:", format, arguments);
    va_end(arguments);
}

double fano_process_seconds(void)
{
    struct timespec used = {0};
    clock_gettime(CLOCK_PROCESS_CPUTIME_ID, &used);
    return (double)used.tv_sec + 1e-9 * (double)used.tv_nsec;
}
