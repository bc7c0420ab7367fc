#include "fem/skeleton.h"

#include "base/check.h"
#include "linalg/clique_pattern.h"

typedef struct cliques {
    size_t count;
    size_t *starts; /* by clique, into members */
    int *members;   /* skeleton indices, or -1 */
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
    const fano_sheet_elements *sheets = &system->sheets;
    size_t first_sheet = space->element_count + system->sides;
    c->count = first_sheet + sheets->count;
    if (!FANO_NEW(c->starts, c->count + 1) ||
        !FANO_NEW(c->members, space->shape_total + system->op.low_rank_size + sheets->entries))
        return FANO_NO_MEMORY;
    size_t at = 0;
    for (size_t i = 0; i < c->count; i++) {
        if (i < space->element_count) {
            const fano_element *element = &space->elements[i];
            for (size_t j = 0; j < element->boundary_count; j++)
                c->members[at++] = space->signs[element->first + j]
                                       ? indices[space->unknowns[element->first + j]]
                                       : -1;
        } else if (i >= first_sheet) {
            const fano_sheet_element *sheet = &sheets->items[i - first_sheet];
            for (size_t j = sheet->first; j < sheet->first + sheet->count; j++)
                c->members[at++] = indices[sheets->unknowns[j]];
        } else {
            const size_t *range = system->side_starts + (i - space->element_count);
            for (size_t j = range[0]; j < range[1]; j++)
                c->members[at++] = indices[system->low_rank_unknowns[j]];
        }
        c->starts[i + 1] = at;
    }
    return FANO_OK;
}

fano_status fano_skeleton_build(fano_system *system)
{
    fano_status status = FANO_OK;
    fano_skeleton *s = &system->skeleton;
    cliques c = {0};
    FANO_TRY(list_unknowns(system));
    FANO_TRY(s->pattern.size ? list_cliques(system, &c) : FANO_MESH);
    /* A function that is left out has sign 0, and adds nothing to entry 0. */
    FANO_TRY(fano_pattern_of_cliques(c.count, c.starts, c.members, &s->pattern, &s->entries));
    FANO_TRY(fano_symbolic_new(&s->pattern, &s->symbolic));
done:
    free(c.starts);
    free(c.members);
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
