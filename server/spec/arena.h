/* Memory that is given out piece by piece and released all at once. An empty arena is NULL. */
#ifndef FANO_SPEC_ARENA_H
#define FANO_SPEC_ARENA_H

#include <stddef.h>

typedef struct fano_arena fano_arena;

/* `count` zeroed items; NULL only on failure. */
void *fano_arena_take(fano_arena **arena, size_t count, size_t size);

void fano_arena_free(fano_arena *arena);

#endif
