#include "fem/skeleton.h"

#include <limits.h>

#include "base/check.h"

typedef struct cliques {
    size_t count;
    size_t *starts;       /* by clique, into members */
    size_t *entry_starts; /* by clique, into the skeleton's entries */
    int *members;         /* skeleton indices, or -1 */
    size_t *place_starts; /* by skeleton index, into places */
    int (*places)[2];     /* the clique, and the position in it */
} cliques;

static fano_status list_unknowns(fano_system *system)
{
    const fano_space *space = system->space;
    fano_skeleton *s = &system->skeleton;
    int *materials = NULL; /* by unknown: 1 + its only material, or -1 */
    if (!FANO_NEW(s->indices, space->size) || !FANO_NEW(s->unknowns, space->size) ||
        !FANO_NEW(s->interior_counts, system->materials) || !FANO_NEW(materials, space->size))
        return FANO_NO_MEMORY;
    for (size_t e = 0; e < space->element_count; e++) {
        const fano_element *element = &space->elements[e];
        for (size_t i = 0; i < element->count; i++) {
            int unknown = space->unknowns[element->first + i];
            if (space->signs[element->first + i] == 0)
                continue;
            s->indices[unknown] = i < element->boundary_count ? 0 : -1;
            bool own = materials[unknown] == 0 || materials[unknown] == element->material + 1;
            materials[unknown] = own ? element->material + 1 : -1;
        }
    }
    for (size_t i = 0; i < space->size; i++) {
        if (materials[i] > 0)
            s->interior_counts[materials[i] - 1]++;
        if (s->indices[i] < 0)
            continue;
        s->indices[i] = (int)s->pattern.size;
        s->unknowns[s->pattern.size++] = (int)i;
    }
    free(materials);
    return FANO_OK;
}

static fano_status list_cliques(const fano_system *system, cliques *c)
{
    const fano_space *space = system->space;
    const int *indices = system->skeleton.indices;
    c->count = space->element_count + system->sides;
    if (!FANO_NEW(c->starts, c->count + 1) || !FANO_NEW(c->entry_starts, c->count + 1) ||
        !FANO_NEW(c->members, space->shape_total + system->op.low_rank_size))
        return FANO_NO_MEMORY;
    size_t at = 0;
    for (size_t i = 0; i < c->count; i++) {
        if (i < space->element_count) {
            const fano_element *element = &space->elements[i];
            for (size_t j = 0; j < element->boundary_count; j++)
                c->members[at++] = space->signs[element->first + j]
                                       ? indices[space->unknowns[element->first + j]]
                                       : -1;
        } else {
            const size_t *range = system->side_starts + (i - space->element_count);
            for (size_t j = range[0]; j < range[1]; j++)
                c->members[at++] = indices[system->low_rank_unknowns[j]];
        }
        c->starts[i + 1] = at;
        c->entry_starts[i + 1] = c->entry_starts[i] + (at - c->starts[i]) * (at - c->starts[i]);
    }
    return c->entry_starts[c->count] < INT_MAX ? FANO_OK : FANO_LIMIT;
}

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
 * each column has got. The first pass only counts. */
static void sweep(const cliques *c, fano_skeleton *s, long *ends, int *last_rows, bool fill)
{
    for (size_t row = 0; row < s->pattern.size; row++)
        for (size_t p = c->place_starts[row]; p < c->place_starts[row + 1]; p++) {
            size_t clique = (size_t)c->places[p][0];
            size_t size = c->starts[clique + 1] - c->starts[clique];
            for (size_t j = 0; j < size; j++) {
                int column = c->members[c->starts[clique] + j];
                if (column < 0)
                    continue;
                ends[column] += last_rows[column] != (int)row + 1;
                last_rows[column] = (int)row + 1;
                if (!fill)
                    continue;
                s->pattern.rows[ends[column] - 1] = (long)row;
                s->entries[c->entry_starts[clique] + j * size + (size_t)c->places[p][1]] =
                    (int)ends[column] - 1;
            }
        }
}

fano_status fano_skeleton_build(fano_system *system)
{
    fano_status status = FANO_OK;
    fano_skeleton *s = &system->skeleton;
    cliques c = {0};
    long *ends = NULL;
    int *last_rows = NULL;
    FANO_TRY(list_unknowns(system));
    size_t size = s->pattern.size;
    FANO_TRY(size ? list_cliques(system, &c) : FANO_MESH);
    FANO_TRY(list_places(&c, size));
    FANO_HAVE(FANO_NEW(ends, size) && FANO_NEW(last_rows, size) &&
              FANO_NEW(s->pattern.starts, size + 1));
    sweep(&c, s, ends, last_rows, false);
    for (size_t j = 0; j < size; j++) {
        s->pattern.starts[j + 1] = s->pattern.starts[j] + ends[j];
        ends[j] = s->pattern.starts[j];
        last_rows[j] = 0;
    }
    /* A function that is left out has sign 0, and adds nothing to entry 0. */
    FANO_HAVE(FANO_NEW(s->pattern.rows, (size_t)s->pattern.starts[size]) &&
              FANO_NEW(s->entries, c.entry_starts[c.count]));
    sweep(&c, s, ends, last_rows, true);
    FANO_TRY(fano_symbolic_new(&s->pattern, &s->symbolic));
done:
    free(c.starts);
    free(c.entry_starts);
    free(c.members);
    free(c.place_starts);
    free(c.places);
    free(ends);
    free(last_rows);
    return status;
}

void fano_skeleton_clear(fano_skeleton *skeleton)
{
    fano_symbolic_free(skeleton->symbolic);
    free(skeleton->pattern.starts);
    free(skeleton->pattern.rows);
    free(skeleton->unknowns);
    free(skeleton->indices);
    free(skeleton->entries);
    free(skeleton->interior_counts);
    *skeleton = (fano_skeleton){0};
}
