/* Linked into a copy of fanod, this makes its allocations fail on request, those of its libraries
 * included. A test steers it through the file named by FANO_FAULTS, which both map. */
#include <dlfcn.h>
#include <errno.h>
#include <fcntl.h>
#include <pthread.h>
#include <stdatomic.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <unistd.h>

#ifdef __SANITIZE_ADDRESS__
#define REAL(name) __asm__("__interceptor_" #name)
#else
#define REAL(name) __asm__("__libc_" #name)
#endif

void *real_malloc(size_t size) REAL(malloc);
void *real_calloc(size_t count, size_t size) REAL(calloc);
void *real_realloc(void *block, size_t size) REAL(realloc);

typedef struct faults {
    _Atomic int64_t count;       /* of allocations so far */
    _Atomic int64_t first, last; /* these fail, and those between them */
    _Atomic int64_t one_in;      /* unless 0, so many others fail, as if at random */
} faults;

static faults *plan;
static _Thread_local bool spared;

__attribute__((constructor)) static void map_plan(void)
{
    const char *path = getenv("FANO_FAULTS");
    if (!path)
        return;
    int descriptor = open(path, O_RDWR | O_CLOEXEC);
    void *shared = mmap(NULL, sizeof *plan, PROT_READ | PROT_WRITE, MAP_SHARED, descriptor, 0);
    if (shared == MAP_FAILED)
        abort();
    close(descriptor);
    plan = shared;
}

/* This runs before the sanitizers are ready. */
__attribute__((no_sanitize("address", "undefined"))) static bool fails(void)
{
    if (!plan || spared)
        return false;
    int64_t number = ++plan->count;
    uint64_t one_in = (uint64_t)plan->one_in;
    uint64_t mixed = (uint64_t)number * 0x9e3779b97f4a7c15U;
    mixed = (mixed ^ mixed >> 31) * 0xbf58476d1ce4e5b9U >> 32;
    bool failing =
        (number >= plan->first && number <= plan->last) || (one_in && mixed % one_in == 0);
    if (failing)
        errno = ENOMEM;
    return failing;
}

#ifdef __SANITIZE_ADDRESS__
/* The sanitizer calls this to set each thread up, and aborts if it fails. */
__attribute__((no_sanitize("address", "undefined"))) int pthread_getattr_np(pthread_t thread,
                                                                            pthread_attr_t *found)
{
    spared = true;
    int (*real)(pthread_t, pthread_attr_t *) = dlsym(RTLD_NEXT, "pthread_getattr_np");
    int cause = real(thread, found);
    spared = false;
    return cause;
}
#endif

void *malloc(size_t size)
{
    return fails() ? NULL : real_malloc(size);
}

void *calloc(size_t nmemb, size_t size)
{
    return fails() ? NULL : real_calloc(nmemb, size);
}

void *realloc(void *ptr, size_t size)
{
    return size && fails() ? NULL : real_realloc(ptr, size);
}
