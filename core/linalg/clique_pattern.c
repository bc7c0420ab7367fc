#include "linalg/clique_pattern.h"

#include <limits.h>

#include "base/check.h"

typedef struct cliques {
    size_t count;
    const size_t *starts;
    const int *members;
    size_t *entry_starts; /* by clique, into the entries */
    size_t *place_starts; /* by row, into places */
    int (*places)[2];     /* the clique, and the position in it */
} cliques;

static fano_status list_places(cliques *c, size_t size)
{
    if (!FANO_NEW(c->place_starts, size + 2) || !FANO_NEW(c->places, c->starts[c->count]))
        return FANO_NO_MEMORY;
    for (size_t j = 0; j < c->starts[c->count]; j++)
        if (c->members[j] >= 0)
            c->place_starts[c->members[j] + 2]++;
    for (size_t i = 0; i < size; i++)
        c->place_starts[i + 2] += c->place_starts[i + 1];
    for (size_t i = 0; i < c->count; i++)
        for (size_t j = c->starts[i]; j < c->starts[i + 1]; j++)
            if (c->members[j] >= 0) {
                int *place = c->places[c->place_starts[c->members[j] + 1]++];
                place[0] = (int)i;
                place[1] = (int)(j - c->starts[i]);
            }
    return FANO_OK;
}

/* Visit every entry, row by row, so that each column's rows come out ascending. `ends` is how far
 * each column has got. With no `entries` it only counts. */
static void sweep(const cliques *c, fano_pattern *pattern, long *ends, int *last_rows, int *entries)
{
    for (size_t row = 0; row < pattern->size; row++)
        for (size_t p = c->place_starts[row]; p < c->place_starts[row + 1]; p++) {
            size_t clique = (size_t)c->places[p][0];
            size_t size = c->starts[clique + 1] - c->starts[clique];
            for (size_t j = 0; j < size; j++) {
                int column = c->members[c->starts[clique] + j];
                if (column < 0)
                    continue;
                ends[column] += last_rows[column] != (int)row + 1;
                last_rows[column] = (int)row + 1;
                if (!entries)
                    continue;
                pattern->rows[ends[column] - 1] = (long)row;
                entries[c->entry_starts[clique] + j * size + (size_t)c->places[p][1]] =
                    (int)ends[column] - 1;
            }
        }
}

fano_status fano_pattern_of_cliques(size_t count, const size_t *starts, const int *members,
                                    fano_pattern *pattern, int **entries)
{
    fano_status status = FANO_OK;
    cliques c = {count, starts, members, .places = NULL};
    size_t size = pattern->size;
    long *ends = NULL;
    int *last_rows = NULL;
    FANO_HAVE(FANO_NEW(c.entry_starts, count + 1));
    for (size_t i = 0; i < count; i++)
        c.entry_starts[i + 1] =
            c.entry_starts[i] + (starts[i + 1] - starts[i]) * (starts[i + 1] - starts[i]);
    FANO_TRY(c.entry_starts[count] < INT_MAX ? list_places(&c, size) : FANO_LIMIT);
    FANO_HAVE(FANO_NEW(ends, size) && FANO_NEW(last_rows, size) &&
              FANO_NEW(pattern->starts, size + 1));
    sweep(&c, pattern, ends, last_rows, NULL);
    for (size_t j = 0; j < size; j++) {
        pattern->starts[j + 1] = pattern->starts[j] + ends[j];
        ends[j] = pattern->starts[j];
        last_rows[j] = 0;
    }
    FANO_HAVE(FANO_NEW(pattern->rows, (size_t)pattern->starts[size]) &&
              FANO_NEW(*entries, c.entry_starts[count]));
    sweep(&c, pattern, ends, last_rows, *entries);
done:
    free(c.entry_starts);
    free(c.place_starts);
    free(c.places);
    free(ends);
    free(last_rows);
    return status;
}
