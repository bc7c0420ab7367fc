#include "base/memory.h"

#include <string.h>

void *fano_calloc(size_t count, size_t size)
{
    return calloc(count ? count : 1, size);
}

void *fano_duplicate(const void *items, size_t count, size_t size)
{
    void *copy = fano_calloc(count, size);
    if (copy && count)
        memcpy(copy, items, count * size);
    return copy;
}

/* The capacity is at least the next power of two, so it need not be stored. */
void *fano_append(void *array, size_t *count, size_t size)
{
    char *items;
    memcpy(&items, array, sizeof items);
    if ((*count & (*count - 1)) == 0) {
        items = reallocarray(items, *count ? 2 * *count : 1, size);
        if (!items)
            return NULL;
        memcpy(array, &items, sizeof items);
    }
    return memset(items + (*count)++ * size, 0, size);
}
